"""The driver's side of the coordinator, which outlives it and can start another."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import ray
from ray.exceptions import GetTimeoutError, RayError

from cluster.ray_backend.actor_pool import last_line, on_this_node
from cluster.ray_backend.coordinator import Coordinator
from islands.batch.messages import News, Task
from islands.errors import IslandsError

ANSWER_SECONDS = 60.0
_GLANCE_SECONDS = 1.0
"""The run loop is not kept waiting longer, so a frozen coordinator cannot make it late."""
_MOST_RESTARTS = 10
"""In a row, with no progress in between."""


class RayEngine:
    def __init__(
        self,
        max_workers: int | None,
        say: Callable[[str], None],
        coordinator_class: type[Coordinator] = Coordinator,
    ) -> None:
        self._max_workers, self._say = max_workers, say
        self._class = ray.remote(coordinator_class)
        self._tasks: dict[str, Task] = {}
        """Those under way, each with its latest known checkpoint."""
        self._unsent: list[Task] = []
        self._reply: Any = None
        """What the coordinator still owes, since `_asked`."""
        self._asked = 0.0
        self._standing = News()
        """The last news, without what is to be told only once."""
        self._restarts = 0
        self.coordinator = self._start()

    def exchange(self, tasks: list[Task], islands_to_come: int) -> News:
        self._tasks |= {task.trip: task for task in tasks}
        self._unsent += tasks
        if self.coordinator is None:
            self.coordinator, self._unsent = self._start(), list(self._tasks.values())
        try:
            if self._reply is None:
                self._reply = self.coordinator.exchange.remote(self._unsent, islands_to_come)
                self._unsent, self._asked = [], time.monotonic()
            news: News | str = ray.get(self._reply, timeout=_GLANCE_SECONDS)
        except RayError as error:
            slow = isinstance(error, GetTimeoutError)
            if not slow or time.monotonic() - self._asked > ANSWER_SECONDS:
                self._bury(error)
            return self._standing
        self._reply = None
        if isinstance(news, str):
            raise IslandsError(f"no island actor can start: {news}")
        for trip in news.ended:
            del self._tasks[trip]
        for trip, checkpoint in news.checkpoints.items():
            self._tasks[trip] = replace(self._tasks[trip], checkpoint=checkpoint)
        if news.ended or news.checkpoints:
            self._restarts = 0
        self._standing = replace(news, ended={}, checkpoints={}, notes=[], room=0)
        return news

    def halt(self, seconds: float) -> News:
        news, end = News(), time.monotonic() + 1.5 * seconds + _GLANCE_SECONDS / 2
        if self.coordinator is None:
            return news
        with suppress(RayError):
            for reply in filter(None, (self._reply, self.coordinator.halt.remote(seconds))):
                later = ray.get(reply, timeout=max(0.0, end - time.monotonic()))
                if isinstance(later, News):
                    news = news.followed_by(later)
        return news

    def close(self) -> None:
        """The island actors end with their coordinator."""
        if self.coordinator is not None:
            ray.kill(self.coordinator)
            self.coordinator = None

    def _start(self) -> Any:
        # Beside the driver, which is on the one node that the run cannot do without anyway.
        return self._class.options(**on_this_node()).remote(self._max_workers)

    def _bury(self, error: RayError) -> None:
        self.close()
        self._reply, self._standing = None, News()
        self._restarts += 1
        if self._restarts > _MOST_RESTARTS:
            raise IslandsError(f"the coordinator keeps failing: {last_line(error)}")
        if self._restarts == 1:
            self._say("The coordinator was lost. A new one goes on from its last states.")
