"""The real dispatcher on a simulated clock, with recorded epochs, given costs and a network delay.

The coordinator and the driver each do one thing at a time.
"""

import heapq
import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any, cast

from islands.batch.dispatch import Call, Dispatcher
from islands.batch.messages import Answer, Checkpoint, Outcome, Pickled, Task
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
    def __init__(self, cores: int, traces: Iterator[Trace], costs: Costs) -> None:
        self.cores = self.idle = cores
        self.traces, self.costs = traces, costs
        self.dispatcher = Dispatcher()
        self.dispatcher.workers = cores
        self.events: list[tuple[float, int, Callable[[], None]]] = []
        self.numbers = itertools.count()
        self.now = self.searched = 0.0
        self.at(0, self.give_news)

    def busy(self) -> float:
        """The part of the cores' time that goes into searching, while there are trips enough."""
        while self.now < END_SECONDS:
            self.next_event()
        return self.searched / (self.cores * (END_SECONDS - WARM_SECONDS))

    def first_end(self) -> float:
        """When the coordinator has the first trip's outcome."""
        while not self.dispatcher.ended:
            self.next_event()
        return self.now

    def next_event(self) -> None:
        due, _, event = heapq.heappop(self.events)
        self.now = max(self.now, due)
        event()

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


def most_cores(traces: list[Trace], costs: Costs) -> int:
    """That an endless supply of such trips keeps 90% busy."""

    def keeps_up(cores: int) -> bool:
        return Simulation(cores, itertools.cycle(traces), costs).busy() >= 0.9

    low, high = 2, 4096
    while high > 1.05 * low + 1:
        middle = round((low * high) ** 0.5)
        low, high = (middle, high) if keeps_up(middle) else (low, middle)
    return low


def speed_up(trace: Trace, cores: int, costs: Costs) -> float:
    """Of one trip that has the cluster to itself, against its epochs one after the other."""
    return sum(map(sum, trace)) / Simulation(cores, iter([trace]), costs).first_end()
