"""The kernel's speed on one core, its compile, and the largest trip.

python scripts/bench_kernel.py FOLDER --trips 100
"""

import os
import random
import subprocess
import sys
import tempfile
import time

from search_runs import parser_for, read_folder

from islands import Box, Trip, solve
from islands.kernel.engine import warm_up


def compile_seconds() -> float:
    command = [sys.executable, "-c", "from islands.kernel.engine import warm_up; warm_up()"]
    with tempfile.TemporaryDirectory() as empty:
        began = time.perf_counter()
        subprocess.run(command, env=os.environ | {"ISLANDS_CACHE_DIR": empty}, check=True)
        return time.perf_counter() - began


def cartons(count: int) -> Trip:
    """A synthetic trip of cartons that all differ, for 20 stops."""
    draw = random.Random(0)
    boxes = (
        Box(
            stop=draw.randint(1, 20),
            name=str(number),
            length_mm=draw.randrange(300, 420),
            width_mm=draw.randrange(220, 300),
            height_mm=draw.randrange(150, 330),
            weight_kg=draw.randint(2, 15),
        )
        for number in range(count)
    )
    return Trip(name="cartons", boxes=tuple(boxes))


def main() -> None:
    trips, settings = read_folder(parser_for(__doc__).parse_args())
    print(f"First compile: {compile_seconds():.0f} s")
    warm_up()
    for preset, budget in (("paper", None), ("daily", 200_000)):
        search = settings.with_search(preset=preset, evaluations=budget)
        began = time.process_time()
        results = [solve(trip, search) for trip in trips]
        speed = sum(one.evaluations for one in results) / (time.process_time() - began)
        print(f"{preset}: {speed:,.0f} evaluations a CPU-second, all overhead included")
    began = time.process_time()
    result = solve(cartons(2000), settings)
    seconds = time.process_time() - began
    print(f"2,000 cartons: {result.status} in {seconds:.1f} CPU-s, penalty {result.penalty:,.0f}")


if __name__ == "__main__":
    main()
