"""The driver's side of the coordinator, which outlives it and can start another."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any, cast

import ray
from ray.exceptions import RayError

from cluster.ray_backend.actor_pool import last_line, on_this_node
from cluster.ray_backend.coordinator import Coordinator
from islands.batch.messages import News, Task
from islands.errors import IslandsError

ANSWER_SECONDS = 60.0
_HALT_SECONDS = 12.0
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
        self._restarts = 0
        self.coordinator = self._start()

    def exchange(self, tasks: list[Task], islands_to_come: int) -> News:
        self._tasks |= {task.trip: task for task in tasks}
        if self.coordinator is None:
            self.coordinator, tasks = self._start(), list(self._tasks.values())
        try:
            reply = self.coordinator.exchange.remote(tasks, islands_to_come)
            news: News | str = ray.get(reply, timeout=ANSWER_SECONDS)
        except RayError as error:
            self._bury(error)
            return News()
        if isinstance(news, str):
            raise IslandsError(f"no island actor can start: {news}")
        for trip in news.ended:
            del self._tasks[trip]
        for trip, checkpoint in news.checkpoints.items():
            self._tasks[trip] = replace(self._tasks[trip], checkpoint=checkpoint)
        if news.ended or news.checkpoints:
            self._restarts = 0
        return news

    def halt(self) -> News:
        if self.coordinator is not None:
            with suppress(RayError):
                return cast(News, ray.get(self.coordinator.halt.remote(), timeout=_HALT_SECONDS))
        return News()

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
        self._restarts += 1
        if self._restarts > _MOST_RESTARTS:
            raise IslandsError(f"the coordinator keeps failing: {last_line(error)}")
        if self._restarts == 1:
            self._say("The coordinator was lost. A new one goes on from its last states.")
