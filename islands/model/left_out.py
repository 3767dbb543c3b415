"""The boxes that a planner has left out, which may be damaged or unpaid, after a late change."""

from collections import defaultdict

from islands.model.plan import Plan, Reason
from islands.model.result import Result
from islands.model.run import Run
from islands.model.settings import Settings
from islands.model.trip import Batch, Box, BoxKey, Trip

_Line = tuple[int, str, str]


def still_left_out(
    was: Trip, result: Result, trip: Trip, settings: Settings, start: Plan = ()
) -> frozenset[BoxKey]:
    """Those of `trip` that stand for what the planner left out of `was`, but for any in `start`.

    A lowered quantity cancels these first. What is added to an order that was left out as a
    whole stays with it, unless orders may be split.
    """
    out = {one.box.key for one in result.left_behind if one.reason == Reason.EDITED}
    if not out:
        return frozenset()
    before, now, placed = _lines(was), _lines(trip), {at.key for at in start}
    new = [boxes for line, boxes in now.items() if line not in before]
    served = {box.stop for box in was.boxes if box.key not in out}
    held: set[BoxKey] = set()
    for line, old in before.items():
        units = {box.unit for box in old if box.key in out}
        if not (units and (boxes := now.get(line) or _renamed(old[0], new))):
            continue
        if line[0] not in served and settings.rules.leave == "client":
            held.update(box.key for box in trip.boxes if box.stop == boxes[0].stop)
        free = [box for box in boxes if box.key not in placed]
        free.sort(key=lambda box: (box.unit not in units, box.unit))
        cancelled = max(0, len(old) - len(boxes))
        held.update(box.key for box in free[: max(0, len(units) - cancelled)])
    return frozenset(held - placed)


def left_out_of(run: Run, batch: Batch, starts: dict[str, Plan]) -> dict[str, frozenset[BoxKey]]:
    """By trip, for a batch that starts from that run's plans."""
    earlier = {trip.name: trip for trip in run.batch.trips}
    return {
        name: keys
        for trip in batch.trips
        if (name := trip.name) in earlier
        if (
            keys := still_left_out(
                earlier[name], run.results[name], trip, run.settings, starts.get(name, ())
            )
        )
    }


def _lines(trip: Trip) -> dict[_Line, list[Box]]:
    lines = defaultdict(list)
    for box in trip.boxes:
        lines[box.stop, box.client, box.name].append(box)
    return dict(lines)


def _renamed(old: Box, lines: list[list[Box]]) -> list[Box]:
    """The same line under another stop's number, or else another name of its client."""
    alike = [boxes for boxes in lines if boxes[0].name == old.name]
    by_client = (boxes for boxes in alike if boxes[0].client == old.client)
    return next(by_client, next((boxes for boxes in alike if boxes[0].stop == old.stop), []))
