"""Lines whose status says that they do not go."""

from islands.files.grid import text_of
from islands.files.orders import cues
from islands.files.orders.lines import Flaw, rows_text
from islands.files.orders.listing import Listing
from islands.files.orders.questions import unless
from islands.files.orders.spare import Spare
from islands.files.orders.vocabulary import ANSWERS, CANCELLED, HELD, key_of
from islands.files.text import fold, quoted


def cancelled_rows(listing: Listing) -> set[int]:
    """The rows to skip. Where the column or the word leaves room for doubt, they get a flaw."""
    skipped: set[int] = set()
    for column in listing.spare():
        header = column.header
        if fold(header) in CANCELLED and column.holds_only(ANSWERS):
            sure, doubtful = {key for key in column.keys if ANSWERS[key]}, set()
        elif header in cues.STATUS and cues.says_only(header, cues.STATUS, cues.OF_LINE):
            sure = column.keys & CANCELLED
            doubtful = {key for key in column.keys - sure if key in HELD or _starts_cancelled(key)}
        else:
            sure, doubtful = set(), column.keys & CANCELLED
        if rows := _rows(listing, column, sure):
            listing.skipped.append(f"{rows_text(rows)}: cancelled, as {quoted(header)} says")
            skipped.update(rows)
        for key in doubtful:
            _blame(listing, column, key)
        if sure or doubtful:
            listing.heeded.add(column.index)
    return skipped


def _starts_cancelled(key: str) -> bool:
    return key.startswith(tuple(CANCELLED))


def _rows(listing: Listing, column: Spare, keys: set[str]) -> list[int]:
    """Without those that a quantity of 0 cancels anyway."""
    if not keys:
        return []
    cells = {cell for cell in set(column.cells) if key_of(text_of(cell)) in keys}
    rows = zip(listing.grid.row_numbers, column.cells, listing.cells("quantity"), strict=True)
    return [row for row, cell, quantity in rows if cell in cells and quantity != "0"]


def _blame(listing: Listing, column: Spare, key: str) -> None:
    text = min(text for text in column.texts if key_of(text) == key)
    flaw = Flaw(
        f", column {quoted(column.header)}: {quoted(text)} may mean that the line does not go; "
        f"take the row out, or empty the cell. {unless(column.header)}"
    )
    for row in _rows(listing, column, {key}):
        listing.flaws[row].append(flaw)
