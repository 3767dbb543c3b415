"""Probes, and the questions that are settled by them.

A question is a generator that yields probes and is sent their results. It sees nothing else, so
it comes to the same answer wherever they run, and can be replayed from stored results.
"""

from collections.abc import Generator, Iterable, Sequence
from typing import NamedTuple, TypeVar

from islands.batch.messages import Inputs
from islands.model import limits
from islands.model.fleet import least_need
from islands.model.impossible import why_impossible
from islands.model.plan import Plan
from islands.model.result import Result
from islands.model.settings import Settings
from islands.model.trip import Box, Trip, count_stops

T = TypeVar("T")
Question = Generator[list[Inputs], list[Result | None], T]
"""A result is None where the search found no legal plan at all."""

_LEAST_EVALUATIONS = 20_000
_EASY_SHARE = 0.02


class Fit(NamedTuple):
    """The proof that a trip can be loaded in full."""

    plan: Plan
    easy: bool = False
    """The trip's own search is sure to get this far, so it need not start from the plan."""


def probe(
    trip: Trip, settings: Settings, start: Plan, share: float, *, split: bool = False, turn: int = 0
) -> Inputs:
    """With this `share` of the trip's budget. Each `turn` has its own random numbers."""
    search = settings.search
    own = settings.with_search(
        method="stacks",
        fit_only=True,
        evaluations=max(_LEAST_EVALUATIONS, int(share * _budget(trip, settings))),
        seed=(search.seed + turn) % 2**63,
    )
    rules = settings.rules.model_copy(update={"leave": "box" if split else "client"})
    return Inputs.of(trip, own.model_copy(update={"rules": rules}), start, start)


def _budget(trip: Trip, settings: Settings) -> int:
    return settings.search.budget(len(trip.boxes), count_stops(trip.boxes))


def is_searchable(boxes: Sequence[Box]) -> bool:
    stops = count_stops(boxes)
    return len(boxes) <= limits.MAX_BOXES_PER_TRIP and stops <= limits.MAX_STOPS_PER_TRIP


def may_fit(boxes: Sequence[Box], trailer_name: str, settings: Settings) -> bool:
    """False where it takes no search to tell."""
    trailer = settings.trailers[trailer_name]
    return (
        is_searchable(boxes)
        and least_need(boxes, trailer, settings).trucks == 1
        and not any(why_impossible(box, trailer) for box in boxes)
    )


def fits(trip: Trip, settings: Settings, start: Plan, share: float) -> Question[Fit | None]:
    if not may_fit(trip.boxes, trip.trailer, settings):
        return None
    (result,) = yield [probe(trip, settings, start, share)]
    if result is None or result.left_behind:
        return None
    search = settings.search
    quick = result.evaluations <= _EASY_SHARE * _budget(trip, settings)
    return Fit(result.plan, easy=quick and search.method == "stacks")


def together(questions: Iterable[Question[T]]) -> Question[list[T]]:
    """Their probes run side by side."""
    waiting = dict(enumerate(questions))
    answers: dict[int, T] = {}
    replies: dict[int, list[Result | None]] = {}
    while waiting:
        asked = {}
        for number, question in list(waiting.items()):
            try:
                asked[number] = question.send(replies[number]) if replies else next(question)
            except StopIteration as end:
                answers[number] = end.value
                del waiting[number]
        if asked:
            results = iter((yield [one for probes in asked.values() for one in probes]))
            replies = {number: [next(results) for _ in probes] for number, probes in asked.items()}
    return [answers[number] for number in sorted(answers)]
