"""What one header says: its field, its unit, and the order of sizes that share a cell."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from islands.files.orders.vocabulary import HEADERS
from islands.files.text import words
from islands.model.reading import UNITS, units_of

SIZE_ORDER = ("length", "width", "height")

_MAX_CHARACTERS = 80
_INITIALS = {"length": "l", "width": "w", "height": "h", "depth": "d"}
_SIZE_WORDS = re.compile(
    "|".join(
        sorted(
            (
                name
                for name, (field, _) in HEADERS.items()
                if field in (*_INITIALS, "size") and len(name) > 3
            ),
            key=len,
            reverse=True,
        )
    )
)
_LETTERS = re.compile(r"[lwbhdtp](?:x[lwbhdtp]){1,2}|l[wb]h")
_SIGNS = (
    (re.compile(r"(?<=\w) ?[×*] ?(?=\w)"), "x"),
    (re.compile(r'\("\)'), " in"),
    (re.compile(r"[(\[]to[)\]]", re.IGNORECASE), " t"),
    (re.compile(r"\b([gn])\.? ?w\b", re.IGNORECASE), r"\1w"),  # The g of G.W. is no gram.
    (re.compile(r"/ ?(?=unit|item|box|pallet|line)", re.IGNORECASE), " per "),
)


class Meaning(NamedTuple):
    field: str
    rank: int = 0
    unit: str | None = None
    order: tuple[str, ...] = SIZE_ORDER


@lru_cache(maxsize=4096)
def meaning_of(header: str) -> Meaning | None:
    if len(header) > _MAX_CHARACTERS:
        return None
    for name, unit in _readings(_words(header)):
        if unit in ("kg", "lb") and name not in HEADERS:
            name = f"weight{name}"  # As in "kg" and "Total kg".
        if order := _size_order(name):
            found = Meaning("size", 0, unit, order)
        elif name in HEADERS:
            found = Meaning(*HEADERS[name], unit)
        else:
            continue
        if unit is None or unit in units_of(found.field):
            return found
    return None


def unit_in(header: str, field: str) -> str | None:
    """The unit that a header of a known field names, whatever else it says."""
    units = [unit for _, unit in _readings(_words(header)) if unit in units_of(field)]
    return units[0] if units else None


def _words(header: str) -> list[str]:
    for sign, word in _SIGNS:
        header = sign.sub(word, header)
    return words(header)


def _readings(parts: Sequence[str]) -> Iterator[tuple[str, str | None]]:
    """The ways to take a header apart into a folded name and a unit."""
    whole = "".join(parts)
    yield whole, None
    for at in reversed(range(len(parts))):
        last = at == len(parts) - 1
        if parts[at] in UNITS and (last or parts[at] != "in"):
            start = at - 1 if at and parts[at - 1] in ("in", "en") else at
            yield "".join([*parts[:start], *parts[at + 1 :]]), UNITS[parts[at]]
    # Written as one word, a unit counts only after a full name: "lm" is loading metres.
    for spelling, unit in UNITS.items():
        name = whole.removesuffix(spelling)
        if name != whole and len(name) > 3 and name in HEADERS:
            yield name, unit


def _size_order(name: str) -> tuple[str, ...] | None:
    """The sizes in a header such as "L x B x H" or "Dimensions (W x D x H)"."""
    letters = _SIZE_WORDS.sub(lambda word: _INITIALS.get(HEADERS[word[0]][0], ""), name)
    if not _LETTERS.fullmatch(letters):
        return None
    order: list[str] = []
    for letter in letters.replace("x", ""):
        if letter == "l":  # In French, both longueur and largeur.
            order.append("width" if "length" in order else "length")
        elif letter in "dtp":
            order.append("width" if "l" in letters else "length")
        else:
            order.append("height" if letter == "h" else "width")
    return tuple(order) if len(set(order)) == len(order) else None
