"""Columns that can show a row not to belong in a plan: its unit, its direction and its date."""

import re
from collections import defaultdict
from collections.abc import Callable

from islands.files.grid import Cell, text_of
from islands.files.orders import cues
from islands.files.orders.lines import Flaw
from islands.files.orders.listing import Listing
from islands.files.orders.questions import setting, unless
from islands.files.orders.spare import Spare
from islands.files.orders.vocabulary import (
    ANSWERS,
    COLLECTIONS,
    DELIVERIES,
    MEASURES,
    PIECES,
    key_of,
)
from islands.files.text import fold, listed, quoted

_DATE = re.compile(
    r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.](?:20)?\d\d(?!\d)|20\d\d[01]\d[0-3]\d(?!\d)"
    r"|\d\d?[-. ]+[^\W\d]{3,9}[-. ]+(?:20)?\d\d|[^\W\d]{3,9} \d\d?,? 20\d\d"
)
_TIME = re.compile(r"[ T]*\d\d?:\d\d.*")
_WEEKDAYS = cues.Cue(
    "mon tue wed thu fri sat monday tuesday wednesday thursday friday saturday montag dienstag "
    "mittwoch donnerstag freitag maandag dinsdag woensdag donderdag vrijdag lundi mardi mercredi "
    "jeudi vendredi"
).words


def heed(listing: Listing) -> dict[str, tuple[str, str]]:
    """Give such rows a flaw. Returns each trip's date column and day."""
    _refuse_measured_quantities(listing)
    _refuse_collections(listing)
    return _days_of_trips(listing)


def _refuse(listing: Listing, column: Spare, wrong: Callable[[str], bool], why: str) -> None:
    place = f", column {quoted(column.header)}"
    flaws = {
        cell: Flaw(f"{place}: {quoted(text_of(cell))} {why}. {unless(column.header)}")
        for cell in set(column.cells)
        if wrong(key_of(text_of(cell)))
    }
    for row, cell in zip(listing.grid.row_numbers, column.cells, strict=True):
        if cell in flaws:
            listing.flaws[row].append(flaws[cell])
    listing.heeded.add(column.index)


def _refuse_measured_quantities(listing: Listing) -> None:
    """24 m² are not 24 boxes."""
    if not listing.fills("quantity") or listing.has("package_numbers"):
        return
    quantity = listing.layout.sources["quantity"]
    if quantity.header in cues.LIFTS or quantity.header in cues.CARTONS:
        return
    for column in listing.spare():
        measures = column.keys & MEASURES
        beside = column.index == quantity.index + 1
        if not measures or (listing.is_chosen("quantity") and not beside):
            continue
        cued = column.header in cues.UNIT and column.header not in cues.PRICE
        # Elsewhere in the row, kg and m alone are the units of its weight and sizes.
        of_goods = column.keys & PIECES or measures - {
            "kg",
            "kgm",
            "t",
            "to",
            "g",
            "lb",
            "lbs",
            "m",
        }
        units = column.holds_only(MEASURES | PIECES) and any(len(key) > 1 for key in column.keys)
        if (cued and (beside or of_goods)) or (
            units and not column.harmless and (beside or of_goods)
        ):
            why = f"is a measure, so {quoted(quantity.header)} counts no boxes here"
            _refuse(listing, column, MEASURES.__contains__, why)


def _refuse_collections(listing: Listing) -> None:
    why = "marks a collection, and collections are not planned; take the row out"
    for column in listing.spare():
        header, keys = column.header, column.keys
        of_kind = header in cues.KIND and header not in cues.VEHICLE
        if fold(header) in COLLECTIONS and column.holds_only(ANSWERS):
            _refuse(listing, column, lambda key: bool(ANSWERS.get(key)), why)
        elif keys & COLLECTIONS and header not in cues.VEHICLE:
            alone = not column.harmless and keys <= COLLECTIONS
            if keys & DELIVERIES or of_kind or alone:
                _refuse(
                    listing,
                    column,
                    lambda key: key in COLLECTIONS or _starts_as_collection(key),
                    why,
                )
        elif keys & DELIVERIES and any(map(_starts_as_collection, keys)):
            _refuse(listing, column, _starts_as_collection, why)
        elif of_kind and keys in ({"d", "c"}, {"d", "p"}, {"l", "a"}):
            _refuse(listing, column, lambda key: key in ("c", "p", "a"), why)
        elif of_kind and len(keys) == 2 and len(keys & DELIVERIES) == 1 and _is_foreign(keys):
            why_not = "is no delivery, as the other rows are, and collections are not planned"
            _refuse(listing, column, (keys - DELIVERIES).__contains__, why_not)


def _starts_as_collection(key: str) -> bool:
    return any(key.startswith(word) for word in COLLECTIONS if len(word) > 5)


def _is_foreign(keys: set[str]) -> bool:
    """Beside "Delivery", the word for a collection would have been known."""
    return keys.isdisjoint(
        ("delivery", "deliver", "del", "drop", "lieferung", "levering", "livraison")
    )


def _day(cell: Cell) -> str:
    text = text_of(cell)
    return found[0] if (found := _DATE.search(text)) else _TIME.sub("", text)


def same_day(one: str, other: str) -> bool:
    """As far as can be told: a workbook and a text file write a date's parts in other orders."""
    parts = [
        sorted(int(part) % 2000 for part in re.findall(r"\d{1,8}", day)) for day in (one, other)
    ]
    return parts[0] == parts[1] if parts[0] else fold(one) == fold(other)


def split_by_date(listing: Listing) -> None:
    """Under `[columns] date`, a trip is its name and its day."""
    trips, cells = listing.cells("trip"), listing.cells("date")
    days = {cell: _day(cell) for cell in set(cells)}
    # A blank continues the day above it, and a heading takes its trip's first.
    latest = {trip: days[cell] for trip, cell in zip(trips[::-1], cells[::-1], strict=True) if cell}
    for index, (trip, cell) in enumerate(zip(trips, cells, strict=True)):
        latest[trip] = days[cell] or latest.get(trip, "")
        trips[index] = f"{text_of(trip)} {latest[trip]}".strip() if trip else ""


def _days_of_trips(listing: Listing) -> dict[str, tuple[str, str]]:
    columns = [one for one in listing.spare() if one.header not in cues.OTHER_DAY]
    cued = [one for one in columns if _names_the_day(one.header)]
    for column in () if listing.has("date") else cued[:1] or filter(_holds_days, columns):
        days: dict[Cell, dict[str, int]] = defaultdict(dict)
        of_cell = {cell: _day(cell) for cell in set(column.cells)}
        rows = zip(listing.cells("trip"), column.cells, listing.grid.row_numbers, strict=True)
        for trip, cell, row in rows:
            if of_cell[cell]:
                days[trip].setdefault(of_cell[cell], row)
        several = [own for own in days.values() if len(own) > 1]
        if several and not (cued or _repeats_stops(column, listing)):
            continue
        for own in several:
            listing.flaws[list(own.values())[1]].append(two_days(column.header, list(own)))
        if cued:
            listing.heeded.add(column.index)
            return {text_of(trip): (column.header, min(own)) for trip, own in days.items()}
    return {}


def two_days(header: str, days: list[str]) -> Flaw:
    return Flaw(
        f", column {quoted(header)}: the trip has goods for several days, {listed(days, 4)}. For "
        f"a trip a day, set {setting('date', header)} or else, for one load, "
        f"{setting('other', header)}"
    )


def _names_the_day(header: str) -> bool:
    return (
        header in cues.DAY
        and cues.says_only(header, cues.DAY, cues.OF_TRIP)
        and header not in cues.HOW_MANY
    )


def _holds_days(column: Spare) -> bool:
    return column.holds_only(_WEEKDAYS) or (
        bool(column.texts) and all(map(_DATE.search, column.texts))
    )


def _repeats_stops(column: Spare, listing: Listing) -> bool:
    """Whether a trip's rows come a day at a time, and each day begins with the same stop."""
    firsts: dict[Cell, dict[str, Cell]] = defaultdict(dict)
    above: dict[Cell, str] = {}
    for (trip, stop), cell in zip(listing.stops(), column.cells, strict=True):
        if (day := _day(cell)) and day != above.get(trip):
            if day in firsts[trip]:
                return False
            firsts[trip][day], above[trip] = stop, day
    return all(len(set(own.values())) == 1 for own in firsts.values())
