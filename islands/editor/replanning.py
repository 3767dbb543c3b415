"""Searching again from the plan on the screen, without undoing the planner's choice of boxes."""

import itertools
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from islands.errors import InputError
from islands.files.run.codec import PLACEMENTS
from islands.model.load import Load
from islands.model.plan import LeftBehind, Plan, Reason
from islands.model.result import Result
from islands.model.settings import Settings
from islands.model.trip import Box, BoxKey, Trip
from islands.words import box_names, client_of, count


def replan(trip: Trip, plan: Plan, settings: Settings, *, offer_left: bool) -> dict[str, Any]:
    """A box comes off only if the plan breaks a rule, and no other is found with all its boxes."""
    from islands.search.solve import solve  # Numba takes seconds to import.

    aboard = {at.key for at in plan} & {box.key for box in trip.boxes}
    result, start = None, plan
    for boxes in _offers(trip, aboard, offer_left):
        result = solve(replace(trip, boxes=boxes), settings, start=start)
        loaded = {at.key for at in result.plan}
        if loaded > aboard:
            break
        if loaded == aboard:
            start = result.plan
    if result is None:
        raise InputError("there is no box to plan")
    return _answer(Load(trip, result.plan, settings), result, aboard)


def _offers(trip: Trip, aboard: set[BoxKey], offer_left: bool) -> Iterator[tuple[Box, ...]]:
    """Ever fewer boxes, down to those on the truck.

    A search takes a client's boxes together. So the rest of an order that the planner has split
    can keep it from any plan with the part that is aboard, and the second offer is without them.
    """
    if offer_left:
        first = tuple(replace(box, must_go=box.must_go or box.key in aboard) for box in trip.boxes)
        served = {stop for stop, _, _ in aboard}
        unsplit = tuple(box for box in first if box.key in aboard or box.stop not in served)
        yield from (boxes for boxes in dict.fromkeys((first, unsplit)) if len(boxes) > len(aboard))
    if aboard:
        yield tuple(box for box in trip.boxes if box.key in aboard)


def _answer(load: Load, result: Result, aboard: set[BoxKey]) -> dict[str, Any]:
    off = [one for one in result.left_behind if one.box.key in aboard]
    return {
        "plan": PLACEMENTS.encode(result.plan),
        "reasons": [(one.box.key, one.reason) for one in off],
        "taken_off": _taken_off(load, off) if off else "",
        "added": sum(at.key not in aboard for at in result.plan),
    }


def _taken_off(load: Load, off: list[LeftBehind]) -> str:
    lines = [
        "Your plan broke a rule, and the search found no valid one with all its boxes. "
        f"It took off {count(len(off), 'box')}:"
    ]
    off = sorted(off, key=lambda one: (one.box.stop, one.reason == Reason.WITH_CLIENT, one.reason))
    for (_, reason), alike in itertools.groupby(off, lambda one: (one.box.stop, one.reason)):
        boxes = [one.box for one in alike]
        lines.append(f"• {box_names(boxes, len(boxes))} for {client_of(boxes[0])}: {reason}")
    locked = any(stack.locked and not stack.pinned for stack in load.stacks)
    lines.append("Undo puts them back." + " With fewer stacks locked, more may fit." * locked)
    return "\n".join(lines)
