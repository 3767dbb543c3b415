"""What carries a trailer's cargo: two supports, or a whole vehicle from its plate."""

from typing import Annotated, NamedTuple, Self

from pydantic import Field, model_validator

from islands.model.limits import MAX_SIZE_MM
from islands.model.table import Amount, Capacity, Size, Table

_Position = Annotated[int, Field(ge=-MAX_SIZE_MM, le=MAX_SIZE_MM)]
_LEAST_AXLE_KG = 100


class AxleLoad(NamedTuple):
    """What one axle, or one group of them, bears on a leg."""

    name: str
    kg: float
    max_kg: float
    least_kg: float | None = None


class Supports(Table):
    """The two places at which the trailer's floor is held up."""

    front_x_mm: _Position
    rear_x_mm: _Position

    @model_validator(mode="after")
    def _front_is_ahead(self) -> Self:
        if self.front_x_mm >= self.rear_x_mm:
            raise ValueError("front_x_mm must be less than rear_x_mm")
        return self

    def rear_share(self, x_mm: float) -> float:
        """The part of a weight at `x_mm` that the rear support bears."""
        return (x_mm - self.front_x_mm) / (self.rear_x_mm - self.front_x_mm)


class Axles(Supports):
    """How much cargo each support may bear."""

    front_max_kg: Capacity
    rear_max_kg: Capacity

    def loads(self, cargo_kg: float, centre_mm: float) -> tuple[AxleLoad, ...]:
        """Of the cargo alone, which should not lift the front support."""
        rear_kg = cargo_kg * self.rear_share(centre_mm)
        front = AxleLoad("front", cargo_kg - rear_kg, self.front_max_kg, 0.0)
        return front, AxleLoad("rear", rear_kg, self.rear_max_kg)


class Vehicle(Supports):
    """A tractor with a semi-trailer, or a rigid truck. Lists run from the front back."""

    wheelbase_mm: Size | None = None
    fifth_wheel_mm: Size | None = None
    empty_kg: tuple[Amount, ...]
    max_kg: tuple[Capacity, ...]
    gross_max_kg: Capacity

    @model_validator(mode="after")
    def _can_carry(self) -> Self:
        tractor = self.wheelbase_mm, self.fifth_wheel_mm
        if tractor.count(None) == 1:
            raise ValueError("a tractor needs both wheelbase_mm and fifth_wheel_mm")
        if not len(self.empty_kg) == len(self.max_kg) == len(self.axle_names):
            raise ValueError(
                "empty_kg and max_kg each need three weights (steering, drive, trailer) with "
                "wheelbase_mm and fifth_wheel_mm, or two (steering, drive) for a rigid truck; "
                "add up the axles of a group"
            )
        if self.drive_share > 1:
            raise ValueError("fifth_wheel_mm, from the steering axle, is more than wheelbase_mm")
        if self.wheelbase_mm and self.drive_share < 0.5:
            raise ValueError(
                "fifth_wheel_mm is measured from the steering axle, not the drive axle"
            )
        if not self.wheelbase_mm and self.front_x_mm > 0:
            raise ValueError(
                "a rigid truck's steering axle is ahead of the headboard, so front_x_mm is "
                "negative; a tractor needs wheelbase_mm and fifth_wheel_mm"
            )
        if min(self.empty_kg) < _LEAST_AXLE_KG:
            raise ValueError(f"empty_kg has {min(self.empty_kg):g}; give kilograms, not tonnes")
        for name, empty_kg, max_kg in zip(self.axle_names, self.empty_kg, self.max_kg, strict=True):
            if empty_kg >= max_kg:
                raise ValueError(f"the {name} axle's empty_kg is not under its max_kg")
        if self.payload_kg <= 0:
            raise ValueError("empty_kg adds up to gross_max_kg or more")
        return self

    @property
    def axle_names(self) -> tuple[str, ...]:
        return ("steering", "drive", "trailer") if self.wheelbase_mm else ("steering", "drive")

    @property
    def drive_share(self) -> float:
        """The part of the front support's cargo that the driven axle bears."""
        return (self.fifth_wheel_mm or 0) / (self.wheelbase_mm or 1)

    @property
    def payload_kg(self) -> float:
        return self.gross_max_kg - sum(self.empty_kg)

    @property
    def cargo_limits(self) -> Axles:
        """The same limits, as cargo on the two supports."""
        *ahead, rear_kg = (most - kg for most, kg in zip(self.max_kg, self.empty_kg, strict=True))
        shares = 1 - self.drive_share, self.drive_share
        return Axles.model_construct(
            front_x_mm=self.front_x_mm,
            rear_x_mm=self.rear_x_mm,
            front_max_kg=min(kg / part for kg, part in zip(ahead, shares, strict=False) if part),
            rear_max_kg=rear_kg,
        )

    def loads(
        self, cargo_kg: float, centre_mm: float, least_steering: float, least_drive: float
    ) -> tuple[AxleLoad, ...]:
        """As a weighbridge shows them. The least loads are given as shares."""
        rear_kg = cargo_kg * self.rear_share(centre_mm)
        front_kg = cargo_kg - rear_kg
        on_drive = [front_kg * self.drive_share] if self.wheelbase_mm else []
        cargo = front_kg - sum(on_drive), *on_drive, rear_kg
        whole = [empty + kg for empty, kg in zip(self.empty_kg, cargo, strict=True)]
        least = least_steering * sum(whole[:2]), least_drive * sum(whole), None
        return tuple(map(AxleLoad, self.axle_names, whole, self.max_kg, least))
