"""The columns that hold numbers: their decimal marks, their units and their values."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import filterfalse
from typing import Any

from islands.errors import InputError
from islands.files.grid import Cell, text_of
from islands.files.numbers import Numeral, parse_number, proven_marks
from islands.files.orders.headers import SIZE_ORDER
from islands.files.orders.layout import unit_in_cell
from islands.files.orders.listing import Listing, UnexpectedError
from islands.files.orders.questions import question
from islands.files.orders.titles import units_above
from islands.files.orders.vocabulary import NOTHING
from islands.files.tables import number_text
from islands.files.text import fold, listed, quoted
from islands.model.columns import COLUMNS, SIZE, WRITTEN, Number
from islands.model.reading import UNITS, Units, units_of

_TIMES = re.compile(r"\s*[xX×*]\s*")
_NUMBERS = [column for column in WRITTEN.values() if isinstance(column.kind, Number)]
_NUMBERS.sort(key=lambda column: bool(column.unit))  # Messages name the counts first.
_PIECES = ("", "x", "pc", "pcs", "st", "stk", "stuks", "pal", "plt", "plts", "ea")
# A thousand times more or less than a real value falls outside these, as a rule.
_LIKELY_MM, _LIKELY_KG = (5, 20_000), (0.01, 50_000)


class _Numbers:
    """The cells of one column, from the field `name`."""

    def __init__(self, name: str, cells: Sequence[Cell]) -> None:
        self.name, self.cells, self.base = name, cells, COLUMNS[name].unit
        self.numbers = {cell: parse_number(cell) for cell in set(cells)}
        self.has_units = any(number.unit for number in self.read())
        self.unit: str | None = None
        self.mark: str | None = None

    def read(self) -> list[Numeral]:
        return [number for number in self.numbers.values() if number]

    def amount(self, number: Numeral | None, mark: str | None = None) -> float:
        """In millimetres, kilograms or pieces. What is no such amount is NaN."""
        if not number:
            return math.nan
        value = number.value(mark or self.mark or ".")
        if not self.base:
            return math.nan if number.unit not in _PIECES else value
        unit = UNITS.get(number.unit) if number.unit else self.unit
        return value * units_of(self.name).get(unit or "", math.nan)


class Measures:
    """Settles each column's unit and decimal mark, and then gives its values."""

    def __init__(self, listing: Listing, units: Units, decimal: str | None) -> None:
        self._listing, self._above = listing, units_above(listing.grid.titles)
        sources = {one.name: (one.name, listing.cells(one.name)) for one in _NUMBERS}
        if listing.has("size"):
            sources |= _split_sizes(listing)
        if not listing.has("weight"):
            sources["weight"] = "line_weight", listing.cells("line_weight")
        self._columns = {key: self._with_units(*source) for key, source in sources.items()}
        self._settle_units(units)
        self._settle_marks(decimal)

    def values(self, key: str, empty: Callable[[Cell], bool] | None = None) -> list[Any]:
        """`empty` says which cells get the default, if not all that say nothing."""
        column, entry, kind = self._columns[key], COLUMNS[key], COLUMNS[key].kind
        assert isinstance(kind, Number)

        def parse(cell: Cell) -> Any:
            if entry.role != "required" and (empty or _is_nothing)(cell):
                return entry.default
            number = column.numbers[cell]
            if column.base and number and not (number.unit or column.unit):
                raise UnexpectedError("a unit, as in other cells; add it, or give --units")
            if column.name == "size" and not number:
                raise UnexpectedError("sizes such as 120 x 80 x 95")
            return _checked(column.amount(number), kind)

        def keep(cell: Cell) -> str:
            """The cell with its unit, since the column that it goes to is in mm or kg."""
            if key == "stop" and not cell:
                return "?"  # It would take the one above it when left_behind.csv is read.
            number = column.numbers[cell]
            has_unit = number and number.unit in UNITS
            bare = column.base and cell and not has_unit and column.unit != column.base
            per_line = " a line" if column.name == "line_weight" else ""
            return text_of(cell) + (f" {column.unit or '?'}" if bare else "") + per_line

        return self._listing.convert(
            column.name, parse, cells=column.cells, column=entry.title, keep=keep
        )

    def readings(self, name: str, cell: Cell, unit: str | None = None) -> list[float]:
        """What a total or a second column may mean, with the mark of the field's column first."""
        number, column = parse_number(cell), self._columns[name.removeprefix("line_")]
        if not number:
            return []
        values = [number.value(mark) for mark in sorted(".,", key=lambda one: one != column.mark)]
        if not column.base:
            return values
        unit = UNITS.get(number.unit) or unit or column.unit
        units = {UNITS.get(one.unit) for one in column.read()} if column.has_units else set()
        factors = units_of(name)
        possible = [unit] if unit and (number.unit or not units) else [unit, *units, "kg"]
        return [value * factors[one] for one in possible if one in factors for value in values]

    def _with_units(self, name: str, cells: Sequence[Cell]) -> _Numbers:
        """A column, with the unit from each row's unit cell, if the file has those."""
        listing = self._listing
        unit_field = {"mm": "size_unit", "kg": "weight_unit"}.get(COLUMNS[name].unit, "")
        if listing.has(unit_field) and listing.has(name) and not listing.layout.sources[name].unit:
            pairs = list(zip(cells, listing.cells(unit_field), strict=True))
            joined = {pair: _with_unit(*pair) for pair in set(pairs)}
            cells = [joined[pair] for pair in pairs]
        return _Numbers(name, cells)

    def _settle_units(self, given: Units) -> None:
        listing, unitless = self._listing, {}
        for column in self._columns.values():
            if not (column.base and listing.has(column.name)):
                continue
            header = listing.header(column.name)
            column.unit, origin = self._stated_unit(column, given)
            in_cells = sorted({UNITS.get(one.unit, "?") for one in column.read() if one.unit})
            if not column.unit and column.base == "kg" and self._is_metric(in_cells):
                column.unit, origin = "kg", "taken for granted"
                if any(not number.unit for number in column.read()):
                    listing.assumed.append(f"{quoted(header)} names no unit, and is read as kg.")
            needless = in_cells and all(number.unit for number in column.read())
            told = [f"{column.unit} ({origin})"] if column.unit and not needless else []
            told += [f"{', '.join(in_cells)} (in the cells)"] if in_cells else []
            listing.units[header] = "; ".join(told)
            if not told and column.read():
                unitless[header] = "cm" if column.base == "mm" else "lb"
        if unitless:
            example = ",".join(dict.fromkeys(unitless.values()))
            header, unit = next(iter(unitless.items()))
            raise InputError(
                f"{listing.grid.name}: no unit is given for {listed(unitless)}, and it is not "
                f"guessed. Add it to the header, as in '{header} ({unit})', "
                f"or give it as in --units {example}, or in the settings as in "
                f'[reading] units = "{example}"'
            )

    def _stated_unit(self, column: _Numbers, given: Units) -> tuple[str | None, str]:
        source = self._listing.layout.sources[column.name]
        default = given.size if column.base == "mm" else given.weight
        if source.unit:
            return source.unit, "in the header"
        if source.set_unit:
            return source.set_unit, "from [columns]"
        if above := self._above.size if column.base == "mm" else self._above.weight:
            return above, "above the header"
        return default, "as given"

    def _is_metric(self, in_cells: Sequence[str]) -> bool:
        """Whether nothing in the file speaks against kilograms for a weight without a unit."""
        used = {UNITS.get(one.unit) for column in self._columns.values() for one in column.read()}
        used |= {column.unit for column in self._columns.values()}
        return not used & {"in", "ft", "lb", "t", "g"} and set(in_cells) <= {"kg", "?"}

    def _settle_marks(self, setting: str | None) -> None:
        columns = list(self._columns.values())
        for column in columns:
            column.mark = _only(proven_marks(column.read())) or _likely_mark(column)
        in_file = _only({column.mark for column in columns if column.mark})
        for column in columns:
            doubts = {cell for cell, one in column.numbers.items() if one and one.in_doubt}
            if column.mark or not doubts:
                continue
            mixed = bool(proven_marks(column.read()))
            column.mark = setting or (None if mixed else in_file or self._customary_mark())
            if not column.mark:
                raise self._ask_for_mark(column, doubts)
        for mark, called in ((".", "point"), (",", "comma")):
            headers = [self._listing.header(one.name) for one in columns if one.mark == mark]
            if headers:
                self._listing.notes.append(f"Decimal {called} in {listed(dict.fromkeys(headers))}.")

    def _customary_mark(self) -> str | None:
        """A decimal comma is all but unknown beside pounds, and where commas part the cells."""
        columns = self._columns.values()
        commas = any("," in text_of(cell) for column in columns for cell in column.numbers)
        plain = self._listing.grid.separator == "," and not commas
        return "." if plain or self._columns["weight"].unit == "lb" else None

    def _ask_for_mark(self, column: _Numbers, doubts: set[Cell]) -> InputError:
        index, cell = next((at, cell) for at, cell in enumerate(column.cells) if cell in doubts)
        grid, number = self._listing.grid, column.numbers[cell]
        assert number
        text = (
            f"{grid.name}, row {grid.row_numbers[index]}, column "
            f"{quoted(self._listing.header(column.name))}: {quoted(text_of(cell))} is "
            f"{number.value('.'):g} with a decimal point and {number.value(','):g} with a decimal "
            "comma, and the file does not show which it uses."
        )
        answers = ((f'[reading] decimal = "{mark}"', f"if {number.value(mark):g}") for mark in ".,")
        return InputError(question(text, *answers))


def _only(marks: set[str]) -> str | None:
    return next(iter(marks)) if len(marks) == 1 else None


def _likely_mark(column: _Numbers) -> str | None:
    """The one mark under which the doubtful values are possible: no box is 1.2 mm long."""
    doubts = [number for number in column.read() if number.in_doubt]
    if not (doubts and column.base):
        return None
    least, most = _LIKELY_MM if column.base == "mm" else _LIKELY_KG
    likely = {
        mark: [least <= column.amount(number, mark) <= most for number in doubts] for mark in ".,"
    }
    # One odd value must not tip the whole column.
    return _only({mark for mark, other in (".,", ",.") if _outweighs(likely[mark], likely[other])})


def _outweighs(these: Sequence[bool], those: Sequence[bool]) -> bool:
    return all(these) and 2 * sum(those) <= len(those)


def _split_sizes(listing: Listing) -> Iterator[tuple[str, tuple[str, list[Cell]]]]:
    """For each size without a column of its own, its part of the cells that hold them all."""
    order, cells = listing.layout.sources["size"].order, listing.cells("size")
    wanted = [size for size in order if not listing.has(size)]
    parts = {cell: _split(text_of(cell), order, wanted) for cell in set(cells)}
    for size in filterfalse(listing.has, SIZE_ORDER):
        yield size, ("size", [parts[cell].get(size, f"{text_of(cell)} ?") for cell in cells])


def _split(text: str, order: Sequence[str], wanted: Sequence[str]) -> dict[str, str]:
    """The sizes in a cell such as "120 x 80 x 95 cm", each with the unit that ends it."""
    parts = _TIMES.split(text.lstrip("Øø⌀ "))
    if text.startswith(("Ø", "ø", "⌀")):  # A diameter is both length and width.
        parts, order = [parts[0], *parts], SIZE_ORDER
    names = order if len(parts) == len(order) else wanted
    numbers = [number for part in parts if (number := parse_number(part))]
    if not len(names) == len(parts) == len(numbers):
        return {}
    unit = numbers[-1].unit
    parts = [part if one.unit else part + unit for part, one in zip(parts, numbers, strict=True)]
    return dict(zip(names, parts, strict=True))


def _with_unit(cell: Cell, unit: Cell) -> Cell:
    number = parse_number(cell)
    if not number or number.unit or not unit:
        return cell
    text = cell if isinstance(cell, str) else number_text(cell)
    return f"{text} {unit_in_cell(unit) or text_of(unit)}"


def _is_nothing(cell: Cell) -> bool:
    text = text_of(cell)
    return fold(text) in NOTHING and not text.startswith(("#", "?"))


def _checked(amount: float, kind: Number) -> float:
    if not kind.least <= amount <= kind.most or (kind.whole and not amount.is_integer()):
        raise UnexpectedError(_expected(kind))
    if kind.unit == "mm":
        # Rounded first, or the 1100.0000000000002 that 1.1 m gives would become 1101.
        return math.ceil(round(amount, 6))
    return int(amount) if kind.whole else round(amount, 9) or 0.0


def _expected(kind: Number) -> str:
    if kind == SIZE:
        return f"a size above 0, and up to {kind.most // 1000} m"
    noun = {"mm": "size", "kg": "weight", "": "whole number" if kind.whole else "number"}[kind.unit]
    return f"a {noun} from {kind.least:,.15g} to {kind.most:,.15g} {kind.unit}".rstrip()
