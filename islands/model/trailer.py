"""Trailers, with their bridge and axles."""

from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from islands.model.limits import MAX_SIZE_MM
from islands.model.table import Capacity, Distance, Size, Table

_Position = Annotated[int, Field(ge=-MAX_SIZE_MM, le=MAX_SIZE_MM)]


class Bridge(Table):
    """A second deck that starts at the headboard and spans the trailer's width."""

    length_mm: Size
    clearance_mm: Size
    thickness_mm: Distance
    payload_kg: Capacity | None = None

    @property
    def deck_z_mm(self) -> int:
        return self.clearance_mm + self.thickness_mm


class Axles(Table):
    """The two supports, and how much cargo each may bear."""

    front_x_mm: _Position
    rear_x_mm: _Position
    front_max_kg: Capacity
    rear_max_kg: Capacity

    @model_validator(mode="after")
    def _front_is_ahead(self) -> Self:
        if self.front_x_mm >= self.rear_x_mm:
            raise ValueError("front_x_mm must be less than rear_x_mm")
        return self

    def rear_share(self, x_mm: float) -> float:
        """The part of a weight at `x_mm` that the rear support bears."""
        return (x_mm - self.front_x_mm) / (self.rear_x_mm - self.front_x_mm)


class Trailer(Table):
    """The inside of a trailer and what it may carry."""

    length_mm: Size
    width_mm: Size
    height_mm: Size
    payload_kg: Capacity
    zones_mm: tuple[Size, ...] = ()
    bridge: Bridge | None = None
    axles: Axles | None = None

    @model_validator(mode="after")
    def _parts_are_inside(self) -> Self:
        if self.bridge and self.bridge.deck_z_mm >= self.height_mm:
            raise ValueError(
                f"the bridge's deck, at {self.bridge.deck_z_mm} mm (clearance_mm + thickness_mm), "
                f"is not under the roof (height_mm = {self.height_mm})"
            )
        if self.bridge and self.bridge.length_mm > self.length_mm:
            raise ValueError("the bridge's length_mm is more than the trailer's")
        if any(a >= b for a, b in pairwise(self.zones_mm)):
            raise ValueError("zones_mm must rise: each number is where a zone ends")
        if self.zones_mm and self.zones_mm[-1] > self.length_mm:
            raise ValueError("zones_mm ends beyond the trailer's length_mm")
        return self

    @property
    def bridge_end_mm(self) -> int:
        return self.bridge.length_mm if self.bridge else 0

    @property
    def volume_m3(self) -> float:
        return self.length_mm * self.width_mm * self.height_mm / 1e9


def _semi(bridge: Bridge | None = None) -> Trailer:
    axles = Axles(front_x_mm=1650, rear_x_mm=9300, front_max_kg=9000, rear_max_kg=19000)
    return Trailer(
        length_mm=13600, width_mm=2480, height_mm=2700, payload_kg=24000, axles=axles, bridge=bridge
    )


BUILT_IN_TRAILERS = {
    "standard": _semi(),
    "city": Trailer(
        length_mm=10800,
        width_mm=2480,
        height_mm=2600,
        payload_kg=18000,
        axles=Axles(front_x_mm=1600, rear_x_mm=8000, front_max_kg=9000, rear_max_kg=12000),
    ),
    "bridge": _semi(Bridge(length_mm=3600, clearance_mm=900, thickness_mm=100, payload_kg=4000)),
    "long-bridge": _semi(
        Bridge(length_mm=5400, clearance_mm=1000, thickness_mm=100, payload_kg=6000)
    ),
}
