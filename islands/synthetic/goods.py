"""The invented range of a hardware wholesaler."""

from dataclasses import dataclass
from random import Random

from islands.model.trip import Box, Orientation


@dataclass(frozen=True)
class Goods:
    """A kind of article: its footprints, and the ranges of its height and density."""

    name: str
    share: float
    footprints_mm: tuple[tuple[int, int], ...]
    height_mm: tuple[int, int]
    kg_per_m3: tuple[int, int]
    group: str = "general"
    orientation: Orientation = "any"

    def draw(self, random: Random, footprint_mm: tuple[int, int]) -> Box:
        """One article of this kind, for a stop that is yet to be chosen."""
        length, width = footprint_mm
        height = random.randrange(self.height_mm[0], self.height_mm[1] + 1, 10)
        kg = length * width * height / 1e9 * random.uniform(*self.kg_per_m3)
        return Box(
            stop=0,
            name=f"{self.name}-{random.randrange(1000, 10_000)}",
            length_mm=length,
            width_mm=width,
            height_mm=height,
            weight_kg=round(kg, 1),
            group=self.group,
            orientation=self.orientation,
        )


_EURO, _BLOCK, _HALF = (1200, 800), (1200, 1000), (800, 600)

PALLETS = (
    Goods("mixed", 30, (_EURO, _BLOCK, _HALF), (350, 1100), (110, 300)),
    Goods("tools", 10, (_EURO, _HALF), (350, 800), (200, 380)),
    Goods("fixings", 6, (_EURO, _HALF), (250, 500), (450, 750)),
    Goods("laminate", 6, (_EURO, _BLOCK), (300, 600), (450, 650)),
    Goods("paint", 5, (_EURO,), (500, 900), (500, 750), "floor-only"),
    Goods("cement", 3, (_EURO, _BLOCK), (400, 650), (900, 1200), "floor-only"),
    Goods("lighting", 5, (_EURO, _HALF), (500, 1000), (50, 110), "fragile"),
    Goods("basins", 4, (_EURO, _BLOCK), (600, 1100), (100, 180), "fragile"),
    Goods("insulation", 5, (_EURO, _BLOCK), (700, 1200), (25, 50), "top-only"),
    Goods("plants", 3, (_EURO, _HALF), (600, 1200), (50, 100), "top-only"),
)
SHEETS = (
    Goods("plywood", 2, ((2440, 1220),), (100, 300), (450, 600), orientation="lengthwise"),
    Goods("doors", 2, ((2100, 900),), (200, 500), (180, 300)),
    Goods("fencing", 1, ((1800, 1200),), (300, 700), (120, 200)),
)
LONG_GOODS = (
    Goods("timber", 3, ((3000, 500), (3600, 600)), (150, 350), (380, 480)),
    Goods("gutters", 2, ((3000, 500), (4000, 400)), (150, 300), (70, 130)),
)
