"""Lists without a trip or a stop column, and the signs that one of them is there after all."""

import re
from collections.abc import Sequence
from itertools import groupby, pairwise
from pathlib import PurePosixPath

from islands.errors import InputError
from islands.files import storage
from islands.files.grid import Cell, text_of
from islands.files.orders import cues, stop_order
from islands.files.orders.lines import Flaw
from islands.files.orders.listing import Listing
from islands.files.orders.spare import Spare
from islands.files.text import clean, fold, quoted
from islands.words import listing as in_words


def supply_trip(listing: Listing, source: str, headings: set[int]) -> None:
    name = clean(PurePosixPath(storage.base_name(source)).stem) or "load"
    for index, row in enumerate(listing.grid.row_numbers):
        text = " ".join(filter(None, listing.grid.row(index))) if row in headings else ""
        within = 0 < index < len(listing.grid.row_numbers) - 1
        if within and (text in cues.TRIP or text in cues.VEHICLE):
            raise InputError(
                f"{listing.grid.name}, row {row}: {quoted(text)} may start another trip, and the "
                "list has no trip column; add one, or delete the row"
            )
    for column in listing.spare():
        if _may_be_trip(column, listing):
            listing.ask(column, "trip")
    listing.supply("trip", "", [name] * len(listing.grid.row_numbers))
    listing.assumed.append(f"There is no trip column, so all is one trip, {quoted(name)}.")


def _runs(column: Spare) -> list[Cell]:
    return [cell for cell, _ in groupby(filter(None, column.cells))]


def _may_be_trip(column: Spare, listing: Listing) -> bool:
    header, runs = column.header, _runs(column)
    if len(column.texts) < 2:
        return False
    about = (cues.TRIP, cues.VEHICLE, cues.NUMBERED, cues.FILLER, _NAME)
    if (header in cues.TRIP or header in cues.VEHICLE) and cues.says_only(header, *about):
        return True
    if header in cues.CREW and cues.says_only(header, cues.CREW, *about):
        return True
    if len(runs) > len(set(runs)) or header in cues.DAY:
        return False
    if listing.has("stop"):
        return _restarts(column, listing.cells("stop"))
    if column.harmless or header in cues.STOP or len(runs) == len(column.cells):
        return False
    # Codes that lead their rows in blocks, or that several clients in a row share.
    clients = listing.cells("client")
    shared = column.is_one_for_each(clients) and len(runs) < len(set(clients) - {""})
    plates = shared and header not in cues.PLACE and all(map(_PLATE.fullmatch, column.texts))
    return plates or (column.index == 0 and all(map(_is_code, column.texts)))


_NAME = cues.Cue("name naam nom plate reg")
_PLATE = re.compile(r"(?=.*\d)(?=.*[A-Z].*[A-Z])[A-Z\d]{1,5}([ -][A-Z\d]{1,5}){1,2}")


def _is_code(text: str) -> bool:
    return len(text) <= 12 and ":" not in text and any(map(str.isdigit, text))


def _restarts(column: Spare, stops: Sequence[Cell]) -> bool:
    """Whether the stops start over where its value changes, and nowhere else."""
    falls, above, before = 0, column.cells[0], 0
    for cell, stop in zip(column.cells, map(text_of, stops), strict=True):
        changed, above = bool(cell) and cell != above, cell or above
        if stop.isdecimal() and len(stop) < 10:
            if int(stop) < before and not changed:
                return False
            falls, before = falls + (int(stop) < before), int(stop)
    repeated = not column.is_one_for_each(stops)
    spans = len({*zip(column.cells, stops, strict=True)}) > len(set(column.cells))
    return repeated and ((falls > 0 and spans) or (column.index == 0 and not column.harmless))


def supply_stops(listing: Listing, headings: set[int]) -> None:
    """Each client of a trip is a stop, in the order in which the file first names them."""
    if not listing.fills("client"):
        _find_client(listing)
    trips, clients = listing.cells("trip"), listing.cells("client")
    _question_stray_clients(listing, headings)
    if "" in clients and any(clients):
        _fill_clients(listing, headings)
    _forget_stray_clients(listing, headings)
    known: dict[Cell, dict[str, str]] = {}
    keys = {client: fold(text_of(client)) or text_of(client) for client in set(clients)}
    stops = []
    for trip, client in zip(trips, clients, strict=True):
        of_trip = known.setdefault(trip, {})
        key = keys[client]
        stops.append(of_trip.setdefault(key, str(len(of_trip) + 1)) if key else "1")
    listing.supply("stop", "", stops)
    if name := next(filter(listing.has, ("arrival", "loading_order")), None):
        stop_order.reorder(listing, name, headings)
        return
    stop_order.question_order(listing)
    for column in listing.spare():
        if _may_be_stop(column, listing):
            listing.ask(column, "stop")
    _tell_order(listing)


def _tell_order(listing: Listing) -> None:
    trips, clients = listing.cells("trip"), listing.cells("client")
    if not any(clients):
        listing.assumed.append("There is no stop or client column, so each trip has one stop.")
        return
    first = (text_of(one) for trip, one in zip(trips, clients, strict=True) if trip == trips[0])
    listing.assumed.append(
        "There is no stop column, so clients are served in the order of the file: "
        f"{in_words(dict.fromkeys(filter(None, first)), 5)}"
        + (f" on {text_of(trips[0])}." if len(set(trips)) > 1 else ".")
    )


def _names_client(column: Spare) -> bool:
    return column.header in cues.CLIENT and cues.says_only(column.header, cues.CLIENT, _NAME)


def find_client_of_stops(listing: Listing) -> None:
    """Beside a stop column, the rarer words for a client count if each stop has just one."""
    for column in filter(_names_client, listing.spare()):
        if not listing.fills("client") and column.is_one_for_each(listing.stops()):
            listing.use("client", column)


def _find_client(listing: Listing) -> None:
    columns = listing.spare()
    if named := next(filter(_names_client, columns), None):
        listing.use("client", named)
        return
    for column in columns:
        several = not column.is_one_for_each(listing.cells("trip"))
        if several and column.header in cues.PLACE and not column.harmless:
            listing.ask(column, "client")
            return


def _question_stray_clients(listing: Listing, headings: set[int]) -> None:
    """Where clients stand on their order lines, or under another heading, a heading may be none."""
    clients, numbers = listing.cells("client"), listing.grid.row_numbers
    on_lines = {one for one, row in zip(clients, numbers, strict=True) if row not in headings}
    for at, row in enumerate(numbers[:-1] if headings else ()):
        heads = row in headings and numbers[at + 1] not in headings and not clients[at + 1]
        second = at and numbers[at - 1] in headings and clients[at - 1]
        if heads and clients[at] not in on_lines and (any(on_lines) or second):
            doubt = f": is {quoted(text_of(clients[at]))} in row {row} its client, or a remark?"
            listing.flaws[numbers[at + 1]].append(Flaw(f"{doubt} Name the client in this row"))


def _forget_stray_clients(listing: Listing, headings: set[int]) -> None:
    """A heading or a footer that no order line belongs to is no stop."""
    clients = listing.cells("client")
    rows = list(zip(listing.cells("trip"), clients, listing.grid.row_numbers, strict=True))
    served = {(trip, client) for trip, client, row in rows if row not in headings}
    for at, (trip, client, _) in enumerate(rows):
        if (trip, client) not in served:
            clients[at] = ""


def _fill_clients(listing: Listing, headings: set[int]) -> None:
    trips, clients = listing.cells("trip"), listing.cells("client")
    spelt_out = sum(1 for one, other in pairwise(clients) if one and one == other)
    habit = clients.count("") > spelt_out
    named = {trip for trip, client in zip(trips, clients, strict=True) if client}
    for index, trip in enumerate(trips):
        if clients[index] or trip not in named:
            continue
        if habit and index and trip == trips[index - 1] and clients[index - 1]:
            clients[index] = clients[index - 1]
        elif listing.grid.row_numbers[index] not in headings:
            listing.blame(index, "client", "a client, since the list has no stop column")


def _may_be_stop(column: Spare, listing: Listing) -> bool:
    numbers, trips = column.wholes, listing.cells("trip")
    if not numbers or numbers == list(map(int, map(text_of, listing.cells("stop")))):
        return False
    if column.is_one_for_each(trips) or stop_order.is_loading_order(column.header):
        return False
    cued = column.header in cues.STOP or column.header in cues.SEQUENCE
    if cued or fold(column.header) in _ORDER_OF_DELIVERY or _ranks_clients(column, listing):
        return True
    counts = any(column.header in cue for cue in (cues.HOW_MANY, cues.LIFTS, cues.CARTONS))
    if column.harmless or counts or column.header in cues.LAYERS or column.header in cues.STACKING:
        return False
    of_trip: dict[Cell, list[int]] = {}
    for trip, number in zip(trips, numbers, strict=True):
        of_trip.setdefault(trip, []).extend([] if number is None else [number])
    if any(set(own) != set(range(1, len(set(own)) + 1)) for own in of_trip.values()):
        return False
    if listing.fills("client"):
        return column.is_one_for_each(listing.stops())
    in_order = all(own in (sorted(own), sorted(own, reverse=True)) for own in of_trip.values())
    # A line number would not stand in the second column, after the trip.
    after_trip = column.index == listing.layout.sources["trip"].index + 1
    return in_order and (after_trip or not column.counts_rows(trips))


def _ranks_clients(column: Spare, listing: Listing) -> bool:
    """Under "Order" may stand an order's number. A small one for each client may be its turn."""
    header, stops = column.header, listing.stops()
    if not (header in cues.RANK or cues.says_only(header, cues.NUMBERED)):
        return False
    turns = {(stop, n) for stop, n in zip(stops, column.wholes, strict=True) if n is not None}
    own = len({(stop[0], n) for stop, n in turns}) == len(turns) == len({one for one, _ in turns})
    ranked = sorted((text_of(trip), int(stop), n) for (trip, stop), n in turns)
    against = any(one[0] == after[0] and one[2] > after[2] for one, after in pairwise(ranked))
    return own and against and all(n <= 10 * len(turns) for _, n in turns)


_ORDER_OF_DELIVERY = ("deliveryorder", "unloadorder", "unloadingorder", "offloadorder")
