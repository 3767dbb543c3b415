"""Read plans: a run's own, one edited in a spreadsheet, or one made by another tool."""

import os
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache

from islands.errors import InputError
from islands.files import storage
from islands.files.grid import Cell, Grid, read_grid, text_of
from islands.files.numbers import parse_number, proven_marks
from islands.files.orders.vocabulary import ANSWERS, TOTAL_WORDS
from islands.files.text import fold, listed, quoted, words
from islands.model.limits import MAX_BOXES_PER_TRIP, MAX_SIZE_MM
from islands.model.plan import Placement, Plan
from islands.model.trip import Trip

FILE_NAME = "placements.csv"
_POSITION = ("x_mm", "y_mm", "z_mm")
_REQUIRED = ("trip", "stop", "box", "stack", *_POSITION, "turned")
_COLUMNS = {fold(column): column for column in (*_REQUIRED, "unit", "pinned", "locked")}
_MOST_FLAWS_SHOWN = 20


def read_placements(
    source: storage.Location, trips: Iterable[Trip] = (), *, encoding: str | None = None
) -> dict[str, Plan]:
    """The plans in a file or a run's folder, by trip name. Any unreadable row is an InputError.

    Given the `trips` that they are for, names get back the leading zeros that a spreadsheet drops.
    """
    source = os.fspath(source)
    if storage.is_folder(source):
        source = storage.join(source, FILE_NAME)
    trips = tuple(trips)
    reader = _Reader(_read_table(source, encoding), trips)
    plans = defaultdict(list)
    for trip, placement in reader.placements():
        plans[trip].append(placement)
    for trip, plan in plans.items():
        if len(plan) > 2 * MAX_BOXES_PER_TRIP:
            reader.flaws.append(
                f"{reader.grid.name}: trip {quoted(trip)} has {len(plan):,} rows, "
                f"and a trip may have {MAX_BOXES_PER_TRIP:,} boxes"
            )
    if flaws := reader.flaws:
        more = len(flaws) - _MOST_FLAWS_SHOWN
        raise InputError("\n".join(flaws[:_MOST_FLAWS_SHOWN] + [f"and {more:,} more"] * (more > 0)))
    return _with_leading_zeros(plans, {trip.name: trip for trip in trips})


def _read_table(source: str, encoding: str | None) -> Grid:
    try:
        return read_grid(source, _header_score, encoding=encoding)
    except InputError as error:  # --sheet is about the order list, so it would not help here.
        raise InputError(str(error).replace("choose with --sheet", "keep only one")) from None


def _header_score(row: Sequence[str]) -> int:
    return len(_COLUMNS.keys() & map(fold, row))


def _carries_locked(grid: Grid, trips: Iterable[Trip]) -> bool:
    """Before plans had a column `locked`, an order list's own came through under that name."""
    titles = set(map(fold, grid.header))
    if "locked" not in titles or "orderlocked" in titles:
        return False
    headers = {header for trip in trips for box in trip.boxes for header, _ in box.extra}
    return "locked" in map(fold, headers)


def _find_columns(grid: Grid) -> dict[str, list[Cell]]:
    """Our own spelling wins, since columns carried through from an order list can look alike."""
    found = {}
    for folded, column in _COLUMNS.items():
        alike = [index for index, title in enumerate(grid.header) if fold(title) == folded]
        matches = [index for index in alike if grid.header[index] == column] or alike
        if len(matches) > 1:
            raise InputError(f"{grid.name} has {len(matches)} columns for {column}; keep one")
        if matches:
            found[column] = grid.columns[matches[0]]
    if missing := [column for column in _REQUIRED if column not in found]:
        raise InputError(
            f"{grid.name} is no table of placements: it lacks {listed(missing)}. "
            f"Its columns are {listed(filter(None, grid.header))}"
        )
    return found


class _Reader:
    """Turns rows into placements, and gathers what is wrong with them."""

    def __init__(self, grid: Grid, trips: Iterable[Trip]) -> None:
        self.grid = grid
        self.flaws: list[str] = []
        self._columns = _find_columns(grid)
        if _carries_locked(grid, trips):
            del self._columns["locked"]
        self._parse = cache(parse_number)
        self._units = Counter[tuple[str, int, str]]()
        positions = {cell for column in _POSITION for cell in self._columns[column]}
        self._marks = proven_marks(filter(None, map(self._parse, positions)))

    def placements(self) -> Iterator[tuple[str, Placement]]:
        above: dict[str, Cell] = {}
        for index, number in enumerate(self.grid.row_numbers):
            row = {column: cells[index] for column, cells in self._columns.items()}
            if flaw := self.grid.flaws.get(number):
                self.flaws.append(f"{self.grid.name}, row {number}: {flaw}")
            elif not _is_furniture(row):
                row["trip"] = row["trip"] or above.get("trip", "")
                if row["stop"] == "" and row["trip"] == above.get("trip"):
                    row["stop"] = above["stop"]
                above = row
                # A planner leaves a box behind by deleting its row, or by clearing its place.
                if any(row[column] for column in ("stack", *_POSITION)):
                    yield self._placement(row, number)

    def _placement(self, row: dict[str, Cell], number: int) -> tuple[str, Placement]:
        def complain(column: str, expected: str) -> None:
            found = quoted(text_of(row[column])) if row[column] else "an empty cell"
            place = f"{self.grid.name}, row {number}, column {column}"
            self.flaws.append(f"{place}: expected {expected}, not {found}")

        def name(column: str) -> str:
            if not row[column]:
                complain(column, "a name")
            return text_of(row[column])

        def whole(column: str) -> int:
            is_position = column in _POSITION
            value = self._whole(row[column], "mm" if is_position else "")
            if value is None:
                complain(column, "whole millimetres" if is_position else "a whole number")
            elif is_position and abs(value) > MAX_SIZE_MM:
                complain(column, f"at most {MAX_SIZE_MM:,} mm")
            return value or 0

        def flag(column: str) -> bool:
            cell = row.get(column, "")
            number = self._whole(cell, "")
            word = text_of(cell).casefold() if number is None else str(number)
            if word not in ANSWERS:
                complain(column, "1 or 0 (or yes or no)")
            return bool(ANSWERS.get(word))

        line = trip, stop, box = name("trip"), whole("stop"), name("box")
        self._units[line] += 1
        return trip, Placement(
            stop=stop,
            box=box,
            unit=whole("unit") if "unit" in row else self._units[line],
            stack=name("stack"),
            x_mm=whole("x_mm"),
            y_mm=whole("y_mm"),
            z_mm=whole("z_mm"),
            turned=flag("turned"),
            pinned=flag("pinned"),
            locked=flag("locked"),
        )

    def _whole(self, cell: Cell, unit: str) -> int | None:
        number = self._parse(cell)
        if number is None or number.unit not in ("", unit):
            return None
        if len(self._marks) == 1:
            value = number.value(*self._marks)
        else:  # Positions are whole, so 1.200 is over a thousand unless the file shows otherwise.
            value = max(number.values.values(), key=abs)
        return round(value) if abs(value) < 2**53 and abs(value - round(value)) < 1e-6 else None


def _is_furniture(row: dict[str, Cell]) -> bool:
    """A header that is repeated further down, or a row of totals."""
    if row["box"]:
        return text_of(row["box"]).casefold() == "box" and fold(text_of(row["x_mm"])) == "xmm"
    label = text_of(row["trip"])
    return any(word in TOTAL_WORDS for word in (fold(label), *words(label)))


def _with_leading_zeros(
    plans: dict[str, list[Placement]], trips: dict[str, Trip]
) -> dict[str, Plan]:
    trip_names = _shortened(trips)
    restored: dict[str, Plan] = {}
    for written, plan in plans.items():
        name = trip_names.get(written, written)
        box_names = _shortened({box.name for box in trips[name].boxes}) if name in trips else {}
        restored[name] = restored.get(name, ()) + tuple(
            replace(one, box=box_names[one.box]) if one.box in box_names else one for one in plan
        )
    return restored


def _shortened(names: Iterable[str]) -> dict[str, str]:
    """From 7 to 007, for the names that cannot be mistaken for another without their zeros."""
    meanings = defaultdict(list)
    for name in filter(str.isdecimal, names):
        meanings[name.lstrip("0") or "0"].append(name)
    return {short: full[0] for short, full in meanings.items() if len(full) == 1}
