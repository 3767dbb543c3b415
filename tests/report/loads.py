"""Trips with plans that are written out, so that these tests need no search."""

from dataclasses import replace
from itertools import count

from islands.model.check import check
from islands.model.load import Load
from islands.model.loading_order import in_loading_order
from islands.model.plan import LeftBehind, Placement, Reason
from islands.model.result import Progress, Result
from islands.model.settings import Settings
from islands.model.trip import Batch, Box, Refusal, Trip
from islands.report.review import Review

BARE = {"length_mm": 7300, "width_mm": 2480, "height_mm": 2400, "payload_kg": 9700}
SUPPORTS = {"front_x_mm": -700, "rear_x_mm": 4900}
RIGID = {"empty_kg": [4600, 3700], "max_kg": [7100, 11500], "gross_max_kg": 18000}
SETTINGS = Settings(
    trailers={
        "bare": BARE,
        "supports": BARE | {"axles": SUPPORTS | {"front_max_kg": 2500, "rear_max_kg": 7800}},
        "rigid": BARE | {"vehicle": SUPPORTS | RIGID},
    }
)
HOSTILE = "</script><img src=x onerror=alert(1)> \"'&amp;"
LONG = "Baustoffgroßhandelsgesellschaft" * 4 + " & Söhne, Niederlassung Nord"


def box(stop, name, size=(1200, 800, 500), kg=100, **more):
    length, width, height = size
    return Box(
        stop=stop,
        name=name,
        length_mm=length,
        width_mm=width,
        height_mm=height,
        weight_kg=kg,
        **more,
    )


def planned(name, stacks, trailer="standard", left=()):
    """A trip and its plan, from (x, y, z, boxes from the bottom up) for each stack."""
    plan = []
    for number, (x, y, z, boxes) in enumerate(stacks, 1):
        for one in boxes:
            at = {"x_mm": x, "y_mm": y, "z_mm": z, "turned": False}
            plan.append(
                Placement(stop=one.stop, box=one.name, unit=one.unit, stack=str(number), **at)
            )
            z += one.height_mm
    boxes = (*(one for *_, boxes in stacks for one in boxes), *left)
    trip = Trip(name=name, trailer=trailer, boxes=boxes)
    return trip, in_loading_order(Load(trip, plan, SETTINGS))


def review(trip, plan, settings=SETTINGS):
    return Review(trip, plan, settings)


def awkward():
    """Three abreast, with stop 1 walled in and buried, and stop 2 on the side it does not want."""
    return planned(
        "AWKWARD",
        [
            (0, 0, 0, [box(2, "paint", kg=900, client="Baker", side="right")]),
            (0, 820, 0, [box(1, "tiles", client="Abel"), box(3, "lamps", kg=50, client="Cole")]),
            (0, 1680, 0, [box(3, "doors", client="Cole")]),
            (1200, 0, 0, [box(3, "sinks", (1200, 800, 1500), client="Cole")]),
        ],
    )


def bridged():
    return planned(
        "BRIDGED",
        [
            (0, 0, 0, [box(1, "cement", kg=300)]),
            (0, 0, 1000, [box(2, "foam", kg=20), box(1, "wool", kg=20)]),
            (0, 1680, 1000, [box(2, "mats", kg=30)]),
            (5000, 1680, 0, [box(2, "bricks", kg=400)]),
        ],
        trailer="bridge",
    )


def yard(trailer="standard", name="YARD"):
    """A tower of slabs that comes free at stop 1, and sand that nothing blocks."""
    extra = ("Buyer", "Ann"), ("Order no", "SO-17"), ("Description", "Grey paving")
    slabs = [box(2, "slabs", (1200, 800, 400), 980, unit=n, extra=extra) for n in (1, 2, 3)]
    stacks = [
        (0, 840, 0, [box(1, "wool")]),
        (1200, 840, 0, slabs),
        (4000, 840, 0, [box(2, "sand", kg=900)]),
    ]
    return planned(name, stacks, trailer)


def in_rows(name, size, stacks, high, stops, label="carton", trailer="standard", left=()):
    """Like boxes, row after row from the headboard, with the last stop first."""
    abreast, units = 2480 // size[1], count()
    rows = []
    for index in range(stacks):
        boxes = []
        for unit in (next(units) for _ in range(high)):
            stop = stops - unit * stops // (stacks * high)
            boxes.append(box(stop, label, size, 12, unit=unit + 1, client=f"{label} shop {stop}"))
        rows.append((index // abreast * size[0], index % abreast * size[1], 0, boxes))
    return planned(name, rows, trailer, left)


def broken():
    trip, plan = awkward()
    moved = tuple(replace(one, x_mm=600) if one.box == "sinks" else one for one in plan)
    return replace(trip, name="BROKEN"), moved


def result(trip, plan):
    verdict = check(trip, plan, SETTINGS)
    events = {4: (1, 0, 0), 5: (0, 1, 0), 6: (0, 0, 1)}
    history = tuple(
        Progress(
            island, 1000 * n, int(n < 3), 9000 / n + island, 0.2 / n, *events.get(n, (0, 0, 0))
        )
        for n in range(1, 9)
        for island in range(2)
    )
    return Result(
        trip=trip.name,
        plan=plan,
        left_behind=tuple(LeftBehind(one, Reason.NO_ROOM) for one in verdict.left),
        terms=verdict.terms,
        evaluations=8000,
        search_seconds=0.1,
        history=history,
    )


def day():
    """A batch with every kind of trip that the pages must cope with, and its results."""
    spare = [box(26, "spare", unit=unit) for unit in (1, 2)]
    cases = [
        awkward(),
        bridged(),
        broken(),
        *(yard(trailer, trailer.upper()) for trailer in ("standard", "rigid", "supports", "bare")),
        in_rows("ROUTE", (1200, 800, 600), stacks=33, high=3, stops=25, left=spare),
        in_rows("CARTONS", (300, 250, 300), stacks=300, high=2, stops=12),
        in_rows(LONG, (1200, 800, 600), stacks=6, high=2, stops=3, label=LONG),
        in_rows(HOSTILE, (1200, 800, 600), stacks=3, high=2, stops=2, label=HOSTILE),
        planned("EMPTY", [], left=[box(1, "mast", (20000, 300, 300))]),
    ]
    refusal = Refusal(trip="REFUSED", reasons=(f"row 7, column length_mm: {HOSTILE}",))
    batch = Batch(trips=tuple(trip for trip, _ in cases), refused=(refusal,))
    return batch, {trip.name: result(trip, plan) for trip, plan in cases}
