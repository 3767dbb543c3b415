"""A run from start to end: hand out the agenda's tickets, and store what comes back."""

import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import asdict

from islands.batch.checkpoint import decode_checkpoint, encode_checkpoint
from islands.batch.evaluation_budget import Agenda
from islands.batch.log import Log
from islands.batch.messages import Engine, Failure, News, State
from islands.batch.options import RunOptions
from islands.batch.publish import publish
from islands.batch.status import RunState, Status
from islands.batch.stopping import StopRequest
from islands.batch.time_budget import TimedAgenda
from islands.errors import IslandsError
from islands.files.run.write import RunStore, open_store
from islands.model.run import Request, Run
from islands.words import count, duration_text

STARTED = "Planning"
"""How the first line begins that a run logs once it has its folder."""
CHECKPOINT_SECONDS = 20.0
_STATUS_SECONDS = 3.0
_SHOW_SECONDS = 0.25
_TABLES_SECONDS = 600.0

EngineMaker = Callable[[], AbstractContextManager[Engine]]


@contextmanager
def in_process(log: Log) -> Iterator[Engine]:
    from islands.batch.in_process import InProcess

    yield InProcess(log.say)


def plan_batch(request: Request, options: RunOptions, make_engine: EngineMaker, log: Log) -> Run:
    with StopRequest() as stop, open_store(options.out, request, log.say) as store:
        driver = _Driver(store, _agenda(store, request, options), options, log)
        try:
            driver.announce()
            if not driver.agenda.done(time.time()):
                with make_engine() as engine:
                    stop.listen()
                    driver.search(engine, stop)
        except IslandsError:
            with suppress(IslandsError):
                driver.finish("failed")
            raise
        stopped = stop.made and not driver.agenda.done(time.time())
        return driver.finish("stopped" if stopped else "finished")


def _agenda(store: RunStore, request: Request, options: RunOptions) -> Agenda:
    records = store.records()
    checkpoints = {
        trip: checkpoint
        for trip, content in store.checkpoints()
        if (checkpoint := decode_checkpoint(content))
    }
    if options.limit_text is None:
        return Agenda(request, records, checkpoints)
    earlier = store.previous.get("state"), store.previous.get("time_limit")
    settled = frozenset(records if earlier == ("finished", options.limit_text) else ())
    limit = options.time_limit(sum(len(trip.boxes) for trip in request.batch.trips))
    return TimedAgenda(request, records, checkpoints, limit, settled)


class _Every:
    """True once in so many seconds."""

    def __init__(self, seconds: float) -> None:
        self._seconds, self._last = seconds, time.monotonic()

    def __call__(self) -> bool:
        due = time.monotonic() - self._last >= self._seconds
        if due:
            self._last = time.monotonic()
        return due


class _Driver:
    def __init__(self, store: RunStore, agenda: Agenda, options: RunOptions, log: Log) -> None:
        self.agenda = agenda
        self._store, self._options, self._log = store, options, log
        self._news = News()
        self._states: dict[str, State] = {}
        """Of searches under way: the latest, and in `_unsaved` whether a checkpoint lacks it."""
        self._unsaved: set[str] = set()
        self._working_since: tuple[float, float] | None = None
        """The time and the progress when the first worker was ready."""

    def announce(self) -> None:
        batch, options = self.agenda.request.batch, self._options
        boxes = count(sum(len(trip.boxes) for trip in batch.trips), "box")
        words = f"{STARTED} {count(len(batch.trips), 'trip')} with {boxes}"
        if options.seconds:
            words += f" for {duration_text(options.seconds)}"
        if options.deadline:
            until = time.strftime("%a %H:%M %Z", time.localtime(options.deadline))
            words += f" until {until}, which is in {duration_text(options.deadline - time.time())}"
        self._log.say(f"{words}.")
        if kept := len(batch.trips) - len(self.agenda.unsettled):
            self._log.say(f"Keeping {count(kept, 'finished trip')} from the run before.")
        if batch.refused:
            self._log.say(f"Refusing {count(len(batch.refused), 'trip')} for faulty input.")
        self._store.put_status(asdict(self._status("running")))

    def search(self, engine: Engine, stop: StopRequest) -> None:
        agenda, timed = self.agenda, isinstance(self.agenda, TimedAgenda)
        checkpoint_due, status_due = _Every(CHECKPOINT_SECONDS), _Every(_STATUS_SECONDS)
        show_due, tables_due = _Every(_SHOW_SECONDS), _Every(0)
        while not (stop.made or agenda.done(time.time())):
            tickets = agenda.issue(self._news, time.time())
            for ticket in tickets:
                if ticket.state:
                    self._states[ticket.trip] = ticket.state
            self._take(engine.exchange(tickets, agenda.islands_to_come))
            if checkpoint_due():
                self._save_searches(last=False)
            if show_due():
                status = self._status("running")
                self._log.show(status)
                if status_due():
                    self._store.put_status(asdict(status))
                if timed and self._worth_early_tables(status) and tables_due():
                    tables_due = _Every(_TABLES_SECONDS)
                    self._publish(set(agenda.unsettled), report=False)
                    self._log.say("Every trip has a plan, and the tables hold the best so far.")
        if stop.made:
            self._log.say("Stopping, with the best plans so far. The same command resumes the run.")
        if agenda.under_way:
            self._take(engine.halt())

    def finish(self, state: RunState) -> Run:
        agenda = self.agenda
        self._save_searches(last=True)
        unfinished = {*agenda.failed, *(() if state == "finished" else agenda.unsettled)}
        if self._options.report and len(agenda.records) > 100:
            self._log.say("Drawing the pages.")
        run = self._publish(unfinished, report=self._options.report)
        self._store.put_status(asdict(self._status(state)))
        if state == "finished":
            self._store.tidy()
        self._store.describe(
            state=state, time_limit=self._options.limit_text, failed_trips=agenda.failed
        )
        return run

    def _take(self, news: News) -> None:
        self._news = news
        if news.workers and self._working_since is None:
            self._working_since = time.time(), self.agenda.progress(news, time.time())
        for note in news.notes:
            self._log.say(note)
        for end in news.ended:
            if isinstance(end, Failure):
                self.agenda.give_up(end)
                if end.trip in self.agenda.failed:
                    self._log.say(f"Giving up on trip {end.trip}: {end.reason}")
            else:
                self._store.put_record(self.agenda.accept(end))
            self._store.drop_checkpoint(end.trip)
            self._states.pop(end.trip, None)
            self._unsaved.discard(end.trip)
        self._states |= news.states
        self._unsaved.update(news.states)

    def _save_searches(self, *, last: bool) -> None:
        for trip in self._unsaved:
            checkpoint = self.agenda.checkpoint(trip, self._states[trip])
            self._store.put_checkpoint(trip, encode_checkpoint(checkpoint))
        for trip in self.agenda.unsettled if last else self._unsaved:
            if record := self.agenda.best_so_far(trip, self._states.get(trip), last=last):
                self._store.put_record(record)
        self._unsaved.clear()

    def _worth_early_tables(self, status: Status) -> bool:
        all_planned = status.planned + len(self.agenda.failed) >= status.trips
        return all_planned and (status.seconds_left or 0) > 10

    def _publish(self, unfinished: set[str], *, report: bool) -> Run:
        agenda = self.agenda
        return publish(
            self._store,
            agenda.request,
            agenda.records,
            agenda.failed,
            unfinished=unfinished,
            report=report,
        )

    def _status(self, state: RunState) -> Status:
        agenda, now = self.agenda, time.time()
        results = [record.result for record in agenda.records.values()]
        trips = len(agenda.request.batch.trips)
        progress = 1.0 if state == "finished" else agenda.progress(self._news, now)
        seconds_left = None
        # The first moments of a budget say nothing of its speed, and would promise days.
        telling = 0 if isinstance(agenda, TimedAgenda) else 0.005
        if self._working_since and progress > self._working_since[1] + telling:
            began, begun = self._working_since
            seconds_left = (now - began) / (progress - begun) * (1 - progress)
        running = state == "running"
        return Status(
            state=state,
            trips=trips,
            planned=len(results),
            complete=sum(not result.left_behind for result in results),
            done=trips - (0 if state == "finished" else len(agenda.unsettled)),
            evaluations=agenda.evaluations(self._news if running else None),
            workers=self._news.workers if running else 0,
            progress=progress,
            seconds_left=seconds_left if running else None,
            updated=now,
            job=self._options.job,
        )
