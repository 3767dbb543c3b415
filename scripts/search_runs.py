"""What the benchmarks of the search share: reading a folder of trips, and planning them all."""

import argparse
import statistics
from collections.abc import Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from islands import Result, Settings, Trip, read_settings, read_trips, solve
from islands.kernel.engine import warm_up

Runs = list[list[Result]]
"""For each seed, a result for each trip."""


def parser_for(doc: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=doc.partition("\n")[0])
    parser.add_argument("folder", type=Path, help="with boxes.csv and, if needed, depot.toml")
    parser.add_argument("--trips", type=int, help="only the first so many")
    parser.add_argument("--config", default="depot.toml", help="another file in the folder")
    return parser


def read_folder(arguments: argparse.Namespace) -> tuple[list[Trip], Settings]:
    depot = arguments.folder / arguments.config
    settings = read_settings(depot if depot.exists() else None)
    return read_trips(arguments.folder / "boxes.csv", settings)[: arguments.trips], settings


def plan_all(trips: Sequence[Trip], settings: Settings, seeds: int = 1) -> Runs:
    warm_up(print)
    with ProcessPoolExecutor() as pool:
        return [
            list(pool.map(partial(solve, settings=settings.with_search(seed=seed)), trips))
            for seed in range(seeds)
        ]


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    for row in (header, ["---"] * len(header), *rows):
        print("|", " | ".join(map(str, row)), "|")
    print()


def against(penalties: Sequence[float], others: Sequence[float]) -> str:
    """How much higher their mean is, with the standard error of the differences run by run."""
    if len(penalties) != len(others) or len(others) < 2 or not any(others):
        return ""
    mean = statistics.fmean(others)
    gaps = [(one - other) / mean for one, other in zip(penalties, others, strict=True)]
    return f"{statistics.fmean(gaps):+.1%} ± {statistics.stdev(gaps) / len(gaps) ** 0.5:.1%}"


def compare(title: str, methods: dict[str, Runs]) -> None:
    """A row for each method. Penalties are means over the trips that every run loads in full."""
    partial_trips = {
        one.trip for runs in methods.values() for run in runs for one in run if one.left_behind
    }
    rows, first = [], None
    for name, runs in methods.items():
        results = [one for run in runs for one in run]
        penalties = [one.penalty for one in results if one.trip not in partial_trips]
        first = first or penalties
        means = [
            statistics.fmean(one.penalty for one in run if one.trip not in partial_trips)
            for run in runs
        ]
        spread = f" ± {statistics.stdev(means):,.0f}" if len(means) > 1 else ""
        rows.append(
            (
                name,
                f"{statistics.fmean(one.search_seconds for one in results):.2f}",
                f"{sum(not one.left_behind for one in results)} of {len(results)}",
                f"{statistics.fmean(means):,.0f}{spread}",
                f"{min(means):,.0f} to {max(means):,.0f}",
                against(penalties, first),
            )
        )
    header = "CPU-s a trip", "Loaded in full", "Penalty", "Over the seeds", "Against the first"
    print_table((title, *header), rows)
    print(f"{len(partial_trips)} trips are left out of the penalties.")
