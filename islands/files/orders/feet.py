"""Sizes that take two columns, one for the feet and one for the inches."""

from collections.abc import Sequence

from islands.files.grid import Cell, Grid, text_of
from islands.files.numbers import parse_number
from islands.files.orders.headers import SIZE_ORDER, meaning_of
from islands.files.orders.layout import Names, unit_in_cell


def join_inches(grid: Grid, names: Names) -> None:
    """Make one column of each such pair, unless the settings name either."""
    for at in reversed(range(len(grid.header) - 1)):
        headers, (feet, inches) = grid.header[at : at + 2], grid.columns[at : at + 2]
        if not _are_pair(headers) or any(map(names.key_of, headers)) or _repeat(feet, inches):
            continue
        grid.columns[at : at + 2] = [list(map(_joined, feet, inches))]
        del grid.header[at + 1]
        grid.merged = {(row, index - (index > at)) for row, index in grid.merged}


def _are_pair(headers: Sequence[str]) -> bool:
    first = meaning_of(headers[0])
    if not first or first.unit != "ft":
        return False
    same = meaning_of(headers[1]) == first._replace(unit="in") or unit_in_cell(headers[1]) == "in"
    return same and first.field in (*SIZE_ORDER, "depth")


def _repeat(feet: Sequence[Cell], inches: Sequence[Cell]) -> bool:
    """Whether both give the whole size, as 8.5 and 102 do."""
    pairs = [tuple(map(parse_number, pair)) for pair in set(zip(feet, inches, strict=True))]
    both = [(one.value("."), other.value(".")) for one, other in pairs if one and other]
    same = sum(ft > 0 and abs(12 * ft - whole) < min(12, whole / 3) for ft, whole in both)
    return 2 * same > len(both)


def _joined(feet: Cell, inches: Cell) -> Cell:
    number = parse_number(feet)
    if not inches or (feet and not number):
        return feet
    rest = text_of(inches).removesuffix("in").rstrip('" ')
    return f"{text_of(feet)}' {rest}\"" if number and number.value(".") else f"{rest} in"
