"""A trailer's axle limits and reserves, as the kernel's `Bound` records."""

from typing import Any

import numpy as np

from islands.kernel.records import MAX_BOUNDS, Array
from islands.model.settings import Settings
from islands.model.trailer import Trailer

_ONE, _CARGO, _MOMENT = np.eye(3)
"""Every axle's load is a weighted sum of these three."""


def bound_fields(trailer: Trailer, settings: Settings, cargo_kg: float) -> dict[str, Any]:
    limits = []
    for axles in trailer.cargo_limits:
        front, rear = _lever(axles.front_x_mm, axles.rear_x_mm)
        limits += [front - axles.front_max_kg * _ONE, rear - axles.rear_max_kg * _ONE]
    reserves = (
        _reserves(trailer, settings) if settings.penalties.model_dump()["axle_reserve"] else []
    )
    fields: dict[str, Any] = {}
    for name, bounds in (("limit", limits), ("reserve", reserves)):
        rows = [tuple(one) for one in bounds if _can_pass(one, cargo_kg, trailer.length_mm)]
        fields[f"{name}_count"] = len(rows)
        fields[f"{name}s"] = rows + [(0, 0, 0)] * (MAX_BOUNDS - len(rows))
    return fields


def _lever(front_x_mm: float, rear_x_mm: float) -> tuple[Array, Array]:
    rear = (_MOMENT - front_x_mm * _CARGO) / (rear_x_mm - front_x_mm)
    return _CARGO - rear, rear


def _reserves(trailer: Trailer, settings: Settings) -> list[Array]:
    rules, easy = settings.rules, (1 - settings.rules.axle_margin) * _ONE
    if vehicle := trailer.vehicle:
        front, rear = _lever(vehicle.front_x_mm, vehicle.rear_x_mm)
        cargo = [front, rear]
        if vehicle.wheelbase_mm and vehicle.fifth_wheel_mm:
            drive = front * vehicle.fifth_wheel_mm / vehicle.wheelbase_mm
            cargo = [front - drive, drive, rear]
        whole = np.array(cargo) + np.outer(vehicle.empty_kg, _ONE)
        return [
            *(whole - np.outer(vehicle.max_kg, easy)),
            rules.least_steering_share * (whole[0] + whole[1]) - whole[0],
            rules.least_drive_share * whole.sum(axis=0) - whole[1],
        ]
    if axles := trailer.axles:
        front, rear = _lever(axles.front_x_mm, axles.rear_x_mm)
        return [front - axles.front_max_kg * easy, rear - axles.rear_max_kg * easy, -front]
    most = rules.unknown_axle_share * trailer.payload_kg * _ONE
    return [one - most for one in _lever(trailer.length_mm / 4, 3 * trailer.length_mm / 4)]


def _can_pass(bound: Array, cargo_kg: float, length_mm: int) -> bool:
    empty_kg, per_kg, per_kg_mm = bound
    return bool(empty_kg + cargo_kg * max(0, per_kg, per_kg + per_kg_mm * length_mm) > 0)
