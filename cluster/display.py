"""What the user sees of a run: a bar on a terminal, plain lines in a log, and a summary."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn
from rich.table import Column

from cluster.status import Status, counted
from cluster.times import duration_text
from islands.files import storage
from islands.model.run import Run

_MOST_LISTED = 10


class Log:
    """Lines on standard error: often at first, then once a minute."""

    def __init__(self) -> None:
        self._began = self._shown = time.monotonic()

    def say(self, message: str) -> None:
        with suppress(BrokenPipeError):  # A reader that has gone is no reason to lose the plans.
            print(f"{time.strftime('%H:%M:%S')} {message}", file=sys.stderr, flush=True)

    def show(self, status: Status) -> None:
        now = time.monotonic()
        if now - self._shown >= (10 if now - self._began < 120 else 60):
            self._shown = now
            self.say(str(status))


class _Bar(Log):
    def __init__(self, progress: Progress) -> None:
        self._progress = progress
        self._task = progress.add_task("", total=1.0)

    def say(self, message: str) -> None:
        self._progress.console.print(message, markup=False, highlight=False, soft_wrap=True)

    def show(self, status: Status) -> None:
        words = f"{status.complete:,}/{status.trips:,} trips loaded in full"
        words += f", {counted(status.workers, 'worker')}"
        if status.seconds_left is not None:
            words += f", {duration_text(status.seconds_left)} left"
        self._progress.update(self._task, completed=status.progress, description=words)


@contextmanager
def display() -> Iterator[Log]:
    if not sys.stderr.isatty():
        yield Log()
        return
    words = TextColumn("{task.description}", table_column=Column(no_wrap=True))
    with Progress(
        BarColumn(20),
        TaskProgressColumn(),
        words,
        console=Console(stderr=True),
        transient=True,
        refresh_per_second=4,
        redirect_stdout=False,
        redirect_stderr=False,
    ) as progress:
        yield _Bar(progress)


def summary(run: Run, folder: str, *, pages: bool) -> str:
    results = list(run.results.values())
    partial = [result for result in results if result.left_behind]
    trips = counted(len(results) + len(run.batch.refused), "trip")
    lines = [f"{len(results) - len(partial):,} of {trips} loaded in full."]
    if results:
        mean = sum(result.penalty for result in results) / len(results)
        lines[0] += f" Mean penalty {mean:,.0f}."
    attention = [
        f"  {result.trip}: {counted(len(result.left_behind), 'box')} left behind "
        f"({'; '.join(dict.fromkeys(left.reason for left in result.left_behind))})"
        for result in partial
    ]
    attention += [
        f"  {refusal.trip}: refused: {reason}"
        for refusal in run.batch.refused
        for reason in refusal.reasons
    ]
    lines += attention[:_MOST_LISTED]
    if len(attention) > _MOST_LISTED:
        more = len(attention) - _MOST_LISTED
        lines.append(f"  and {more:,} more; see summary.csv and left_behind.csv")
    lines.append(f"Plans: {storage.join(folder, 'placements.csv')}")
    if pages:
        lines.append(f"Load sheets: {storage.join(folder, 'index.html')}")
    return "\n".join(lines)
