"""The guard for trips that a program builds itself, and that no reader has looked at."""

from collections.abc import Iterator
from numbers import Integral

from islands.errors import InputError
from islands.model import limits
from islands.model.rules import label
from islands.model.settings import Settings
from islands.model.trip import Box, Trip


def require_usable(trip: Trip, settings: Settings) -> None:
    if problem := next(_problems(trip, settings), None):
        raise InputError(f"trip {trip.name}: {problem}")


def _problems(trip: Trip, settings: Settings) -> Iterator[str]:
    if trip.trailer not in settings.trailers:
        yield f"the settings have no trailer {trip.trailer!r}"
    if len(trip.boxes) > limits.MAX_BOXES_PER_TRIP:
        yield f"a trip may have {limits.MAX_BOXES_PER_TRIP:,} boxes at most"
    if len({box.stop for box in trip.boxes}) > limits.MAX_STOPS_PER_TRIP:
        yield f"a trip may have {limits.MAX_STOPS_PER_TRIP} stops at most"
    seen, wishes = set(), trip.wishes
    for box in trip.boxes:
        if box.key in seen:
            yield f"{label(box)} occurs twice; give each its own unit"
        seen.add(box.key)
        if box.side and box.side != wishes[box.stop]:
            yield f"stop {box.stop} asks for both sides"
        for problem in _box_problems(box, settings):
            yield f"{label(box)}: {problem}"


def _box_problems(box: Box, settings: Settings) -> Iterator[str]:
    for size in (box.length_mm, box.width_mm, box.height_mm):
        if not (isinstance(size, int | Integral) and 0 < size <= limits.MAX_SIZE_MM):
            yield f"sizes are whole millimetres from 1 to {limits.MAX_SIZE_MM:,}, not {size!r}"
    if not 0 <= box.weight_kg <= limits.MAX_WEIGHT_KG:
        yield f"weight_kg must be from 0 to {limits.MAX_WEIGHT_KG:,}, not {box.weight_kg!r}"
    if box.group not in settings.groups:
        yield f"the settings have no group {box.group!r}"
    if box.side not in (None, "left", "right"):
        yield f"side must be left, right or None, not {box.side!r}"
    if box.orientation not in ("any", "lengthwise", "crosswise"):
        yield f"orientation must be any, lengthwise or crosswise, not {box.orientation!r}"
    if box.max_load_kg is not None and not box.max_load_kg >= 0:
        yield f"max_load_kg must be 0 or more, not {box.max_load_kg!r}"
    if box.max_stack is not None and box.max_stack < 1:
        yield f"max_stack must be 1 or more, not {box.max_stack!r}"
