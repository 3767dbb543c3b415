"""Question sizes and weights that only make sense in another unit."""

from collections.abc import Sequence
from operator import attrgetter

import numpy as np

from islands.errors import InputError
from islands.files.orders.lines import Flaw, Line

_LEAST_LONGEST_MM = 200
_LEAD_KG_PER_M3, _AIR_KG_PER_M3 = 12_000, 1.2
_SETTING = "If it is right as it stands, set [reading] question_sizes = false"


def question_sizes(lines: list[Line], name: str) -> None:
    """Give absurd lines a flaw. If most are absurd, the unit is wrong, and so are the others."""
    places = [index for index, line in enumerate(lines) if not line.flaws]
    sound = [lines[index] for index in places]
    length, width, height, kg = (
        np.fromiter(map(attrgetter(field), sound), float, len(sound))
        for field in ("length_mm", "width_mm", "height_mm", "weight_kg")
    )
    kg_per_m3 = kg * 1e9 / (length * width * height)
    tiny = np.maximum.reduce([length, width, height]) < _LEAST_LONGEST_MM
    absurd = {
        "too small for a forklift": tiny,
        "heavier than solid lead": (kg_per_m3 > _LEAD_KG_PER_M3) & ~tiny,
    }
    # A few of these harm nothing: a box that is too large stays behind, with that reason.
    absurd_if_usual = {
        "far larger than any truck": (np.minimum(length, width) > 4000) | (height > 6000),
        "lighter than air": (kg > 0) & (kg_per_m3 < _AIR_KG_PER_M3),
    }
    if len(sound) >= 10 and height.max() <= 280:
        absurd_if_usual["flat and dense, as if heights were in cm"] = kg_per_m3 > 1200
    for problem, odd in (absurd | absurd_if_usual).items():
        if 2 * odd.sum() > len(sound):
            raise _wrong_unit(name, [sound[at] for at in np.flatnonzero(odd)], problem)
    for problem, odd in absurd.items():
        for at in np.flatnonzero(odd):
            flaw = Flaw(f": {_shown(sound[at])} is {problem}. Check its units. {_SETTING}")
            lines[places[at]] = sound[at].with_flaw(flaw)


def _shown(line: Line) -> str:
    return f"{line.length_mm} x {line.width_mm} x {line.height_mm} mm at {line.weight_kg:g} kg"


def _wrong_unit(name: str, odd: Sequence[Line], problem: str) -> InputError:
    others = ", and so are most rows" if len(odd) > 1 else ""
    return InputError(
        f"{name}, row {odd[0].row}: {_shown(odd[0])} is {problem}{others}. Check the units in the "
        f"header and in --units. {_SETTING}"
    )
