"""The columns that hold numbers: their decimal marks, their units and their values."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from islands.errors import InputError
from islands.files.grid import Cell, text_of
from islands.files.numbers import Number, parse_number, proven_marks
from islands.files.orders.headers import SIZE_ORDER
from islands.files.orders.lines import NO_STOP
from islands.files.orders.listing import Listing, UnexpectedError
from islands.files.orders.vocabulary import NOTHING
from islands.files.tables import number_text
from islands.files.text import fold, listed, quoted
from islands.model.limits import MAX_SIZE_MM, MAX_WEIGHT_KG
from islands.model.reading import SIZE_FIELDS, UNITS, Units, units_of

_Value = TypeVar("_Value")
_TIMES = re.compile(r"\s*[xX×*]\s*")
_COUNTS = ("stop", "quantity", "max_stack")
_PIECES = ("", "x", "pc", "pcs", "st", "stk", "stuks")
_MAX_COUNT = 999_999_999
_MAX_LOAD_KG = 1e9
# A thousand times more or less than a real value falls outside these, as a rule.
_LIKELY_MM, _LIKELY_KG = (5, 20_000), (0.01, 50_000)


@dataclass
class _Column:
    name: str
    """The field that it is read from."""
    cells: Sequence[Cell]
    numbers: dict[Cell, Number | None] = field(init=False)
    unit: str | None = None
    mark: str | None = None

    def __post_init__(self) -> None:
        self.numbers = {cell: parse_number(cell) for cell in set(self.cells)}

    def read(self) -> list[Number]:
        return [number for number in self.numbers.values() if number]

    def amount(self, number: Number | None, mark: str | None = None) -> float:
        """In millimetres, kilograms or pieces. What is no such amount is NaN."""
        if not number:
            return math.nan
        value = number.value(mark or self.mark or ".")
        if not units_of(self.name):
            return math.nan if number.unit not in _PIECES else value
        unit = UNITS.get(number.unit) if number.unit else self.unit
        return value * units_of(self.name).get(unit or "", math.nan)


class Measures:
    """Settles each column's unit and decimal mark, and then gives its values."""

    def __init__(self, listing: Listing, units: Units, decimal: str | None) -> None:
        self._listing = listing
        self._columns = {name: _Column(name, listing.cells(name)) for name in _COUNTS}
        self._columns |= self._size_columns()
        weight = "weight" if listing.has("weight") else "line_weight"
        self._columns["weight"] = self._with_units(weight, listing.cells(weight))
        self._columns["max_load"] = self._with_units("max_load", listing.cells("max_load"))
        self._settle_units(units)
        self._settle_marks(decimal)

    def stops(self) -> list[int]:
        # An empty stop would take the one above it when left_behind.csv is read.
        return self._convert("stop", _whole(0), NO_STOP, missing="?")

    def quantities(self) -> list[int]:
        return self._convert("quantity", _whole(0), 1, empty=lambda cell: not cell)

    def max_stacks(self) -> list[int | None]:
        return self._convert("max_stack", _whole(1), None, empty=_is_nothing)

    def max_loads_kg(self) -> list[float | None]:
        return self._convert("max_load", _kilograms(_MAX_LOAD_KG), None, empty=_is_nothing)

    def sizes_mm(self, size: str) -> list[int]:
        return self._convert(size, _millimetres, 0)

    def weights_kg(self, quantities: Sequence[int]) -> list[float]:
        """Of one unit."""
        weights = self._convert("weight", _kilograms(MAX_WEIGHT_KG), 0.0)
        if self._listing.has("weight"):
            return weights
        return [round(kg / max(count, 1), 9) for kg, count in zip(weights, quantities, strict=True)]

    def _convert(
        self,
        key: str,
        check: Callable[[float], _Value],
        stand_in: _Value,
        *,
        empty: Callable[[Cell], bool] = lambda _: False,
        missing: str = "",
    ) -> list[_Value]:
        column = self._columns[key]
        base = list(units_of(key))[:1]

        def parse(cell: Cell) -> _Value:
            if empty(cell):
                return stand_in
            number = column.numbers[cell]
            if base and number and not (number.unit or column.unit):
                raise UnexpectedError("a unit, as in other cells; add it, or give --units")
            if column.name == "size" and not number:
                raise UnexpectedError("sizes such as 120 x 80 x 95")
            return check(column.amount(number))

        def keep(cell: Cell) -> str:
            """The cell with its unit, since the column that it goes to is in mm or kg."""
            number = column.numbers[cell]
            has_unit = number and number.unit in UNITS
            bare = base and cell and not has_unit and column.unit not in base
            per_line = " a line" if column.name == "line_weight" else ""
            return text_of(cell) + (f" {column.unit or '?'}" if bare else "") + per_line or missing

        target = "_".join([key, *base])
        return self._listing.convert(
            column.name, parse, stand_in, cells=column.cells, column=target, keep=keep
        )

    def _size_columns(self) -> dict[str, _Column]:
        listing = self._listing
        columns = {
            one: self._with_units(one, listing.cells(one)) for one in SIZE_ORDER if listing.has(one)
        }
        if listing.has("size"):
            order, cells = listing.layout.sources["size"].order, listing.cells("size")
            wanted = [size for size in order if size not in columns]
            parts = {cell: _split(text_of(cell), order, wanted) for cell in set(cells)}
            for size in SIZE_ORDER:
                if size not in columns:
                    own = [parts[cell].get(size, f"{text_of(cell)} ?") for cell in cells]
                    columns[size] = self._with_units("size", own)
        return columns

    def _with_units(self, name: str, cells: Sequence[Cell]) -> _Column:
        """A column, with the unit from each row's unit cell if the file has those."""
        listing = self._listing
        unit_field = "size_unit" if name in SIZE_FIELDS else "weight_unit"
        if listing.has(unit_field) and listing.has(name) and not listing.layout.sources[name].unit:
            pairs = list(zip(cells, listing.cells(unit_field), strict=True))
            joined = {pair: _with_unit(*pair) for pair in set(pairs)}
            cells = [joined[pair] for pair in pairs]
        return _Column(name, cells)

    def _settle_units(self, given: Units) -> None:
        listing, unitless = self._listing, {}
        for column in self._columns.values():
            if not (units_of(column.name) and listing.has(column.name)):
                continue
            header = listing.header(column.name)
            column.unit, origin = self._stated_unit(column, given)
            in_cells = sorted({UNITS.get(one.unit, "?") for one in column.read() if one.unit})
            if not column.unit and column.name not in SIZE_FIELDS and self._is_metric(in_cells):
                column.unit, origin = "kg", "taken for granted"
            told = [f"{column.unit} ({origin})"] if column.unit else []
            told += [f"{', '.join(in_cells)} (in the cells)"] if in_cells else []
            listing.units[header] = "; ".join(told)
            if not told and column.read():
                unitless[header] = "cm" if column.name in SIZE_FIELDS else "lb"
        if unitless:
            example = ",".join(dict.fromkeys(unitless.values()))
            header, unit = next(iter(unitless.items()))
            raise InputError(
                f"{listing.grid.name}: no unit is given for {listed(unitless)}, and it is not "
                f"guessed. Add it to the header, as in '{header} ({unit})', "
                f"or give it as in --units {example}, or in the settings as in "
                f'[reading] units = "{example}"'
            )

    def _stated_unit(self, column: _Column, given: Units) -> tuple[str | None, str]:
        source = self._listing.layout.sources[column.name]
        default = given.size if column.name in SIZE_FIELDS else given.weight
        if source.unit:
            return source.unit, "in the header"
        if source.set_unit:
            return source.set_unit, "from [columns]"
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

    def _ask_for_mark(self, column: _Column, doubts: set[Cell]) -> InputError:
        index, cell = next((at, cell) for at, cell in enumerate(column.cells) if cell in doubts)
        grid, number = self._listing.grid, column.numbers[cell]
        assert number
        return InputError(
            f"{grid.name}, row {grid.row_numbers[index]}, column "
            f"{quoted(self._listing.header(column.name))}: {quoted(text_of(cell))} is "
            f"{number.value('.'):g} with a decimal point and {number.value(','):g} with a decimal "
            "comma, and the file does not show which it uses. Say so in the settings: "
            '[reading] decimal = "." or decimal = ","'
        )


def _only(marks: set[str]) -> str | None:
    return next(iter(marks)) if len(marks) == 1 else None


def _likely_mark(column: _Column) -> str | None:
    """The one mark under which the doubtful values are possible: no box is 1.2 mm long."""
    doubts = [number for number in column.read() if number.in_doubt]
    if not (doubts and units_of(column.name)):
        return None
    least, most = _LIKELY_MM if column.name in SIZE_FIELDS else _LIKELY_KG
    likely = {
        mark: [least <= column.amount(number, mark) <= most for number in doubts] for mark in ".,"
    }
    # One odd value must not tip the whole column.
    return _only({mark for mark, other in (".,", ",.") if _outweighs(likely[mark], likely[other])})


def _outweighs(these: Sequence[bool], those: Sequence[bool]) -> bool:
    return all(these) and 2 * sum(those) <= len(those)


def _split(text: str, order: Sequence[str], wanted: Sequence[str]) -> dict[str, str]:
    """The sizes in a cell such as "120 x 80 x 95 cm", each with the unit that ends it."""
    parts = _TIMES.split(text)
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
    return f"{cell if isinstance(cell, str) else number_text(cell)} {text_of(unit)}"


def _is_nothing(cell: Cell) -> bool:
    text = text_of(cell)
    return fold(text) in NOTHING and not text.startswith(("#", "?"))


def _whole(least: int) -> Callable[[float], int]:
    def check(amount: float) -> int:
        if not (least <= amount <= _MAX_COUNT and amount.is_integer()):
            raise UnexpectedError(f"a whole number from {least} to {_MAX_COUNT:,}")
        return int(amount)

    return check


def _kilograms(most: float) -> Callable[[float], float]:
    def check(amount: float) -> float:
        if not 0 <= amount <= most:
            raise UnexpectedError(f"a weight from 0 to {most:,.0f} kg")
        return abs(round(amount, 9))

    return check


def _millimetres(amount: float) -> int:
    if not 1e-3 <= amount <= MAX_SIZE_MM:
        raise UnexpectedError(f"a size above 0, and up to {MAX_SIZE_MM // 1000} m")
    # Rounded first, or the 1100.0000000000002 that 1.1 m gives would become 1101.
    return math.ceil(round(amount, 6))
