"""The loader's list: each stack's place and boxes, in loading order."""

from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from islands.model.load import PlacedBox, Stack
from islands.model.loading_order import loading_side
from islands.model.trip import Box, Side
from islands.report.review import Review, without_unit
from islands.report.zones import Zone, zone_at, zones
from islands.words import listing, metres

_NOTICEABLE_MM = 50
"""A forklift places nothing more exactly than this."""

_LEVELS = {"under": "under bridge", "on": "on bridge", "behind": ""}


class Layer(NamedTuple):
    """Like boxes, one directly on the other."""

    box: Box
    quantity: int
    lies: str
    """Which way the long side points; empty for a square."""
    shift: str
    """How it stands off the stack's centre, if it does."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Pick:
    """One go of the forklift."""

    number: int
    stack: Stack
    side: Side
    zone: str
    level: str
    off_wall_mm: int
    """Zero for a stack that stands against its wall, or as good as."""
    walled_in: bool
    """Another stack comes between it and its wall."""
    layers: tuple[Layer, ...]

    @property
    def place(self) -> str:
        parts = (
            f"{self.side} side",
            self.level,
            f"zone {self.zone}",
            f"{metres(self.stack.footprint.x0)} m from the headboard",
            f"{metres(self.off_wall_mm)} m off the wall" if self.off_wall_mm else "",
        )
        return ", ".join(filter(None, parts))


def loading_list(review: Review) -> list[Pick]:
    painted = zones(review.trailer)
    return [_pick(review, stack, painted) for stack in review.numbers]


def _pick(review: Review, stack: Stack, painted: list[Zone]) -> Pick:
    side = loading_side(review.load, stack)
    gap_mm = review.load.gaps_mm(stack)[side]
    runs = groupby((without_unit(one.box), _lies(one), _shift(one, stack)) for one in stack.placed)
    return Pick(
        number=review.numbers[stack],
        stack=stack,
        side=side,
        zone=zone_at(painted, (stack.footprint.x0 + stack.footprint.x1) / 2).name,
        level=_LEVELS[review.load.compartment(stack)],
        off_wall_mm=gap_mm if gap_mm >= _NOTICEABLE_MM else 0,
        walled_in=bool(review.load.between(stack, side)),
        layers=tuple(Layer(box, len(list(run)), lies, shift) for (box, lies, shift), run in runs),
    )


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
