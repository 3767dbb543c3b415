"""Time the pages of a batch, and measure their size on disk and the memory that they take.

    python scripts/bench_pages.py FOLDER    # with boxes.csv and, if there is one, depot.toml

The trips are first planned briefly, in another process, which is not counted. Their histories are
repeated up to the most rows that a run keeps, so that the charts are as large as they get.
"""

import argparse
import resource
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from itertools import cycle, islice
from pathlib import Path

from islands.files.orders import read_batch
from islands.files.run.pages import write_pages
from islands.files.settings import read_settings
from islands.model.result import MAX_HISTORY_ROWS, Result
from islands.model.settings import Settings
from islands.model.trip import Trip
from islands.report import pages


def plan(trip: Trip, settings: Settings) -> Result:
    from islands.search.solve import solve  # Here, to keep Numba out of the measured process.

    result = solve(trip, settings)
    return replace(result, history=tuple(islice(cycle(result.history), MAX_HISTORY_ROWS)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--evaluations", type=int, default=5_000)
    arguments = parser.parse_args()
    depot = arguments.folder / "depot.toml"
    settings = read_settings(depot if depot.exists() else None).with_search(
        evaluations=arguments.evaluations
    )
    batch = read_batch([str(arguments.folder / "boxes.csv")], settings)
    with ProcessPoolExecutor(1) as pool:
        results = {one.trip: one for one in pool.map(partial(plan, settings=settings), batch.trips)}

    with tempfile.TemporaryDirectory() as folder:
        started, cpu_started = time.perf_counter(), time.process_time()
        write_pages(folder, pages(batch, settings, results), print)
        seconds, cpu_seconds = time.perf_counter() - started, time.process_time() - cpu_started
        sizes = [path.stat().st_size for path in Path(folder).rglob("*") if path.is_file()]
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6
    print(f"{len(results):,} trips in {seconds:.1f} s ({cpu_seconds:.1f} s of CPU)")
    print(f"{len(sizes):,} files, {sum(sizes) / 1e6:.1f} MB; peak memory {peak_mb:.0f} MB")


if __name__ == "__main__":
    main()
