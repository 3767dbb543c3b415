"""Tell order lines from the other rows of a report, and fill in what a report leaves out."""

from collections import defaultdict
from itertools import pairwise

from islands.errors import InputError
from islands.files.grid import Cell, Grid, text_of
from islands.files.orders.layout import Names, unit_in_cell
from islands.files.orders.lines import Flaw, rows_text
from islands.files.orders.listing import Listing
from islands.files.orders.vocabulary import TOTAL_WORDS
from islands.files.text import fold, quoted, words

_SIZES = ("size", "length", "width", "height")
_AMOUNTS = ("quantity", "weight", "line_weight")
_HEADING = "a heading or remark"


def take_units_row(grid: Grid) -> dict[int, str]:
    """Remove a row of units from under the header, and give its units by column."""
    texts = grid.row(0) if grid.row_numbers else []
    units = {index: unit for index, text in enumerate(texts) if (unit := unit_in_cell(text))}
    if len(units) < 2 or any(text[:1].isdigit() for text in texts):
        return {}
    for cells in grid.columns:
        del cells[0]
    del grid.row_numbers[0]
    return units


def keep_order_lines(listing: Listing, names: Names) -> None:
    kinds = {index: kind for index in _odd_rows(listing) if (kind := _kind(listing, index, names))}
    numbers = listing.grid.row_numbers
    skipped: dict[str, list[int]] = defaultdict(list)
    for index, kind in kinds.items():
        skipped[kind].append(numbers[index])
    listing.notes += [f"Skipped {rows_text(rows)}: {kind}." for kind, rows in skipped.items()]

    # Headings stay until the rows under them have taken their trip and stop.
    listing.drop({index for index, kind in kinds.items() if kind != _HEADING})
    headings = set(skipped.get(_HEADING, ()))
    _question_stray_headings(listing, headings)
    continued = [not trip for trip in listing.cells("trip")]
    _fill_trips(listing)
    _fill_stops(listing, headings, continued)
    _inherit_from_headings(listing, headings)
    listing.drop({index for index, row in enumerate(listing.grid.row_numbers) if row in headings})
    _blame_flaws(listing)


def _odd_rows(listing: Listing) -> list[int]:
    """The few rows that are worth a closer look."""
    odd: set[int] = set()
    for name in ("trip", "stop", "box"):
        cells = listing.cells(name)
        marks = {cell for cell in set(cells) if _is_label(text_of(cell), name)}
        if name == "box":
            marks.add("")
        odd.update(index for index, cell in enumerate(cells) if cell in marks)
    return sorted(odd)


def _is_label(text: str, name: str) -> bool:
    """Whether a cell may be the word "Total", or its column's header again."""
    if name == "stop" and text[:1].isalpha():
        return True
    return text[:1].isalpha() and len(text) < 20 and fold(text) in TOTAL_WORDS


def _kind(listing: Listing, index: int, names: Names) -> str | None:
    """What a row is, if it is no order line."""
    row = listing.grid.row(index)
    cell = defaultdict(str, {name: row[one.index] for name, one in listing.layout.sources.items()})
    if names.score(row) >= 5:
        _require_same_header(listing, row, index)
        return "the header again"
    sized = any(cell[name] for name in _SIZES)
    if _is_total(row, cell, sized):
        return "totals"
    if sized or (cell["box"] and [*filter(None, row)] != row[:1]):
        return None
    last = index + 1 == len(listing.grid.row_numbers)
    if any(cell[name] for name in _AMOUNTS):
        return "totals" if last and not (cell["trip"] or cell["stop"]) else None
    if cell["box"]:
        return _HEADING if last and not fold(cell["box"]) else None
    # A stop without goods has lost them, unless they follow in the rows under it.
    heads_rows = not last and not listing.cells("stop")[index + 1]
    return _HEADING if heads_rows or not cell["stop"][:1].isdigit() else None


def _is_total(row: list[str], cell: dict[str, str], sized: bool) -> bool:
    if cell["box"] and not cell["box"].isdigit():
        return fold(cell["box"]) in TOTAL_WORDS and not (sized and cell["stop"] and cell["trip"])
    if cell["box"]:  # A count of the boxes, or an article number.
        return not sized and any(fold(cell[name]) in TOTAL_WORDS for name in ("trip", "stop"))
    # With sizes it may be an order line that lacks its name, for a client called Total.
    labels = [cell["trip"], cell["stop"], row[0]] if sized else row
    return any(TOTAL_WORDS.intersection(words(text)) for text in labels)


def _require_same_header(listing: Listing, row: list[str], index: int) -> None:
    if list(map(fold, row)) != list(map(fold, listing.grid.header)):
        raise InputError(
            f"{listing.grid.name}, row {listing.grid.row_numbers[index]}: a second table starts "
            "here, with another header; give each table its own file"
        )


def _question_stray_headings(listing: Listing, headings: set[int]) -> None:
    """Where trips start on their first order line, "Page 2" must not start one."""
    trips, stops, numbers = listing.cells("trip"), listing.cells("stop"), listing.grid.row_numbers
    alone = [at for at, row in enumerate(numbers[:-1]) if row in headings and trips[at]]
    on_lines = {trip for trip, row in zip(trips, numbers, strict=True) if row not in headings}
    if not alone or len(on_lines - {""}) < len(alone):
        return
    for at in alone:
        if at and not (trips[at] in on_lines or stops[at] or trips[at + 1]):
            doubt = f": is {quoted(text_of(trips[at]))} in row {numbers[at]} its trip, or a remark?"
            listing.flaws[numbers[at + 1]].append(Flaw(f"{doubt} Name the trip in this row"))
            trips[at] = ""


def _fill_trips(listing: Listing) -> None:
    trips, stops = listing.cells("trip"), listing.cells("stop")
    if "" not in trips:
        return
    habit, below = _is_habit(trips), _next_filled(trips)
    above: Cell = ""
    for index, trip in enumerate(trips):
        if trip:
            above = trip
            continue
        after = below[index]
        if above and not habit and stops[index] and (after is None or trips[after] != above):
            listing.blame(index, "trip", "a trip, as the other rows have")
            if after is not None:
                doubt = (
                    f": row {listing.grid.row_numbers[index]} names no trip, and may be this one's"
                )
                listing.flaws[listing.grid.row_numbers[after]].append(Flaw(doubt))
        trips[index] = above


def _fill_stops(listing: Listing, headings: set[int], continued: list[bool]) -> None:
    """`continued` marks the rows that left their trip blank, and so mean to leave repeats out."""
    trips, stops, clients = listing.cells("trip"), listing.cells("stop"), listing.cells("client")
    if "" not in stops:
        return
    habit, below = _is_habit(stops), _next_filled(stops)
    for index in range(1, len(stops)):
        if stops[index] or trips[index] != trips[index - 1]:
            continue
        after = below[index]
        enclosed = after is not None and stops[after] == stops[index - 1]
        same_client = clients[index] and clients[index] == clients[index - 1]
        under_heading = listing.grid.row_numbers[index - 1] in headings
        if habit or continued[index] or enclosed or same_client or under_heading:
            stops[index] = stops[index - 1]


def _inherit_from_headings(listing: Listing, headings: set[int]) -> None:
    """A heading may be the only row that names the trailer, or a stop's client and side."""
    under = [
        index + 1 for index, row in enumerate(listing.grid.row_numbers[:-1]) if row in headings
    ]
    for name, scope in (("trailer", "trip"), ("client", "stop"), ("side", "stop")):
        cells, scopes, trips = listing.cells(name), listing.cells(scope), listing.cells("trip")
        for index in under:
            if (trips[index], scopes[index]) == (trips[index - 1], scopes[index - 1]):
                cells[index] = cells[index] or cells[index - 1]


def _is_habit(cells: list[Cell]) -> bool:
    """Whether a column leaves repeats blank. If it spells them out, a blank may be a slip."""
    return cells.count("") > sum(1 for one, other in pairwise(cells) if one and one == other)


def _next_filled(cells: list[Cell]) -> list[int | None]:
    """For each row, the nearest one from there down that has a value."""
    found: list[int | None] = [None] * (len(cells) + 1)
    for index in reversed(range(len(cells))):
        found[index] = index if cells[index] else found[index + 1]
    return found


def _blame_flaws(listing: Listing) -> None:
    for number, flaw in listing.grid.flaws.items():
        listing.flaws[number].append(Flaw(f": {flaw}"))
    amounts = {listing.layout.sources[name].index: name for name in _AMOUNTS if listing.has(name)}
    for number, column in listing.grid.merged:
        if column in amounts:
            header = quoted(listing.header(amounts[column]))
            doubt = "the cell is merged with the one above, so it may be for each row or for all"
            listing.flaws[number].append(Flaw(f", column {header}: {doubt}"))
