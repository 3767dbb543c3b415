"""Is a weight that of one box or of its line? A second weight column and the totals can tell."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from itertools import islice
from math import log

from islands.files.grid import Cell, text_of
from islands.files.orders import cues
from islands.files.orders.headers import unit_in
from islands.files.orders.lines import Flaw
from islands.files.orders.listing import Listing
from islands.files.orders.measures import Measures
from islands.files.orders.questions import question, setting
from islands.files.orders.spare import Spare
from islands.files.orders.totals import Totals, agrees
from islands.files.text import quoted
from islands.words import kilos

_MOST_PACKAGING = 1.35
_SAMPLE_ROWS = 200
_LEAST_GAIN = 1.5
"""How much less a weight must scatter, divided by the quantity, however long the list is."""


class Weights:
    """Each row's quantity and weight, as its cell gives it, beside the file's other evidence."""

    def __init__(
        self, listing: Listing, measures: Measures, counts: list[int], kg: list[float]
    ) -> None:
        self._listing, self._measures, self._counts, self._kg = listing, measures, counts, kg
        self._field = "weight" if listing.has("weight") else "line_weight"
        self._header = listing.header(self._field)
        self._confirmed = False
        self._per_line = ""
        """The evidence for that, if there is any."""
        self._doubt = ""
        self._of_lines: Spare | None = None
        """A second column that holds the weights of the lines."""

    def are_per_line(self, *, question_totals: bool) -> bool:
        listing, header = self._listing, self._header
        stated = listing.is_chosen("weight") or header in cues.EACH or header == "weight_kg"
        is_open = self._field == "weight" and not stated and max(self._counts, default=0) > 1
        if self._field == "weight" and not listing.is_chosen("weight"):
            for column in listing.spare():
                self._compare(column, is_open)
        if listing.totals and question_totals:
            self._compare_totals()
        if is_open and not self._confirmed:
            return self._decide()
        return self._field == "line_weight"

    def _compare_totals(self) -> None:
        totals = Totals(self._listing, self._measures, self._counts, self._kg, self._field)
        reading, row = totals.check(self._of_lines)
        if reading == "per box" and not self._per_line:
            self._confirmed = True
        elif reading == "per line" and self._header in cues.GROSS:
            self._per_line = f"the total in row {row}"
        elif reading:
            # Spreadsheets also add up columns that ought not to be added.
            self._doubt = f"The total in row {row} is less than the weights times the quantities."

    def _decide(self) -> bool:
        listing, name = self._listing, quoted(self._header)
        if self._per_line:
            listing.assumed.append(
                f"{name} is the weight of a whole line, as {self._per_line} shows."
            )
            listing.layout.sources["line_weight"] = listing.layout.sources.pop("weight")
            return True
        if doubt := self._doubt or self._doubt_by_kind() or self._doubt_by_proportion():
            listing.questions[listing.layout.sources["weight"].index] = question(
                f"is {name} the weight of one box, or of the whole line? {doubt}",
                (setting("weight", self._header), "if of one box"),
                (setting("line_weight", self._header), "if of the line"),
            )
        else:
            listing.assumed.append(f"{name} is the weight of one box, not of its whole line.")
        return False

    def _doubt_by_kind(self) -> str:
        listing = self._listing
        net = listing.is_single_load() and any(one.header in cues.NET for one in listing.spare())
        if self._header in cues.GROSS and (net or listing.layout.sources["weight"].rank > 0):
            return "Packing lists give a gross weight in either way."
        return ""

    def _doubt_by_proportion(self) -> str:
        """The same goods weigh the same a box, so their weight must not follow their number."""
        listing = self._listing
        sizes = list(zip(*map(listing.cells, ("length", "width", "height", "size")), strict=True))
        rows = set(zip(listing.cells("box"), sizes, self._counts, self._kg, strict=True))
        if _follows_count((((name, size), n, kg) for name, size, n, kg in rows), 1, odds=20):
            return "For the same goods it grows with the quantity."
        # Two articles of one size may be in proportion by chance.
        if _follows_count((row[1:] for row in rows), 2, odds=100):
            return "Among rows of the same sizes it grows with the quantity."
        return ""

    def _compare(self, column: Spare, is_open: bool) -> None:
        header = column.header
        unit = unit_in(header, "weight")
        if header in cues.NO_WEIGHT or header in cues.PRICE:
            return
        if not (unit or header in cues.WEIGHT or self._is_weight_by_arithmetic(column)):
            return
        read = {cell: self._measures.readings("weight", cell, unit) for cell in set(column.cells)}
        rows = {
            row for row in zip(self._counts, self._kg, column.cells, strict=True) if read[row[2]]
        }
        rows = {row for row in rows if row[0] and row[1] and any(read[row[2]])}
        many = [(count, kg, read[cell]) for count, kg, cell in rows if count > 1]
        if header in cues.NET:
            self._compare_net(header, many)
        elif (
            is_open and many and all(agrees([n * x for x in other], kg, n) for n, kg, other in many)
        ):
            self._per_line = quoted(header)
            self._listing.heeded.add(column.index)
        else:
            odd = {row for row in rows if not _explains(header, *row[:2], read[row[2]])}
            self._blame(column, odd, read)
            if many and not odd and all(agrees(other, n * kg, n) for n, kg, other in many):
                self._confirmed, self._of_lines = True, column
                self._listing.heeded.add(column.index)

    def _is_weight_by_arithmetic(self, column: Spare) -> bool:
        """Whether it is the weight times the quantity, or divided by it, in most rows."""
        if column.harmless:
            return False
        rows = islice(zip(self._counts, self._kg, column.cells, strict=True), _SAMPLE_ROWS)
        read = [
            (n, kg, self._measures.readings("weight", cell)) for n, kg, cell in rows if n > 1 and kg
        ]
        fitting = sum(agrees(other, n * kg) or agrees(other, kg / n) for n, kg, other in read)
        return fitting > 1 and 2 * fitting > len(read)

    def _compare_net(self, header: str, many: Sequence[tuple[int, float, list[float]]]) -> None:
        if many and all(kg < other[0] <= count * kg for count, kg, other in many):
            self._confirmed = True
        elif many and all(1 <= kg / (n * other[0]) <= _MOST_PACKAGING for n, kg, other in many):
            self._doubt = f"It is about {quoted(header)} times the quantity."

    def _blame(
        self, column: Spare, odd: set[tuple[int, float, Cell]], read: dict[Cell, list[float]]
    ) -> None:
        listing, rows = self._listing, list(zip(self._counts, self._kg, column.cells, strict=True))
        places = [index for index, row in enumerate(rows) if row in odd] if odd else []
        # It may be the weight of the whole trip, stop or order.
        orders = (one.cells for one in listing.spare() if one.harmless or one.index == column.index)
        scopes: list[Sequence[object]] = [listing.cells("trip"), listing.stops(), *orders]
        for scope in scopes if places else ():
            keys = list(zip(listing.cells("trip"), scope, strict=True))
            sums: dict[object, float] = defaultdict(float)
            for key, (count, kg, _) in zip(keys, rows, strict=True):
                sums[key] += count * kg
            places = [at for at in places if not agrees(read[rows[at][2]], sums[keys[at]])]
        keys_for_it = ("line_weight",) if column.header in cues.TOTAL else ("line_weight", "weight")
        answers = [
            setting("weight", self._header),
            *(setting(key, column.header) for key in keys_for_it),
        ]
        for at in places:
            count, kg, cell = rows[at]
            flaw = Flaw(
                f": {count:,} x {kilos(kg)} kg under {quoted(self._header)} is not the "
                f"{quoted(text_of(cell))} under {quoted(column.header)}. Mend it, or choose: set "
                + " or else ".join(answers)
            )
            listing.flaws[listing.grid.row_numbers[at]].append(flaw)


def _follows_count(rows: Iterable[tuple[Hashable, int, float]], least: int, *, odds: int) -> bool:
    """Whether rows of a kind are far more alike once their weights are divided by their counts.

    It takes `least` comparisons, which must make a weight per line `odds` times likelier than one
    per box. So the fewer there are, the closer the proportion must be.
    """
    kinds: dict[Hashable, set[tuple[int, float]]] = defaultdict(set)
    for kind, count, kg in rows:
        if count and kg:
            kinds[kind].add((count, kg))
    varied = [own for own in kinds.values() if len({count for count, _ in own}) > 1]
    comparisons = sum(len(own) - 1 for own in varied)
    if comparisons < least:
        return False
    as_given = sum(_scatter([log(kg) for _, kg in own]) for own in varied)
    divided = sum(_scatter([log(kg / count) for count, kg in own]) for own in varied)
    return bool(as_given > divided * max(_LEAST_GAIN, odds ** (2 / comparisons)))


def _scatter(values: Sequence[float]) -> float:
    mean = sum(values) / len(values)
    return sum((value - mean) ** 2 for value in values)


def _explains(header: str, count: int, kg: float, other: list[float]) -> bool:
    """Whether a second weight fits the first. A lighter one may be of the contents."""
    if agrees(other, count * kg, count):
        return True
    return header not in cues.TOTAL and (agrees(other, kg) or min(other) < kg)
