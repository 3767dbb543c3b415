"""What the benchmarks of batches and clusters share."""

import tempfile
import time
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from islands.batch.engine import Engine
from islands.batch.log import Log
from islands.batch.options import RunOptions
from islands.batch.run_loop import plan_batch
from islands.files.orders import read_trips
from islands.files.settings import read_settings
from islands.model.run import Request, Run
from islands.model.trip import Batch


class Silent(Log):
    def say(self, message: str) -> None:
        pass


def read_request(folder: Path, trips: slice, **search: Any) -> Request:
    """Some of the trips in a folder with boxes.csv and depot.toml."""
    settings = read_settings(folder / "depot.toml").with_search(**search)
    chosen = read_trips(folder / "boxes.csv", settings)[trips]
    return Request(batch=Batch(trips=tuple(chosen)), settings=settings)


def await_workers(engine: Engine, workers: int) -> None:
    while engine.exchange([], workers).workers < workers:
        pass


def timed_run(request: Request, engine: Engine) -> tuple[Run, float]:
    """A whole run on an engine that has started already, and its seconds on the clock."""
    with tempfile.TemporaryDirectory() as out:
        began = time.perf_counter()
        options = RunOptions(out=out, report=False)
        run = plan_batch(request, options, lambda: nullcontext(engine), Silent())
        return run, time.perf_counter() - began
