"""Which job runs next, and what happens when one is lost.

While trips outnumber the workers, a worker takes a turn at one trip: it runs that trip's rounds
itself for a while. When workers would stand idle, a round is split into its epochs instead. Both
ways advance the archipelago with the same reports, so the plans are the same.
"""

import math
from collections import deque
from dataclasses import dataclass, field, replace

from islands.batch.messages import Error, Failure, News, Outcome, State, Ticket, Turn
from islands.search.island import Epoch, Report

Job = Turn | Epoch
Answer = State | Outcome | Report | Error

MOST_TRIES = 5
"""A job that is lost this often in a row is taken to be the cause."""
PATIENCE_SECONDS = 30.0
_MOST_JOBS_PER_CALL = 32


@dataclass(slots=True, eq=False)
class _Flight:
    """A search under way."""

    ticket: Ticket
    reports: list[Report | None] = field(default_factory=list)
    """Of the round that is split, by island."""
    missing: int = 0
    epochs_per_call: int = 1
    patience_seconds: float = PATIENCE_SECONDS
    told: bool = True
    """Whether its state has been in the news."""
    ended: bool = False


@dataclass(slots=True, eq=False)
class _Item:
    """A turn, or with an `epoch` one island's part of a round."""

    flight: _Flight
    epoch: Epoch | None = None
    island: int = 0
    tries: int = 0

    @property
    def splits(self) -> bool:
        ticket = self.flight.ticket
        return self.epoch is None and ticket.islands > 1 and not ticket.over


@dataclass(frozen=True, slots=True)
class Call:
    """Jobs for one worker, which should return after about `seconds`."""

    jobs: list[Job]
    seconds: float
    items: list[_Item]

    @property
    def overdue_seconds(self) -> float:
        return self.seconds + max(item.flight.patience_seconds for item in self.items)

    @property
    def suspect(self) -> bool:
        """Whether it holds a job that was lost before."""
        return any(item.tries for item in self.items)


class Schedule:
    """It never reads a clock. With `turns` off, every round is split."""

    def __init__(self, *, turns: bool = True) -> None:
        self.workers = 0
        self._turns = turns
        self._flights: dict[str, _Flight] = {}
        self._queue: deque[_Item] = deque()
        self._ended: list[Outcome | Failure] = []
        self._job_seconds = 1.0

    def add(self, ticket: Ticket) -> None:
        flight = self._flights[ticket.trip] = _Flight(ticket, patience_seconds=PATIENCE_SECONDS)
        self._queue.append(_Item(flight))

    @property
    def islands(self) -> int:
        """The most workers that the present searches could use."""
        return sum(flight.ticket.islands for flight in self._flights.values())

    @property
    def has_ended_searches(self) -> bool:
        return bool(self._ended)

    def assign(self, idle: int) -> list[Call]:
        """At most one call for each of `idle` workers."""
        if idle and (len(self._queue) < idle or not self._turns):
            self._split_rounds(idle)
        searching = self._turns and len(self._queue) >= idle
        calls: list[Call] = []
        while len(calls) < idle and (items := self._bundle()):
            jobs = [
                item.epoch or Turn(item.flight.ticket, searching or not item.splits)
                for item in items
            ]
            calls.append(Call(jobs, self._call_seconds, items))
        return calls

    def complete(self, call: Call, answers: list[Answer], seconds: float) -> None:
        """Take a worker's answers to the first jobs of a call that took `seconds`."""
        self._job_seconds += 0.2 * (seconds / len(answers) - self._job_seconds)
        self._queue.extendleft(reversed(call.items[len(answers) :]))
        for item, answer in zip(call.items, answers, strict=False):
            if item.flight.ended:
                continue
            if isinstance(answer, Error):
                self._retry(item, answer)
            elif isinstance(answer, Outcome):
                self._end(item.flight, answer)
            elif isinstance(answer, State):
                self._go_on(item.flight, answer)
            else:
                self._gather(item, answer)

    def take_back(self, call: Call) -> None:
        """Queue again the jobs of a call that was never made."""
        self._queue.extendleft(reversed(call.items))

    def lose(self, call: Call, *, overdue: bool = False) -> None:
        """Queue again the jobs of a worker that died or did not answer."""
        if overdue:
            # The worker may be frozen, or the epochs may just be long.
            longer = 3 * call.overdue_seconds
            for item in call.items:
                item.flight.patience_seconds = longer
        for item in call.items:
            if not item.flight.ended:
                self._retry(item, Error("it never answered" if overdue else "its process died"))

    def news(self, *, states: bool) -> News:
        """With `states`, also those that have changed since they were last given."""
        ended, self._ended = self._ended, []
        begun = [(f, f.ticket.state) for f in self._flights.values() if f.ticket.state]
        changed = {}
        for flight, state in begun if states else ():
            if not flight.told:
                changed[flight.ticket.trip], flight.told = state, True
        # Enough for each worker's call and its next, also where a call holds many short jobs.
        wanted = self.workers * (2 if self._jobs_per_call == 1 else 4 * self._jobs_per_call)
        return News(
            ended=ended,
            states=changed,
            workers=self.workers,
            room=max(0, wanted - len(self._flights)),
            evaluations=sum(state.evaluations for _, state in begun),
            seconds=sum(state.seconds for _, state in begun),
        )

    @property
    def _call_seconds(self) -> float:
        """Longer on a large cluster, so that one coordinator can answer every worker."""
        return min(5.0, max(0.5, self.workers / 100))

    @property
    def _jobs_per_call(self) -> int:
        fitting = self._call_seconds / 2 / max(self._job_seconds, 1e-6)
        return max(1, min(int(fitting), _MOST_JOBS_PER_CALL))

    def _bundle(self) -> list[_Item]:
        """Fewer as the queue runs out, so that workers end together. A suspect job goes alone."""
        size = max(1, min(self._jobs_per_call, len(self._queue) // (2 * max(1, self.workers))))
        if self._queue and self._queue[0].epoch is not None:
            size = max(size, self._queue[0].flight.epochs_per_call)
        items: list[_Item] = []
        while self._queue and len(items) < size:
            if items and (items[0].tries or self._queue[0].tries):
                break
            item = self._queue.popleft()
            if not item.flight.ended:
                items.append(item)
        return items

    def _split_rounds(self, idle: int) -> None:
        for _ in range(len(self._queue)):
            wanted = len(self._queue) < idle or not self._turns
            item = self._queue.popleft()
            state = item.flight.ticket.state
            if wanted and state and item.splits:
                self._split(item.flight, state)
            else:
                self._queue.append(item)

    def _split(self, flight: _Flight, state: State) -> None:
        try:
            archipelago, reports = state.search.open()
            epochs = archipelago.epochs()
        except Exception as error:
            self._fail(flight, Error.of(error))
            return
        flight.missing = len(epochs) - len(reports)
        # Short epochs are dealt out in equal hands: a call for each would cost more than it evens.
        each = math.ceil(flight.missing / max(1, self.workers))
        flight.epochs_per_call = math.ceil(each / math.ceil(each / self._jobs_per_call))
        flight.reports = [*reports, *[None] * flight.missing]
        self._queue.extend(_Item(flight, epochs[i], i) for i in range(len(reports), len(epochs)))

    def _gather(self, item: _Item, report: Report) -> None:
        flight = item.flight
        flight.reports[item.island] = report
        flight.missing -= 1
        if flight.missing:
            return
        assert flight.ticket.state
        archipelago = flight.ticket.state.archipelago
        try:
            archipelago.advance([one for one in flight.reports if one is not None])
        except Exception as error:
            self._fail(flight, Error.of(error))
        else:
            self._go_on(flight, State.of(archipelago))

    def _go_on(self, flight: _Flight, state: State) -> None:
        flight.ticket, flight.reports, flight.told = replace(flight.ticket, state=state), [], False
        self._queue.append(_Item(flight))

    def _retry(self, item: _Item, error: Error) -> None:
        item.tries += 1
        if error.final or item.tries >= MOST_TRIES:
            self._fail(item.flight, error)
        else:
            self._queue.appendleft(item)

    def _fail(self, flight: _Flight, error: Error) -> None:
        trip = flight.ticket.trip
        cause = error.cause.removeprefix(f"trip {trip}: ")
        reason = cause if error.final else f"its search keeps crashing: {cause}"
        self._end(flight, Failure(trip, reason))

    def _end(self, flight: _Flight, end: Outcome | Failure) -> None:
        flight.ended = True
        del self._flights[flight.ticket.trip]
        self._ended.append(end)
