"""What columns and values are called, folded: the names in the column table, and a few more."""

from typing import Any

from islands.files.text import fold
from islands.model.columns import COLUMNS, FLAGS, YES_NO, Keyword


def _names(text: str) -> list[str]:
    return [fold(name) for name in text.split(",") if name]


def meanings(keyword: Keyword, default: Any) -> dict[str, Any]:
    """By folded cell, its value."""
    spelt = keyword.spellings.items()
    named = {name: value for value, others in spelt for name in _names(f"{value},{others}")}
    return dict.fromkeys(NOTHING, default) | named


HEADERS = {
    name: (field, rank)
    for field, column in COLUMNS.items()
    for rank, text in [*reversed(list(enumerate(column.headers))), (0, field)]
    for name in _names(text)
}
"""By folded header, its field and how vague it is, from 0."""

TELLTALES = {field: _names(column.telltales) for field, column in COLUMNS.items()}
PER_LINE_WORDS = _names("total,line,totaal,regel,gesamt,ligne")
TOTAL_WORDS = frozenset(
    _names(
        "total,totals,subtotal,grand total,sum,totaal,subtotaal,eindtotaal,som,summe,gesamt,"
        "zwischensumme,gesamtsumme,ergebnis,gesamtergebnis,sous-total,total général,totaux,somme"
    )
)
NOTHING = frozenset(("", *_names("n/a,none,null,nvt,geen,keine,aucun")))
"""What may stand in an optional cell to say that it is empty. A dash folds to nothing."""

ANSWERS = meanings(YES_NO, None)
_GROUP_OF = FLAGS | {"stackable": "general"}
GROUPS = dict.fromkeys(_names("algemeen,allgemein"), "general") | {
    name: _GROUP_OF[field] for name, (field, _) in HEADERS.items() if field in FLAGS
}
"""Other names for the built-in groups."""
