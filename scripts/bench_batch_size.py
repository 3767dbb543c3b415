"""`islands solve` on copies of a folder's trips: time and the driver's memory.

python scripts/bench_batch_size.py FOLDER_OF_TRIPS [--copies 1 10] [--keep FOLDER] [SOLVE'S OPTIONS]
"""

import argparse
import re
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from timed_runs import read_request

from islands.files.order_table import order_table
from islands.files.tables import csv_bytes

# The driver's own peak, without that of Ray's processes, which are its children.
_SOLVE = (
    "import atexit, cluster.cli; "
    "atexit.register(lambda: print(open('/proc/self/status').read())); cluster.cli.main()"
)


def timed_solve(place: Path, options: list[str]) -> tuple[float, float]:
    """Plan the boxes.csv in `place`. Return the seconds and the driver's peak in MB."""
    command = ["solve", f"{place}/boxes.csv", f"--out={place}/run", *options]
    began = time.perf_counter()
    done = subprocess.run([sys.executable, "-c", _SOLVE, *command], capture_output=True, text=True)
    seconds = time.perf_counter() - began
    (place / "solve.log").write_text(done.stderr, encoding="utf-8")
    if done.returncode not in (0, 3):
        sys.exit(done.stderr)
    return seconds, int(re.findall(r"VmHWM:\s+(\d+)", done.stdout)[0]) / 1000


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--copies", type=int, nargs="+", default=[1, 10])
    parser.add_argument("--keep", type=Path, help="a new folder for the order lists, runs and logs")
    args, options = parser.parse_known_args()
    trips = read_request(args.folder, slice(None)).batch.trips
    with tempfile.TemporaryDirectory() as temp:
        for copies in args.copies:
            place = Path(args.keep or temp, f"copies-{copies}")
            place.mkdir(parents=True)
            day = [replace(t, name=f"{t.name}-{n}") for n in range(copies) for t in trips]
            (place / "boxes.csv").write_bytes(csv_bytes(order_table(day)))
            seconds, peak_mb = timed_solve(place, [f"--config={args.folder}/depot.toml", *options])
            print(
                f"{len(day):,} trips: {seconds:.1f} s, {seconds / len(day):.2f} s a trip, "
                f"driver {peak_mb:.0f} MB",
                flush=True,
            )


if __name__ == "__main__":
    main()
