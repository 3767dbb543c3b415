"""What the user sees of a run: a bar on a terminal, and a summary."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn
from rich.table import Column

from islands.batch.log import Log
from islands.batch.status import Status
from islands.files import storage
from islands.model.run import Run
from islands.words import count, duration_text

_MOST_LISTED = 10


class _Bar(Log):
    def __init__(self, progress: Progress) -> None:
        self._progress = progress
        self._task = progress.add_task("", total=1.0)

    def say(self, message: str) -> None:
        self._progress.console.print(message, markup=False, highlight=False, soft_wrap=True)

    def show(self, status: Status) -> None:
        words = f"{status.complete:,}/{status.trips:,} trips loaded in full"
        words += f", {count(status.workers, 'worker')}"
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
    trips = count(len(results) + len(run.batch.refused), "trip")
    lines = [f"{len(results) - len(partial):,} of {trips} loaded in full."]
    if results:
        mean = sum(result.penalty for result in results) / len(results)
        lines[0] += f" Mean penalty {mean:,.0f}."
    attention = [
        f"  {result.trip}: {count(len(result.left_behind), 'box')} left behind "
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
