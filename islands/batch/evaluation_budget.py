"""What is left to search in a batch, when each trip has an evaluation budget."""

from collections import deque
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from islands.batch.checkpoint import Checkpoint
from islands.batch.messages import Failure, News, Outcome, Sealed, State, Task, Ticket
from islands.model.result import Result
from islands.model.run import Record, Request
from islands.model.trip import Trip
from islands.search.finish import conclude


class Agenda:
    """Each trip that has no finished record is searched once, or goes on from its checkpoint."""

    def __init__(
        self, request: Request, records: Mapping[str, Record], checkpoints: Mapping[str, Checkpoint]
    ) -> None:
        self.request = request
        self.records = dict(records)
        self.failed: dict[str, str] = {}
        """Why the search gave up, by trip."""
        self.unsettled = {
            trip.name: trip for trip in request.batch.trips if self._needs_search(trip.name)
        }
        self.under_way: dict[str, Task] = {}
        self._checkpoints = dict(checkpoints)
        # The largest first, so that no long search is left to run alone at the end.
        self._waiting = deque(
            sorted(
                self.unsettled.values(),
                key=lambda trip: (trip.name not in checkpoints, -len(trip.boxes)),
            )
        )
        self._to_search = len(self.unsettled)

    def done(self, now: float) -> bool:
        return not self.unsettled

    @property
    def islands_to_come(self) -> int:
        return (len(self.unsettled) - len(self.under_way)) * self.request.settings.search.islands

    def issue(self, news: News, now: float) -> list[Ticket]:
        """The next tickets, as many as the schedule has room for."""
        tickets = []
        for _ in range(min(news.room, len(self._waiting))):
            trip = self._waiting.popleft()
            checkpoint = self._checkpoints.pop(trip.name, None)
            usable = checkpoint and checkpoint.attempt == 0
            state = State.of(checkpoint.archipelago) if checkpoint and usable else None
            tickets.append(self._ticket(self._task(trip), state=state))
        return tickets

    def accept(self, outcome: Outcome) -> Record:
        del self.under_way[outcome.trip], self.unsettled[outcome.trip]
        record = self.records[outcome.trip] = Record(outcome.result.open(), finished=True)
        return record

    def give_up(self, failure: Failure) -> None:
        del self.under_way[failure.trip], self.unsettled[failure.trip]
        self.failed[failure.trip] = failure.reason

    def checkpoint(self, trip: str, state: State) -> Checkpoint:
        return Checkpoint(self.under_way[trip].attempt, state.archipelago)

    def best_so_far(self, trip: str, state: State | None, *, last: bool) -> Record | None:
        """A new record for an unsettled trip, if there is one. If `last`, no more will come."""
        result = self._interim(trip, state)
        if result is None:
            return None
        record = self.records[trip] = Record(result, finished=False)
        return record

    def progress(self, news: News, now: float) -> float:
        """The part of this run's work that is done, from 0 to 1."""
        under_way = min(len(self.under_way), news.evaluations / self._budget)
        return 1 - (len(self.unsettled) - under_way) / max(1, self._to_search)

    def evaluations(self, news: News | None) -> int:
        """Spent on the batch so far. Without `news`, those that its records account for."""
        records = self.records.values()
        # An unfinished record is a glimpse of a search that the news counts too.
        counted = (r for r in records if news is None or r.finished or r.attempt)
        return sum(r.result.evaluations for r in counted) + (news.evaluations if news else 0)

    @property
    def _budget(self) -> int:
        return self.request.settings.search.evaluations

    def _needs_search(self, trip: str) -> bool:
        return trip not in self.records or not self.records[trip].finished

    def _interim(self, name: str, state: State | None) -> Result | None:
        """Where nothing was searched, the plan to start from is still better than none."""
        task = self.under_way.get(name) or self._task(self.unsettled[name])
        # A search may have no legal plan yet. If it never gets one, its own end will say so.
        with suppress(Exception):
            if state and state.evaluations:
                return conclude(task.trip, task.settings, state.archipelago, task.start)
            if task.start and name not in self.records:
                return conclude(task.trip, task.settings, task.begin(), task.start)
        return None

    def _task(self, trip: Trip) -> Task:
        settings = self.request.settings
        # A depot can have hundreds of trailers, and a task travels with every turn.
        own = settings.model_copy(
            update={"trailers": {trip.trailer: settings.trailers[trip.trailer]}}
        )
        return Task(trip, own, self.request.starts.get(trip.name, ()))

    def _ticket(self, task: Task, **more: Any) -> Ticket:
        self.under_way[task.trip.name] = task
        islands = task.settings.search.islands
        return Ticket(trip=task.trip.name, islands=islands, task=Sealed(task), **more)
