"""Time the reading of a large order list, and measure its memory.

    python scripts/bench_read.py TRIPS [--times 10]

TRIPS is a folder with boxes.csv and depot.toml. Its trips are repeated under new names, and each
form of the list is read by a fresh process, imports included.
"""

import argparse
import csv
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

_READ = """
import resource, sys
from islands.files.orders import read_batch
from islands.files.settings import read_settings
batch = read_batch([sys.argv[1]], read_settings(sys.argv[2]))
assert not batch.refused, batch.refused[0].reasons
used = resource.getrusage(resource.RUSAGE_SELF)
megabytes = used.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
print(sum(len(trip.boxes) for trip in batch.trips), used.ru_utime + used.ru_stime, megabytes)
"""
# In a process of its own, since a child's peak memory starts from its parent's.
_TO_PARQUET = """
import sys, pyarrow.csv, pyarrow.parquet
pyarrow.parquet.write_table(pyarrow.csv.read_csv(sys.argv[1]), sys.argv[2])
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("trips", type=Path)
    parser.add_argument("--times", type=int, default=10)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for path in _write_forms(options.trips / "boxes.csv", options.times, Path(folder)):
            command = [sys.executable, "-c", _READ, str(path), str(options.trips / "depot.toml")]
            start = time.perf_counter()
            boxes, cpu_seconds, megabytes = map(float, subprocess.check_output(command).split())
            print(
                f"{path.name:14} {boxes:9,.0f} boxes {time.perf_counter() - start:5.1f} s "
                f"{cpu_seconds:5.1f} CPU-s {megabytes:5.0f} MB"
            )


def _write_forms(boxes: Path, times: int, folder: Path) -> list[Path]:
    clean, untidy, parquet = (
        folder / name for name in ("clean.csv", "untidy.csv", "clean.parquet")
    )
    with clean.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(_repeated(boxes, times))
    with untidy.open("w", newline="", encoding="utf-16") as file:
        csv.writer(file, delimiter=";").writerows(_untidy(_repeated(boxes, times)))
    subprocess.run([sys.executable, "-c", _TO_PARQUET, clean, parquet], check=True)
    return [clean, untidy, parquet]


def _repeated(boxes: Path, times: int) -> Iterator[list[str]]:
    for copy in range(times):
        with boxes.open(newline="", encoding="utf-8-sig") as file:
            rows = csv.reader(file)
            header = next(rows)
            at = header.index("trip")
            if not copy:
                yield header
            for row in rows:
                row[at] += f"-{copy}"
                yield row


def _untidy(rows: Iterator[list[str]]) -> Iterator[list[str]]:
    """With a title, decimal commas, and each trip named in its first row only."""
    header = next(rows)
    yield from (["Orders"], [], header)
    trip, weight, above = header.index("trip"), header.index("weight_kg"), ""
    for row in rows:
        row[weight] = row[weight].replace(".", ",")
        row[trip], above = ("" if row[trip] == above else row[trip]), row[trip]
        yield row


if __name__ == "__main__":
    main()
