"""The actor that holds the searches under way and keeps the island actors busy."""

import asyncio
import time
from collections.abc import Coroutine
from contextlib import suppress
from dataclasses import replace
from typing import Any

import ray
from ray.exceptions import RayError

from cluster.ray_backend.actor_pool import Crew, Member
from islands.batch.dispatch import Call, Schedule
from islands.batch.messages import NEWS_SECONDS, News, Ticket

_STATES_SECONDS = 3.0
_COUNT_CPUS_SECONDS = 2.0
_PING_SECONDS = 10.0
_HALT_SECONDS = 8.0


class Coordinator:
    """The Ray side of a `Schedule`. All of it runs on one event loop."""

    def __init__(self, max_workers: int | None, *, turns: bool = True) -> None:
        self._schedule = Schedule(turns=turns)
        self._max_workers = max_workers
        self._crew = Crew(self._dispatch, self._note)
        self._notes: list[str] = []
        self._calls: set[asyncio.Task[None]] = set()
        self._hungry = asyncio.Event()
        self._halted = False
        self._cpus, self._cpus_counted = 0, 0.0
        self._states_told = time.monotonic()

    async def exchange(self, tickets: list[Ticket], islands_to_come: int) -> News | str:
        """The news after a moment, or why no island actor can start."""
        for ticket in tickets:
            self._schedule.add(ticket)
        most = self._max_workers or await self._count_cpus()
        self._crew.resize(min(most, self._schedule.islands + islands_to_come))
        self._dispatch()
        with suppress(TimeoutError):
            async with asyncio.timeout(NEWS_SECONDS):
                await self._hungry.wait()
        self._hungry.clear()
        states = time.monotonic() - self._states_told > _STATES_SECONDS
        if states:
            self._states_told = time.monotonic()
        return self._crew.fatal or self._news(states)

    async def halt(self) -> News:
        self._halted = True
        if self._calls:
            await asyncio.wait(self._calls, timeout=_HALT_SECONDS)
        return self._news(states=True)

    async def note(self, message: str) -> None:
        self._note(message)

    def _note(self, message: str) -> None:
        if message not in self._notes:
            self._notes.append(message)

    def _news(self, states: bool) -> News:
        notes, self._notes = self._notes, []
        return replace(self._schedule.news(states=states), notes=notes)

    async def _count_cpus(self) -> int:
        """At least 1, so that a cluster without workers is asked for one."""
        if time.monotonic() - self._cpus_counted > _COUNT_CPUS_SECONDS:
            resources = await asyncio.to_thread(ray.cluster_resources)
            self._cpus, self._cpus_counted = int(resources.get("CPU", 0)), time.monotonic()
        return max(1, self._cpus)

    def _dispatch(self) -> None:
        self._schedule.workers = self._crew.ready
        if self._halted:
            return
        for call in self._schedule.assign(len(self._crew.idle)):
            self._spawn(self._make(call, self._crew.idle.pop()))

    def _spawn(self, work: Coroutine[Any, Any, None]) -> None:
        task = asyncio.create_task(work)
        self._calls.add(task)
        task.add_done_callback(self._calls.discard)

    async def _make(self, call: Call, member: Member) -> None:
        # Idle actors die unnoticed, and a job must not take the blame for a whole node of them.
        if call.suspect and not await self._answers(member):
            self._schedule.take_back(call)
            self._crew.drop(member)
        else:
            await self._perform(call, member)
        self._dispatch()
        if self._crew.idle and self._schedule.has_ended_searches:
            self._hungry.set()

    async def _answers(self, member: Member) -> bool:
        try:
            async with asyncio.timeout(_PING_SECONDS):
                await member.actor.node.remote()
        except (RayError, TimeoutError):
            return False
        return True

    async def _perform(self, call: Call, member: Member) -> None:
        began = time.monotonic()
        try:
            async with asyncio.timeout(call.overdue_seconds):
                answers = await member.actor.perform.remote(call.jobs, call.seconds)
        except (RayError, TimeoutError) as error:
            overdue = isinstance(error, TimeoutError)
            fate = "does not answer" if overdue else "was lost"
            self._note(f"An island actor {fate}. Its work goes to another.")
            self._schedule.lose(call, overdue=overdue)
            self._crew.drop(member)
        else:
            self._schedule.complete(call, answers, time.monotonic() - began)
            self._crew.rest(member)
