"""One file while it is being read: its cells, and the flaws and notes found so far."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from islands.files.grid import Cell, Grid, text_of
from islands.files.orders.layout import Layout
from islands.files.orders.lines import Flaw
from islands.files.text import quoted
from islands.model.columns import COLUMNS


class UnexpectedError(Exception):
    """A cell is not what its column needs. The message says what that is."""


@dataclass
class Listing:
    grid: Grid
    layout: Layout
    flaws: dict[int, list[Flaw]] = field(default_factory=lambda: defaultdict(list))
    """By row number."""
    notes: list[str] = field(default_factory=list)
    units: dict[str, str] = field(default_factory=dict)
    """By header, the unit that was applied and where it came from."""

    def has(self, name: str) -> bool:
        return name in self.layout.sources

    def header(self, name: str) -> str:
        return self.layout.sources[name].header

    def cells(self, name: str) -> list[Cell]:
        """A field's cells, which are all empty if the file lacks it."""
        if not self.has(name):
            return [""] * len(self.grid.row_numbers)
        return self.grid.columns[self.layout.sources[name].index]

    def blame(self, index: int, name: str, problem: str, column: str = "", text: str = "") -> None:
        """Record a flaw in one row's cell for a field."""
        value = text_of(self.cells(name)[index])
        found = f"found {quoted(value)}" if value else "it is empty"
        expected, _, hint = problem.partition("; ")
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
            self.grid.row_numbers = [self.grid.row_numbers[index] for index in kept]
