"""Loads on which nine terms alone gave plans that no loader would build."""

from islands import Settings, solve
from islands.model import handling
from islands.model.load import Load
from tests.building import boxes, trip_of

BARE = {"length_mm": 13_600, "width_mm": 2480, "height_mm": 2700, "payload_kg": 27_000}
DEPOT = Settings(trailers={"bare": BARE}).with_search(evaluations=300_000)


def planned(*lines, trailer="standard"):
    trip = trip_of(*lines, trailer=trailer)
    result = solve(trip, DEPOT)
    assert result.status == "complete"
    return Load(trip, result.plan, DEPOT), result.terms


def test_bricks_stand_in_line_and_slabs_make_no_tower():
    load, terms = planned(
        boxes(7, "bricks", (1060, 720, 850), 1050, group="top-only"),
        boxes(3, "slabs", (1000, 1000, 600), 960, stop=2),
        boxes(2, "boards", (2400, 1200, 600), 700, stop=3),
    )
    assert len(handling.guides(load)) == len(load.stacks)
    assert terms["off_line"] == terms["awkward_lift"] == 0


def test_stone_for_the_last_stop_does_not_lift_the_kingpin():
    load, _ = planned(
        boxes(26, "wool", (1200, 800, 2400), 150, group="top-only"),
        boxes(6, "stone", (1200, 800, 900), 1400, stop=2, group="top-only"),
    )
    for leg in load.legs:
        assert all(axle.kg >= (axle.least_kg or 0) for axle in leg.axles)


def test_a_heavy_block_is_set_back_to_spare_the_drive_axle():
    load, _ = planned(boxes(12, "cement", (1200, 800, 1000), 1400, group="top-only"))
    (leg,) = load.legs
    assert leg.axles[1].kg <= 0.98 * 11_500 + 1


def test_without_axle_figures_the_weight_is_still_spread():
    load, terms = planned(
        boxes(14, "sand", (1200, 800, 900), 1850, group="top-only"), trailer="bare"
    )
    assert terms["axle_reserve"] == 0
    assert 5900 < load.legs[0].centre_mm < 7700
