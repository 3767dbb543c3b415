"""What the run loop asks of whatever runs its tasks, and the engine that needs no Ray."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Protocol

from islands.batch.dispatch import Dispatcher
from islands.batch.log import Log
from islands.batch.messages import News, Task
from islands.batch.worker import perform


class Engine(Protocol):
    def exchange(self, tasks: list[Task], islands_to_come: int) -> News:
        """Take on more work, and let a moment pass."""

    def halt(self, seconds: float) -> News:
        """Start nothing more, wait this long at most for the calls, and give every checkpoint."""


@contextmanager
def in_process(log: Log) -> Iterator[Engine]:
    from islands.kernel.engine import warm_up  # Only a process that searches loads Numba.

    warm_up(log.say)
    yield InProcessEngine()


class InProcessEngine:
    """This process is the only worker."""

    def __init__(self) -> None:
        self._dispatcher = Dispatcher()
        self._dispatcher.workers = 1

    def exchange(self, tasks: list[Task], islands_to_come: int) -> News:
        for task in tasks:
            self._dispatcher.add(task)
        for call in self._dispatcher.assign(1):
            began = time.monotonic()
            answers = perform(call.work, call.seconds, call.splitting)
            self._dispatcher.complete(call, answers, time.monotonic() - began)
        return self._dispatcher.news(checkpoints=True)

    def halt(self, seconds: float) -> News:
        return self._dispatcher.news(checkpoints=True)
