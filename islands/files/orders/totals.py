"""Check a list against its own totals rows."""

import re
from bisect import bisect
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, pairwise
from operator import mul

from islands.files.grid import text_of
from islands.files.orders import cues
from islands.files.orders.headers import unit_in
from islands.files.orders.lines import Flaw
from islands.files.orders.listing import Listing
from islands.files.orders.measures import Measures
from islands.files.orders.spare import Spare
from islands.files.text import quoted

_NESTED = 12
_IN_WORDS = re.compile(r": *(\d[\d.,']* ?(?:kg|lbs?|t))\b", re.IGNORECASE)
"""As in "Total weight: 900 kg"."""
_SETTING = "[reading] question_totals = false"


def agrees(readings: Iterable[float], kg: float, count: int = 1) -> bool:
    """Whether one of a cell's readings is this weight, but for the rounding of `count` weights."""
    slack = 0.005 * kg + min(0.5 * count + 0.5, 0.05 * kg + 0.01)
    return any(abs(reading - kg) <= slack for reading in readings)


class Totals:
    """A total may close a stop, a trip, a page or the file, or stand above its rows."""

    def __init__(
        self, listing: Listing, measures: Measures, counts: list[int], kg: list[float], field: str
    ) -> None:
        self._listing, self._measures, self._field = listing, measures, field
        numbers = listing.grid.row_numbers
        unread = [
            any(flaw.column in ("quantity", "weight_kg") for flaw in listing.flaws.get(row, ()))
            for row in numbers
        ]
        series: dict[str, Iterable[float]] = {
            "rows": [1] * len(counts),
            "boxes": counts,
            "per line": kg,
            "per box": map(mul, counts, kg),
            "unread": unread,
        }
        self._running = {name: [0, *accumulate(values)] for name, values in series.items()}
        self._places = [bisect(numbers, row) for row in listing.totals]
        self._starts = [_starts(listing.cells("trip")), _starts(listing.stops())]

    def check(self, of_lines: Spare | None) -> tuple[str, int]:
        """Blame what does not add up. Gives how the totals take the weight, and a row that does."""
        shown: dict[str, int] = {}
        for number, (row, total) in enumerate(self._listing.totals.items()):
            spans = list(self._spans(number))
            if self._sum("unread", spans[0]):
                shown |= self._despite_flaws(row, spans[0])
                continue
            boxes, kg = (self._stated(row, name) for name in ("quantity", self._field))
            sums = (one for name in ("boxes", "rows") for one in self._sums(name, spans))
            if boxes and set(boxes).isdisjoint(sums):
                self._blame(
                    row,
                    self._listing.column("quantity"),
                    spans[0],
                    f"{self._sum('boxes', spans[0]):,.0f}",
                )
            if of_lines:
                self._check_lines(row, of_lines, spans)
            fitting = [name for name in ("per box", "per line") if self._fits(kg, name, spans)]
            if self._field == "line_weight":
                fitting = [name for name in fitting if name == "per line"]
            if kg and not fitting:
                name = "per box" if self._field == "weight" else "per line"
                self._blame(
                    row,
                    self._listing.column(self._field),
                    spans[0],
                    f"{self._sum(name, spans[0]):,.0f} kg",
                )
            # A row that also adds up the sizes adds up anything.
            elif len(fitting) == 1 and not (total.sized and fitting == ["per line"]):
                shown.setdefault(fitting[0], row)
        if len(shown) > 1:
            return "either", shown.get("per line") or shown["either"]
        return next(iter(shown.items()), ("", 0))

    def _check_lines(self, row: int, column: Spare, spans: Sequence[tuple[int, int]]) -> None:
        cell = self._listing.totals[row].cells[column.index]
        kg = self._measures.readings("weight", cell, unit_in(column.header, "weight"))
        if any(kg) and not self._fits(kg, "per box", spans):
            self._blame(row, column, spans[0], f"{self._sum('per box', spans[0]):,.0f} kg")

    def _despite_flaws(self, row: int, span: tuple[int, int]) -> dict[str, int]:
        """The rows that can be read may already weigh more, box by box, than the total."""
        kg = self._stated(row, self._field)
        too_much = kg and self._sum("per box", span) > 1.02 * max(kg)
        return {"either": row} if too_much and not self._listing.totals[row].sized else {}

    def _stated(self, row: int, name: str) -> list[float]:
        cells, source = self._listing.totals[row].cells, self._listing.layout.sources.get(name)
        if not source or source.index >= len(cells):
            return []
        cell = cells[source.index]
        if not cell and name != "quantity":
            text = " ".join(map(text_of, cells))
            told = _IN_WORDS.search(text) if text not in cues.NET else None
            cell = told[1] if told else ""
        readings = self._measures.readings(name, cell)
        return readings if any(readings) else []

    def _spans(self, number: int) -> Iterator[tuple[int, int]]:
        """The runs of rows that a total may be for, the likeliest first."""
        places, end = self._places, self._places[number]
        rows = len(self._listing.grid.row_numbers)
        before = places[max(0, number - _NESTED) : number]
        after = places[number + 1] if number + 1 < len(places) else rows
        if before and before[-1] < end:
            yield before[-1], end
        yield (0, end) if end else (0, after)
        yield from ((start, end) for start in before if start < end)
        yield from ((starts[bisect(starts, end - 1) - 1], end) for starts in self._starts if end)
        yield from ((0, rows), (end, after))
        if end in (0, rows) and len(places) > 1:  # A block of totals, one for each trip.
            yield from pairwise([*self._starts[0], rows])

    def _sum(self, name: str, span: tuple[int, int]) -> float:
        return self._running[name][span[1]] - self._running[name][span[0]]

    def _sums(self, name: str, spans: Sequence[tuple[int, int]]) -> Iterator[float]:
        yield from (self._sum(name, span) for span in spans)
        if len(self._places) > 1:  # A sum over the column counts its subtotals too.
            yield 2 * self._running[name][-1]

    def _fits(self, kg: list[float], name: str, spans: Sequence[tuple[int, int]]) -> bool:
        rounded = int(self._sum("boxes" if name == "per box" else "rows", spans[0]))
        return any(agrees(kg, one, rounded) for one in self._sums(name, spans))

    def _blame(self, row: int, column: Spare, span: tuple[int, int], found: str) -> None:
        listing = self._listing
        cells = listing.totals[row].cells
        stated = text_of(cells[column.index]) or " ".join(map(text_of, filter(None, cells)))
        flaw = Flaw(
            f", column {quoted(column.header)}: the total in row {row} is {quoted(stated)}, "
            f"but its rows come to {found}, so one may be missing or misread. If the total is "
            f"wrong, mend it or set {_SETTING}"
        )
        of_trip = defaultdict(list)
        for at in range(*span):
            of_trip[listing.cells("trip")[at]].append(listing.grid.row_numbers[at])
        for rows in of_trip.values():
            listing.flaws[rows[-1]].append(flaw)


def _starts(keys: Sequence[object]) -> list[int]:
    return [0, *(at for at, (one, other) in enumerate(pairwise(keys), 1) if one != other)]
