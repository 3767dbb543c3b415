"""What is worth a warning, and how a day's warnings are told."""

import pytest

from islands.model import warnings
from islands.model.first_release import TRAILERS
from islands.model.load import Load
from islands.model.settings import Penalties, Settings
from islands.model.warnings import Caution, Kind
from tests.building import EURO, box, boxes, loaded, stack, trip_of

BARE = {"length_mm": 13600, "width_mm": 2480, "height_mm": 2700, "payload_kg": 26000}
SETTINGS = Settings(
    trailers={"bare": BARE, "supports": TRAILERS["standard"]},
    penalties=dict.fromkeys(Penalties.model_fields, 0),
)
"""No warning depends on the weights."""


def told(*stacks, trailer="standard", settings=SETTINGS):
    load = Load(*loaded(*stacks, trailer=trailer), settings)
    return [(one.kind, one.text) for one in warnings.of_load(load)]


def block(centre_mm, kg, stop=1):
    """Six pallets across the middle of the trailer, each light enough to lift."""
    return [
        stack(centre_mm - 1200 + 800 * row, y, box(f"{row},{y}", (800, 1240, 900), kg / 6, stop))
        for row in range(3)
        for y in (0, 1240)
    ]


def test_an_ordinary_load_has_none():
    assert told(*block(4000, 6000)) == []
    assert warnings.of_trip(trip_of(boxes(20, "pallet", (*EURO, 2000), 400)), SETTINGS) == []


def test_an_axle_near_its_limit_but_not_one_that_is_over():
    # Over the kingpin, 3,330 / 3,800 of the cargo comes on top of the drive axle's 4,100 kg.
    assert told(*block(1670, 8100)) == []
    assert told(*block(1670, 8400)) == [
        (Kind.AXLE_HEAVY, "on the way to stop 1, the drive axle bears 11,461 kg of its 11,500 kg")
    ]
    assert told(*block(1670, 8500)) == []


def test_stone_at_the_tail_is_told_once_for_its_worst_leg():
    stacks = stack(0, 840, box("wool", kg=150)), *block(12400, 8400, stop=2)
    # The kingpin is lifted by 8,400 x 3,100 / 7,630 kg, and needs a quarter of 23,500 kg.
    assert told(*stacks) == [
        (Kind.AXLE_LIGHT, "on the way to stop 2, the drive axle bears 1,109 kg and needs 5,875 kg")
    ]
    assert told(*stacks, trailer="supports") == [
        (Kind.AXLE_LIGHT, "on the way to stop 2, the cargo lifts the front axle by 3,404 kg")
    ]
    assert told(stack(10000, 840, box("wool", kg=150)), trailer="supports") == []


def test_unknown_axles_say_more_when_the_load_is_bunched():
    ((kind, text),) = told(*block(6800, 6000), trailer="bare")
    assert (kind, text) == (
        Kind.UNCHECKED,
        "the settings give trailer bare no vehicle and no axles",
    )
    ((kind, text),) = told(*block(1200, 12000), trailer="bare")
    assert kind == Kind.UNCHECKED
    assert "about 15,882 kg bears on the front" in text


@pytest.mark.parametrize(
    ("column", "kind", "text"),
    [
        (boxes(3, "slabs", (*EURO, 400), 980), Kind.LIFT, "weighs 2,940 kg, so it takes 2 lifts"),
        ([box("coil", kg=2500)], Kind.LIFT, "weighs 2,500 kg, and the forklift takes 2,000 kg"),
        ([box("wool", (1200, 1400, 2690))], Kind.HEADROOM, "has 10 mm free above it"),
        (
            [box("rack", (*EURO, 2400), 300)],
            Kind.TIPPING,
            "is 2,400 mm high on a base 800 mm across",
        ),
    ],
)
def test_a_stack_that_is_hard_to_handle(column, kind, text):
    assert told(stack(3000, 840, *column)) == [(kind, f"stack 3000,840,0 {text}")]


def test_a_heavy_lean_has_a_threshold_of_its_own():
    bricks = stack(3000, 0, box("bricks", kg=1550))
    assert told(bricks) == [(Kind.LEAN, "on the way to stop 1, the load leans left by 2,100 kg")]
    assert told(bricks, settings=Settings(warnings={"lean_kg": 2200})) == []


def test_what_no_plan_can_avoid():
    lines = [
        *boxes(2, "coil", (*EURO, 1000), 2500),
        box("wool", (1400, 1400, 2690)),
        box("steady if turned", (*EURO, 2400), 300),
        box("rack", (*EURO, 2400), 300, orientation="lengthwise"),
        box("never loaded", (20000, 300, 2690), 3000),
    ]
    found = warnings.of_trip(trip_of(lines, trailer="bare"), SETTINGS)
    assert [(one.kind, one.text.split()[0]) for one in found] == [
        (Kind.UNCHECKED, "the"),
        (Kind.TIPPING, "rack"),
        (Kind.LIFT, "coil"),
        (Kind.HEADROOM, "wool"),
    ]


@pytest.mark.parametrize(("kg", "warned"), [(1370, False), (1390, True), (1410, False)])
def test_a_weight_that_leaves_the_axles_no_reserve(kg, warned):
    """The supports take 28,000 kg, and 27,440 kg with their reserve. Too much is no warning."""
    strong = TRAILERS["standard"].model_copy(update={"payload_kg": 30000})
    trip = trip_of(boxes(20, "stone", (*EURO, 500), kg))
    found = warnings.of_trip(trip, Settings(trailers={"standard": strong}))
    assert [one.kind for one in found] == [Kind.AXLE_HEAVY] * warned


def test_five_hundred_trips_take_a_few_lines_with_the_worst_first():
    day = {
        f"T{n}": [Caution(Kind.UNCHECKED, "no axles"), Caution(Kind.LEAN, f"by {n} kg", n)]
        for n in range(1, 501)
    }
    assert list(warnings.digest(day)) == [
        "Warnings, which break no rule:",
        "  Axles not checked, on 500 trips:",
        "    trips T1, T2, T3 and 497 more: no axles",
        "  Heavy lean, on 500 trips:",
        "    trip T500: by 500 kg",
        "    trip T499: by 499 kg",
        "    also T498, T497, T496, T495, T494, T493, T492 and 491 more",
    ]
    assert list(warnings.digest({"T1": []})) == []
