"""Simulated planners: the search, under weights of their own, on small synthetic trips."""

import csv
from dataclasses import replace

from islands import Settings, read_trips, solve
from islands.synthetic import generate_day
from tests.support import write_orders

TIDY = {
    "client_side": 600,
    "client_side_box": 60,
    "heavy_left": 0.1,
    "heavy_right": 0.2,
    "tipping": 0.1,
}
"""They hate to open both sides, and hardly mind a load that leans or a stack that tips."""
_COLUMNS = ("stop", "box", "unit", "stack", "x_mm", "y_mm", "z_mm")


def small_trips(count):
    trips = generate_day(count, seed=3)
    return [replace(trip, boxes=trip.boxes[:: len(trip.boxes) // 14 or 1]) for trip in trips]


def write_placements(path, plans):
    rows = [("trip", *_COLUMNS, "turned")]
    for trip, plan in plans.items():
        rows += [(trip, *(getattr(at, name) for name in _COLUMNS), int(at.turned)) for at in plan]
    with path.open("w", newline="") as file:
        csv.writer(file).writerows(rows)
    return path


def write_plans(folder, trips, penalties=TIDY):
    """An order list and its placements."""
    orders = write_orders(folder / "boxes.csv", small_trips(trips))
    settings = Settings(penalties=penalties).with_search(evaluations=1000)
    plans = {trip.name: solve(trip, settings).plan for trip in read_trips(orders)}
    return orders, write_placements(folder / "plans.csv", plans)
