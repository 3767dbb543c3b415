"""The stretches of a trailer by which loaders find a place."""

from string import ascii_uppercase
from typing import NamedTuple

from islands.model.trailer import Trailer

DEFAULT_ZONE_MM = 2000


class Zone(NamedTuple):
    name: str
    """A letter, because stops and stacks have numbers."""
    start_mm: int
    end_mm: int


def zones(trailer: Trailer) -> list[Zone]:
    """The painted zones or, with none, one every two metres. The last one reaches the doors."""
    unpainted = range(DEFAULT_ZONE_MM, trailer.length_mm - DEFAULT_ZONE_MM // 2, DEFAULT_ZONE_MM)
    ends = sorted({*(trailer.zones_mm or unpainted), trailer.length_mm})
    spans = zip([0, *ends], ends, strict=False)
    return [Zone(_letters(index), start, end) for index, (start, end) in enumerate(spans)]


def zone_at(painted: list[Zone], x_mm: float) -> Zone:
    return next((zone for zone in painted if x_mm < zone.end_mm), painted[-1])


def _letters(index: int) -> str:
    rounds, letter = divmod(index, len(ascii_uppercase))
    return (_letters(rounds - 1) if rounds else "") + ascii_uppercase[letter]
