"""The island actors of a run: starting them, replacing them and letting them go.

An actor that waits for a CPU is what asks the autoscaler for one. Unlike `request_resources`, that
demand ends with the run, even a killed one, and leaves other jobs' requests alone.
"""

import asyncio
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import ray
from ray.exceptions import RayError
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from cluster.ray_backend.island_actor import IslandActor

RESERVE_AFTER_SECONDS = 15.0
"""With no island actor for this long, one is started beside the coordinator, without a CPU."""
_WARM_UP_SECONDS = 600.0
_MOST_RESERVE_FAILURES = 3


def on_this_node() -> dict[str, Any]:
    """The options for an actor that runs beside its maker, and takes no CPU."""
    here = NodeAffinitySchedulingStrategy(ray.get_runtime_context().get_node_id(), soft=False)
    return {"num_cpus": 0, "scheduling_strategy": here}


def last_line(error: BaseException) -> str:
    """The cause at the end of one of Ray's long messages."""
    return (str(error).strip().splitlines() or [type(error).__name__])[-1].strip()


@dataclass(eq=False)
class PooledActor:
    handle: Any
    reserve: bool
    node: str | None = None
    ready: bool = False
    leaving: bool = False
    starting: "asyncio.Task[None] | None" = None


class ActorPool:
    def __init__(self, on_ready: Callable[[], None], note: Callable[[str], None]) -> None:
        self.idle: list[PooledActor] = []
        self.ready = 0
        self.fatal: str | None = None
        """Why no actor can start, once that is certain."""
        self._actors: set[PooledActor] = set()
        self._on_ready, self._note = on_ready, note
        self._actor_class = ray.remote(IslandActor)
        self._home = ray.get_runtime_context().get_node_id()
        self._coordinator = ray.get_runtime_context().current_actor
        self._last_ready = time.monotonic()
        self._failures = self._reserve_failures = 0

    def resize(self, wanted: int) -> None:
        regular = [one for one in self._actors if not (one.reserve or one.leaving)]
        for _ in range(wanted - len(regular)):
            self._add(reserve=False)
        if len(regular) > wanted:
            for actor in self._least_needed(regular)[: len(regular) - wanted]:
                self._let_go(actor)
        self._keep_reserve(regular if wanted else None)

    def rest(self, actor: PooledActor) -> None:
        """Take back an actor whose call has ended well."""
        if actor.leaving:
            self.drop(actor)
        else:
            self.idle.append(actor)

    def drop(self, actor: PooledActor) -> None:
        if actor in self._actors:
            self._actors.remove(actor)
            self.ready -= actor.ready
            if actor in self.idle:
                self.idle.remove(actor)
            ray.kill(actor.handle)

    def _least_needed(self, actors: list[PooledActor]) -> list[PooledActor]:
        """Those without a place, then node by node, so that the autoscaler gets empty nodes."""
        load = Counter(one.node for one in actors)
        return sorted(
            actors,
            key=lambda one: (
                one.node is not None,
                one.node == self._home,
                load[one.node],
                one.node or "",
                one.ready,
            ),
        )

    def _let_go(self, actor: PooledActor) -> None:
        actor.leaving = True
        if not actor.ready or actor in self.idle:
            self.drop(actor)

    def _keep_reserve(self, regular: list[PooledActor] | None) -> None:
        """`regular` is None when there is no work."""
        reserve = next((one for one in self._actors if one.reserve), None)
        if regular is None or any(one.ready for one in regular):
            self._last_ready = time.monotonic()
            if reserve:
                self._let_go(reserve)
            return
        coming = not self._failures and any(one.node for one in regular)
        waited = time.monotonic() - self._last_ready
        if not (reserve or coming) and waited > RESERVE_AFTER_SECONDS:
            self._note("The cluster has no CPU to give. Planning on this node until it has.")
            self._add(reserve=True)

    def _add(self, *, reserve: bool) -> None:
        place = on_this_node() if reserve else {"num_cpus": 1}
        actor = PooledActor(self._actor_class.options(**place).remote(), reserve)
        self._actors.add(actor)
        actor.starting = asyncio.create_task(self._start(actor))

    async def _start(self, actor: PooledActor) -> None:
        try:
            async with asyncio.timeout(_WARM_UP_SECONDS if actor.reserve else None):
                actor.node = await actor.handle.node.remote()
            async with asyncio.timeout(_WARM_UP_SECONDS):
                await actor.handle.warm_up.remote(self._coordinator)
        except (RayError, TimeoutError) as error:
            if actor in self._actors:
                self._count_failure(actor, last_line(error))
                self.drop(actor)
            return
        if actor in self._actors:
            actor.ready = True
            self.ready += 1
            self._failures = self._reserve_failures = 0
            self.idle.append(actor)
            self._on_ready()

    def _count_failure(self, actor: PooledActor, cause: str) -> None:
        if not self._failures:
            self._note(f"An island actor could not start: {cause}")
        self._failures += 1
        self._reserve_failures += actor.reserve
        if self._reserve_failures >= _MOST_RESERVE_FAILURES:
            self.fatal = cause
