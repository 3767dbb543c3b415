"""The `must_go` column. A depot may have had one of that name for its own ends, so it is carried
through, and heeded only if it holds nothing but yes and no."""

from islands.files.grid import text_of
from islands.files.orders import keywords
from islands.files.orders.layout import Names
from islands.files.orders.listing import Listing
from islands.files.orders.spare import Spare
from islands.files.orders.vocabulary import ANSWERS, key_of
from islands.files.text import fold, listed, quoted

_NAME = "must_go"


def find(listing: Listing, names: Names) -> None:
    layout = listing.layout
    if listing.has(_NAME):  # The settings chose it, and left_behind.csv must not lose it.
        layout.others[_NAME] = layout.sources[_NAME].index
        return
    for header, index in layout.others.items():
        column = Spare(index, header, listing.grid.columns[index])
        if fold(header) != fold(_NAME) or names.key_of(header) or not column.texts:
            continue
        if odd := sorted(text for text in column.texts if key_of(text) not in ANSWERS):
            listing.assumed.append(
                f"Warning: {quoted(header)} has no say in what stays behind, since it holds "
                f"{listed(odd, 3)} and not only yes and no."
            )
        else:
            cells = [cell if text_of(cell) in column.texts else "" for cell in column.cells]
            listing.use(_NAME, column, cells)
        return


def values(listing: Listing) -> list[bool]:
    return list(map(bool, keywords.values(listing, _NAME)))
