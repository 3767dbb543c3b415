"""Running probes on an engine. Their results are stored, so a killed run need not repeat them."""

import time
from collections import deque
from collections.abc import Callable
from dataclasses import replace

from islands.batch.engine import Engine
from islands.batch.log import Log
from islands.batch.messages import Failure, Inputs, News, Task
from islands.batch.stopping import StopRequest
from islands.errors import IslandsError
from islands.files.run.digest import trip_digests
from islands.files.run.probes import ProbeStore
from islands.fleet.probes import Question, T
from islands.model.result import Result
from islands.model.run import Request
from islands.model.trip import Batch
from islands.words import count

_SAY_SECONDS = 15.0


class Prober:
    def __init__(
        self, engine: Callable[[], Engine], store: ProbeStore | None, stop: StopRequest, log: Log
    ) -> None:
        self._engine, self._store, self._stop, self._log = engine, store, stop, log
        self._news = News()
        self._made, self._said = 0, time.monotonic()

    def answer(self, question: Question[T]) -> T:
        try:
            probes = next(question)
            while True:
                probes = question.send(self._results(probes))
        except StopIteration as end:
            answer: T = end.value
            return answer

    def _results(self, probes: list[Inputs]) -> list[Result | None]:
        digests = list(map(_digest, probes))
        results: dict[str, Result | None] = {}
        tasks: deque[Task] = deque()
        for digest, inputs in dict(zip(digests, probes, strict=True)).items():
            if self._store and (stored := self._store.get(digest, inputs.trip)):
                results[digest] = stored
            else:  # One trip can have many probes under way, so they go by their digests.
                tasks.append(replace(Task.of(inputs), trip=digest))
        wanted = len(results) + len(tasks)
        while len(results) < wanted:
            results |= self._exchange(tasks)
        return [results[digest] for digest in digests]

    def _exchange(self, waiting: deque[Task]) -> dict[str, Result | None]:
        engine = self._engine()
        if self._stop.made:
            again = "; the same command resumes the run" if self._store else ""
            raise IslandsError(f"stopped before it was settled what goes on which trailer{again}")
        tasks = [waiting.popleft() for _ in range(min(self._news.room, len(waiting)))]
        self._news = engine.exchange(tasks, sum(task.islands for task in waiting))
        for note in self._news.notes:
            self._log.say(note)
        results: dict[str, Result | None] = {}
        for digest, end in self._news.ended.items():
            results[digest] = result = None if isinstance(end, Failure) else end.result.open()
            if self._store and result:
                self._store.put(digest, result)
        self._made += len(results)
        if time.monotonic() - self._said > _SAY_SECONDS:
            self._said = time.monotonic()
            self._log.say(f"Still finding out what fits: {count(self._made, 'load')} tried.")
        return results


def _digest(inputs: Inputs) -> str:
    trip, settings, start, _ = inputs
    request = Request(batch=Batch(trips=(trip,)), settings=settings, starts={trip.name: start})
    return trip_digests(request)[trip.name]
