"""Fill in the trips, stops and other cells that a report leaves blank."""

from itertools import pairwise

from islands.files.grid import Cell, text_of
from islands.files.orders.lines import Flaw
from islands.files.orders.listing import Listing
from islands.files.orders.vetoes import split_by_date
from islands.files.text import quoted


def fill_trips_and_stops(listing: Listing, headings: set[int]) -> None:
    _question_stray_headings(listing, headings)
    continued = [not trip for trip in listing.cells("trip")]
    _fill_trips(listing)
    if listing.has("date"):
        split_by_date(listing)
    if listing.has("stop"):
        _fill_stops(listing, headings, continued)


def drop_headings(listing: Listing, headings: set[int]) -> None:
    if headings:
        _inherit_from_headings(listing, headings)
        listing.drop({at for at, row in enumerate(listing.grid.row_numbers) if row in headings})


def _question_stray_headings(listing: Listing, headings: set[int]) -> None:
    """Where trips start on their first order line, "Page 2" must not start one."""
    trips, stops, numbers = listing.cells("trip"), listing.cells("stop"), listing.grid.row_numbers
    alone = [at for at, row in enumerate(numbers[:-1]) if row in headings and trips[at]]
    on_lines = {trip for trip, row in zip(trips, numbers, strict=True) if row not in headings}
    if not alone or len(on_lines - {""}) < len(alone):
        return
    for at in alone:
        if at and not (trips[at] in on_lines or stops[at] or trips[at + 1]):
            doubt = f": is {quoted(text_of(trips[at]))} in row {numbers[at]} its trip, or a remark?"
            listing.flaws[numbers[at + 1]].append(Flaw(f"{doubt} Name the trip in this row"))
            trips[at] = ""


def _fill_trips(listing: Listing) -> None:
    trips, stops = listing.cells("trip"), listing.cells("stop")
    if "" not in trips:
        return
    habit, below = _is_habit(trips), _next_filled(trips)
    above: Cell = ""
    for index, trip in enumerate(trips):
        if trip:
            above = trip
            continue
        after = below[index]
        if above and not habit and stops[index] and (after is None or trips[after] != above):
            listing.blame(index, "trip", "a trip, as the other rows have")
            if after is not None:
                doubt = (
                    f": row {listing.grid.row_numbers[index]} names no trip, and may be this one's"
                )
                listing.flaws[listing.grid.row_numbers[after]].append(Flaw(doubt))
        trips[index] = above


def _fill_stops(listing: Listing, headings: set[int], continued: list[bool]) -> None:
    """`continued` marks the rows that left their trip blank, and so mean to leave repeats out."""
    trips, stops, clients = listing.cells("trip"), listing.cells("stop"), listing.cells("client")
    if "" not in stops:
        return
    habit, below = _is_habit(stops), _next_filled(stops)
    for index in range(1, len(stops)):
        if stops[index] or trips[index] != trips[index - 1]:
            continue
        after = below[index]
        enclosed = after is not None and stops[after] == stops[index - 1]
        same_client = clients[index] and clients[index] == clients[index - 1]
        under_heading = listing.grid.row_numbers[index - 1] in headings
        if habit or continued[index] or enclosed or same_client or under_heading:
            stops[index] = stops[index - 1]


def _inherit_from_headings(listing: Listing, headings: set[int]) -> None:
    """A heading may be the only row that names the trailer, or a stop's client and side."""
    under = [
        index + 1 for index, row in enumerate(listing.grid.row_numbers[:-1]) if row in headings
    ]
    for name, scope in (("trailer", "trip"), ("client", "stop"), ("side", "stop")):
        cells, scopes, trips = listing.cells(name), listing.cells(scope), listing.cells("trip")
        for index in under:
            if (trips[index], scopes[index]) == (trips[index - 1], scopes[index - 1]):
                cells[index] = cells[index] or cells[index - 1]


def _is_habit(cells: list[Cell]) -> bool:
    """Whether a column leaves repeats blank. If it spells them out, a blank may be a slip."""
    return cells.count("") > sum(1 for one, other in pairwise(cells) if one and one == other)


def _next_filled(cells: list[Cell]) -> list[int | None]:
    """For each row, the nearest one from there down that has a value."""
    found: list[int | None] = [None] * (len(cells) + 1)
    for index in reversed(range(len(cells))):
        found[index] = index if cells[index] else found[index + 1]
    return found
