"""Digests of what plans depend on, which tell a run what it can keep from the one before."""

import hashlib
import json

from islands.files.run.codec import PLACEMENTS, PLANNED_BOXES
from islands.model.run import Request
from islands.model.trip import Trip


def trip_digests(request: Request) -> dict[str, str]:
    """By trip name. Row order, other trips, clients' names and unused settings do not count."""
    settings = request.settings.model_dump(mode="json")
    del settings["search"]["preset"]
    for trailer in settings["trailers"].values():
        del trailer["zones_mm"], trailer["cost"], trailer["available"]
    shared = _digest(*(settings[table] for table in ("penalties", "rules", "search")))
    return {
        trip.name: _digest(
            shared,
            trip.name,
            settings["trailers"][trip.trailer],
            {box.group: settings["groups"][box.group] for box in trip.boxes},
            _boxes(trip),
            sorted(PLACEMENTS.encode(request.starts.get(trip.name, ()))),
            *sorted(request.left_out.get(trip.name, ())),
        )
        for trip in request.batch.trips
    }


def input_digest(request: Request) -> str:
    """Of the boxes and trailers' names alone, however the order list was saved."""
    trips = request.batch.trips
    return _digest(sorted(_digest(trip.name, trip.trailer, _boxes(trip)) for trip in trips))


def _boxes(trip: Trip) -> list[tuple[object, ...]]:
    return sorted(PLANNED_BOXES.encode(trip.boxes))


def _digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:32]
