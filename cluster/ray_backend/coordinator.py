"""The actor that holds the tasks under way and keeps the island actors busy."""

import asyncio
import time
from contextlib import suppress
from dataclasses import replace

import ray
from ray.exceptions import RayError

from cluster.ray_backend.actor_pool import ActorPool, PooledActor
from islands.batch.dispatch import Call, Dispatcher
from islands.batch.messages import News, Task

NEWS_SECONDS = 0.5
"""How long it keeps its news, unless a worker stands idle."""
_CHECKPOINTS_SECONDS = 3.0
_COUNT_CPUS_SECONDS = 2.0
_PING_SECONDS = 10.0


class Coordinator:
    """The Ray side of a `Dispatcher`. All of it runs on one event loop."""

    def __init__(self, max_workers: int | None, *, always_split: bool = False) -> None:
        self._dispatcher = Dispatcher(always_split=always_split)
        self._max_workers = max_workers
        self._pool = ActorPool(self._dispatch, self.note)
        self._notes: list[str] = []
        self._calls: set[asyncio.Task[None]] = set()
        self._hungry = asyncio.Event()
        self._halted = False
        self._cpus, self._cpus_counted = 0, 0.0
        self._checkpoints_told = time.monotonic()

    async def exchange(self, tasks: list[Task], islands_to_come: int) -> News | str:
        """The news after a moment, or why no island actor can start."""
        for task in tasks:
            self._dispatcher.add(task)
        most = self._max_workers or await self._count_cpus()
        self._pool.resize(min(most, self._dispatcher.islands + islands_to_come))
        self._dispatch()
        with suppress(TimeoutError):
            async with asyncio.timeout(NEWS_SECONDS):
                await self._hungry.wait()
        self._hungry.clear()
        checkpoints = time.monotonic() - self._checkpoints_told > _CHECKPOINTS_SECONDS
        if checkpoints:
            self._checkpoints_told = time.monotonic()
        return self._pool.fatal or self._news(checkpoints)

    async def halt(self, seconds: float) -> News:
        self._halted = True
        if self._calls:
            await asyncio.wait(self._calls, timeout=seconds)
        return self._news(checkpoints=True)

    def note(self, message: str) -> None:
        if message not in self._notes:
            self._notes.append(message)

    def _news(self, checkpoints: bool) -> News:
        notes, self._notes = self._notes, []
        return replace(self._dispatcher.news(checkpoints=checkpoints), notes=notes)

    async def _count_cpus(self) -> int:
        """At least 1, so that a cluster without workers is asked for one."""
        if time.monotonic() - self._cpus_counted > _COUNT_CPUS_SECONDS:
            resources = await asyncio.to_thread(ray.cluster_resources)
            self._cpus, self._cpus_counted = int(resources.get("CPU", 0)), time.monotonic()
        return max(1, self._cpus)

    def _dispatch(self) -> None:
        self._dispatcher.workers = self._pool.ready
        if self._halted:
            return
        for call in self._dispatcher.assign(len(self._pool.idle)):
            making = asyncio.create_task(self._make(call, self._pool.idle.pop()))
            self._calls.add(making)
            making.add_done_callback(self._calls.discard)

    async def _make(self, call: Call, actor: PooledActor) -> None:
        # Idle actors die unnoticed, and a step must not take the blame for a whole node of them.
        if call.suspect and not await self._answers(actor):
            self._dispatcher.take_back(call)
            self._pool.drop(actor)
        else:
            await self._perform(call, actor)
        self._dispatch()
        if self._pool.idle and self._dispatcher.ended:
            self._hungry.set()

    async def _answers(self, actor: PooledActor) -> bool:
        try:
            async with asyncio.timeout(_PING_SECONDS):
                await actor.handle.node.remote()
        except (RayError, TimeoutError):
            return False
        return True

    async def _perform(self, call: Call, actor: PooledActor) -> None:
        began = time.monotonic()
        try:
            async with asyncio.timeout(call.overdue_seconds):
                answers = await actor.handle.perform.remote(call.work, call.seconds, call.splitting)
        except (RayError, TimeoutError) as error:
            overdue = isinstance(error, TimeoutError)
            fate = "does not answer" if overdue else "was lost"
            self.note(f"An island actor {fate}. Its work goes to another.")
            self._dispatcher.lose(call, overdue=overdue)
            self._pool.drop(actor)
        else:
            self._dispatcher.complete(call, answers, time.monotonic() - began)
            self._pool.rest(actor)
