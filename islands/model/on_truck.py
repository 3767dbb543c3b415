"""What a plan asks of the boxes that are on the truck already."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from enum import StrEnum

from islands.model.load import Load
from islands.model.plan import Placement, Plan
from islands.model.trip import Box, Trip
from islands.words import box_names, client_of


class Chore(StrEnum):
    CANCELLED = "No longer on order, so take off the truck"
    LEFT = "Take off the truck"
    MOVED = "Move on the truck"


def chores(earlier: Iterable[Load], trip: Trip, plan: Plan) -> dict[Chore, str]:
    """A sentence for each, about the pinned stacks of `earlier` loads and under their numbers."""
    found: dict[Chore, dict[tuple[str, str], list[Box]]] = {}
    for chore, stack, box in _displaced(earlier, trip, plan):
        found.setdefault(chore, defaultdict(list))[stack, client_of(box)].append(box)
    return {
        chore: f"{chore}: "
        + "; ".join(
            f"{box_names(boxes, len(boxes))} for {client}, in stack {stack}"
            for (stack, client), boxes in found[chore].items()
        )
        + "."
        for chore in Chore
        if chore in found
    }


def _displaced(earlier: Iterable[Load], trip: Trip, plan: Plan) -> Iterator[tuple[Chore, str, Box]]:
    """The units of one order line are all alike, and may have been numbered anew."""
    aboard = {
        _place(load.trip, one.placement): one
        for load in earlier
        for stack in load.stacks
        if stack.pinned
        for one in stack.placed
    }
    places = {_place(trip, at) for at in plan}
    elsewhere = Counter(at.key[:2] for at in plan if _place(trip, at) not in aboard)
    staying = Counter(box.key[:2] for box in trip.boxes) - Counter(at.key[:2] for at in plan)
    for one in (one for place, one in aboard.items() if place not in places):
        line = one.box.key[:2]
        if elsewhere[line] > 0:
            elsewhere[line] -= 1
            chore = Chore.MOVED
        else:
            chore = Chore.LEFT if staying[line] > 0 else Chore.CANCELLED
            staying[line] -= 1
        yield chore, one.placement.stack, one.box


def _place(trip: Trip, at: Placement) -> tuple[object, ...]:
    return trip.trailer, at.stop, at.box, at.x_mm, at.y_mm, at.z_mm, at.turned
