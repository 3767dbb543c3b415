"""A program that uses all of docs/library.md as it stood in version 0.1.0. Run it from here."""

from dataclasses import FrozenInstanceError
from pathlib import Path

import islands
from islands import Box, InputError, IslandsError, Placement, Result, Settings, Trip, Verdict


def raised(kind, function, *arguments, **keywords):
    try:
        function(*arguments, **keywords)
    except kind as error:
        return str(error)
    raise AssertionError(f"no {kind.__name__}")


def show(thing, names):
    print({name: getattr(thing, name) for name in names.split()})


BOX = "stop name unit length_mm width_mm height_mm weight_kg client side group orientation"
BOX += " max_load_kg max_stack"
PLACEMENT = "stop box unit stack x_mm y_mm z_mm turned pinned"
TERMS = "client_side client_order blocked middle stack_height stack_plus stack_minus"
TERMS += " weight_balance under_bridge"

# Reading.
depot = islands.read_settings("depot.toml")
print(isinstance(depot, Settings), depot.rules.leave, depot.trailers["rigid"].axles.rear_max_kg)
trips = islands.read_trips("plain.csv")
print([(trip.name, trip.trailer, len(trip.boxes)) for trip in trips])
print(trips == islands.read_trips(Path("plain.csv"), Settings(), sheet=None, units="mm,kg"))
show(trips[0].boxes[-1], BOX)
print("row 14" in raised(InputError, islands.read_trips, "orders.csv", depot))
print("none.toml" in raised(IslandsError, islands.read_settings, "none.toml"))

# Settings.
usual = Settings(rules={"leave": "box"})
settings = usual.with_search(preset="hard", seed=3, evaluations=20_000, islands=2)
print(usual.search.seed, settings.search.seed, settings.search.preset, settings.rules.leave)
print("leave" in raised(ValueError, Settings, rules={"leave": "all"}))

# A trip and a plan of the program's own.
sizes = {"length_mm": 1200, "width_mm": 800, "height_mm": 900}
drum = Box(
    stop=1,
    name="drum",
    unit=1,
    **sizes,
    weight_kg=640.5,
    client="First shop",
    side="right",
    group="floor-only",
    orientation="lengthwise",
    max_load_kg=100,
    max_stack=2,
)
crate = Box(stop=2, name="crate", **sizes, weight_kg=300)
mast = Box(stop=3, name="mast", length_mm=15_000, width_mm=300, height_mm=300, weight_kg=90)
trip = Trip(name="own", trailer="city", boxes=(drum, crate, mast))
corner = {"unit": 1, "stack": "A", "x_mm": 0, "y_mm": 0, "turned": False}
below = Placement(stop=1, box="drum", z_mm=0, pinned=True, **corner)
above = Placement(stop=2, box="crate", z_mm=900, **corner)
show(crate, BOX)
show(above, PLACEMENT)

# Checking.
verdict = islands.check(trip, [below, above])
print(isinstance(verdict, Verdict), verdict.valid, [box.name for box in verdict.left])
for fault in verdict.faults:
    print(fault.rule, bool(fault.message), [box.name for box in fault.boxes], fault.stop)
verdict = islands.check(trip, (below,), depot)
print(verdict.valid, {term: round(verdict.terms[term], 6) for term in TERMS.split()})
print(abs(verdict.penalty - sum(verdict.terms.values())) < 1e-6)
print("trailer" in raised(InputError, islands.check, Trip(name="T", trailer="x", boxes=()), ()))

# Solving. Another version may find other plans.
result = islands.solve(trip, settings, start=[below])
verdict = islands.check(trip, result.plan, settings)
print(isinstance(result, Result), result.status, verdict.valid, len(result.plan))
print([(left.box.name, str(left.reason)) for left in result.left_behind])
show(result.plan[0], "stop box unit x_mm y_mm z_mm turned pinned")
print(abs(result.penalty - verdict.penalty) < 1e-6, set(TERMS.split()) <= set(result.terms))
print(result.evaluations > 0, result.search_seconds >= 0)
print(islands.solve(Trip(name="small", boxes=(crate,))).status)

for frozen, name in ((drum, "stop"), (trip, "name"), (below, "x_mm"), (result, "plan")):
    raised(FrozenInstanceError, setattr, frozen, name, None)
raised(FrozenInstanceError, setattr, verdict, "faults", ())
raised(ValueError, setattr, settings, "rules", None)
