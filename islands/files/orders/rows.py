"""Tell order lines from the other rows of a report."""

import re
from collections import defaultdict
from functools import cached_property
from itertools import accumulate
from math import isclose
from operator import mul

from islands.errors import InputError
from islands.files.grid import Cell, Grid, text_of
from islands.files.numbers import Numeral, parse_number
from islands.files.orders.layout import Names, unit_in_cell
from islands.files.orders.lines import Flaw, rows_text
from islands.files.orders.listing import Listing, Total
from islands.files.orders.vocabulary import TOTAL_WORDS
from islands.files.text import fold, quoted, words

_SIZES = ("size", "length", "width", "height", "diameter")
_AMOUNTS = ("quantity", "weight", "line_weight")
_HEADING, _RULE = "a heading or remark", "a ruled line"
_RULED = re.compile(r"[-=_+:| ]{8,}")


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


def drop_other_rows(listing: Listing, names: Names) -> set[int]:
    """Gives the headings, which stay until the rows under them have taken their trip and stop."""
    grid, sums = listing.grid, _Sums(listing)
    kinds = {index: _kind(listing, index, names, sums) for index in _odd_rows(listing)}
    skipped: dict[str, list[int]] = defaultdict(list)
    for index, kind in kinds.items():
        if kind == "totals":
            sized = any(listing.cells(name)[index] for name in _SIZES if listing.has(name))
            cells = [column[index] for column in grid.columns]
            listing.totals[grid.row_numbers[index]] = Total(cells, sized)
        if kind and kind != _RULE:
            skipped[kind].append(grid.row_numbers[index])
    listing.skipped += [f"{rows_text(rows)}: {kind}" for kind, rows in skipped.items()]
    listing.drop({index for index, kind in kinds.items() if kind and kind != _HEADING})
    return set(skipped.get(_HEADING, ()))


class _Sums:
    """Tells a totals row by its arithmetic, whatever the language of its label."""

    def __init__(self, listing: Listing) -> None:
        self._listing = listing

    @cached_property
    def _running(self) -> dict[str, list[list[float]]]:
        """For each amount and way of reading it, its sums over the rows that have a size."""
        listing, sized = self._listing, self._sized
        running: dict[str, list[list[float]]] = defaultdict(list)
        for mark in ".,":
            values = {name: _values(listing.cells(name), mark, sized) for name in _AMOUNTS}
            for name, own in (
                *values.items(),
                ("weight", map(mul, values["quantity"], values["weight"])),
            ):
                running[name].append([0, *accumulate(own)])
        return running

    @cached_property
    def _sized(self) -> list[bool]:
        return list(map(any, zip(*map(self._listing.cells, _SIZES), strict=True)))

    def closes_rows(self, index: int) -> bool:
        cells = {name: self._listing.cells(name)[index] for name in _AMOUNTS}
        stated = {name: parse_number(cell) for name, cell in cells.items() if cell}
        start = index
        while start and self._sized[start - 1]:
            start -= 1
        # A quantity alone, or the sum of one row, may be an order line's by chance.
        return stated.keys() > {"quantity"} & stated.keys() and any(
            index - first > 1 and all(self._adds_up(*one, first, index) for one in stated.items())
            for first in (start, 0)
        )

    def _adds_up(self, name: str, number: Numeral | None, first: int, end: int) -> bool:
        sums = [running[end] - running[first] for running in self._running[name]]
        values = number.values.values() if number else ()
        return any(value and isclose(value, one, rel_tol=1e-3) for value in values for one in sums)


def _values(cells: list[Cell], mark: str, wanted: list[bool]) -> list[float]:
    read = {cell: number.value(mark) for cell in set(cells) if (number := parse_number(cell))}
    return [read.get(cell, 0) * one for cell, one in zip(cells, wanted, strict=True)]


def _odd_rows(listing: Listing) -> list[int]:
    """The few rows that are worth a closer look."""
    odd: set[int] = set()
    size = next(name for name in ("height", *_SIZES) if listing.has(name))
    for name in filter(listing.has, ("trip", "stop", "box", size)):
        cells = listing.cells(name)
        marks = {cell for cell in set(cells) if _is_label(text_of(cell), name)}
        if name in ("box", size) and "" in cells:
            marks.add("")
        if marks:
            odd.update(index for index, cell in enumerate(cells) if cell in marks)
    return sorted(odd)


def _is_label(text: str, name: str) -> bool:
    """Whether a cell may be the word "Total", its column's header again, or a ruled line."""
    if name not in ("trip", "box") and text:
        return not text[0].isdigit()
    return text[:1].isalpha() and len(text) < 20 and fold(text) in TOTAL_WORDS


def _kind(listing: Listing, index: int, names: Names, sums: _Sums) -> str | None:
    """What a row is, if it is no order line."""
    row = listing.grid.row(index)
    cell = defaultdict(str, {name: row[one.index] for name, one in listing.layout.sources.items()})
    if names.score(row) >= min(5, max(3, names.score(listing.grid.header))):
        _require_same_header(listing, row, index)
        return "the header again"
    if _RULED.fullmatch("".join(row)):
        return _RULE
    sized = any(cell[name] for name in _SIZES)
    if _is_total(row, cell, sized, listing):
        return "totals"
    if sized:
        return None
    if not cell["stop"][:1].isdigit() and sums.closes_rows(index):
        return "totals"
    if cell["box"] and [*filter(None, row)] != row[:1]:
        return None
    last = index + 1 == len(listing.grid.row_numbers)
    if any(cell[name] for name in (*_AMOUNTS, "pallet_type")):
        return (
            "totals" if last and not (cell["trip"] or cell["stop"] or cell["pallet_type"]) else None
        )
    if cell["box"]:
        footer = not fold(cell["box"]) or (not listing.has("trip") and _is_sentence(cell["box"]))
        return _HEADING if last and footer else None
    # A stop without goods has lost them, unless they follow in the rows under it.
    heads_rows = not last and listing.has("stop") and not listing.cells("stop")[index + 1]
    return _HEADING if heads_rows or not cell["stop"][:1].isdigit() else None


def _is_sentence(text: str) -> bool:
    return ":" in text or len(words(text)) > 3


def _is_total(row: list[str], cell: dict[str, str], sized: bool, listing: Listing) -> bool:
    if not sized and set(next(filter(None, row))) <= {"*", " "}:  # As SAP marks them.
        return not (cell["box"] and cell["stop"] and set(cell["box"]) != {"*"})
    if cell["box"] and not cell["box"].isdigit():
        if fold(cell["box"]) in TOTAL_WORDS:
            return not (sized and cell["stop"] and cell["trip"])
        placed = sized or cell["stop"] or cell["trip"]
        return not placed and not TOTAL_WORDS.isdisjoint(words(cell["box"])[:1])
    if cell["box"]:  # A count of the boxes, or an article number.
        return not sized and any(fold(cell[name]) in TOTAL_WORDS for name in ("trip", "stop"))
    # With sizes it may be an order line that lacks its name, for a client called Total.
    labels = [cell["trip"], cell["stop"], row[0]] if sized else row
    if sized and not listing.has("box"):
        return row[0] != cell["client"] and any(fold(text) in TOTAL_WORDS for text in labels)
    return any(TOTAL_WORDS.intersection(words(text)) for text in labels)


def _require_same_header(listing: Listing, row: list[str], index: int) -> None:
    if list(map(fold, row)) != list(map(fold, listing.grid.header)):
        raise InputError(
            f"{listing.grid.name}, row {listing.grid.row_numbers[index]}: a second table starts "
            "here, with another header; give each table its own file"
        )


def blame_damage(listing: Listing) -> None:
    for number, flaw in listing.grid.flaws.items():
        listing.flaws[number].append(Flaw(f": {flaw}"))
    amounts = {listing.layout.sources[name].index: name for name in _AMOUNTS if listing.has(name)}
    for number, column in listing.grid.merged:
        if column in amounts:
            header = quoted(listing.header(amounts[column]))
            doubt = "the cell is merged with the one above, so it may be for each row or for all"
            listing.flaws[number].append(Flaw(f", column {header}: {doubt}"))
