"""What cannot go on a trailer, whatever the search does."""

from collections.abc import Iterator, Sequence

from islands.model.load import SLACK_KG
from islands.model.plan import Reason
from islands.model.trailer import Trailer
from islands.model.trip import Box
from islands.model.vehicle import Axles


def why_impossible(box: Box, trailer: Trailer) -> Reason | None:
    """Why the box cannot travel even in an empty trailer, if it cannot."""
    places = list(_places(box, trailer))
    if not places:
        return Reason.TOO_LARGE
    spans = [(first, last) for first, last, kg in places if box.weight_kg <= kg + SLACK_KG]
    if not spans:
        return Reason.PAYLOAD
    for axles in trailer.cargo_limits:
        if not any(_can_bear(axles, box.weight_kg, *span) for span in spans):
            return Reason.AXLE
    return None


def _can_bear(axles: Axles, kg: float, first_mm: float, last_mm: float) -> bool:
    """Whether a weight has a legal place somewhere between two."""
    least_rear_kg = max(axles.rear_share(first_mm) * kg, kg - axles.front_max_kg)
    return least_rear_kg <= min(axles.rear_share(last_mm) * kg, axles.rear_max_kg) + SLACK_KG


def why_overfull(boxes: Sequence[Box], trailer: Trailer) -> Reason | None:
    """Why the boxes cannot all travel together, where their totals alone prove it."""
    kg = sum(box.weight_kg for box in boxes)
    if kg > trailer.cargo_max_kg + SLACK_KG:
        return Reason.PAYLOAD
    if any(kg > one.front_max_kg + one.rear_max_kg + SLACK_KG for one in trailer.cargo_limits):
        return Reason.AXLE
    if sum(box.volume_m3 for box in boxes) > trailer.volume_m3 + 1e-9:
        return Reason.NO_ROOM
    return None


def _places(box: Box, trailer: Trailer) -> Iterator[tuple[float, float, float]]:
    """Per compartment and turn with room: how far its centre can move along x, and the payload."""
    length, payload = trailer.length_mm, trailer.cargo_max_kg
    spaces = [(trailer.bridge_end_mm, length, trailer.height_mm, payload)]
    if bridge := trailer.bridge:
        deck_kg = min(payload, bridge.payload_kg or payload)
        spaces.append((0, length, bridge.clearance_mm, payload))
        spaces.append((0, bridge.length_mm, trailer.height_mm - bridge.deck_z_mm, deck_kg))
    for turned in box.turns:
        along, across = box.footprint_mm(turned)
        for start, end, height, kg in spaces:
            if along <= end - start and across <= trailer.width_mm and box.height_mm <= height:
                yield start + along / 2, end - along / 2, kg
