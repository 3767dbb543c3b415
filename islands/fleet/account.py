"""What was decided, in sentences for the closing summary and the morning page."""

from collections import Counter
from collections.abc import Iterator, Sequence

from islands.model.fleet import Need, candidates, least_need
from islands.model.impossible import why_impossible
from islands.model.settings import Settings
from islands.model.trip import Move, Trip
from islands.words import count, kilos, listing


def trailers(chosen: Sequence[str], settings: Settings) -> Iterator[str]:
    if not chosen:
        return
    options, tally = candidates(settings), Counter(chosen)
    unpriced = [name for name in options if settings.trailers[name].cost is None]
    total = f"{sum(settings.trailers[name].price for name in chosen):,.2f}".removesuffix(".00")
    what = f"{total} m² of floor" if unpriced == options else f"a cost of {total}"
    kinds = listing(f"{tally[name]:,} × {name}" for name in options if name in tally)
    yield f"Trailers chosen: {kinds}, with {what} in all."
    if unpriced and unpriced != options:
        yield (
            f"Warning: the settings give no cost for {listing(unpriced)}, so floor area in m² "
            "is compared with the other trailers' costs."
        )


def trucks(
    trips: Sequence[Trip], options: Sequence[str], settings: Settings, without: Sequence[str] = ()
) -> str:
    """`trips` drive one route, but for those `without` a trailer.

    The bound is for the best of the trailers that the route could have.
    """
    kinds = [settings.trailers[name] for name in options]
    boxes = [box for trip in trips for box in trip.boxes]
    boxes = [box for box in boxes if not all(why_impossible(box, kind) for kind in kinds)]
    needs = [least_need(boxes, kind, settings) for kind in kinds]
    least = Need(min(one.weight for one in needs), min(one.floor for one in needs))
    names = f" ({listing((trip.name for trip in trips), 4)})" * (len(trips) > 1)
    verb = "would need" if without else "takes"
    lack = f", but no trailer is left for {listing(without, 4)}" if without else ""
    return (
        f"{trips[0].name} {verb} {count(len(trips), 'truck')}{names}{lack}. The lower bound is "
        f"{least.trucks}: {least.weight:.2f} by weight and {least.floor:.2f} by floor."
    )


def none_left(options: Sequence[str]) -> str:
    return f"no trailer is left for it; `available` in the settings limits {listing(options)}"


def order(move: Move) -> str:
    who = f"{move.client}, " if move.client else ""
    load = f"{count(move.boxes, 'box')}, {kilos(move.weight_kg)} kg"
    return f"{move.from_trip} stop {move.from_stop} ({who}{load})"
