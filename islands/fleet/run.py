"""Runs that settle something before the batch plans them, on one engine for both."""

import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace

from islands.batch.engine import Engine
from islands.batch.from_edits import on_their_trucks
from islands.batch.log import WARNING, Log
from islands.batch.options import RunOptions
from islands.batch.run_loop import STARTED, EngineMaker, plan_batch
from islands.batch.stopping import StopRequest
from islands.files.run.probes import open_probes
from islands.fleet.day import needs_settling, settle
from islands.fleet.other_trips import protect_other_trips
from islands.fleet.prober import Prober
from islands.fleet.probes import Question, T
from islands.fleet.reassign import Reassignment
from islands.model.result import Result
from islands.model.run import Request, Run
from islands.words import count


def plan_day(request: Request, options: RunOptions, make_engine: EngineMaker, log: Log) -> Run:
    protect_other_trips(options.out, options.only_trips)  # The head may see what `submit` cannot.
    if options.deadline and options.deadline <= time.time():
        log.say(
            f"{WARNING} the deadline has passed. Trips without a plan get a quick one, which a "
            "run with a later --until would improve."
        )
    request = on_their_trucks(options.out, request)
    if not needs_settling(request):
        return plan_batch(request, options, make_engine, log)
    with _SharedEngine(make_engine) as engine:
        first = f"{STARTED} the trucks for {count(len(request.batch.trips), 'trip')}."
        settled = _answer(settle(request), options.out, engine, log, first)
        probed = settled.starts.keys() - request.starts.keys()
        if options.seconds:
            options = replace(options, seconds=max(1.0, options.seconds - engine.seconds))
        return plan_batch(settled, options, engine.last_use, log, probed=probed)


def plan_reassignment(
    task: Reassignment,
    options: RunOptions,
    make_engine: EngineMaker,
    log: Log,
    *,
    extra_trips: bool,
) -> Run:
    def question() -> Question[tuple[Request, dict[str, Result]]]:
        yield from task.find_room(extra_trips=extra_trips)
        return (yield from task.request())

    with _SharedEngine(make_engine) as engine:
        request, kept = _answer(question(), options.out, engine, log, "Looking for room.")
        return plan_batch(request, options, engine.last_use, log, kept)


def find_offers(
    task: Reassignment, make_engine: EngineMaker, log: Log, *, extra_trips: bool
) -> None:
    """Nothing is written."""
    with _SharedEngine(make_engine) as engine:
        _answer(task.find_room(extra_trips=extra_trips), None, engine, log, "Looking for room.")


class _SharedEngine(ExitStack):
    """It starts only if it is needed, and then only once."""

    def __init__(self, make_engine: EngineMaker) -> None:
        super().__init__()
        self._make = make_engine
        self._engine: Engine | None = None
        self._since: float | None = None

    @property
    def seconds(self) -> float:
        return 0.0 if self._since is None else time.monotonic() - self._since

    def get(self) -> Engine:
        if self._engine is None:
            self._engine, self._since = self.enter_context(self._make()), time.monotonic()
        return self._engine

    @contextmanager
    def last_use(self) -> Iterator[Engine]:
        """Its workers are not kept while the pages are drawn."""
        with self:
            yield self.get()


def _answer(
    question: Question[T], out: str | None, engine: _SharedEngine, log: Log, first_words: str
) -> T:
    with StopRequest() as stop, ExitStack() as stack:

        def listening() -> Engine:
            running = engine.get()
            stop.listen()
            return running

        store = stack.enter_context(open_probes(out, log.say)) if out else None
        log.say(first_words)
        return Prober(listening, store, stop, log).answer(question)
