"""Each hard rule, just kept and just broken."""

from dataclasses import replace

import pytest

from islands import InputError, Settings, check
from islands.model import first_release
from tests.building import box, loaded, stack


def broken(*stacks, trailer="standard", settings=None):
    verdict = check(*loaded(*stacks, trailer=trailer), settings)
    return [(fault.rule, fault.stop) if fault.stop else fault.rule for fault in verdict.faults]


def moved(column, level, **to):
    one, at = column[level]
    return [*column[:level], (one, replace(at, **to)), *column[level + 1 :]]


@pytest.mark.parametrize(
    ("orientation", "turned", "faults"),
    [
        ("any", True, []),
        ("lengthwise", False, []),
        ("lengthwise", True, ["orientation"]),
        ("crosswise", True, []),
        ("crosswise", False, ["orientation"]),
    ],
)
def test_orientation(orientation, turned, faults):
    assert broken(stack(0, 0, box("a", orientation=orientation), turned=turned)) == faults


def test_contact():
    column = stack(0, 0, box("a"), box("b"))
    assert broken(column) == []
    assert broken(moved(column, 1, z_mm=1001)) == ["contact"]
    assert broken(stack(0, 0, box("a"), z=1)) == ["contact"]
    assert broken(stack(0, 0, box("a"), z=1000), trailer="bridge") == []


def test_support_is_three_quarters():
    column = stack(0, 0, box("a"), box("b"))
    assert broken(moved(column, 1, x_mm=300)) == []
    assert broken(moved(column, 1, x_mm=301)) == ["support"]


def test_support_counts_every_box_beneath():
    column = stack(0, 0, *(box(name, (1200, 800, 500)) for name in "abc"))
    assert broken(moved(moved(column, 1, x_mm=200), 2, x_mm=400)) == ["support"]


@pytest.mark.parametrize(
    ("trailer", "x", "y", "z", "height", "inside"),
    [
        ("standard", 12400, 1680, 0, 2700, True),
        ("standard", 12401, 0, 0, 1000, False),
        ("standard", 0, 1681, 0, 1000, False),
        ("standard", -1, 0, 0, 1000, False),
        ("standard", 0, -1, 0, 1000, False),
        ("standard", 0, 0, 0, 2701, False),
        ("bridge", 2400, 0, 1000, 1700, True),
        ("bridge", 2401, 0, 1000, 1000, False),
        ("bridge", 0, 0, 1000, 1701, False),
        ("bridge", 3000, 0, 0, 900, True),
        ("bridge", 3599, 0, 0, 901, False),
        ("bridge", 3600, 0, 0, 2700, True),
    ],
)
def test_inside(trailer, x, y, z, height, inside):
    faults = broken(stack(x, y, box("a", (1200, 800, height)), z=z), trailer=trailer)
    assert faults == ([] if inside else ["inside"])


def test_overlap_is_of_footprints_on_one_level():
    assert broken(stack(0, 0, box("a")), stack(1200, 0, box("b")), stack(0, 800, box("c"))) == []
    assert broken(stack(0, 0, box("a")), stack(1199, 799, box("b"))) == ["overlap"]
    overhanging = moved(stack(0, 0, box("a"), box("b")), 1, x_mm=100)
    assert broken(overhanging, stack(1200, 0, box("c", (600, 400, 300)))) == ["overlap"]
    low = box("low", (1200, 800, 900))
    assert broken(stack(0, 0, low), stack(0, 0, box("b"), z=1000), trailer="bridge") == []


@pytest.mark.parametrize(
    ("low", "high", "allowed"),
    [
        ("general", "fragile", True),
        ("floor-only", "top-only", True),
        ("fragile", "fragile", True),
        ("fragile", "general", False),
        ("top-only", "top-only", False),
        ("general", "floor-only", False),
    ],
)
def test_group(low, high, allowed):
    faults = broken(stack(0, 0, box("a", group=low), box("b", group=high)))
    assert faults == ([] if allowed else [("group", 1)])


def test_weight():
    assert broken(stack(0, 0, box("a", kg=100), box("b", kg=100))) == []
    assert broken(stack(0, 0, box("a", kg=100), box("b", kg=100.1))) == [("weight", 1)]


def test_a_stack_turns_illegal_when_its_middle_box_is_delivered():
    groups = {
        "carton": {"carries": ["crate"]},
        "crate": {"carries": ["general"], "carries_heavier": True},
    }
    size, settings = (1200, 800, 500), Settings(groups=groups)
    low, high = box("low", size, 100, 3, group="carton"), box("high", size, 300, 3)
    early = stack(3000, 0, box("first"))
    for middle_stop, faults in ((3, []), (2, [("group", 3), ("weight", 3)])):
        middle = box("middle", size, 50, middle_stop, group="crate")
        assert broken(stack(0, 0, low, middle, high), early, settings=settings) == faults


def test_max_load_and_max_stack():
    size = (1200, 800, 500)
    above = box("b", size, 60), box("c", size, 40)
    assert broken(stack(0, 0, box("a", size, max_load_kg=100, max_stack=3), *above)) == []
    assert broken(stack(0, 0, box("a", size, max_load_kg=99), *above)) == ["max_load"]
    assert broken(stack(0, 0, *above, box("d", size, 1, max_stack=2))) == ["max_stack"]


def test_payloads():
    assert broken(stack(6500, 0, box("a", kg=24000))) == []
    assert broken(stack(6500, 0, box("a", kg=24001))) == ["payload"]
    assert broken(stack(0, 0, box("a", kg=4000), z=1000), trailer="bridge") == []
    assert broken(stack(0, 0, box("a", kg=4001), z=1000), trailer="bridge") == ["payload"]


def overloaded(*stacks):
    verdict = check(*loaded(*stacks), Settings(trailers=first_release.TRAILERS))
    return [(fault.rule, fault.stop) for fault in verdict.faults]


def test_axles_by_the_lever_rule():
    # The supports are at 1650 and 9300. Halfway, at 5475, each bears half.
    assert overloaded(stack(4875, 0, box("a", kg=18000))) == []
    assert overloaded(stack(4874, 0, box("a", kg=18000))) == [("axle", 1)]
    assert overloaded(stack(8700, 0, box("a", kg=19000))) == []
    assert overloaded(stack(8701, 0, box("a", kg=19000))) == [("axle", 1)]


def test_an_axle_is_overloaded_once_the_counterweight_is_delivered():
    # 3000 kg at 11850 lifts 1000 kg off the kingpin, where 9500 kg stands.
    front, back = box("front", kg=9500, stop=2), box("back", kg=3000, stop=1)
    assert overloaded(stack(1050, 0, front), stack(11250, 0, back)) == [("axle", 2)]


def test_unknown_and_repeated_boxes_are_faults_and_missing_ones_are_left():
    trip, plan = loaded(stack(0, 0, box("a")), stack(1200, 0, box("b")))
    verdict = check(trip, [plan[0], plan[0], replace(plan[1], box="z")])
    assert [fault.rule for fault in verdict.faults] == ["identity", "identity"]
    assert [one.name for one in verdict.left] == ["b"]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"group": "glass"}, "no group 'glass'"),
        ({"height_mm": 0}, "whole millimetres"),
        ({"length_mm": 1.5}, "whole millimetres"),
        ({"weight_kg": float("nan")}, "weight_kg"),
        ({"side": "top"}, "side must be"),
    ],
)
def test_a_programs_own_bad_box_is_named(change, words):
    trip, _ = loaded(stack(0, 0, box("a")))
    with pytest.raises(InputError, match=rf"trip T: a \(stop 1, unit 1\): .*{words}"):
        check(replace(trip, boxes=(replace(trip.boxes[0], **change),)), [])
