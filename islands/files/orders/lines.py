"""An order line once it is read, and what can be wrong with one."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any, NamedTuple

from islands.files.order_table import OWN_COLUMNS
from islands.files.tables import value_text
from islands.model.columns import WRITTEN
from islands.model.trip import Side


class Flaw(NamedTuple):
    message: str
    """Continues "file, row 12"."""
    column: str = ""
    text: str = ""
    """What left_behind.csv shows in that column, in place of a value."""


class Line(NamedTuple):
    """One row. A cell that has a flaw leaves a stand-in here."""

    trip: str
    trailer: str
    stop: int
    client: str
    side: Side | None
    box: str
    quantity: int
    length_mm: int
    width_mm: int
    height_mm: int
    weight_kg: float
    traits: dict[str, Any]
    """The other columns, by title, which go into its boxes as they are."""
    extra: tuple[tuple[str, str], ...]
    file: str
    row: int
    flaws: tuple[Flaw, ...]

    def with_flaw(self, flaw: Flaw) -> "Line":
        return self._replace(flaws=(*self.flaws, flaw))

    def cells(self) -> tuple[tuple[str, str], ...]:
        """As a row of a clean order list, which is refused again until someone mends it."""
        values = self._asdict() | self.traits
        used = (one for one in WRITTEN if one in OWN_COLUMNS or values[one] != WRITTEN[one].default)
        texts = {title: value_text(values[title]) for title in used}
        texts |= {flaw.column: flaw.text for flaw in self.flaws if flaw.column}
        if any(not flaw.column for flaw in self.flaws):
            texts["weight_kg"] += " (check this row)"
        return (*texts.items(), *self.extra)


def describe_flaws(lines: Iterable[Line]) -> list[str]:
    """One sentence for each flaw, with all the rows that have it."""
    rows: dict[tuple[str, str], dict[int, None]] = defaultdict(dict)
    for line in lines:
        for flaw in line.flaws:
            rows[line.file, flaw.message][line.row] = None
    return [f"{file}, {rows_text(list(at))}{message}" for (file, message), at in rows.items()]


def rows_text(numbers: list[int], most: int = 8) -> str:
    shown = ", ".join(map(str, numbers[:most]))
    rest = f" and {len(numbers) - most:,} more" if len(numbers) > most else ""
    return f"row{'s' * (len(numbers) > 1)} {shown}{rest}"
