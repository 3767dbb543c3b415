"""When keeping clients' orders whole leaves far more behind than splitting one would."""

from islands.model.result import Result
from islands.model.settings import Settings
from islands.model.trip import Trip
from islands.words import count, kilos

_WORTH_TELLING = 0.25
"""Of the fuller load, the part that is lost."""


def splitting_advice(trip: Trip, result: Result, settings: Settings) -> str:
    """Empty unless it is so."""
    if settings.rules.leave != "client" or result.fullest is None:
        return ""
    boxes, kg = result.fullest
    all_kg = sum(box.weight_kg for box in trip.boxes)
    left_kg = sum(one.box.weight_kg for one in result.left_behind)
    gain = (kg - (all_kg - left_kg)) / kg if kg else 1 - len(result.plan) / max(1, boxes)
    if gain < _WORTH_TELLING:
        return ""
    return (
        f"Splitting an order would leave {count(len(trip.boxes) - boxes, 'box')} "
        f"({kilos(max(0, all_kg - kg))} kg) in place of {len(result.left_behind):,} "
        f'({kilos(left_kg)} kg). To allow it, set leave = "box" under [rules].'
    )
