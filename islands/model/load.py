"""A plan seen as stacks in a trailer: the geometry that rules, penalties and pages share."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Literal, Self

from islands.model.plan import Placement
from islands.model.trip import Box, Side, Trip
from islands.model.vehicle import AxleLoad

if TYPE_CHECKING:  # The settings take their weights from the terms, which judge a load.
    from islands.model.settings import Settings

SLACK_KG = 1e-6
"""Weights are compared with this much to spare, so that rounding breaks no rule."""

Compartment = Literal["under", "on", "behind"]


@dataclass(frozen=True, slots=True)
class Rectangle:
    """A footprint, in millimetres: from (x0, y0) up to (x1, y1)."""

    x0: int
    y0: int
    x1: int
    y1: int

    @property
    def length_mm(self) -> int:
        return self.x1 - self.x0

    @property
    def width_mm(self) -> int:
        return self.y1 - self.y0

    def shared_length_mm(self, other: "Rectangle") -> int:
        return max(0, min(self.x1, other.x1) - max(self.x0, other.x0))

    def shared_width_mm(self, other: "Rectangle") -> int:
        return max(0, min(self.y1, other.y1) - max(self.y0, other.y0))

    def shared_area_mm2(self, other: "Rectangle") -> int:
        return self.shared_length_mm(other) * self.shared_width_mm(other)


@dataclass(frozen=True, slots=True)
class PlacedBox:
    box: Box
    placement: Placement
    base: Rectangle

    @classmethod
    def of(cls, box: Box, at: Placement) -> Self:
        along, across = box.footprint_mm(at.turned)
        return cls(box, at, Rectangle(at.x_mm, at.y_mm, at.x_mm + along, at.y_mm + across))

    @property
    def top_mm(self) -> int:
        return self.placement.z_mm + self.box.height_mm


class Stack:
    """One column of boxes, lowest first."""

    def __init__(self, name: str, placed: Iterable[PlacedBox]) -> None:
        self.name = name
        self.placed = tuple(sorted(placed, key=lambda one: one.placement.z_mm))
        self.boxes = tuple(one.box for one in self.placed)
        self.z_mm = self.placed[0].placement.z_mm
        self.last_stop = max(box.stop for box in self.boxes)
        self.footprint = Rectangle(
            min(one.base.x0 for one in self.placed),
            min(one.base.y0 for one in self.placed),
            max(one.base.x1 for one in self.placed),
            max(one.base.y1 for one in self.placed),
        )

    @property
    def weight_kg(self) -> float:
        return sum(box.weight_kg for box in self.boxes)

    @property
    def pinned(self) -> bool:
        return any(one.placement.pinned for one in self.placed)

    @property
    def locked(self) -> bool:
        return any(one.placement.locked for one in self.placed)

    @property
    def fixed(self) -> bool:
        """Whether a search must leave it as it is."""
        return self.pinned or self.locked

    def aboard(self, stop: int) -> tuple[Box, ...]:
        """What is still in it on the way to `stop`."""
        return tuple(box for box in self.boxes if box.stop >= stop)

    def height_mm(self, stop: int) -> int:
        return sum(box.height_mm for box in self.boxes if box.stop >= stop)


@dataclass(frozen=True, slots=True, kw_only=True)
class Leg:
    """The cargo on the way to a stop."""

    stop: int
    cargo_kg: float
    centre_mm: float
    """Its centre of gravity, from the headboard."""
    lean_kg: float
    """Positive when the right side is the heavier."""
    axles: tuple[AxleLoad, ...]
    """A vehicle's whole loads, else the cargo on each support. Empty if neither is known."""


class Load:
    """A trip's boxes where a plan puts them, whether or not that is legal."""

    def __init__(self, trip: Trip, plan: Iterable[Placement], settings: "Settings") -> None:
        self.trip = trip
        self.settings = settings
        self.trailer = settings.trailers[trip.trailer]
        waiting = {box.key: box for box in trip.boxes}
        columns: dict[str, list[PlacedBox]] = defaultdict(list)
        self.strays: list[Placement] = []
        """Placements of a box that the trip lacks, or that stands somewhere already."""
        for placement in plan:
            if box := waiting.pop(placement.key, None):
                columns[placement.stack].append(PlacedBox.of(box, placement))
            else:
                self.strays.append(placement)
        self.stacks = tuple(Stack(name, placed) for name, placed in columns.items())
        self.placed = tuple(one for stack in self.stacks for one in stack.placed)
        self.left = tuple(waiting.values())
        self.stops = sorted({one.box.stop for one in self.placed})
        self.legs_to = {stop: rank for rank, stop in enumerate(self.stops, 1)}

    @cached_property
    def legs(self) -> tuple[Leg, ...]:
        return tuple(self._leg(stop) for stop in self.stops)

    def _leg(self, stop: int) -> Leg:
        aboard = [one for one in self.placed if one.box.stop >= stop]
        kg = sum(one.box.weight_kg for one in aboard)
        moment = sum(one.box.weight_kg * (one.base.x0 + one.base.x1) / 2 for one in aboard)
        centre_mm, trailer, rules = moment / kg if kg else 0.0, self.trailer, self.settings.rules
        axles = trailer.axles.loads(kg, centre_mm) if trailer.axles else ()
        if vehicle := trailer.vehicle:
            axles = vehicle.loads(
                kg, centre_mm, rules.least_steering_share, rules.least_drive_share
            )
        lean_kg = sum(map(self.lean_kg, aboard))
        return Leg(stop=stop, cargo_kg=kg, centre_mm=centre_mm, lean_kg=lean_kg, axles=axles)

    def lean_kg(self, one: PlacedBox) -> float:
        width = self.trailer.width_mm
        return one.box.weight_kg * ((one.base.y0 + one.base.y1) / 2 - width / 2) / (width / 4)

    @property
    def floor_length_mm(self) -> int:
        """From the headboard to the rear end of what stands on the floor."""
        return max((stack.footprint.x1 for stack in self.stacks if not stack.z_mm), default=0)

    def compartment(self, stack: Stack) -> Compartment:
        """Where it stands. Without a bridge, the whole floor is "behind"."""
        bridge = self.trailer.bridge
        if bridge and stack.z_mm == bridge.deck_z_mm:
            return "on"
        return "under" if bridge and stack.footprint.x0 < bridge.length_mm else "behind"

    def start_mm(self, stack: Stack) -> int:
        """Where its compartment begins: at the headboard, or at the bridge's end."""
        return self.trailer.bridge_end_mm if self.compartment(stack) == "behind" else 0

    def gaps_mm(self, stack: Stack) -> dict[Side, int]:
        return {"left": stack.footprint.y0, "right": self.trailer.width_mm - stack.footprint.y1}

    def sides(self, stack: Stack) -> set[Side]:
        """The sides that it counts as being on: one or both."""
        gaps = self.gaps_mm(stack)
        reach = max(min(gaps.values()), self.settings.rules.side_reach_mm)
        return {side for side, gap in gaps.items() if gap <= reach}

    def in_middle(self, stack: Stack) -> bool:
        return min(self.gaps_mm(stack).values()) > self.settings.rules.side_reach_mm

    def between(self, stack: Stack, side: Side) -> list[Stack]:
        """The stacks that stand between it and one wall."""
        own = stack.footprint
        return [
            other
            for other in self.stacks
            if other.footprint.x0 < own.x1
            and own.x0 < other.footprint.x1
            and other.z_mm == stack.z_mm
            and other is not stack
            and (other.footprint.y0 < own.y0) == (side == "left")
        ]

    def front_neighbour(self, stack: Stack) -> Stack | None:
        """The stack that would stop it from sliding forward."""
        rules, own = self.settings.rules, stack.footprint
        ahead = [
            other
            for other in self.stacks
            if 0 <= own.x0 - other.footprint.x1 <= rules.brace_gap_mm
            and other.z_mm == stack.z_mm
            and own.shared_width_mm(other.footprint)
            >= rules.brace_share * min(own.width_mm, other.footprint.width_mm)
        ]
        return min(
            ahead,
            key=lambda o: (-own.shared_width_mm(o.footprint), -o.footprint.x1, o.footprint.y0),
            default=None,
        )
