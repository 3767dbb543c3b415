"""Numbers as people write them: either decimal mark, grouped, with a unit, feet and inches."""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from islands.files.grid import Cell
from islands.model.reading import UNITS

_NUMBER_AND_UNIT = re.compile(r"([+-]?[\d.,][\d.,' ]*(?:e[+-]?\d+)?) ?([a-z\"]*)\.?", re.ASCII)
_GROUPED_BY_SPACES = re.compile(r"[+-]?\d{1,3}(?:[' ]\d{3})+(?:[.,]\d+)?")
_FORMS = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+(?:[{mark}]\d*)?|[{mark}]\d+)(?:e[+-]?\d+)?"
        rf"|[1-9]\d{{0,2}}(?:[{other}]\d{{3}})+(?:[{mark}]\d*)?)"
    )
    for mark, other in (".,", ",.")
}
_FRACTION = re.compile(r"(?:(\d+)[ -]+)?(\d+)/(2|4|8|16|32|64) ?([a-z\"]*)\.?", re.ASCII)
_FEET = re.compile(r"(\d+(?:\.\d{1,2})?) ?(?:'|ft\.?|feet|foot)[ -]*(.*)", re.ASCII)
_VULGAR = re.compile("(?=[¼-¾⅛-⅞])")
_LOOK_ALIKES = str.maketrans("\u2212\u2019\u2032\u201d\u2044", "-''\"/")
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
        return _exactly(cell, "")
    if len(cell) > _MAX_CHARACTERS:
        return None
    if not cell.isascii():  # The space keeps 47½ from becoming 471/2.
        cell = unicodedata.normalize("NFKC", _VULGAR.sub(" ", cell)).translate(_LOOK_ALIKES).strip()
    text = cell.lower().replace("''", '"')
    return _decimal(text) or _fraction(text) or _feet_and_inches(text)


def _exactly(value: float, unit: str) -> Numeral:
    return Numeral({".": value, ",": value}, unit)


def _fraction(text: str) -> Numeral | None:
    """Such as 47 1/2. Without a whole part or a unit, 1/2 is as likely "one of two"."""
    parts = _FRACTION.fullmatch(text)
    if not parts or int(parts[2]) >= int(parts[3]) or not (parts[1] or parts[4]):
        return None
    return _exactly(int(parts[1] or 0) + int(parts[2]) / int(parts[3]), parts[4])


def _feet_and_inches(text: str) -> Numeral | None:
    if not (parts := _FEET.fullmatch(text)):
        return None
    if not parts[2]:
        return _exactly(float(parts[1]), "ft")
    inches = _decimal(parts[2]) or _fraction(parts[2])
    if inches and UNITS.get(inches.unit or "in") == "in" and 0 <= inches.value(".") < 12:
        return _exactly(12 * float(parts[1]) + inches.value("."), "in")
    return None


def _decimal(text: str) -> Numeral | None:
    parts = _NUMBER_AND_UNIT.fullmatch(text)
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
