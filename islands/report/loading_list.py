"""The loader's list: each stack's place and boxes, in loading order."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby, islice
from typing import NamedTuple

from islands.model import handling
from islands.model.load import PlacedBox, Stack
from islands.model.loading_order import loading_side
from islands.model.trip import OTHER_SIDE, Box, Side
from islands.model.warnings import Kind, lifts
from islands.report.review import Review, without_unit
from islands.report.zones import Zone, zone_at, zones
from islands.words import listing, metres

_NOTICEABLE_MM = 50
"""A forklift places nothing more exactly than this."""

_LEVELS = {"under": "under bridge", "on": "on bridge", "behind": ""}
_Guides = dict[Stack, handling.Guide]


class Layer(NamedTuple):
    """Like boxes, one directly on the other."""

    box: Box
    quantity: int
    lies: str
    """Which way the long side points; empty for a square."""
    shift: str
    """How it stands off the stack's centre, if it does."""


class Lift(NamedTuple):
    """One go of the forklift."""

    weight_kg: float
    layers: tuple[Layer, ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class Pick:
    """One stack to load."""

    number: int
    stack: Stack
    side: Side
    zone: str
    level: str
    across: str
    """Its place across the trailer, in words that need no tape measure if there are such."""
    along: str
    """The stack that it touches ahead, if that is there by then."""
    walled_in: bool
    """Another stack comes between it and its wall."""
    lifts: tuple[Lift, ...]
    flaws: tuple[str, ...]

    @property
    def layers(self) -> list[Layer]:
        return [layer for lift in self.lifts for layer in lift.layers]

    @property
    def place(self) -> str:
        parts = (
            f"{self.side} side",
            self.level,
            f"zone {self.zone}",
            f"{metres(self.stack.footprint.x0)} m from the headboard",
            self.across,
        )
        return ", ".join(filter(None, parts))


def loading_list(review: Review) -> list[Pick]:
    painted = zones(review.trailer)
    guides = handling.guides(review.load)
    return [_pick(review, stack, painted, guides) for stack in review.numbers]


def _pick(review: Review, stack: Stack, painted: list[Zone], guides: _Guides) -> Pick:
    side = loading_side(review.load, stack)
    kinds = {one.kind for one in review.warnings if one.stack == stack.name}
    return Pick(
        number=review.numbers[stack],
        stack=stack,
        side=side,
        zone=zone_at(painted, (stack.footprint.x0 + stack.footprint.x1) / 2).name,
        level=_LEVELS[review.load.compartment(stack)],
        across=_across(review, stack, side, guides),
        along=_along(review, stack),
        walled_in=bool(review.load.between(stack, side)),
        lifts=tuple(_lifts(review, stack)),
        flaws=tuple(kind.lower() for kind in (Kind.TIPPING, Kind.HEADROOM) if kind in kinds),
    )


def _across(review: Review, stack: Stack, side: Side, guides: _Guides) -> str:
    guide, numbers = guides.get(stack), review.numbers
    if isinstance(guide, str):
        return "centred" if guide == "centre" else "against the wall"
    beside = [numbers[other] for other in guides if other is guide or guides[other] is stack]
    if beside and min(beside) < numbers[stack]:
        return f"against stack {min(beside)}"
    measure = f"{metres(review.load.gaps_mm(stack)[side])} m off the wall"
    if guide is None:
        return measure
    # Its guide is not there yet. Two neighbours from opposite sides can safely swap turns.
    number = numbers[guide]
    if number == numbers[stack] + 1 and guides[guide] == OTHER_SIDE[side]:
        return f"against stack {number}; load {number} first"
    return f"{measure}, to meet stack {number}"


def _along(review: Review, stack: Stack) -> str:
    load, x_mm = review.load, stack.footprint.x0
    front = load.front_neighbour(stack)
    if not front or x_mm - front.footprint.x1 > load.settings.rules.in_line_mm:
        return ""
    return f"behind {review.numbers[front]}" * (review.numbers[front] < review.numbers[stack])


def _lifts(review: Review, stack: Stack) -> Iterator[Lift]:
    placed = iter(stack.placed)
    for boxes in lifts(review.load, stack.boxes):
        own = islice(placed, len(boxes))
        runs = groupby((without_unit(one.box), _lies(one), _shift(one, stack)) for one in own)
        layers = tuple(Layer(box, len(list(run)), lies, shift) for (box, lies, shift), run in runs)
        yield Lift(sum(box.weight_kg for box in boxes), layers)


def _lies(one: PlacedBox) -> str:
    along, across = one.box.footprint_mm(one.placement.turned)
    return "" if along == across else "along" if along > across else "across"


def _shift(one: PlacedBox, stack: Stack) -> str:
    own, lowest = one.base, stack.placed[0].base
    back_mm = (own.x0 + own.x1 - lowest.x0 - lowest.x1) // 2
    right_mm = (own.y0 + own.y1 - lowest.y0 - lowest.y1) // 2
    shifts = [
        f"{abs(mm)} mm {more if mm > 0 else less}"
        for mm, less, more in ((back_mm, "forward", "back"), (right_mm, "left", "right"))
        if abs(mm) >= _NOTICEABLE_MM
    ]
    return f"{listing(shifts)} of centre" if shifts else ""
