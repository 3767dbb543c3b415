"""What a term of the penalty is, and what it says of a load."""

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from islands.model.load import Load
from islands.model.trip import Box


class Charge(NamedTuple):
    """One cause of penalty points, summed over the legs on which it lasts."""

    points: float
    text: str
    """The cause in a planner's words."""
    boxes: tuple[Box, ...]
    stop: int | None = None
    """The stop on the way to which it is best seen. None is the full load."""
    term: str = ""


Charges = Iterator[Charge]
Weights = Mapping[str, float]
Judge = Callable[[Load, Weights], Charges]


class Term(NamedTuple):
    name: str
    title: str
    weights: Weights
    """Its keys under `[penalties]`, with their defaults."""
    judge: Judge

    def charges(self, load: Load) -> Charges:
        weights = {key: getattr(load.settings.penalties, key) for key in self.weights}
        found = self.judge(load, weights) if any(weights.values()) else ()
        return (charge._replace(term=self.name) for charge in found if charge.points)


def term(title: str, **weights: float) -> Callable[[Judge], Term]:
    """Make a term of a function, which gives it its name."""
    return lambda judge: Term(judge.__name__, title, weights, judge)
