"""What is left to search in a batch, when time is the budget.

A search cools over its budget, so time is spent in passes, each of which starts from the plans of
the one before. The first gives every trip a plan quickly, the second is short and measures each
trip's speed, and each later one takes most of the time that is left. A trip's share is worked out
only when its turn comes, so it follows the workers that come and go.
"""

import math
from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass, replace
from enum import Enum

from islands.batch.evaluation_budget import EvaluationBudget
from islands.batch.messages import Checkpoint, News, Outcome, Task
from islands.model.impossible import why_impossible, why_overfull
from islands.model.plan import Plan
from islands.model.result import Result
from islands.model.run import Record, Request
from islands.model.trip import Trip
from islands.search.history import History

_QUICK_SECONDS, _SECOND_TRY_SECONDS = 0.5, 5.0
_MEASURING_SECONDS_PER_BOX = 0.05
"""At most, so that even a long night has a good plan for every trip in its first minutes."""
_LEAST_SECONDS = 0.05
"""Of a search after the quick pass. A shorter one would be mostly overhead."""
_LEAST_EVALUATIONS = 1_000
_GUESSED_SPEED = 200_000
_OVERRUN = 1.3
"""A search that turns out slower than measured ends at this multiple of its share."""
_UNFIT_WEIGHT = 5


class _Pass(Enum):
    """Each with the most that it takes of the time that is left."""

    QUICK = 0.2
    MEASURING = 0.1
    LONG = 0.85


@dataclass(frozen=True, slots=True, kw_only=True)
class TimeLimit:
    seconds: float = math.inf
    """From the moment that the first worker is ready."""
    deadline: float = math.inf
    evaluations: int | None = None
    """The most for one trip, over all passes."""


class TimeBudget(EvaluationBudget):
    def __init__(
        self,
        request: Request,
        records: Mapping[str, Record],
        checkpoints: Mapping[str, Checkpoint],
        limit: TimeLimit,
        settled: frozenset[str] = frozenset(),
    ) -> None:
        self._limit, self._settled = limit, settled
        super().__init__(request, records, checkpoints)
        self.deadline = limit.deadline
        self._began: float | None = None
        self._shares: dict[str, float] = {}
        """The CPU-seconds meant for each search that is under way."""
        self._pass: _Pass | None = None
        self._pass_end = math.inf
        self._weights: dict[str, float] = {}
        """Of the trips that wait for their turn in this pass."""
        self._weight_left = 0.0
        self._unplanned = set(self.unsettled) - set(self.records)
        self._hurried: set[str] = set()
        self._waiting = deque()

    def done(self, now: float) -> bool:
        """A plan for every trip counts for more than the time limit."""
        return not self.unsettled or (now >= self.deadline and not self._unplanned)

    def issue(self, news: News, now: float) -> list[Task]:
        if not news.workers:
            return []
        if self._began is None:
            self._began, self.deadline = now, min(self.deadline, now + self._limit.seconds)
        owed = max(0.0, sum(self._shares.values()) - news.seconds)
        if not self._waiting:
            self._begin_pass(min(now + owed / news.workers, self.deadline))
        tasks: list[Task] = []
        busy = []
        while self._waiting and len(tasks) < news.room:
            trip = self._waiting.popleft()
            if trip.name in self.under_way:
                busy.append(trip)
                continue
            weight = self._weights.pop(trip.name)
            if trip.name in (self.unsettled if now < self.deadline else self._unplanned):
                tasks.append(self._next_task(trip, weight, news.workers, now, owed))
                owed += self._shares[trip.name]
            self._weight_left -= weight
        self._waiting.extendleft(reversed(busy))
        self.under_way |= {task.trip: task for task in tasks}
        return tasks

    def accept(self, trip: str, outcome: Outcome) -> Record:
        record = self._add(trip, outcome.result.open())
        del self.under_way[trip], self._shares[trip]
        if outcome.perfect or not self._needs_search(trip):
            del self.unsettled[trip]
        return record

    def give_up(self, trip: str, reason: str) -> None:
        del self._shares[trip]
        if trip in self._unplanned and trip not in self._hurried:
            # The quick pass may just have been too short, as around awkward pinned stacks.
            self._hurried.add(trip)
            del self.under_way[trip]
            if trip not in self._weights:
                self._enlist(self.unsettled[trip])
        else:
            super().give_up(trip, reason)
            self._unplanned.discard(trip)

    def best_so_far(self, trip: str, checkpoint: Checkpoint | None, *, last: bool) -> Record | None:
        # A search that goes on needs the record that it started from to stay as it is.
        result = self._interim(trip, checkpoint) if last else None
        return self._add(trip, result) if result else None

    def progress(self, news: News, now: float) -> float:
        if self._began is None:
            return 0.0
        return min(1.0, (now - self._began) / max(self.deadline - self._began, 1e-9))

    def _needs_search(self, trip: str) -> bool:
        if trip not in self.records:
            return True
        result = self.records[trip].result
        fits = self.request.settings.search.fit_only and not result.left_behind
        spent = result.evaluations >= (self._limit.evaluations or math.inf)
        return not (fits or spent or trip in self._settled)

    def _begin_pass(self, start: float) -> None:
        """`start` is when the workers will be done with what they have."""
        trips = list(self.unsettled.values())
        if self._pass is None and self._unplanned:
            self._pass, trips = _Pass.QUICK, [t for t in trips if t.name in self._unplanned]
        elif self.deadline - start < _LEAST_SECONDS:
            return
        else:
            self._pass = _Pass.MEASURING if self._pass in (None, _Pass.QUICK) else _Pass.LONG
        self._pass_end = start + self._pass.value * (self.deadline - start)
        trips.sort(key=lambda trip: (trip.name not in self._checkpoints, -self._weight(trip)))
        for trip in trips:
            self._enlist(trip)

    def _enlist(self, trip: Trip) -> None:
        self._waiting.append(trip)
        self._weights[trip.name] = self._weight(trip)
        self._weight_left += self._weights[trip.name]

    def _weight(self, trip: Trip) -> float:
        """More boxes need more time, and so does a trip that might yet be made to fit."""
        record, trailer = self.records.get(trip.name), self.request.settings.trailers[trip.trailer]
        could_fit = (
            record is not None
            and any(why_impossible(left.box, trailer) is None for left in record.result.left_behind)
            and why_overfull(trip.boxes, trailer) is None
        )
        return max(10, len(trip.boxes)) * (_UNFIT_WEIGHT if could_fit else 1)

    def _next_task(self, trip: Trip, weight: float, workers: int, now: float, owed: float) -> Task:
        def share_until(end: float) -> float:
            fair = (workers * (end - now) - owed) * weight / max(weight, self._weight_left)
            return min(fair, (end - now) * min(workers, self.request.settings.search.islands))

        share = share_until(self._pass_end)
        record, checkpoint = self.records.get(trip.name), self._take_checkpoint(trip.name)
        if record is None:
            hurried = trip.name in self._hurried
            share = _SECOND_TRY_SECONDS if hurried else max(0.0, min(share, _QUICK_SECONDS))
            task = self._task_within(trip, share * _GUESSED_SPEED, fit_only=True)
        elif checkpoint:
            search = checkpoint.archipelago
            needed = search.seconds * (search.budget / max(1, search.evaluations) - 1)
            share = search.seconds + max(0.0, min(needed, share_until(self.deadline)))
            task = replace(self._task_within(trip, search.budget), checkpoint=checkpoint)
        else:
            if self._pass is _Pass.MEASURING:
                share = min(share, weight * _MEASURING_SECONDS_PER_BOX)
            share = max(share, _LEAST_SECONDS)
            task = self._task_within(trip, share * _speed(record.result))
        self._shares[trip.name] = share
        return replace(task, most_seconds=_OVERRUN * max(share, _LEAST_SECONDS))

    def _start(self, trip: str) -> Plan:
        return self.records[trip].result.plan if trip in self.records else super()._start(trip)

    def _attempt(self, trip: str) -> int:
        return self.records[trip].attempt + 1 if trip in self.records else 1

    def _task_within(self, trip: Trip, evaluations: float, fit_only: bool | None = None) -> Task:
        budget = max(_LEAST_EVALUATIONS, int(evaluations))
        if most := self._limit.evaluations:
            record = self.records.get(trip.name)
            budget = min(budget, most - (record.result.evaluations if record else 0))
        return self._task(trip, evaluations=budget, fit_only=fit_only)

    def _add(self, trip: str, result: Result) -> Record:
        earlier = self.records.get(trip)
        record = self.records[trip] = Record(
            _after(earlier.result, result) if earlier else result,
            finished=False,
            attempt=self._attempt(trip),
        )
        self._unplanned.discard(trip)
        return record


def _speed(result: Result) -> float:
    """Evaluations a CPU-second."""
    measured = result.evaluations and result.search_seconds
    return result.evaluations / result.search_seconds if measured else _GUESSED_SPEED


def _after(earlier: Result, later: Result) -> Result:
    """The better plan of two searches in a row, with the effort and history of both."""
    history = History(list(earlier.history))
    for row in later.history:
        counts = {"reset": row.resets, "migration": row.migrations, "restart": row.restarts}
        history.events.update({(row.island, event): count for event, count in counts.items()})
        spent = earlier.evaluations + row.evaluations
        history.add(row.island, spent, row.left, row.penalty, row.rate)
    return replace(
        min(later, earlier, key=lambda result: (len(result.left_behind), result.penalty)),
        evaluations=earlier.evaluations + later.evaluations,
        search_seconds=earlier.search_seconds + later.search_seconds,
        history=tuple(history.rows),
    )
