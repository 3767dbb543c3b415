"""Read one file's order lines."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import repeat
from operator import attrgetter, not_
from typing import Any

from islands.files.grid import read_grid, text_of
from islands.files.orders import (
    blanks,
    by_values,
    counts,
    feet,
    footprints,
    keywords,
    must_go,
    remarks,
    rows,
    single_load,
    statuses,
    suspects,
    vetoes,
)
from islands.files.orders.headers import SIZE_ORDER
from islands.files.orders.layout import Names, find_layout
from islands.files.orders.lines import Line, rows_text
from islands.files.orders.listing import Listing
from islands.files.orders.measures import Measures
from islands.files.orders.plausible import question_sizes
from islands.files.orders.vocabulary import DAY_HEADERS, REGION_HEADERS
from islands.files.orders.weights import Weights
from islands.files.text import fold, listed
from islands.model.columns import FLAGS, NO_TRIP, WRITTEN, Number
from islands.model.fleet import trailer_names
from islands.model.reading import Units
from islands.model.settings import Settings
from islands.words import count
from islands.words import listing as in_words

Days = dict[str, tuple[str, str]]
"""By trip, the header of its date column and its day."""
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
    assumed: tuple[str, ...]
    days: Days


def read_lines(
    source: str, settings: Settings, sheet: str | None, units: Units
) -> tuple[list[Line], FileAccount]:
    names = Names(settings.columns)
    grid = read_grid(source, names.score, sheet=sheet, encoding=settings.reading.encoding)
    feet.join_inches(grid, names)
    layout = find_layout(grid, names, rows.take_units_row(grid), footprints.pallets_of(settings))
    listing = Listing(grid, layout)
    _keep_order_lines(listing, names, source, settings)
    days, struck = _judge_columns(listing, names, settings)
    listing.require_answers()
    lines = _lines(listing, settings, Measures(listing, units, settings.reading.decimal))
    listing.require_answers()
    if cancelled := [line.row for line in filter(_is_cancelled, lines)]:
        listing.skipped.append(f"{rows_text(cancelled)}: a quantity of 0")
    if struck:
        lines = [line._replace(quantity=0) if line.row in struck else line for line in lines]
    remarks.tell_restrictions(listing, lines)
    if cancelled or struck:
        lines = _without_cancelled(lines)
    if weightless := [line.row for line in lines if not line.weight_kg and not line.flaws]:
        listing.assumed.append(f"A weight of 0 in {rows_text(weightless)}.")
    if settings.reading.question_sizes:
        question_sizes(lines, grid.name)
    return lines, _account(listing, len(lines), days)


def _keep_order_lines(listing: Listing, names: Names, source: str, settings: Settings) -> None:
    """Leave only the order lines, each with its trip and its stop."""
    headings = rows.drop_other_rows(listing, names)
    if not listing.has("trip"):
        single_load.supply_trip(listing, source, headings)
    blanks.fill_trips_and_stops(listing, headings)
    if not listing.has("stop"):
        single_load.supply_stops(listing, headings)
    single_load.find_client_of_stops(listing)
    # These two may stand in a heading alone.
    by_values.find_trailer(listing, settings)
    by_values.find_side(listing)
    blanks.drop_headings(listing, headings)


def _judge_columns(listing: Listing, names: Names, settings: Settings) -> tuple[Days, set[int]]:
    """Gives each trip's day, and the rows that a status cancels."""
    must_go.find(listing, names)
    counts.find_quantity(listing)
    by_values.find_units(listing)
    footprints.fill_sizes(listing, settings)
    days = {} if listing.layout.own_file else vetoes.heed(listing)
    struck = set() if listing.layout.own_file else statuses.cancelled_rows(listing)
    by_values.find_handling(listing, settings)
    rows.blame_damage(listing)
    suspects.question_unmet(listing, names)
    suspects.question_suspects(listing)
    if listing.layout.own_file:
        listing.layout.spare.clear()  # Nor does a second weight put it in doubt.
    return days, struck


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
    values["trailer"] = keywords.one_of(listing, "trailer", trailer_names(settings), {})
    values["must_go"] = must_go.values(listing)
    values["side"] = keywords.sides(listing, settings.rules.drives_on)
    values["box"] = keywords.values(listing, "box") if listing.has("box") else []
    for title, column in WRITTEN.items():
        if title not in values and isinstance(column.kind, Number):
            values[title] = measures.values(column.name)
        elif title not in values:
            values[title] = keywords.values(listing, column.name)
    weights = Weights(listing, measures, values["quantity"], values["weight_kg"])
    if weights.are_per_line(question_totals=settings.reading.question_totals):
        per_line = zip(values["weight_kg"], values["quantity"], strict=True)
        values["weight_kg"] = [round(kg / max(boxes, 1), 9) for kg, boxes in per_line]
    if not listing.has("box"):
        sizes = zip(*(values[f"{size}_mm"] for size in SIZE_ORDER), strict=True)
        values["box"] = ["x".join(map(str, size)) for size in sizes]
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


def _account(listing: Listing, lines: int, days: Days) -> FileAccount:
    sources = sorted(listing.layout.sources.items(), key=lambda pair: pair[1].index)
    return FileAccount(
        name=listing.grid.name,
        form=listing.grid.form,
        header_row=listing.grid.header_row,
        lines=lines,
        columns=tuple(
            (one.header, name, listing.units.get(one.header, ""))
            for name, one in sources
            if one.header
        ),
        carried=tuple(listing.layout.others),
        notes=tuple(listing.notes),
        assumed=tuple(dict.fromkeys(_assumed(listing))),
        days=days,
    )


def _assumed(listing: Listing) -> Iterator[str]:
    yield from listing.assumed
    defaults = {
        "each line is one box": ("quantity",),
        "anything may be stacked": ("group", "max_stack", "max_load", *FLAGS),
        "boxes are named by their sizes": ("box",),
    }
    if listing.restricts_in_text:
        del defaults["anything may be stacked"]
    if applied := [text for text, names in defaults.items() if not any(map(listing.fills, names))]:
        yield f"No column says otherwise, so {in_words(applied)}."
    if listing.fills("quantity") and (empty := listing.cells("quantity").count("")):
        yield f"An empty quantity is read as 1, in {count(empty, 'row')}."
    if listing.skipped:
        yield f"Skipped {'; '.join(listing.skipped)}."
    used = listing.heeded | {source.index for source in listing.layout.sources.values()}
    filled = {one: at for one, at in listing.layout.others.items() if any(listing.grid.columns[at])}
    spare = [header for header, at in filled.items() if at not in used]
    if limiting := [one for one in spare if fold(one) in (*REGION_HEADERS, *DAY_HEADERS)]:
        yield f"Carried through, and heeded only by `islands reassign`: {listed(limiting)}."
    if carried := [one for one in spare if one not in limiting]:
        yield f"Carried through, with no say in the plans: {listed(carried, 20)}."
