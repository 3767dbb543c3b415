"""`islands solve` on a folder's trips, and on ten copies of them: time and the driver's memory.

python scripts/bench_batch_size.py FOLDER_OF_TRIPS [OPTIONS OF SOLVE]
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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("folder", type=Path)
    args, options = parser.parse_known_args()
    trips = read_request(args.folder, slice(None)).batch.trips
    seconds = {}
    for copies in (1, 10):
        with tempfile.TemporaryDirectory() as temp:
            day = (replace(t, name=f"{t.name}-{n}") for n in range(copies) for t in trips)
            Path(temp, "boxes.csv").write_bytes(csv_bytes(order_table(day)))
            files = [f"{temp}/boxes.csv", f"--config={args.folder}/depot.toml", f"--out={temp}/run"]
            began = time.perf_counter()
            done = subprocess.run(
                [sys.executable, "-c", _SOLVE, "solve", *files, *options],
                capture_output=True,
                text=True,
            )
            seconds[copies] = time.perf_counter() - began
        if done.returncode not in (0, 3):
            sys.exit(done.stderr)
        peak_mb = int(re.findall(r"VmHWM:\s+(\d+)", done.stdout)[0]) / 1000
        print(f"{copies * len(trips):,} trips: {seconds[copies]:.1f} s, driver {peak_mb:.0f} MB")
    print(f"Ten times the trips take {seconds[10] / seconds[1]:.1f} times as long.")


if __name__ == "__main__":
    main()
