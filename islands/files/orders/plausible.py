"""Question sizes and weights that only make sense in another unit."""

from collections.abc import Callable
from statistics import median

from islands.errors import InputError
from islands.files.orders.lines import Fault, Line

_LEAST_LONGEST_MM = 200
_MOST_KG_PER_M3 = 12_000  # Solid lead is 11,300.
_SETTING = "If it is right as it stands, set [reading] question_sizes = false"


def question_sizes(lines: list[Line], name: str) -> list[Line]:
    """Give absurd lines a fault. If most are absurd, the unit is wrong, and so are the others."""
    sound = [line for line in lines if not line.faults]
    # A few boxes that are too large harm nothing: they are left behind, with that reason.
    for test, problem in (*_ABSURD, *_ABSURD_IF_USUAL):
        odd = list(filter(test, sound))
        if 2 * len(odd) > len(sound):
            raise _wrong_unit(
                name, odd[0], f"{problem}, as {len(odd):,} of {len(sound):,} rows are"
            )
    if _heights_look_like_cm(sound):
        raise _wrong_unit(name, sound[0], "flat and dense, like all rows, as if heights were in cm")
    for test, problem in _ABSURD:
        lines = [
            line.with_fault(Fault(f": {_shown(line)} is {problem}. Check its units. {_SETTING}"))
            if not line.faults and test(line)
            else line
            for line in lines
        ]
    return lines


def _kg_per_m3(line: Line) -> float:
    return line.weight_kg * 1e9 / (line.length_mm * line.width_mm * line.height_mm)


def _is_tiny(line: Line) -> bool:
    return max(line.length_mm, line.width_mm, line.height_mm) < _LEAST_LONGEST_MM


def _is_huge(line: Line) -> bool:
    return line.length_mm > 4000 < line.width_mm or line.height_mm > 6000


_Tests = tuple[tuple[Callable[[Line], bool], str], ...]
_ABSURD: _Tests = (
    (_is_tiny, "too small for a forklift"),
    (lambda line: _kg_per_m3(line) > _MOST_KG_PER_M3, "heavier than solid lead"),
)
_ABSURD_IF_USUAL: _Tests = (
    (_is_huge, "far larger than any truck"),
    (lambda line: line.weight_kg > 0 and _kg_per_m3(line) < 1.2, "lighter than air"),
)


def _heights_look_like_cm(lines: list[Line]) -> bool:
    if len(lines) < 10 or any(line.height_mm > 280 for line in lines):
        return False
    return median(map(_kg_per_m3, lines)) > 1200


def _shown(line: Line) -> str:
    return f"{line.length_mm} x {line.width_mm} x {line.height_mm} mm at {line.weight_kg:g} kg"


def _wrong_unit(name: str, line: Line, problem: str) -> InputError:
    return InputError(
        f"{name}, row {line.row}: {_shown(line)} is {problem}. Check the units in the header and "
        f"in --units. {_SETTING}"
    )
