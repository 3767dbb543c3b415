"""The actor that runs islands. It keeps nothing between calls, so losing it loses one call."""

from typing import Any

import ray

from islands.batch.dispatch import Answer, Job
from islands.batch.worker import perform


class IslandActor:
    def node(self) -> str:
        """Answers as soon as the actor has been given a place."""
        return str(ray.get_runtime_context().get_node_id())

    def warm_up(self, coordinator: Any) -> None:
        # Imported here so that the coordinator, which imports this class, never loads Numba.
        from islands.kernel.engine import warm_up

        warm_up(coordinator.note.remote)

    def perform(self, jobs: list[Job], seconds: float) -> list[Answer]:
        return perform(jobs, seconds)
