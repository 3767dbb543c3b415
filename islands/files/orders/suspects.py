"""Headers that put a default in doubt, whatever their values are."""

from difflib import get_close_matches

from islands.files.orders import cues
from islands.files.orders.layout import Names
from islands.files.orders.listing import Listing
from islands.files.orders.vocabulary import HEADERS, TELLTALES
from islands.files.text import fold, quoted
from islands.model.columns import COLUMNS, FLAGS
from islands.model.reading import split_key

_OPTIONAL = [name for name, column in COLUMNS.items() if column.role == "optional"]


def _lacks(listing: Listing, field: str) -> bool:
    return not (listing.has(field) and listing.header(field))


def question_unmet(listing: Listing, names: Names) -> None:
    """A column that the settings name in vain would fall to its default unseen."""
    for number, (header, key) in enumerate(names.keys.items(), 1):
        field = split_key(key)[0]
        if field in ("trip", "stop", *_OPTIONAL, *FLAGS) and _lacks(listing, field):
            listing.questions[-number] = (
                f"there is no column {quoted(header)}, which the settings name as columns.{key}"
            )


def question_suspects(listing: Listing) -> None:
    """So would a column under an unknown or misspelt name."""
    flags = () if listing.has("group") else FLAGS
    lacking = [field for field in ("trip", "stop", *_OPTIONAL, *flags) if _lacks(listing, field)]
    known = {name: field for name, (field, _) in HEADERS.items() if field in lacking}
    known |= {name + COLUMNS[field].unit: field for name, field in known.items()}
    for column in listing.spare():
        name = fold(column.header)[:100]
        close = get_close_matches(name, known, n=1, cutoff=0.84) if len(name) > 4 else []
        fields = [known[match] for match in close]
        fields += [field for field in lacking if sorted(field) == sorted(name)]
        fields += [one for one in lacking if any(part in name for part in TELLTALES[one])]
        if column.harmless:
            fields = [field for field in fields if field not in ("trip", "stop")]
        if fields == ["quantity"] and column.is_money and column.header not in cues.HOW_MANY:
            continue
        if fields and column.index not in listing.heeded:
            listing.ask(column, fields[0])
