"""Numbers as people write them: with either decimal mark, thousands grouped, and a unit."""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from islands.files.grid import Cell

_NUMBER_AND_UNIT = re.compile(r"([+-]?[\d.,][\d.,' ]*(?:e[+-]?\d+)?) ?([a-z\"]*)\.?", re.ASCII)
_GROUPED_BY_SPACES = re.compile(r"[+-]?\d{1,3}(?:[' ]\d{3})+(?:[.,]\d+)?")
_FORMS = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+(?:[{mark}]\d*)?|[{mark}]\d+)(?:e[+-]?\d+)?"
        rf"|[1-9]\d{{0,2}}(?:[{other}]\d{{3}})+(?:[{mark}]\d*)?)"
    )
    for mark, other in (".,", ",.")
}
_LOOK_ALIKES = str.maketrans({"\u2212": "-", "\u2019": "'", "\u2032": "'", "\u201d": '"'})
_MAX_CHARACTERS = 60


class Numeral(NamedTuple):
    """What a cell is worth under each decimal mark with which it makes sense."""

    values: dict[str, float]
    unit: str

    @property
    def in_doubt(self) -> bool:
        """Like 1.234, which is a little over one or a little over a thousand."""
        return len(set(self.values.values())) > 1

    def value(self, mark: str) -> float:
        return self.values[mark] if mark in self.values else next(iter(self.values.values()))


def parse_number(cell: Cell) -> Numeral | None:
    if not isinstance(cell, str):
        return Numeral({".": cell, ",": cell}, "")
    text = unicodedata.normalize("NFKC", cell).translate(_LOOK_ALIKES).lower().replace("''", '"')
    parts = _NUMBER_AND_UNIT.fullmatch(text) if len(text) <= _MAX_CHARACTERS else None
    if not parts:
        return None
    digits = parts[1].rstrip()
    if _GROUPED_BY_SPACES.fullmatch(digits):
        digits = digits.replace(" ", "").replace("'", "")
    values = {
        mark: float(digits.replace("," if mark == "." else ".", "").replace(",", "."))
        for mark, form in _FORMS.items()
        if form.fullmatch(digits)
    }
    return Numeral(values, parts[2]) if values else None


def proven_marks(numbers: Iterable[Numeral]) -> set[str]:
    """The decimal marks that these numbers show beyond doubt."""
    return {mark for number in numbers if len(number.values) == 1 for mark in number.values}
