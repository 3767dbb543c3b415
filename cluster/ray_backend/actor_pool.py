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


def on_this_node() -> NodeAffinitySchedulingStrategy:
    return NodeAffinitySchedulingStrategy(ray.get_runtime_context().get_node_id(), soft=False)


def last_line(error: BaseException) -> str:
    """The cause at the end of one of Ray's long messages."""
    return (str(error).strip().splitlines() or [type(error).__name__])[-1].strip()


@dataclass(eq=False)
class Member:
    actor: Any
    reserve: bool
    node: str | None = None
    ready: bool = False
    leaving: bool = False
    starting: "asyncio.Task[None] | None" = None


class Crew:
    def __init__(self, on_ready: Callable[[], None], note: Callable[[str], None]) -> None:
        self.idle: list[Member] = []
        self.ready = 0
        self.fatal: str | None = None
        """Why no actor can start, once that is certain."""
        self._members: set[Member] = set()
        self._on_ready, self._note = on_ready, note
        self._actor_class = ray.remote(IslandActor)
        self._home = ray.get_runtime_context().get_node_id()
        self._handle = ray.get_runtime_context().current_actor
        self._last_staffed = time.monotonic()
        self._failures = self._reserve_failures = 0

    def resize(self, wanted: int) -> None:
        regular = [one for one in self._members if not (one.reserve or one.leaving)]
        for _ in range(wanted - len(regular)):
            self._hire(reserve=False)
        if len(regular) > wanted:
            for member in self._least_needed(regular)[: len(regular) - wanted]:
                self._let_go(member)
        self._keep_reserve(regular if wanted else None)

    def rest(self, member: Member) -> None:
        """Take back a member whose call has ended well."""
        if member.leaving:
            self.drop(member)
        else:
            self.idle.append(member)

    def drop(self, member: Member) -> None:
        if member in self._members:
            self._members.remove(member)
            self.ready -= member.ready
            if member in self.idle:
                self.idle.remove(member)
            ray.kill(member.actor)

    def _least_needed(self, members: list[Member]) -> list[Member]:
        """Those without a place, then node by node, so that the autoscaler gets empty nodes."""
        load = Counter(one.node for one in members)
        return sorted(
            members,
            key=lambda one: (
                one.node is not None,
                one.node == self._home,
                load[one.node],
                one.node or "",
                one.ready,
            ),
        )

    def _let_go(self, member: Member) -> None:
        member.leaving = True
        if not member.ready or member in self.idle:
            self.drop(member)

    def _keep_reserve(self, regular: list[Member] | None) -> None:
        """`regular` is None when there is no work."""
        reserve = next((one for one in self._members if one.reserve), None)
        if regular is None or any(one.ready for one in regular):
            self._last_staffed = time.monotonic()
            if reserve:
                self._let_go(reserve)
            return
        coming = not self._failures and any(one.node for one in regular)
        waited = time.monotonic() - self._last_staffed
        if not (reserve or coming) and waited > RESERVE_AFTER_SECONDS:
            self._note("The cluster has no CPU to give. Planning on this node until it has.")
            self._hire(reserve=True)

    def _hire(self, *, reserve: bool) -> None:
        place = {"num_cpus": 0, "scheduling_strategy": on_this_node()} if reserve else {}
        member = Member(self._actor_class.options(**({"num_cpus": 1} | place)).remote(), reserve)
        self._members.add(member)
        member.starting = asyncio.create_task(self._start(member))

    async def _start(self, member: Member) -> None:
        try:
            async with asyncio.timeout(_WARM_UP_SECONDS if member.reserve else None):
                member.node = await member.actor.node.remote()
            async with asyncio.timeout(_WARM_UP_SECONDS):
                await member.actor.warm_up.remote(self._handle)
        except (RayError, TimeoutError) as error:
            if member in self._members:
                self._count_failure(member, last_line(error))
                self.drop(member)
            return
        if member in self._members:
            member.ready = True
            self.ready += 1
            self._failures = self._reserve_failures = 0
            self.idle.append(member)
            self._on_ready()

    def _count_failure(self, member: Member, cause: str) -> None:
        if not self._failures:
            self._note(f"An island actor could not start: {cause}")
        self._failures += 1
        self._reserve_failures += member.reserve
        if self._reserve_failures >= _MOST_RESERVE_FAILURES:
            self.fatal = cause
