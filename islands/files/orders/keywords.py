"""The columns that hold names and keywords."""

import re
from collections.abc import Callable, Collection, Mapping
from typing import TypeVar

from islands.files.grid import Cell, text_of
from islands.files.orders import vocabulary
from islands.files.orders.lines import NO_TRIP
from islands.files.orders.listing import Listing, UnexpectedError
from islands.files.text import choices, fold, quoted
from islands.model.reading import FLAG_FIELDS
from islands.model.settings import Settings
from islands.model.trip import Orientation, Side

_Value = TypeVar("_Value")
_SPREADSHEET_ERROR = re.compile(r"#(N/?[AVB]|[A-Z/0]+[!?]|#+)")
_TICKS = {"✓": "yes", "✔": "yes", "☑": "yes", "☐": "no", "1.0": "1", "0.0": "0"}
_FLAG_GROUPS = {
    "stackable": "top-only",
    "not_stackable": "top-only",
    "bottom_only": "floor-only",
    "fragile": "fragile",
}


def trips(listing: Listing) -> list[str]:
    return listing.convert("trip", _name("the trip's name"), NO_TRIP, keep=lambda _: NO_TRIP)


def boxes(listing: Listing) -> list[str]:
    return listing.convert("box", _name("a name for the box"), "")


def clients(listing: Listing) -> list[str]:
    return listing.convert("client", text_of, "")


def sides(listing: Listing) -> list[Side | None]:
    return listing.convert("side", _keyword(vocabulary.SIDES, "left, right or nothing"), None)


def orientations(listing: Listing) -> list[Orientation]:
    parse = _keyword(vocabulary.ORIENTATIONS, "any, lengthwise or crosswise")
    return listing.convert("orientation", parse, "any")


def trailers(listing: Listing, settings: Settings) -> list[str]:
    """Empty where a row names none."""
    return listing.convert("trailer", _one_of(settings.trailers, "trailer", {}), "")


def groups(listing: Listing, settings: Settings) -> tuple[list[str], set[int]]:
    """Each row's group, and the rows whose boxes must stand alone to meet all their flags."""
    named = listing.convert("group", _one_of(settings.groups, "group", vocabulary.GROUPS), "")
    result = [group or "general" for group in named]
    demands: dict[int, set[str]] = {}
    for flag in filter(listing.has, FLAG_FIELDS):
        for index in _flagged(listing, flag):
            demands.setdefault(index, set()).add(_FLAG_GROUPS[flag])
    alone = set()
    for index, demanded in demands.items():
        if result[index] in _FLAG_GROUPS.values():
            demanded.add(result[index])
        elif result[index] != "general":
            problem = f"no group of the depot's own in a row that is marked {min(demanded)}"
            listing.blame(index, "group", problem)
            continue
        result[index] = next(
            one for one in ("floor-only", "top-only", "fragile") if one in demanded
        )
        if "floor-only" in demanded and len(demanded) > 1:
            alone.add(index)
    return result, alone


def _flagged(listing: Listing, flag: str) -> list[int]:
    """The rows that a yes-or-no column restricts."""
    header = listing.header(flag)
    answers = listing.convert(
        flag,
        _keyword(vocabulary.ANSWERS, "yes or no"),
        None,
        column="group",
        keep=lambda cell: f"{header}: {text_of(cell)}",
    )
    if flag != "stackable":
        return [index for index, answer in enumerate(answers) if answer]
    # Where only the stackable rows are ticked, the others are not stackable.
    ticked = True in answers and False not in answers
    if None in answers:
        meaning = "no, since no row says no" if ticked else "yes"
        listing.notes.append(f"An empty cell in {quoted(header)} is read as {meaning}.")
    cells = listing.cells(flag)
    return [
        index
        for index, answer in enumerate(answers)
        if answer is False or (answer is None and (ticked or cells[index] == "-"))
    ]


def _name(expected: str) -> Callable[[Cell], str]:
    def parse(cell: Cell) -> str:
        text = text_of(cell)
        if text in ("", NO_TRIP) or _SPREADSHEET_ERROR.fullmatch(text):
            raise UnexpectedError(expected)
        return text

    return parse


def _key(cell: Cell) -> str:
    """A keyword, folded. An error or an unknown sign must not fold to "nothing"."""
    text = text_of(cell)
    key = fold(_TICKS.get(text, text))
    return text if text.startswith("#") or (not key and text.strip("-–—")) else key


def _keyword(meanings: Mapping[str, _Value], expected: str) -> Callable[[Cell], _Value]:
    def parse(cell: Cell) -> _Value:
        if (key := _key(cell)) not in meanings:
            raise UnexpectedError(expected)
        return meanings[key]

    return parse


def _one_of(names: Collection[str], kind: str, aliases: Mapping[str, str]) -> Callable[[Cell], str]:
    def parse(cell: Cell) -> str:
        text, key = text_of(cell), _key(cell)
        if not text or text in names:
            return text
        # Digits keep their punctuation, or a trailer "1.36" would pass for "13.6".
        alike = [name for name in names if fold(name) == key and _digits(name) == _digits(text)]
        if len(alike) == 1:
            return alike[0]
        if not key or key in aliases:
            return aliases.get(key, "")
        raise UnexpectedError(f"a {kind} that the settings know; {choices(text, names)}")

    return parse


def _digits(text: str) -> list[str]:
    return re.findall(r"\d+", text)
