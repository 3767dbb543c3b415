"""Two cores on Ray against one core in process, start-up aside, for a batch and for a hard trip.

python scripts/bench_scaling.py FOLDER_OF_TRIPS
"""

import argparse
import os
import re
import threading
import time
from contextlib import suppress
from pathlib import Path

from timed_runs import Silent, await_workers, read_request, timed_run

from cluster.ray_backend.connect import on_ray
from islands.batch.engine import in_process
from islands.model.run import Run


def searched_seconds(run: Run) -> float:
    return sum(result.search_seconds for result in run.results.values())


def parent(pid: int) -> int:
    return int(re.findall(r"PPid:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())[0])


def watch_actors(peaks_mb: list[float]) -> None:
    """Keep noting the peak memory of the island actors of the Ray that this process started."""
    while True:
        time.sleep(2)
        for folder in Path("/proc").glob("[0-9]*"):
            with suppress(OSError):
                status = (folder / "status").read_text()
                if "ray::IslandAct" in status and parent(parent(int(folder.name))) == os.getpid():
                    peaks_mb += [int(kb) / 1000 for kb in re.findall(r"VmHWM:\s+(\d+)", status)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--trips", type=int, default=24)
    parser.add_argument("--hard-evaluations", type=int)
    args = parser.parse_args()
    cases = {
        f"{args.trips} trips, default": read_request(args.folder, slice(args.trips)),
        "1 trip, hard": read_request(
            args.folder, slice(1), preset="hard", evaluations=args.hard_evaluations
        ),
    }
    with in_process(Silent()) as engine:
        alone = {name: timed_run(request, engine) for name, request in cases.items()}
    peaks = [0.0]
    with on_ray(None, 2, Silent()) as engine:
        threading.Thread(target=watch_actors, args=(peaks,), daemon=True).start()
        for name, request in cases.items():
            await_workers(engine, 2)
            (run, seconds), (first, first_seconds) = timed_run(request, engine), alone[name]
            same = all(run.results[trip].plan == one.plan for trip, one in first.results.items())
            print(
                f"{name}: {first_seconds:.1f} s in process, {seconds:.1f} s on Ray, "
                f"{first_seconds / seconds:.2f} times as fast; cores searching: "
                f"{searched_seconds(first) / first_seconds:.2f} and "
                f"{searched_seconds(run) / seconds:.2f}; {'same' if same else 'DIFFERENT'} plans"
            )
    print(f"An island actor's peak memory: {max(peaks):.0f} MB")


if __name__ == "__main__":
    main()
