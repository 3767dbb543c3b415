"""Restrictions on stacking that stand in free text."""

import re
from collections.abc import Sequence

from islands.files.grid import text_of
from islands.files.orders.lines import Line, rows_text
from islands.files.orders.listing import Listing
from islands.files.text import listed, quoted

_NOT = (
    r"do not|don\W?t|cannot|can\Wt|never|not?|non|niet|nicht|kein|ne pas|pas|não|nao|nie|ej|"
    r"inte|ikke|ei|ne|nem|nu|не"
)
_STACK = (
    r"stack(?!er)|stapel|stapl(?:a|ing)|stable[sb]|stabel|gerb(?:er|a)|empil|apil|impil|remonta|"
    r"sovrappo|pi[eę]trow|stohov|pino[at]|штабел"
)
NO_STACKING = re.compile(
    rf"\b(?:(?:{_NOT})[ -]?(?:(?:be|double|top|over|über|op|te|se|es)[ -]?)?(?:{_STACK})\w*"
    rf"|unstackable|(?:{_STACK})\w*(?:: ?| )(?:not allowed|prohibited|verboten|verboden|interdit)"
    rf"|(?:{_STACK})\w*: ?(?:no|nee|nein|non)\b|stapelverbot|no top ?load\w*|nothing on top"
    r"|top (?:load )?only)|(?:不可|禁止|请勿)堆[叠码放]",
    re.IGNORECASE,
)
_FRAGILE = re.compile(
    r"(?<!not )(?<!non[ -])\b(?:fr[aá]gil|breekba|zerbrechlich|ömtålig|kruch[ey]|хрупк)|易碎",
    re.IGNORECASE,
)


def tell_restrictions(listing: Listing, lines: Sequence[Line]) -> None:
    """Name the rows whose text asks for more than their boxes get."""
    named = [listing.column("box")] if listing.has("box") else []
    for column in (*named, *listing.spare()):
        texts = [text for text in column.texts if not text[-1].isdigit() or " " in text]
        no_stacking = set(filter(NO_STACKING.search, texts))
        said = no_stacking.union(filter(_FRAGILE.search, texts))
        cells = zip(map(text_of, column.cells), lines, strict=True) if said else ()
        rows = {
            line.row: text
            for text, line in cells
            if text in said and line.quantity and _is_unmet(line, text in no_stacking)
        }
        if rows:
            listing.restricts_in_text = True
            listing.assumed.append(
                f"Warning: {quoted(column.header)} says {listed(dict.fromkeys(rows.values()), 3)} "
                f"in {rows_text(list(rows))}, but free text is not obeyed. Mark such rows in a "
                "Stackable or Fragile column."
            )


def _is_unmet(line: Line, no_stacking: bool) -> bool:
    if line.traits["max_stack"] == 1 or line.traits["max_load_kg"] == 0:
        return False
    return line.traits["group"] in ("general", "floor-only", *["fragile"] * no_stacking)
