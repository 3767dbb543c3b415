"""How a trip's search went, and what the penalties of a batch are made of."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from itertools import groupby, pairwise
from math import floor, isfinite, log10
from statistics import quantiles

from markupsafe import Markup

from islands.model.result import Progress
from islands.model.terms import TERMS
from islands.report.svg import Area, Picture

ISLAND_COLOURS = 8
_FONT = 24
_PLOT = Area(110, 20, 1070, 440)
_Scale = Callable[[float], float]


def penalty_chart(history: Sequence[Progress]) -> Markup:
    """Each island's best penalty on a log scale, dashed while it is still fitting boxes in."""
    fewest_left = min((row.left for row in history), default=0)
    # An island that has loaded nothing yet has no penalty, which would only stretch the scale.
    rows = [r for r in history if isfinite(r.penalty) and (r.penalty or r.left == fewest_left)]
    values = [max(row.penalty, 1) for row in rows] or [1]
    ticks = _log_ticks(min(values), max(values))
    height = _scale(log10(ticks[0]), log10(ticks[-1]), _PLOT.bottom, _PLOT.top)

    def y(penalty: float) -> float:
        return height(log10(max(penalty, 1)))

    picture = _chart(rows, {y(tick): _short(tick) for tick in ticks}, lambda row: y(row.penalty))
    return picture.markup("Best penalty per island over the evaluations")


def rate_chart(history: Sequence[Progress]) -> Markup:
    rows = [row for row in history if isfinite(row.rate)]
    ticks = _ticks(max([0.001, *(row.rate for row in rows)]))
    y = _scale(0, ticks[-1], _PLOT.bottom, _PLOT.top)
    picture = _chart(rows, {y(tick): f"{tick:g}" for tick in ticks}, lambda row: y(row.rate))
    return picture.markup("Mutation rate per island over the evaluations")


def composition_chart(terms: Sequence[Mapping[str, float]], unit: str) -> Markup:
    """A box plot of each term over the trips, and its share of all their penalty."""
    row_height, left, right = 56, 400, 1900
    bottom = 50 + row_height * len(TERMS)
    picture = Picture(2160, bottom + 90)
    highest = max(1, *(points for trip in terms for points in trip.values()))
    ticks = [0, *(10**power for power in range(1, floor(log10(highest)) + 2))]
    along = _scale(0, log10(1 + ticks[-1]), left, right)
    for tick in ticks:
        x = along(log10(1 + tick))
        picture.line([(x, 50), (x, bottom)], "grid")
        picture.text(x, bottom + 24, _short(tick), _FONT)
    picture.text((left + right) / 2, bottom + 66, f"{unit} per trip (log scale)", _FONT)
    picture.text(2140, 24, "share of the total", _FONT, "end")
    total = sum(sum(trip.values()) for trip in terms) or 1
    for row, (term, title, *_) in enumerate(TERMS.values()):
        values, y = [trip[term] for trip in terms], 50 + (row + 0.5) * row_height
        low, first, median, third, high = (along(log10(1 + v)) for v in _five_numbers(values))
        picture.text(left - 30, y, title, 26, "end ink")
        picture.line([(low, y), (high, y)], "whisker")
        picture.rect(Area(first, y - 15, third, y + 15), "quartiles")
        picture.line([(median, y - 15), (median, y + 15)], "median")
        picture.text(2140, y, f"{sum(values) / total:.0%}", 26, "end ink")
    return picture.markup("The penalty's terms over all trips")


def _five_numbers(values: list[float]) -> list[float]:
    middle = quantiles(values, method="inclusive") if len(values) > 1 else values * 3
    return [min(values), *middle, max(values)]


def _chart(
    rows: list[Progress], levels: dict[float, str], y: Callable[[Progress], float]
) -> Picture:
    picture = Picture(1120, _PLOT.bottom + 110)
    ticks = _ticks(max([5, *(row.evaluations for row in rows)]))
    x = _scale(0, ticks[-1], _PLOT.left, _PLOT.right)
    for level, words in levels.items():
        picture.line([(_PLOT.left, level), (_PLOT.right, level)], "grid")
        picture.text(_PLOT.left - 16, level, words, _FONT, "end")
    for tick in ticks:
        picture.text(x(tick), _PLOT.bottom + 50, _short(tick), _FONT)
    picture.text(_PLOT.centre[0], _PLOT.bottom + 90, "evaluations, over all islands", _FONT)
    for spent in sorted({row.evaluations for row in rows if row.migrations}):
        picture.line([(x(spent), _PLOT.bottom + 8), (x(spent), _PLOT.bottom + 26)], "migration")
    fewest_left = min((row.left for row in rows), default=0)
    islands = defaultdict(list)
    for row in sorted(rows, key=lambda row: row.evaluations):
        islands[row.island].append(row._replace(left=row.left - fewest_left))
    for island, own in sorted(islands.items()):
        _draw_island(
            picture, f"i{island % ISLAND_COLOURS}", own, lambda r: (x(r.evaluations), y(r))
        )
    return picture


def _draw_island(
    picture: Picture,
    style: str,
    rows: list[Progress],
    at: Callable[[Progress], tuple[float, float]],
) -> None:
    """Here, `left` counts the boxes that the island leaves and the best one does not."""
    for fitting, run in groupby(pairwise(rows), key=lambda pair: pair[0].left > 0):
        pairs = list(run)
        points = [at(pairs[0][0]), *(at(row) for _, row in pairs)]
        picture.line(points, f"series {style}{' fitting' if fitting else ''}")
    picture.rect(Area.around(*at(rows[-1]), 10, 10), f"last {style}", radius=5)
    for row in rows:
        x, y = at(row)
        if row.resets:
            picture.path(f"M{x:.0f},{y - 11:.0f}l10,17h-20z", f"reset {style}")
        if row.restarts:
            picture.path(f"M{x - 9:.0f},{y - 9:.0f}l18,18m0,-18l-18,18", f"restart {style}")


def _scale(low: float, high: float, start: float, end: float) -> _Scale:
    return lambda value: start + (value - low) / (high - low) * (end - start)


def _ticks(highest: float) -> list[float]:
    """Round numbers from 0 to `highest` or just past it."""
    power = 10.0 ** floor(log10(highest / 5))
    step = next(n * power for n in (1, 2, 5, 10) if n * power * 5.5 >= highest)
    return [round(n * step, 12) for n in range(7) if (n - 1) * step < highest * 0.99]


def _log_ticks(low: float, high: float) -> list[float]:
    digits = (1,) if high > 300 * low else (1, 2, 5) if high > 5 * low else (1, 1.5, 2, 3, 4, 5, 7)
    powers = range(floor(log10(low)) - 1, floor(log10(high)) + 2)
    ticks = [digit * 10.0**power for power in powers for digit in digits]
    first = max(n for n, tick in enumerate(ticks) if tick <= low)
    return ticks[first : min(n for n, tick in enumerate(ticks) if tick > high) + 1]


def _short(number: float) -> str:
    for size, letter in ((1e9, "G"), (1e6, "M"), (1e3, "k")):
        if number >= size:
            return f"{number / size:g}{letter}"
    return f"{number:g}"
