"""Fit and time beside PackingSolver's `boxstacks`, whose plans our checker judges.

    pip install ".[benchmark]"
    python scripts/bench_packingsolver.py FOLDER

PackingSolver does not aim at our penalty. It stacks only boxes with the same footprint, and knows
no bridge, so it is given trips like those it was made for. Both solvers stop at a complete plan.
"""

import csv
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from typing import Any

import packingsolver3d as ps
from search_runs import parser_for, print_table, read_folder

from islands import Box, Placement, Settings, Trip, check
from islands.files.order_table import order_table
from islands.files.tables import csv_bytes
from islands.kernel.engine import warm_up
from islands.model.trailer import Trailer


def _bin(trailer: Trailer) -> Any:
    truck = None
    for axles in trailer.cargo_limits[:1]:
        # A weightless tractor with the kingpin over its middle axle gives our lever rule.
        truck = ps.SemiTrailerTruck(
            front_axle_middle_axle_distance=1000,
            front_axle_harness_distance=1000,
            harness_rear_axle_distance=axles.rear_x_mm - axles.front_x_mm,
            trailer_start_harness_distance=axles.front_x_mm,
            middle_axle_maximum_weight=axles.front_max_kg,
            rear_axle_maximum_weight=axles.rear_max_kg,
        )
    size = {"x": trailer.length_mm, "y": trailer.width_mm, "z": trailer.height_mm}
    return ps.BinType(**size, maximum_weight=trailer.cargo_max_kg, semi_trailer_truck=truck)


def their_plan(trip: Trip, settings: Settings, seconds: float) -> list[Placement]:
    kinds: dict[Box, list[Box]] = defaultdict(list)
    for box in trip.boxes:
        kinds[replace(box, unit=1)].append(box)
    families: dict[tuple[str, int, int], int] = {}
    items = [
        ps.ItemType(
            x=box.length_mm,
            y=box.width_mm,
            z=box.height_mm,
            weight=box.weight_kg,
            copies=len(units),
            rotations=[ps.Rotation.YXZ if turned else ps.Rotation.XYZ for turned in box.turns],
            stackability_id=families.setdefault(
                (box.group, box.length_mm, box.width_mm), len(families)
            ),
            maximum_stackability=box.max_stack,
            maximum_weight_above=box.max_load_kg,
        )
        for box, units in kinds.items()
    ]
    instance = ps.Instance([_bin(settings.trailers[trip.trailer])], items, ps.Objective.KNAPSACK)
    result = ps.boxstacks.solve(
        instance,
        time_limit=seconds,
        progress_callback=lambda event: event.number_of_items < len(trip.boxes),
    )
    waiting = list(kinds.values())
    return [
        Placement(
            stop=(box := waiting[at.item_type_id].pop()).stop,
            box=box.name,
            unit=box.unit,
            stack=str(at.stack_id),
            x_mm=at.x,
            y_mm=at.y,
            z_mm=at.z,
            turned=at.rotation == ps.Rotation.YXZ,
        )
        for at in result.placements
    ]


def our_run(trips: list[Trip], depot: Path) -> tuple[int, float]:
    """The trips loaded in full, and the seconds of the whole command from start to finish."""
    with tempfile.TemporaryDirectory() as name:
        boxes, out = Path(name, "boxes.csv"), Path(name, "run")
        boxes.write_bytes(csv_bytes(order_table(trips)))
        command = [sys.executable, "-m", "cluster.cli", "solve", str(boxes), "--out", str(out)]
        command += ["--fit-only", "--in-process", "--no-report"]
        command += ["--config", str(depot)] if depot.exists() else []
        began = time.perf_counter()
        subprocess.run(command, capture_output=True, check=False)
        seconds = time.perf_counter() - began
        with (out / "summary.csv").open(encoding="utf-8-sig") as file:
            return sum(row["status"] == "complete" for row in csv.DictReader(file)), seconds


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--seconds", type=float, default=10, help="PackingSolver's limit a trip")
    arguments = parser.parse_args()
    trips, settings = read_folder(arguments)
    warm_up(print)
    ours, our_seconds = our_run(trips, arguments.folder / "depot.toml")
    began = time.perf_counter()
    plans = [their_plan(trip, settings, arguments.seconds) for trip in trips]
    their_seconds = time.perf_counter() - began
    verdicts = [check(trip, plan, settings) for trip, plan in zip(trips, plans, strict=True)]
    full = [verdict for verdict in verdicts if not verdict.left]
    rows = [
        ("islands, the whole command", ours, ours, f"{our_seconds:.1f}"),
        ("PackingSolver", len(full), sum(one.valid for one in full), f"{their_seconds:.1f}"),
    ]
    print_table((f"{len(trips)} trips", "Loaded in full", "And valid", "Seconds"), rows)


if __name__ == "__main__":
    main()
