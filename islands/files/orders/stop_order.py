"""Without a stop column, a loading order or the times of arrival may put the clients in order."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby

from islands.files.grid import Cell, text_of
from islands.files.orders import cues
from islands.files.orders.listing import Listing
from islands.files.orders.spare import Spare
from islands.files.text import quoted

_CLOCK = re.compile(
    r"(?<![\d:+])(?<!\d\.)([01]?\d|2[0-3])"
    r"(?:(?:[:hu]|\.(?=\d\d(?![.\d])))([0-5]\d)(?::\d\d)?|h\b|(?= ?[ap]m\b))(?: ?([ap])m\b)?",
    re.IGNORECASE,
)
_Span = tuple[int, int]
"""The earliest and the latest place of a row in its trip. They differ for a time window."""


def question_order(listing: Listing) -> None:
    """Ask about a column by which the stops would come in another order than the file's."""
    for column in listing.spare():
        if is_loading_order(column.header):
            if _contradicts(listing, _spans(column, "loading_order")):
                cases = {
                    "loading_order": "if the lowest is loaded first, and so delivered last",
                    "stop": "if the lowest is delivered first",
                    "other": "if not",
                }
                listing.ask_which(column, cases, "give the order of the stops")
        elif _may_be_arrivals(column) and _contradicts(listing, _spans(column, "arrival")):
            cases = {"arrival": "if the earliest is delivered first", "other": "if not"}
            listing.ask_which(column, cases, "give the order of the stops")


def is_loading_order(header: str) -> bool:
    in_order = header in cues.SEQUENCE or header in cues.RANK
    return in_order and header in cues.LOADING and header not in cues.UNLOADING


def _may_be_arrivals(column: Spare) -> bool:
    header = column.header
    if header in cues.ARRIVAL:
        return header not in cues.OTHER_TIME
    other = header in cues.OTHER_DAY or header in cues.OTHER_TIME or header in cues.REMARK
    return not other and all(":" in text and _CLOCK.search(text) for text in column.texts)


def _spans(column: Spare, name: str) -> list[_Span | None]:
    if name == "loading_order":
        numbers = column.wholes or [None] * len(column.cells)
        return [None if number is None else (-number, -number) for number in numbers]
    found = {cell: _minutes(cell) for cell in set(column.cells)}
    return [found[cell] for cell in column.cells]


def _minutes(cell: Cell) -> _Span | None:
    text = text_of(cell) if isinstance(cell, str) else f"{cell:.2f}"
    times = [
        60 * (int(hour) % 12 + 12 * (half.lower() == "p") if half else int(hour)) + int(minute or 0)
        for hour, minute, half in _CLOCK.findall(text)
    ]
    return (times[0], max(times)) if times else None


def _contradicts(listing: Listing, spans: list[_Span | None]) -> bool:
    for rows in _by_trip(listing):
        known = sorted((stop, span) for stop, at in rows if (span := spans[at]))
        if not listing.fills("client"):  # All is one stop, so any order at all contradicts it.
            known = [(number, span) for number, (_, span) in enumerate(reversed(known))]
        latest = None
        for _, group in groupby(known, key=lambda pair: pair[0]):
            own = [span for _, span in group]
            if latest and any(span < latest and span[1] <= latest[0] for span in own):
                return True
            latest = max(own + ([latest] if latest else []))
    return False


def _by_trip(listing: Listing) -> Iterator[list[tuple[int, int]]]:
    """Each row's stop, as the file's order gives it, and its index."""
    rows = defaultdict(list)
    for at, (trip, stop) in enumerate(listing.stops()):
        rows[trip].append((int(stop), at))
    yield from rows.values()


def reorder(listing: Listing, name: str, headings: set[int]) -> None:
    """Number the stops by the column that the settings name. A blank takes its client's."""
    spans, stops = _spans(listing.column(name), name), listing.cells("stop")
    for rows in _by_trip(listing):
        placed, above = [], {stop: spans[at] for stop, at in reversed(rows) if spans[at]}
        for stop, at in rows:
            span = spans[at] if listing.cells(name)[at] else above.get(stop)
            if span:
                above[stop] = span
                placed.append((span, stop, at))
            elif listing.grid.row_numbers[at] not in headings:
                expected = "a time such as 14:30" if name == "arrival" else "a whole number"
                listing.blame(at, name, expected)
        part = 1 if listing.fills("client") else 0
        visits = groupby(sorted(placed), key=lambda row: row[part])
        for number, (_, visit) in enumerate(visits, 1):
            for *_, at in visit:
                stops[at] = str(number)
    how = "times" if name == "arrival" else "reverse"
    listing.assumed.append(f"The stops follow the {how} of {quoted(listing.header(name))}.")
