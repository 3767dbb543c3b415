"""A worker's side of a call."""

import time

from islands.batch.dispatch import Answer, Job
from islands.batch.messages import Error, Outcome, Sealed, State, Turn
from islands.search.finish import conclude
from islands.search.island import run_epoch


def perform(jobs: list[Job], seconds: float) -> list[Answer]:
    """Answer the first job, and as many more as there is time for."""
    end = time.monotonic() + seconds
    answers: list[Answer] = []
    for job in jobs:
        try:
            answers.append(_take_turn(job, end) if isinstance(job, Turn) else run_epoch(job))
        except Exception as error:  # One trip's fault must not stop the others.
            answers.append(Error.of(error))
        if time.monotonic() >= end:
            break
    return answers


def _take_turn(turn: Turn, end: float) -> State | Outcome:
    ticket, task = turn.ticket, turn.ticket.task.open()
    archipelago, reports = ticket.state.search.open() if ticket.state else (task.begin(), [])
    while not (archipelago.done or archipelago.seconds >= ticket.most_seconds):
        if not turn.searching:
            return State.of(archipelago, reports)
        epochs = archipelago.epochs()
        for epoch in epochs[len(reports) :]:
            reports.append(run_epoch(epoch))
            if len(reports) < len(epochs) and time.monotonic() >= end:
                return State.of(archipelago, reports)
        archipelago.advance(reports)
        reports.clear()
        if time.monotonic() >= end and not archipelago.done:
            return State.of(archipelago)
    result = conclude(task.trip, task.settings, archipelago, task.start)
    return Outcome(ticket.trip, Sealed(result), archipelago.perfect)
