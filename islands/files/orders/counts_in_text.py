"""Counts that stand inside a text, as in "4 pallets" or "4 x Tiles"."""

import re

from islands.files.grid import Cell, text_of
from islands.files.orders import cues
from islands.files.orders.headers import meaning_of
from islands.files.orders.lines import rows_text
from islands.files.orders.listing import Listing
from islands.files.orders.spare import Spare
from islands.files.orders.vocabulary import MEASURES, is_pallet_type
from islands.files.text import fold, quoted
from islands.model.reading import UNITS

# A number on both sides of the x is a size, as in "2 x 4 timber", and "3 XL" has no x of its own.
_TIMES = re.compile(
    r"^(\d{1,3}) ?[x×*] +[^\W\d]|^(\d{1,3}) ?×[^\W\d]|[^\W\d]{3}[ ,(]+[x×] ?(\d{1,3})\)?$", re.I
)
_BEFORE_WORDS = re.compile(r"(?:^|[(,:] ?)(\d{1,3}) ?([^\W\d]+)(?: ([^\W\d]+))?")
_BEFORE_ONE_WORD = re.compile(r"(\d{1,3}) ([^\W\d]{3,})\.?")


def question_counts(listing: Listing) -> None:
    """For a list without a quantity. They may as well count what one box holds."""
    named = [one for one in ("box", "trip") if listing.has(one) and not listing.is_chosen(one)]
    columns = [(name, listing.column(name)) for name in named if listing.header(name)]
    columns += [("other", one) for one in listing.spare() if _may_hold_counts(one)]
    for name, column in columns:
        counts = _counts(column, any_word=name != "box" and listing.is_single_load())
        rows = listing.rows_with(column, {cell for cell, count in counts.items() if count > 1})
        # After the name of the goods, cartons are what one box holds, as a rule.
        telling = {cell for cell in counts if not _is_contents(text_of(cell))}
        if rows and 3 * sum(map(telling.__contains__, column.cells)) >= len(column.cells):
            cases = {"count_in_text": "if so", name: "if each line is one box"}
            listing.ask_which(column, cases, "say how many boxes a line has")
        elif rows:
            listing.assumed.append(
                f"{quoted(column.header)} may hold a count in {rows_text(rows)}, but each line is "
                "read as one box. For more, add a quantity column."
            )


def _is_contents(text: str) -> bool:
    return not text[0].isdigit() and text in cues.CARTONS


def _may_hold_counts(column: Spare) -> bool:
    header = column.header
    if header in cues.PER or (header in cues.NO_COUNT and header not in cues.KIND):
        return False
    return not column.harmless or header in cues.REMARK or _names_goods(header)


def _names_goods(header: str) -> bool:
    return (meaning := meaning_of(header)) is not None and meaning.field == "box"


def take_counts(listing: Listing) -> None:
    column = listing.column("count_in_text")
    names_goods = _names_goods(column.header)
    counts = _counts(column, any_word=not names_goods)
    listing.supply("quantity", column.header, [str(counts.get(one, "")) for one in column.cells])
    if names_goods and not listing.has("box"):
        listing.supply("box", column.header, column.cells)


def _counts(column: Spare, *, any_word: bool) -> dict[Cell, int]:
    """With `any_word`, a column of nothing but a number and a word counts, in any language."""
    texts = {cell: text_of(cell) for cell in set(column.cells) if cell}
    if any_word and not column.harmless:
        found = {cell: _BEFORE_ONE_WORD.fullmatch(text) for cell, text in texts.items()}
        if all(one and fold(one[2]) not in MEASURES | UNITS.keys() for one in found.values()):
            return {cell: int(one[1]) for cell, one in found.items() if one}
    return {cell: count for cell, text in texts.items() if (count := _count_in(text)) is not None}


def _count_in(text: str) -> int | None:
    if times := _TIMES.search(text):
        return int(next(filter(None, times.groups())))
    for number, first, second in _BEFORE_WORDS.findall(text):
        # One pallet is singular, but a "2 drum stand" is one stand.
        one = number == "1" and (first in cues.PACKAGE or first in cues.FILLER)
        if one or first in cues.LIFTS or first in cues.CARTONS or is_pallet_type(first + second):
            return int(number)
    return None
