"""The kernel's speed on one core, beside the plain-Python checker; its compile; a large trip.

python scripts/bench_kernel.py FOLDER --trips 100
"""

import os
import random
import subprocess
import sys
import tempfile
import time

from search_runs import parser_for, read_folder

from islands import Box, Trip, check, solve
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
            length_mm=draw.randrange(300, 800, 10),
            width_mm=draw.randrange(250, 600, 10),
            height_mm=draw.randrange(200, 600, 10),
            weight_kg=draw.randint(5, 50),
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
        began = time.process_time()
        for trip, result in zip(trips, results, strict=True):
            check(trip, result.plan, settings)
        plain = len(trips) / (time.process_time() - began)
        print(
            f"{preset}: {speed:,.0f} evaluations a CPU-second, all overhead included; "
            f"{speed / plain:,.0f} times the checker's {plain:,.0f} plans"
        )
    began = time.process_time()
    result = solve(cartons(600))
    print(f"600 different cartons: {result.status} in {time.process_time() - began:.1f} CPU-s")


if __name__ == "__main__":
    main()
