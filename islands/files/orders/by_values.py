"""Find the columns of keywords that no header names: use what is sure, and ask about the rest."""

import re
from collections.abc import Mapping
from itertools import chain, pairwise

from islands.files.grid import text_of
from islands.files.orders import cues, vocabulary
from islands.files.orders.cues import says_only, words_of
from islands.files.orders.headers import unit_in
from islands.files.orders.layout import unit_in_cell
from islands.files.orders.listing import Listing
from islands.files.orders.remarks import NO_STACKING
from islands.files.orders.spare import Spare
from islands.files.orders.vocabulary import ANSWERS, GROUPS, KERB_WORDS, key_of, other_answer
from islands.files.text import fold, listed, words
from islands.model.columns import COLUMNS, FLAGS, Keyword
from islands.model.reading import units_of
from islands.model.settings import Settings
from islands.model.trailer import BUILT_IN_TRAILERS

_MOST_LAYERS = 30
_KIND_OF_VEHICLE = re.compile(r"[^\W\d]{2}[^\W\dA-Z][^\d]*|\d\d?([.,]\d)? ?[tT](o|onnes?|onner)?")
_CLAUSES = re.compile(r"[,;/.!()+&]| [-–] ")


def _words_for(name: str) -> set[str]:
    kind = COLUMNS[name].kind
    assert isinstance(kind, Keyword)
    return set(vocabulary.meanings(kind, None))


_SIDES = _words_for("side") | KERB_WORDS.keys()
_NO_SIDE = {"any", "both", "either", "beide", "egal", "indifferent", "lesdeux", "kerbside"}
_NO_SIDE |= {"curbside", "roadside"}  # As often a carrier's service as a side.
_ORIENTATIONS = _words_for("orientation")


def find_trailer(listing: Listing, settings: Settings) -> None:
    if listing.fills("trailer"):
        return
    names = {fold(name) for name in settings.trailers}
    own = names - set(map(fold, BUILT_IN_TRAILERS))
    suspects = [column for column in listing.spare() if _may_be_trailer(column, names, listing)]
    for column in sorted(suspects, key=lambda one: one.header not in cues.VEHICLE):
        telling = column.header in cues.VEHICLE or (column.keys & own and not column.harmless)
        if telling and column.keys <= names:
            listing.use("trailer", column)
            return
    for column in suspects:
        listing.ask(column, "trailer")
    _trailer_from_titles(listing, names)


def _may_be_trailer(column: Spare, names: set[str], listing: Listing) -> bool:
    if not column.keys:
        return False
    if column.header in cues.VEHICLE:  # Its values may be "van", "Van 2" or a plate.
        if not names.isdisjoint(chain(column.keys, *map(words, column.texts))):
            return True
        kinds = all(map(_KIND_OF_VEHICLE.fullmatch, column.texts)) and not _is_yes_or_no(column)
        return kinds and len(words_of(column.header)) == 1 and not column.harmless
    # "Standard" is also a service, and a trailer called 12 is not every 12.
    named = {key for key in column.keys & names if key != "standard" and not key.isdigit()}
    if column.harmless and (
        column.header in cues.REMARK or named != column.keys - BUILT_IN_TRAILERS.keys()
    ):
        return False
    if not named or 2 * len(named) < len(column.keys) - 1:
        return False
    return column.is_one_for_each(listing.cells("trip"))


def _trailer_from_titles(listing: Listing, names: set[str]) -> None:
    for row in listing.grid.titles:
        parts = [part.strip() for text in row for part in text.split(":") if part.strip()]
        for label, name in pairwise(parts):
            if label in cues.VEHICLE and fold(name) in names:
                listing.supply("trailer", label, [name] * len(listing.grid.row_numbers))
                listing.assumed.append(f"The trailer is {name!r}, as the title says.")
                return


def find_side(listing: Listing) -> None:
    for column in listing.spare():
        sides = (column.keys & _SIDES) - _NO_SIDE
        cued = column.header in cues.SIDE
        if listing.fills("side") or not sides or (column.harmless and not cued):
            continue
        spelt = any(len(key) > 2 for key in sides)
        only_sides = column.holds_only(_SIDES)
        of_stop = column.is_one_for_each(listing.stops())
        if only_sides and (cued or (spelt and of_stop)):
            listing.use("side", column)
        elif (cued or of_stop) and (sides == column.keys == {"l", "r"} or (spelt and cued)):
            listing.ask(column, "side")


def find_units(listing: Listing) -> None:
    """A column of nothing but units, which the sizes or the weight lack."""
    sources = listing.layout.sources
    after_quantity = sources["quantity"].index + 1 if listing.has("quantity") else None
    for name, fields in (
        ("size_unit", ("size", "length", "width", "height")),
        ("weight_unit", ("weight", "line_weight")),
    ):
        bare = [one for one in fields if one in sources and not sources[one].stated_unit]
        for column in listing.spare() if bare and not listing.has(name) else ():
            if column.keys and column.index != after_quantity and not column.harmless:
                units = set(map(unit_in_cell, column.texts))
                spelt = column.header in cues.UNIT or any(len(key) > 1 for key in column.keys)
                if spelt and units <= set(units_of(bare[0])):
                    listing.use(name, column)
                    break


def find_handling(listing: Listing, settings: Settings) -> None:
    """What may stand on a box, and which way it may lie."""
    columns = [column for column in listing.spare() if column.index not in listing.heeded]
    doubts = [column for column in columns if not _is_used(listing, column, settings)]
    told = any(map(listing.fills, ("group", "stackable", "not_stackable")))
    for column in doubts:
        cued = column.header in cues.STACKING
        mixed = cued and any(key in ANSWERS and not key.isdigit() for key in column.keys)
        if (
            (mixed or _is_yes_or_no(column))
            and (cued or not told)
            and _may_restrict(column, listing)
        ):
            listing.ask_which(column, _FLAG_CASES)
        elif _may_limit_stack(column) and not listing.fills("max_stack"):
            listing.ask(column, "max_stack")
        elif not told and _may_be_groups(column):
            listing.ask(column, "group")


def _may_be_groups(column: Spare) -> bool:
    header = column.header
    sure = header in cues.STACKABLE and says_only(header, cues.STACKABLE, cues.FILLER)
    return sure and len(column.keys) > 1 and fold(header) != "stack"


def _may_limit_stack(column: Spare) -> bool:
    header, numbers = column.header, column.numbers
    # "Stack" alone may give the number of a stack, and "Layers per pallet" those of its cartons.
    if fold(header) in ("stack", "stapel") or header in cues.PER or column.harmless:
        return False
    cued = header in cues.LAYERS or (header in cues.STACKING and not _is_yes_or_no(column))
    return cued and 1 <= max(numbers, default=0) <= _MOST_LAYERS


_FLAG_CASES = {
    "stackable": "if yes means that other boxes may stand on it",
    "not_stackable": "if yes means that nothing may stand on it",
    "fragile": "if yes means fragile",
    "bottom_only": "if yes means that it must stand on the floor",
    "other": "if it is about something else",
}


def _is_used(listing: Listing, column: Spare, settings: Settings) -> bool:
    name = _sure_field(column, settings)
    if name and not listing.fills(name):
        listing.use(name, column)
    elif column.header in cues.TURNS and (_is_yes_or_no(column) or "fixed" in column.keys):
        _use_turns(listing, column)
    elif column.header not in cues.REMARK and (marks := _marks(column)):
        _use_marks(listing, column, marks)
    else:
        return False
    return True


def _sure_field(column: Spare, settings: Settings) -> str | None:
    header = column.header
    # Under a sure header, a cell that is no answer becomes a flaw.
    answers = any(key in ANSWERS and not key.isdigit() for key in column.keys)
    if answers or _is_yes_or_no(column) or not column.texts:
        if header in cues.STACKABLE and says_only(header, cues.STACKABLE, cues.NOT, cues.FILLER):
            return "not_stackable" if header in cues.NOT else "stackable"
        if header in cues.FRAGILE and says_only(header, cues.FRAGILE, cues.CARE, cues.FILLER):
            return None if header in cues.NOT else "fragile"
    layers = header in cues.LAYERS or header in cues.STACKABLE
    only = says_only(header, cues.LAYERS, cues.MOST, cues.STACKABLE)
    if layers and only and _may_limit_stack(column) and min(column.numbers) > 0:
        return "max_stack"
    on_top = (header in cues.MOST and header in cues.ABOVE) or fold(header).startswith("topload")
    if on_top and unit_in(header, "max_load"):
        return "max_load"
    if header in cues.REMARK:
        return None
    if column.holds_only(_ORIENTATIONS) and any(len(key) > 7 for key in column.keys - _NO_SIDE):
        return "orientation"
    groups = {*GROUPS, *map(fold, settings.groups)}
    own = column.keys - GROUPS.keys() - {"general"}
    telling = header in cues.STACKING or (len(own) > 1 and not column.harmless)
    if column.holds_only(groups) and (telling or not own):
        return "group" if column.keys != {"general"} else None
    return None


def _is_yes_or_no(column: Spare) -> bool:
    return column.holds_only(ANSWERS) or bool(other_answer(column.keys))


def _may_restrict(column: Spare, listing: Listing) -> bool:
    header = column.header
    if header in cues.HARMLESS_FLAG and "stack" not in fold(header):
        return False
    if header in cues.STACKING or header in cues.FRAGILE:
        return True
    done = any(word.endswith("ed") and word not in cues.FILLER for word in words_of(header))
    lone_sign = len(column.keys) == 1 and column.keys <= {"0", "1", "n", "o", "j"}
    about_stop = column.describes(listing.stops())
    return not (column.harmless or done or lone_sign or about_stop or header in cues.HOW_MANY)


def _marks(column: Spare) -> dict[str, str]:
    """The cells that spell out a restriction, such as "do not stack", among other values."""
    cued = column.header in cues.HANDLING or column.header in cues.STACKING
    read = _strictest_in if cued else _group_in
    found = {text: read(text) for text in column.texts} if column.keys else {}
    return {text: group for text, group in found.items() if group != "general"}


def _strictest_in(text: str) -> str:
    """Of a cell with several clauses, such as "Keep dry, do not stack"."""
    groups = {_group_in(clause.strip()) for clause in (text, *_CLAUSES.split(text))}
    return next((one for one in ("top-only", "floor-only", "fragile") if one in groups), "general")


def _group_in(text: str) -> str:
    denied = text in cues.NOT and text in cues.STACKABLE
    if NO_STACKING.fullmatch(text):
        return "top-only"
    if denied and says_only(text, cues.NOT, cues.STACKABLE, cues.FILLER):
        return "top-only"
    return GROUPS.get(key_of(text), "general")


def _use_marks(listing: Listing, column: Spare, marks: Mapping[str, str]) -> None:
    for flag in ("not_stackable", "bottom_only", "fragile"):
        marked = [text for text, group in marks.items() if group == FLAGS[flag]]
        # A group column has the last word, since its groups may be the depot's own.
        if marked and not (listing.fills(flag) or listing.fills("group")):
            cells = ["yes" if cell in marked else "" for cell in column.cells]
            listing.use(
                flag, column, cells, f"{FLAGS[flag]} where it says {listed(sorted(marked))}"
            )


def _use_turns(listing: Listing, column: Spare) -> None:
    fixed = column.header in cues.NOT
    keys = {cell: key_of(text_of(cell)) for cell in set(column.cells)}
    held = [keys[cell] == "fixed" or ANSWERS.get(keys[cell]) is fixed for cell in column.cells]
    if any(held) and not listing.fills("orientation"):
        cells = ["lengthwise" if one else "" for one in held]
        listing.use("orientation", column, cells, "lengthwise where a box may not be turned")
