"""Units that a list states above its header."""

import re
from collections.abc import Iterator, Sequence

from islands.files.orders.layout import unit_in_cell
from islands.model.reading import KG_PER_UNIT, MM_PER_UNIT, UNITS, Units

_TOKEN = re.compile(r"\d[\d.,]*|[^\W\d_]+|[(\[:=]")
_ALSO_WORDS = ("m", "t", "g", "in", "gr", "to", "ton", "foot", "pound", "pounds", "zoll", "dm")
_BEFORE_A_UNIT = ("in", "en", "(", "[", "unit", "units", "einheit", "eenheid", "uom")


def units_above(titles: Sequence[Sequence[str]]) -> Units:
    """A size and a weight unit, each if the titles name just one."""
    found = {unit for row in titles for unit in _units_in(row)}
    sizes, weights = found & MM_PER_UNIT.keys(), found & KG_PER_UNIT.keys()
    return Units(*(units.pop() if len(units) == 1 else None for units in (sizes, weights)))


def _units_in(row: Sequence[str]) -> Iterator[str]:
    """Not the unit of a figure, as in "Payload 24 t" or "Payload (t): 24"."""
    cells = [text for text in row if text]
    if len(cells) > 1 and all(map(unit_in_cell, cells)):
        yield from filter(None, map(unit_in_cell, cells))
        return
    tokens = [token for token in _TOKEN.findall(" ".join(cells).lower()) if token not in ":="]
    for before, token, after in zip(["", *tokens], tokens, [*tokens[1:], ""], strict=False):
        if token not in UNITS or before[:1].isdigit() or after[:1].isdigit():
            continue
        introduced = before in _BEFORE_A_UNIT and not (token == "in" and after in UNITS)
        if token not in _ALSO_WORDS or introduced:
            yield UNITS[token]
