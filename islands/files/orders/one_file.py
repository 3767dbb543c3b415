"""Read one file's order lines."""

from dataclasses import dataclass
from itertools import repeat
from operator import attrgetter, not_
from typing import Any

from islands.files.grid import read_grid, text_of
from islands.files.orders import keywords
from islands.files.orders.layout import Names, find_layout
from islands.files.orders.lines import Line, rows_text
from islands.files.orders.listing import Listing
from islands.files.orders.measures import Measures
from islands.files.orders.plausible import question_sizes
from islands.files.orders.rows import keep_order_lines, take_units_row
from islands.model.columns import NO_TRIP, WRITTEN, Number
from islands.model.reading import Units
from islands.model.settings import Settings

_OF_TRIP, _OF_STOP = attrgetter("trip"), attrgetter("trip", "stop")
_SHARED = {"trailer": _OF_TRIP, "client": _OF_STOP, "side": _OF_STOP}


@dataclass(frozen=True, kw_only=True)
class FileAccount:
    """How a file was understood."""

    name: str
    form: str
    header_row: int
    """0 for Parquet, which keeps its header apart."""
    lines: int
    columns: tuple[tuple[str, str, str], ...]
    """Header, field and unit."""
    carried: tuple[str, ...]
    notes: tuple[str, ...]


def read_lines(
    source: str, settings: Settings, sheet: str | None, units: Units
) -> tuple[list[Line], FileAccount]:
    names = Names(settings.columns)
    grid = read_grid(source, names.score, sheet=sheet, encoding=settings.reading.encoding)
    listing = Listing(grid, find_layout(grid, names, take_units_row(grid)))
    keep_order_lines(listing, names)
    lines = _lines(listing, settings, Measures(listing, units, settings.reading.decimal))
    if cancelled := [line.row for line in filter(_is_cancelled, lines)]:
        listing.notes.append(f"Skipped {rows_text(cancelled)}: a quantity of 0.")
        lines = _without_cancelled(lines)
    if weightless := [line.row for line in lines if not line.weight_kg and not line.flaws]:
        listing.notes.append(f"A weight of 0 in {rows_text(weightless)}.")
    if settings.reading.question_sizes:
        question_sizes(lines, grid.name)
    return lines, _account(listing, len(lines))


def _is_cancelled(line: Line) -> bool:
    """Its flaws do not matter, unless they put the 0 itself, or other lines, in doubt."""
    return not line.quantity and all(one.column not in ("", *_SHARED) for one in line.flaws)


def _without_cancelled(lines: list[Line]) -> list[Line]:
    """A cancelled line may be the only one that names its trailer, client or side."""
    kept = [line for line in lines if not _is_cancelled(line)]
    cancelled = list(filter(_is_cancelled, lines))
    for column, scope in _SHARED.items():
        heirlooms = {scope(line): value for line in cancelled if (value := getattr(line, column))}
        for line in kept:
            if getattr(line, column):
                heirlooms.pop(scope(line), None)
        for index, line in enumerate(kept):
            if value := heirlooms.get(scope(line)):
                kept[index] = line._replace(**{column: value})
    return kept


def _lines(listing: Listing, settings: Settings, measures: Measures) -> list[Line]:
    values, numbers = _values(listing, settings, measures), listing.grid.row_numbers
    own = [values.pop(title) for title in Line._fields if title in values]
    rest = list(zip(*values.values(), strict=True))
    traits = {row: dict(zip(values, row, strict=True)) for row in set(rest)}
    flaws = map(tuple, map(listing.flaws.get, numbers, repeat(())))
    files = repeat(listing.grid.name, len(numbers))
    columns = (*own, map(traits.get, rest), _extras(listing), files, numbers, flaws)
    return list(map(Line._make, zip(*columns, strict=True)))


def _values(listing: Listing, settings: Settings, measures: Measures) -> dict[str, list[Any]]:
    """By title. First come the columns that take more than their entry in the table says."""
    values = {"quantity": measures.values("quantity", empty=not_)}
    values["max_stack"] = measures.values("max_stack")
    values["group"], alone = keywords.groups(listing, settings)
    for index in alone:
        values["max_stack"][index] = 1
    values["trip"] = keywords.values(listing, "trip", keep=lambda _: NO_TRIP)
    values["trailer"] = keywords.one_of(listing, "trailer", settings.trailers, {})
    for title, column in WRITTEN.items():
        if title not in values and isinstance(column.kind, Number):
            values[title] = measures.values(column.name)
        elif title not in values:
            values[title] = keywords.values(listing, column.name)
    if not listing.has("weight"):
        per_line = zip(values["weight_kg"], values["quantity"], strict=True)
        values["weight_kg"] = [round(kg / max(count, 1), 9) for kg, count in per_line]
    return values


def _extras(listing: Listing) -> list[tuple[tuple[str, str], ...]]:
    columns = []
    for header, index in listing.layout.others.items():
        cells = listing.grid.columns[index]
        pairs = {cell: (header, text_of(cell)) for cell in set(cells) if cell}
        columns.append(map(pairs.get, cells))
    if not columns:
        return [()] * len(listing.grid.row_numbers)
    return [tuple(filter(None, row)) for row in zip(*columns, strict=True)]


def _account(listing: Listing, lines: int) -> FileAccount:
    sources = sorted(listing.layout.sources.items(), key=lambda pair: pair[1].index)
    return FileAccount(
        name=listing.grid.name,
        form=listing.grid.form,
        header_row=listing.grid.header_row,
        lines=lines,
        columns=tuple(
            (one.header, name, listing.units.get(one.header, "")) for name, one in sources
        ),
        carried=tuple(listing.layout.others),
        notes=tuple(listing.notes),
    )
