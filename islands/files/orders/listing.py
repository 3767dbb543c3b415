"""One file while it is being read: its cells, and the flaws and notes found so far."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from islands.errors import InputError
from islands.files.grid import Cell, Grid, text_of
from islands.files.orders.headers import unit_in
from islands.files.orders.layout import Layout, Source
from islands.files.orders.lines import Flaw
from islands.files.orders.questions import question, setting
from islands.files.orders.spare import Spare
from islands.files.orders.vocabulary import UNWORKED
from islands.files.text import listed, quoted
from islands.model.columns import COLUMNS


class UnexpectedError(Exception):
    """A cell is not what its column needs. The message says what that is."""


class Total(NamedTuple):
    cells: list[Cell]
    sized: bool
    """Whether it also has a figure under a size."""


@dataclass
class Listing:
    grid: Grid
    layout: Layout
    flaws: dict[int, list[Flaw]] = field(default_factory=lambda: defaultdict(list))
    """By row number."""
    notes: list[str] = field(default_factory=list)
    units: dict[str, str] = field(default_factory=dict)
    """By header, the unit that was applied and where it came from."""
    assumed: list[str] = field(default_factory=list)
    """The notes that whoever uses the plans should see too."""
    skipped: list[str] = field(default_factory=list)
    questions: dict[int, str] = field(default_factory=dict)
    """By column index. With any of these, nothing in the file is planned."""
    totals: dict[int, Total] = field(default_factory=dict)
    """By row number."""
    heeded: set[int] = field(default_factory=set)
    """The carried columns that had a say in the reading."""
    restricts_in_text: bool = False
    """Whether free text limits stacking, which is told but not obeyed."""
    _spare: dict[int, Spare] = field(default_factory=dict)

    def has(self, name: str) -> bool:
        return name in self.layout.sources

    def fills(self, name: str) -> bool:
        """Whether a field has a column that is not empty, or that the settings chose."""
        return self.has(name) and (self.is_chosen(name) or any(self.cells(name)))

    def is_chosen(self, name: str) -> bool:
        return self.has(name) and self.layout.sources[name].rank < 0

    def header(self, name: str) -> str:
        return self.layout.sources[name].header

    def cells(self, name: str) -> list[Cell]:
        """A field's cells, which are all empty if the file lacks it."""
        if not self.has(name):
            return [""] * len(self.grid.row_numbers)
        return self.grid.columns[self.layout.sources[name].index]

    def stops(self) -> list[tuple[Cell, Cell]]:
        return list(zip(self.cells("trip"), self.cells("stop"), strict=True))

    def is_single_load(self) -> bool:
        """Whether it lacks a trip or a stop column, as a packing list does."""
        return not (self.header("trip") and self.header("stop"))

    def rows_with(self, column: Spare, cells: Collection[Cell]) -> list[int]:
        rows = zip(self.grid.row_numbers, column.cells, strict=True) if cells else ()
        return [row for row, cell in rows if cell in cells]

    def column(self, name: str) -> Spare:
        """A field's column, to be judged like a spare one."""
        return self._judged(self.layout.sources[name].index, self.header(name))

    def spare(self) -> list[Spare]:
        """The columns that are still open to judgement."""
        return [self._judged(index, header) for index, header in self.layout.spare.items()]

    def _judged(self, index: int, header: str) -> Spare:
        if index not in self._spare:
            self._spare[index] = Spare(index, header, self.grid.columns[index])
        return self._spare[index]

    def use(
        self, name: str, column: Spare, cells: Sequence[Cell] | None = None, told: str = ""
    ) -> None:
        """Read a field from a column, or from `cells` made of it. It is still carried through."""
        if cells is None:
            unit = unit_in(column.header, name)
            self.layout.sources[name] = Source(column.index, column.header, unit)
        else:
            self.supply(name, column.header, cells)
        self.layout.spare.pop(column.index, None)
        self.questions.pop(column.index, None)
        self.heeded.add(column.index)
        self.assumed.append(f"{quoted(column.header)} is read as {told or name}.")

    def supply(self, name: str, header: str, cells: Sequence[Cell]) -> None:
        """Give a field a column that the file does not have."""
        self.layout.sources[name] = Source(len(self.grid.columns), header)
        self.grid.columns.append(list(cells))

    def ask(self, column: Spare, name: str) -> None:
        text = f"is the column {quoted(column.header)} the {name}?"
        self._ask(column, text, {name: "if so", "other": "if not"})

    def ask_which(self, column: Spare, cases: Mapping[str, str], does: str = "") -> None:
        """`cases` says when each key of `[columns]` is the answer."""
        name = quoted(column.header)
        text = f"does the column {name} {does}?" if does else f"what does the column {name} say?"
        self._ask(column, text, cases)

    def _ask(self, column: Spare, text: str, cases: Mapping[str, str]) -> None:
        values = dict.fromkeys(map(text_of, filter(None, column.cells[:1000])))
        answers = ((setting(key, column.header), case) for key, case in cases.items())
        shown = f" It holds {listed(list(values)[:4])}." if values else ""
        if not self.layout.own_file:
            self.questions.setdefault(column.index, question(text + shown, *answers))

    def require_answers(self) -> None:
        if self.questions and not self.layout.own_file:
            texts = (text for _, text in sorted(self.questions.items()))
            raise InputError("\n".join(f"{self.grid.place}: {text}" for text in texts))

    def blame(self, index: int, name: str, problem: str, column: str = "", text: str = "") -> None:
        """Record a flaw in one row's cell for a field."""
        value = text_of(self.cells(name)[index])
        found = f"found {quoted(value)}" if value else "it is empty"
        expected, _, hint = problem.partition("; ")
        if UNWORKED in value:
            hint = "its formula has no stored result, so open the workbook and save it again"
        message = f", column {quoted(self.header(name))}: expected {expected}, but {found}"
        flaw = Flaw(f"{message}; {hint}" if hint else message, column, text)
        self.flaws[self.grid.row_numbers[index]].append(flaw)

    def convert(
        self,
        name: str,
        parse: Callable[[Cell], Any],
        *,
        cells: Sequence[Cell] | None = None,
        column: str | None = None,
        keep: Callable[[Cell], str] = text_of,
    ) -> list[Any]:
        """A field's values. Each distinct cell is parsed once, which makes large files quick.

        `column` and `keep` say where and how left_behind.csv shows a faulty cell.
        """
        cells = self.cells(name) if cells is None else cells
        values: dict[Cell, Any] = {}
        problems: dict[Cell, str] = {}
        for cell in set(cells):
            try:
                values[cell] = parse(cell)
            except UnexpectedError as error:
                values[cell], problems[cell] = COLUMNS[name].default, str(error)
        if problems:
            for index, cell in enumerate(cells):
                if cell in problems:
                    self.blame(index, name, problems[cell], column or name, keep(cell))
        return list(map(values.__getitem__, cells))

    def drop(self, indices: set[int]) -> None:
        if indices:
            kept = [index for index in range(len(self.grid.row_numbers)) if index not in indices]
            self.grid.columns = [[cells[index] for index in kept] for cells in self.grid.columns]
            self._spare.clear()
            self.grid.row_numbers = [self.grid.row_numbers[index] for index in kept]
