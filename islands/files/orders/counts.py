"""How many boxes a line stands for, where the headers leave that open or give two answers."""

import re
from collections.abc import Sequence
from itertools import pairwise
from statistics import median

from islands.files.grid import Cell, text_of
from islands.files.numbers import parse_number
from islands.files.orders import cues
from islands.files.orders.counts_in_text import question_counts, take_counts
from islands.files.orders.headers import unit_in
from islands.files.orders.lines import Flaw
from islands.files.orders.listing import Listing
from islands.files.orders.questions import question, setting
from islands.files.orders.spare import Spare
from islands.files.orders.vocabulary import is_pallet_type
from islands.files.text import fold, listed, quoted

_RANGE = re.compile(
    r"([^\d\s]{0,6}) ?(\d{1,6})(?: ?(?:-|–|~|\.\.|to|bis|t/m|à) ?(?:\1)? ?(\d{1,6}))?", re.I
)
_COUNT_CUES = (cues.HOW_MANY, cues.LIFTS, cues.CARTONS)
_USUAL_COUNT, _MOST_COUNT = 60, 999
_MOST_KG = 30_000


def find_quantity(listing: Listing) -> None:
    if not listing.has("package_numbers"):
        _find_ranges(listing)
    if listing.has("package_numbers"):
        _count_packages(listing)
        return
    if listing.has("count_in_text") and not listing.fills("quantity"):
        take_counts(listing)
        return
    if not listing.fills("quantity"):
        if _add_up_types(listing):
            return
        _find_count(listing)
    if not listing.fills("quantity"):
        question_counts(listing)
    if listing.fills("quantity") and not listing.is_chosen("quantity"):
        _question_second_count(listing)


def _span(cell: Cell) -> tuple[int, int] | None:
    match = _RANGE.fullmatch(text_of(cell))
    first, last = (int(match[2]), int(match[3] or match[2])) if match else (1, 0)
    return (first, last) if first <= last else None


def _find_ranges(listing: Listing) -> None:
    """Package numbers such as 1-10 and 11-14 count their packages."""
    named = [listing.column("box")] if listing.has("box") and not listing.is_chosen("box") else []
    for column in () if listing.is_chosen("quantity") else (*named, *listing.spare()):
        cued = column.header in cues.PACKAGE
        if not all(map(_span, column.texts)):
            continue
        spans = [span for cell in column.cells if (span := _span(cell))]
        counts = [last - first + 1 for first, last in spans]
        if max(counts, default=1) == 1 or list(map(str, counts)) == listing.cells("quantity"):
            continue
        follows = [one[0] == before[1] + 1 for before, one in pairwise(spans)]
        starts = [first == 1 for first, _ in spans[1:]]
        chain = any(follows) and all(map(max, follows, starts))
        if column.harmless and not cued:  # Hours and weeks follow each other too.
            chain = chain and spans[0][0] == 1
        if chain and not listing.fills("quantity") and (cued or column.header not in cues.HARMLESS):
            listing.use("package_numbers", column, told="package numbers, which give the quantity")
            return
        if chain or (cued and (spans[0][0] == 1 or column not in named)):
            refusal = "box" if column in named else "other"
            cases = {"package_numbers": "if 1-10 is ten boxes", refusal: "if it is only a name"}
            listing.ask_which(column, cases, "number the boxes of its line")


def _count_packages(listing: Listing) -> None:
    spans = list(map(_span, listing.cells("package_numbers")))
    seen: set[tuple[Cell, Cell, Cell]] = set()
    keys = zip(
        listing.cells("trip"), listing.cells("stop"), listing.cells("package_numbers"), strict=True
    )
    for index, (span, key) in enumerate(zip(spans, keys, strict=True)):
        if not span or key in seen:
            problem = "package numbers such as 7 or 8-12, each in one row"
            listing.blame(index, "package_numbers", problem, "quantity", f"numbers {key[2]}")
        seen.add(key)
    counts = [str(span[1] - span[0] + 1) if span else "1" for span in spans]
    listing.supply("quantity", listing.header("package_numbers"), counts)


def _add_up_types(listing: Listing) -> bool:
    """A count column for each pallet type. A row has one set of sizes, so it may fill only one."""
    columns = [one for one in listing.spare() if is_pallet_type(one.header) and one.wholes]
    if len(columns) < 2:
        return False
    headers, counts = listed(one.header for one in columns), []
    for row, *cells in zip(listing.grid.row_numbers, *(one.cells for one in columns), strict=True):
        filled = [cell for cell in cells if cell not in ("", "0", "-")]
        counts.append(filled[0] if filled else "0" if all(cells) else "")
        if len(filled) > 1:
            doubt = f": it has several counts under {headers}; give each type a row of its own"
            listing.flaws[row].append(Flaw(doubt))
    for column in columns:
        listing.use("quantity", column, counts, "the quantity of the rows that fill it")
    listing.supply("quantity", " or ".join(one.header for one in columns), counts)
    return True


def _says_count(column: Spare) -> bool:
    header = column.header
    against = header in cues.PER or header in cues.NO_COUNT or header in cues.PRICE
    return any(header in cue for cue in _COUNT_CUES) and not (against or _has_unit(header))


def _has_unit(header: str) -> bool:
    return bool(unit_in(header, "weight") or unit_in(header, "length"))


def _may_count(column: Spare, listing: Listing) -> bool:
    """Small whole numbers, which neither the header nor their pattern explains."""
    header, numbers = column.header, column.numbers
    if not numbers or column.harmless or _has_unit(header):
        return False
    if any(
        header in cue
        for cue in (cues.PER, cues.NO_COUNT, cues.STACKING, cues.LAYERS, cues.DAY, cues.DIAMETER)
    ):
        return False
    if not 1 < max(numbers) <= _MOST_COUNT:
        return False
    if median(numbers) > _USUAL_COUNT and not _would_be_loads(column, listing):
        return False
    scopes = (listing.stops(), *(one.cells for one in listing.spare() if one.harmless))
    return not (column.counts_rows(*scopes) or column.describes(listing.stops()))


def _would_be_loads(column: Spare, listing: Listing) -> bool:
    """Whether a truck could carry so many boxes. Larger numbers are prices or codes."""
    weights = listing.cells("weight")
    kg = {cell: number.value(".") for cell in set(weights) if (number := parse_number(cell))}
    total = sum((n or 0) * kg.get(cell, 0) for n, cell in zip(column.wholes, weights, strict=True))
    return 0 < total <= _MOST_KG * len(set(listing.cells("trip")))


def _find_count(listing: Listing) -> None:
    columns = listing.spare()
    cued = [one for one in columns if _says_count(one) and (one.numbers or not one.texts)]
    if len(cued) == 1 and cues.says_only(cued[0].header, *_COUNT_CUES, cues.FILLER):
        # "Plt no" may number the pallets.
        if not (cued[0].header in cues.NUMBERED and cued[0].counts_rows(listing.cells("trip"))):
            listing.use("quantity", cued[0])
        return
    for column in cued or [one for one in columns if _may_count(one, listing)]:
        listing.ask(column, "quantity")


def _question_second_count(listing: Listing) -> None:
    quantity = listing.column("quantity")
    if quantity.header in cues.LIFTS or not quantity.wholes:
        return
    for column in listing.spare():
        if not column.wholes:
            continue
        both = zip(quantity.wholes, column.wholes, strict=True)
        pairs = [(ours, theirs) for ours, theirs in set(both) if ours and theirs]
        if _is_pack_size(column, pairs):
            text = (
                f"does {quoted(quantity.header)} count boxes, or the pieces that "
                f"{quoted(column.header)} puts in each? For pieces, add a column that counts boxes."
            )
            answer = setting("quantity", quantity.header), "if it counts boxes"
            listing.questions.setdefault(column.index, question(text, answer))
        elif _is_rival(column, pairs, listing):
            text = (
                f"the columns {quoted(quantity.header)} and {quoted(column.header)} give different "
                "counts. Which counts the things that the sizes and the weight describe?"
            )
            answers = [
                (setting("quantity", one.header), "if this one") for one in (column, quantity)
            ]
            listing.questions.setdefault(column.index, question(text, *answers))


def _is_pack_size(column: Spare, pairs: Sequence[tuple[int, int]]) -> bool:
    header = column.header
    counts = header in cues.HOW_MANY or any(
        word in fold(header) for word in ("pcs", "piece", "unit")
    )
    if not (counts and header in cues.PACKAGE and (header in cues.PER or "/" in header)):
        return False
    return any(each > 1 for _, each in pairs) and all(ours % each == 0 for ours, each in pairs)


def _is_rival(column: Spare, pairs: Sequence[tuple[int, int]], listing: Listing) -> bool:
    if all(ours == theirs for ours, theirs in pairs) or _is_sum(column, listing):
        return False
    if _says_count(column):
        if column.header in cues.NUMBERED and column.counts_rows(listing.cells("trip")):
            return False
        # More pieces or cartons than boxes are what the boxes hold.
        return column.header in cues.LIFTS or any(theirs < ours for ours, theirs in pairs)
    divides = all(ours % theirs == 0 for ours, theirs in pairs)
    telling = {theirs for ours, theirs in pairs if 1 < theirs < ours}
    far_fewer = all(2 * theirs <= ours for ours, theirs in pairs)
    varies = len({theirs for _, theirs in pairs}) > 1 and column.numbers != [1, 2]
    return ((divides and len(telling) > 1) or (far_fewer and varies)) and _may_count(
        column, listing
    )


def _is_sum(column: Spare, listing: Listing) -> bool:
    """Whether it only repeats what the quantities of the trip or the stop come to."""
    for scope in (listing.cells("trip"), listing.stops()):
        sums: dict[object, int] = dict.fromkeys(scope, 0)
        for key, count in zip(scope, listing.column("quantity").wholes, strict=True):
            sums[key] += count or 0
        if all(one in (None, sums[key]) for key, one in zip(scope, column.wholes, strict=True)):
            return True
    return False
