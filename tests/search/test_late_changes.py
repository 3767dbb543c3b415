from dataclasses import replace

import pytest

from islands import InputError, check, solve
from islands.synthetic import generate_day
from tests.building import box, boxes, loaded, searching, stack, trip_of

TRIP = generate_day(1, seed=3)[0]


def corners(plan):
    return {at.key: (at.x_mm, at.y_mm, at.z_mm, at.turned) for at in plan}


@pytest.fixture(scope="module")
def earlier():
    return solve(TRIP, searching(300_000))


@pytest.mark.parametrize("preset", ["paper", "daily"])
def test_a_short_search_returns_nothing_worse_than_its_start(earlier, preset):
    result = solve(TRIP, searching(200, preset=preset), start=earlier.plan)
    assert result.status == "complete"
    assert result.penalty <= earlier.penalty + 1e-6


def test_added_and_cancelled_boxes_keep_most_of_the_earlier_quality(earlier):
    added = box("late", (600, 400, 300), 10, stop=TRIP.boxes[0].stop)
    changed = replace(TRIP, boxes=(*TRIP.boxes[1:], added))
    result = solve(changed, searching(5000), start=earlier.plan)
    assert result.status == "complete"
    assert result.penalty < solve(changed, searching(5000)).penalty


@pytest.mark.parametrize("preset", ["paper", "daily"])
def test_a_pinned_stack_stays_to_the_millimetre_and_gets_nothing_on_top(preset):
    trip, (low, high) = loaded(stack(6001, 333, box("low", kg=300), box("high", (600, 400, 300))))
    pinned = [replace(low, pinned=True), replace(high, x_mm=6010, y_mm=700)]
    trip = trip_of(trip.boxes, boxes(20, "more", (1200, 800, 600), 50, stops=3))
    result = solve(trip, searching(5000, preset=preset), start=pinned)
    assert result.status == "complete"
    assert corners(at for at in result.plan if at.pinned) == corners(pinned)
    assert [at.box for at in result.plan if at.stack == "1"] == ["low", "high"]


def test_the_floor_ahead_of_a_pinned_stack_is_used():
    trip, (last,) = loaded(stack(12_800, 0, box("last", (1200, 800, 2000)), turned=True))
    trip = trip_of(trip.boxes, boxes(33, "euro", (1200, 800, 2000), 300))
    result = solve(trip, searching(300_000, fit_only=True), start=[replace(last, pinned=True)])
    assert result.status == "complete"


def test_fit_only_adds_a_box_and_leaves_the_other_stacks_whole(earlier):
    added = box("late", (600, 400, 300), 10, stop=TRIP.boxes[0].stop)
    changed = replace(TRIP, boxes=(*TRIP.boxes, added))
    result = solve(changed, searching(fit_only=True), start=earlier.plan)
    before, after = corners(earlier.plan), corners(result.plan)
    assert result.status == "complete"
    assert sum(after[key] == corner for key, corner in before.items()) > 0.8 * len(before)


def test_fit_only_puts_a_late_box_where_it_costs_least():
    low = 1200, 800, 500
    first = [box(name, low, 50, side="left") for name in "ab"]
    second = [box(name, low, 50, stop=2, side="right") for name in "cd"]
    trip, plan = loaded(stack(0, 0, *first), stack(0, 1680, *second))
    late = replace(trip, boxes=(*trip.boxes, box("late", low, 40, stop=2, side="right")))
    for seed in range(5):
        result = solve(late, searching(fit_only=True, seed=seed), start=plan)
        assert corners(result.plan)[2, "late", 1] == (0, 1680, 1000, False)


def test_fit_only_keeps_a_planners_gap_and_closes_that_of_a_cancelled_stack():
    first, second, third = boxes(3, "wool", (1200, 800, 900), 20)
    trip, plan = loaded(stack(0, 0, first), stack(1200, 0, second), stack(9000, 0, third))
    more = replace(trip, boxes=(*trip.boxes, box("late", (600, 400, 300), 5)))
    result = solve(more, searching(fit_only=True), start=plan)
    assert corners(plan).items() <= corners(result.plan).items()
    result = solve(replace(trip, boxes=(second, third)), searching(fit_only=True), start=plan)
    assert sorted(at.x_mm for at in result.plan) == [0, 1200]


def test_a_lowered_quantity_cancels_a_unit_that_is_not_on_the_truck_yet():
    first, second, third = boxes(3, "cement", (1200, 800, 900), 1000)
    trip, plan = loaded(stack(0, 0, first), stack(1200, 0, second), stack(5000, 0, third))
    start = [replace(at, pinned=at.unit == 3) for at in plan]
    result = solve(replace(trip, boxes=(first, second)), searching(2000), start=start)
    assert (result.plan[0].x_mm, result.plan[0].pinned) == (5000, True)
    assert len(result.plan) == 2


def test_a_pinned_box_that_is_not_on_order_is_refused():
    trip, plan = loaded(stack(2000, 0, box("gone"), box("stays")))
    with pytest.raises(InputError, match=r"gone .* is pinned.* not in the order list"):
        solve(replace(trip, boxes=trip.boxes[1:]), start=[replace(at, pinned=True) for at in plan])


def test_a_broken_start_is_mended_but_a_broken_pin_is_refused():
    trip, plan = loaded(stack(0, 0, box("a")), stack(600, 0, box("b")), stack(13_000, 0, box("c")))
    result = solve(trip, searching(2000), start=plan)
    assert result.status == "complete"
    assert check(trip, result.plan).valid
    with pytest.raises(InputError, match=r"a pinned stack breaks a rule: .* past the doors"):
        solve(trip, start=[replace(at, pinned=at.box == "c") for at in plan])
