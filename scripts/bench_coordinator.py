"""How many cores one coordinator keeps 90% busy.

python scripts/bench_coordinator.py FOLDER_OF_TRIPS

The CPU time of the coordinator and of the driver is measured on real Ray. Then the real dispatcher
runs on a simulated clock, with those costs, the recorded epochs of real searches and a network
delay. The coordinator and the driver each do one thing at a time.
"""

import argparse
import heapq
import itertools
import time
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, cast

from timed_runs import await_workers, read_request, timed_run

from cluster.ray_backend.connect import local_ray
from islands.batch.dispatch import Call, Dispatcher
from islands.batch.messages import Answer, Checkpoint, Inputs, News, Outcome, Pickled, Task
from islands.model.run import Request
from islands.search.island import run_epoch

NETWORK_SECONDS = 0.001
"""Each way, with Ray's own share."""
WARM_SECONDS, END_SECONDS = 15.0, 45.0

Trace = list[list[float]]
"""The seconds of each epoch of each round of a search."""


@dataclass(frozen=True)
class Costs:
    """CPU-seconds: the coordinator's for each kind of step, and the driver's for a trip."""

    rounds: float
    epoch: float
    trip: float


def coordinator_seconds_per_step(request: Request, *, always_split: bool) -> float:
    import ray

    from cluster.ray_backend.coordinator import Coordinator
    from cluster.ray_backend.engine import RayEngine

    class Measured(Coordinator):
        def __init__(self, max_workers: int | None) -> None:
            super().__init__(max_workers, always_split=always_split)
            self.steps = 0

        async def _perform(self, call: Call, actor: Any) -> None:
            self.steps += sum(not always_split or step.epoch is not None for step in call.steps)
            await super()._perform(call, actor)

        async def reading(self) -> tuple[float, int]:
            return time.process_time(), self.steps

    def read() -> Any:
        return ray.get(engine.coordinator.reading.remote())

    with closing(RayEngine(2, print, Measured)) as engine:
        await_workers(engine, 2)
        # What it spends without any step does not grow with the cluster, and is taken off.
        (idle_from, _), began = read(), time.perf_counter()
        while time.perf_counter() < began + 4:
            engine.exchange([], 2)
        cpu_from, _ = read()
        idle_rate = (cpu_from - idle_from) / (time.perf_counter() - began)
        _, seconds = timed_run(request, engine)
        cpu_to, steps = read()
    return float((cpu_to - cpu_from - idle_rate * seconds) / steps)


def driver_seconds_per_trip(request: Request) -> float:
    """With all its threads, from the first task to the last result."""
    from cluster.ray_backend.engine import RayEngine

    readings = []

    class Measured(RayEngine):
        def exchange(self, tasks: list[Task], islands_to_come: int) -> News:
            readings.append(time.process_time())
            return super().exchange(tasks, islands_to_come)

    with closing(Measured(2, print)) as engine:
        await_workers(engine, 2)
        readings.clear()
        timed_run(request, engine)
    return (readings[-1] - readings[0]) / len(request.batch.trips)


def record(task: Task) -> Trace:
    archipelago, trace = task.begin(), []
    while not archipelago.done:
        reports = [run_epoch(epoch) for epoch in archipelago.epochs()]
        trace.append([report.seconds for report in reports])
        archipelago.advance(reports)
    return trace


class Replay:
    """Stands in for an archipelago. An epoch, and its report, is just its seconds."""

    evaluations, seconds, pace = 0, 0.0, None

    def __init__(self, trace: Trace) -> None:
        self.rounds = list(trace)

    @property
    def done(self) -> bool:
        return not self.rounds

    def epochs(self) -> list[float]:
        return self.rounds[0]

    def advance(self, reports: object) -> None:
        del self.rounds[0]


def replay(call: Call) -> tuple[list[Answer], float]:
    """As `perform` would answer, and the seconds that it would search."""
    answers: list[Any] = []
    spent = 0.0
    for work in call.work:
        if isinstance(work, Task):
            search: Any = work.checkpoint.archipelago if work.checkpoint else work.inputs.open()
            searching = not (call.splitting and work.can_split)
            while searching and not search.done and spent < call.seconds:
                spent += sum(search.rounds.pop(0))
            over = Outcome(Pickled(search), perfect=False)
            answers.append(over if search.done else Checkpoint.of(0, search))
        else:
            spent += cast(float, work)
            answers.append(work)
        if spent >= call.seconds:
            break
    return answers, spent


class Simulation:
    def __init__(
        self, cores: int, traces: Iterator[Trace], costs: Costs, *, always_split: bool
    ) -> None:
        self.cores = self.idle = cores
        self.traces, self.costs = traces, costs
        self.dispatcher = Dispatcher(always_split=always_split)
        self.dispatcher.workers = cores
        self.events: list[tuple[float, int, Callable[[], None]]] = []
        self.numbers = itertools.count()
        self.now = self.searched = 0.0

    def busy(self) -> float:
        """The part of the cores' time that goes into searching, while there are trips enough."""
        self.at(0, self.give_news)
        while self.now < END_SECONDS:
            due, _, event = heapq.heappop(self.events)
            self.now = max(self.now, due)
            event()
        return self.searched / (self.cores * (END_SECONDS - WARM_SECONDS))

    def at(self, due: float, event: Callable[[], None]) -> None:
        heapq.heappush(self.events, (due, next(self.numbers), event))

    def give_news(self) -> None:
        news = self.dispatcher.news(checkpoints=False)
        driver_seconds = 2 * NETWORK_SECONDS + len(news.ended) * self.costs.trip
        self.at(self.now + driver_seconds, partial(self.take_tasks, news.room))

    def take_tasks(self, count: int) -> None:
        from cluster.ray_backend.coordinator import NEWS_SECONDS

        for trace in itertools.islice(self.traces, count):
            inputs: Any = Pickled(Replay(trace))
            islands = max(map(len, trace))
            self.dispatcher.add(Task(str(next(self.numbers)), islands, inputs))
        self.dispatch()
        self.at(self.now + NEWS_SECONDS, self.give_news)

    def dispatch(self) -> None:
        for call in self.dispatcher.assign(self.idle):
            self.idle -= 1
            for step in call.steps:
                self.now += self.costs.rounds if step.epoch is None else self.costs.epoch
            answers, seconds = replay(call)
            start = self.now + NETWORK_SECONDS
            self.searched += max(0, min(start + seconds, END_SECONDS) - max(start, WARM_SECONDS))
            back = start + seconds + NETWORK_SECONDS
            self.at(back, partial(self.complete, call, answers, seconds))

    def complete(self, call: Call, answers: list[Answer], seconds: float) -> None:
        self.dispatcher.complete(call, answers, seconds)
        self.idle += 1
        self.dispatch()


def most_cores(traces: list[Trace], costs: Costs, *, always_split: bool) -> int:
    def keeps_up(cores: int) -> bool:
        return (
            Simulation(cores, itertools.cycle(traces), costs, always_split=always_split).busy()
            >= 0.9
        )

    low, high = 2, 4096
    while high > 1.05 * low + 1:
        middle = round((low * high) ** 0.5)
        low, high = (middle, high) if keeps_up(middle) else (low, middle)
    return low


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--trips", type=int, default=10)
    args = parser.parse_args()
    request = read_request(args.folder, slice(args.trips))
    with local_ray(2):
        costs = Costs(
            rounds=coordinator_seconds_per_step(request, always_split=False),
            epoch=coordinator_seconds_per_step(request, always_split=True),
            trip=driver_seconds_per_trip(read_request(args.folder, slice(500), evaluations=20_000)),
        )
    tasks = [Task.of(Inputs(trip, request.settings)) for trip in request.batch.trips]
    traces = [trace for task in tasks if (trace := record(task))]
    epochs = [seconds for trace in traces for one_round in trace for seconds in one_round]
    print(f"A trip: {sum(epochs) / len(traces):.2f} s in {len(epochs) / len(traces):.0f} epochs")
    print(f"The coordinator: {costs.rounds * 1000:.2f} ms a step of whole rounds", end=", ")
    print(f"{costs.epoch * 1000:.2f} ms a split epoch")
    print(f"The driver: {costs.trip * 1000:.2f} ms a trip")
    alone = Costs(costs.rounds, costs.epoch, trip=0)
    print("Cores kept 90% busy:")
    print(f"  by the coordinator and the driver: {most_cores(traces, costs, always_split=False):,}")
    print(f"  by the coordinator alone: {most_cores(traces, alone, always_split=False):,}")
    print(f"  if every round were split: {most_cores(traces, costs, always_split=True):,}")


if __name__ == "__main__":
    main()
