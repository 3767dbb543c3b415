"""Running a schedule in this process, as its only worker."""

import time
from collections.abc import Callable

from islands.batch.dispatch import Schedule
from islands.batch.messages import News, Ticket
from islands.batch.worker import perform
from islands.kernel.engine import warm_up


class InProcess:
    def __init__(self, say: Callable[[str], None]) -> None:
        warm_up(say)
        self._schedule = Schedule()
        self._schedule.workers = 1

    def exchange(self, tickets: list[Ticket], islands_to_come: int) -> News:
        for ticket in tickets:
            self._schedule.add(ticket)
        for call in self._schedule.assign(1):
            began = time.monotonic()
            answers = perform(call.jobs, call.seconds)
            self._schedule.complete(call, answers, time.monotonic() - began)
        return self._schedule.news(states=True)

    def halt(self) -> News:
        return self._schedule.news(states=True)
