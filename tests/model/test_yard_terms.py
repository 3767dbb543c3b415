"""Each yard term against a sum worked out beside it. The trailer is 13,600 by 2,480 mm."""

import pytest
from pytest import approx

from islands import Settings, check
from islands.model.load import Load
from tests.building import box, loaded, stack

INSIDE = {"length_mm": 13_600, "width_mm": 2480, "height_mm": 2700, "payload_kg": 24_000}
AXLES = {"front_x_mm": 2000, "rear_x_mm": 10_000, "front_max_kg": 5000, "rear_max_kg": 9000}
RIGID = {"front_x_mm": -1000, "rear_x_mm": 4000, "empty_kg": [4000, 3000], "max_kg": [7000, 11_500]}
DEPOT = Settings(
    trailers={
        "bare": INSIDE,
        "supports": INSIDE | {"axles": AXLES},
        "rigid": INSIDE | {"length_mm": 7000, "vehicle": RIGID | {"gross_max_kg": 17_000}},
    }
)


def points(term, *stacks, trailer="standard"):
    verdict = check(*loaded(*stacks, trailer=trailer), DEPOT)
    assert verdict.valid, verdict.faults
    return approx(verdict.terms[term])


def centred_at(x_mm, kg):
    return stack(x_mm - 600, 840, box("a", kg=kg))


@pytest.mark.parametrize(
    ("y", "astray"), [(20, 0), (21, 1), (819, 1), (820, 0), (860, 0), (1659, 1), (1660, 0)]
)
def test_a_stack_is_in_line_at_a_wall_or_centred(y, astray):
    assert points("off_line", stack(0, y, box("a", kg=300))) == astray * (50 + 150)


def test_off_line_counts_what_is_aboard_on_each_leg():
    column = box("a", kg=300, stop=2), box("b", kg=100)
    assert points("off_line", stack(0, 300, *column)) == (50 + 200) + (50 + 150)


@pytest.mark.parametrize(("x", "y", "astray"), [(600, 420, 0), (601, 400, 2), (0, 421, 2)])
def test_a_line_passes_from_neighbour_to_neighbour(x, y, astray):
    one, two, three = (box(name, (1200, 400, 500)) for name in "abc")
    row = stack(0, 0, one), stack(x, y, two), stack(x, y + 400, three)
    assert points("off_line", *row) == astray * (50 + 50)


@pytest.mark.parametrize(("gap", "loose"), [(20, 0), (21, 1), (150, 1), (151, 0)])
def test_a_small_gap_ahead_is_off_line(gap, loose):
    assert points("off_line", stack(0, 0, box("a")), stack(1200 + gap, 0, box("b"))) == loose * 100
    assert points("off_line", stack(3600 + gap, 0, box("a")), trailer="bridge") == loose * 100


def test_awkward_lifts():
    assert points("awkward_lift", stack(5000, 0, box("a", kg=3000))) == 0
    assert points("awkward_lift", stack(5000, 0, box("a", kg=1000), box("b", kg=1000))) == 0
    heavy = box("a", kg=1001, stop=2), box("b", kg=1000)
    assert points("awkward_lift", stack(5000, 0, *heavy)) == 2 * 100
    assert points("awkward_lift", stack(0, 0, box("a", (1200, 800, 2650)))) == 0
    assert points("awkward_lift", stack(0, 0, box("a", (1200, 800, 851))), trailer="bridge") == 100
    doors = box("doors", (2100, 900, 2651))
    assert points("awkward_lift", stack(0, 0, doors)) == 100
    assert points("awkward_lift", stack(0, 0, doors, turned=True)) == 200


def test_tipping():
    low, high = box("a", (1200, 800, 1000), 400, stop=2), box("b", (1200, 800, 1600), 400)
    assert points("tipping", stack(0, 0, low, high)) == 400 * (0.25 - 0.4) + 400 * (0.9 - 0.4)
    assert points("tipping", stack(0, 0, low, high, turned=True)) == 0


def test_twist_is_a_lean_that_the_other_end_hides():
    front, rear = stack(0, 0, box("a", kg=1550)), stack(9600, 1680, box("b", kg=1550))
    # Each leans by 1,550 × 840 / 620 = 2,100 kg. The rear one lies half in each of two quarters.
    assert points("weight_balance", front, rear) == 0
    assert points("twist", front, rear) == 0.2 * (1100 + 50 + 50)


def test_axle_reserve_with_supports():
    assert points("axle_reserve", centred_at(2000, 4950), trailer="supports") == 50
    assert points("axle_reserve", centred_at(12_000, 2000), trailer="supports") == 500


def test_axle_reserve_with_a_vehicle():
    # At the rear axles, 5 t adds nothing to the drive axle's 4,100 kg, of 20,100 kg in all.
    assert points("axle_reserve", centred_at(9300, 5000)) == 0.25 * 20_100 - 4100
    # 2 m behind a rigid truck's rear axle, 5 t takes 2 t off its steering axle, of 12 t in all.
    assert points("axle_reserve", centred_at(6000, 5000), trailer="rigid") == 0.2 * 12_000 - 2000


def test_axle_reserve_with_nothing_known():
    assert points("axle_reserve", centred_at(3400, 20_000), trailer="bare") == 20_000 - 14_400


def test_floor_length_is_charged_once_and_not_for_the_deck():
    assert points("floor_length", stack(0, 0, box("a")), stack(3000, 0, box("b", stop=2))) == 42
    assert points("floor_length", stack(0, 0, box("a"), z=1000), trailer="bridge") == 0


@pytest.mark.parametrize(
    ("kg", "centre_mm", "drive_kg", "trailer_kg"),
    [(10_598.6, 4561, 9876, 9067), (16_226.7, 6105, 10_062, 14_483)],
)
def test_the_axles_bear_what_the_roadef_challenge_published(kg, centre_mm, drive_kg, trailer_kg):
    (leg,) = Load(*loaded(centred_at(centre_mm, kg)), Settings()).legs
    steering, drive, trailer = (axle.kg for axle in leg.axles)
    assert (drive, trailer) == approx((drive_kg, trailer_kg), abs=15)
    assert steering + drive + trailer == approx(15_100 + kg)


def broken(*stacks, trailer="standard", settings=DEPOT):
    return [one.message for one in check(*loaded(*stacks, trailer=trailer), settings).faults]


def test_nine_tonnes_on_the_kingpin_overload_the_drive_axle():
    assert broken(centred_at(1670, 8400)) == []
    assert broken(centred_at(1670, 9000)) == [
        "the drive axle bears 11,987 kg, which is 487 kg over its limit of 11,500 kg"
    ]


def test_the_gross_weight_limits_the_cargo():
    assert broken(centred_at(2800, 10_000), trailer="rigid") == []
    assert broken(centred_at(2800, 10_001), trailer="rigid") == [
        "the trailer carries 10,001 kg, which is 1 kg over its limit of 10,000 kg"
    ]


def test_axles_that_are_added_to_a_built_in_trailer_hold_too():
    both = Settings(trailers={"own": DEPOT.trailers["standard"].model_dump() | {"axles": AXLES}})
    assert broken(centred_at(2000, 5001), trailer="own", settings=both) == [
        "the front axle bears 5,001 kg, which is 1 kg over its limit of 5,000 kg"
    ]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"wheelbase_mm": 3800}, "both wheelbase_mm and fifth_wheel_mm"),
        ({"empty_kg": [4000, 3000, 1000]}, "two .steering, drive. for a rigid truck"),
        ({"empty_kg": [7000, 3000]}, "steering axle's empty_kg is not under"),
        ({"empty_kg": [4.0, 3.0]}, "kilograms, not tonnes"),
        ({"front_x_mm": 1000}, "front_x_mm is negative"),
        ({"rear_x_mm": 400}, "cannot be the rear axles"),
        (
            {
                "wheelbase_mm": 3800,
                "fifth_wheel_mm": 500,
                "empty_kg": [5000] * 3,
                "max_kg": [9000] * 3,
            },
            "from the steering axle",
        ),
        ({"gross_max_kg": 7000}, "adds up to gross_max_kg"),
    ],
)
def test_a_vehicle_that_cannot_be_is_refused(change, words):
    with pytest.raises(ValueError, match=words):
        Settings(trailers={"own": INSIDE | {"vehicle": RIGID | {"gross_max_kg": 18_000} | change}})
