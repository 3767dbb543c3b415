"""What each move does, and what the checker answers."""

import random

import pytest

from islands import InputError
from islands.editor import view
from islands.model.load import Load
from islands.model.plan import Reason
from tests.building import box, trip_of
from tests.editor.days import HOSTILE, SETTINGS, Tab

TILES, BRICKS, DOORS = (1, "tiles", 1), (2, "bricks", 1), (1, "doors", 1)


def test_a_broken_rule_is_told_with_its_size_and_its_stacks(run):
    tab = Tab(run).shift("4", 3160, 0)
    assert tab.view["faults"] == [{"text": "stacks 3 and 4 overlap by 40 mm", "stacks": ["3", "4"]}]
    assert tab.shift("4", 12500, 0).faults == ["stack 4 sticks out 100 mm past the doors"]


def test_terms_and_axles_follow_a_move(run):
    tab = Tab(run)
    before, after = tab.view, tab.shift("4", 10200, 0).view
    assert after["score"]["terms"]["floor_length"] - before["score"]["terms"]["floor_length"] == 70
    rear = [{one["title"]: one["kg"] for one in view["weighings"]} for view in (before, after)]
    assert rear[1]["Trailer"] - rear[0]["Trailer"] == pytest.approx(150 * 7000 / (9300 - 1670))


def test_a_turned_stack_keeps_to_its_wall(run):
    assert Tab(run).move("turn", stack="2").stack("2") == (0, 1280, 800, 1200, ["sand"])


def test_a_stack_that_grows_at_the_rear_stays_inside(run):
    def at_the_doors():
        return Tab(run).move("turn", stack="4").shift("4", 12800, 0)

    assert at_the_doors().move("turn", stack="4").stack("4")[:3] == (12400, 0, 1200)
    assert at_the_doors().move("swap", stack="4", other="3").stack("3")[:3] == (11600, 0, 2000)
    assert at_the_doors().move("restack", box=DOORS, stack="4", level=0).stack("4")[0] == 12600
    tab = Tab(run, "DECK").move("turn", stack="2").shift("2", 2800, 0, deck=True)
    assert tab.move("turn", stack="2").faults == []
    assert Tab(run).shift("3", 6000, 600).move("turn", stack="3").stack("3")[1] == 480


@pytest.mark.parametrize(
    ("x_mm", "y_mm", "words"),
    [(10**9, 0, "12,400 mm from the headboard"), (0, -800, "1,680 mm from the left wall")],
)
def test_a_place_outside_the_trailer_is_refused_with_those_inside(run, x_mm, y_mm, words):
    with pytest.raises(InputError, match=f"stack 4 would be outside the trailer.* 0 to {words}"):
        Tab(run).shift("4", x_mm, y_mm)


def test_a_saved_plans_reasons_come_with_its_boxes():
    trip = trip_of([box("beam"), box("sand")])
    shown = view.answer(Load(trip, (), SETTINGS), {trip.boxes[0].key: Reason.PAYLOAD})["reasons"]
    assert [reason for _, reason in shown] == ["over the payload", "left out by the planner"]


def test_a_split_order_is_warned_of(run):
    tab = Tab(run).move("leave-stack", stack="2")
    assert tab.view["warnings"][0]["text"] == "Split order: stop 2 gets only 1 of its 2 boxes"
    assert "Split" not in str(tab.move("leave-box", box=BRICKS).view["warnings"])


def test_stacks_in_a_row_swap_within_their_stretch(run):
    tab = Tab(run).move("swap", stack="3", other="4")
    assert (tab.stack("4")[0], tab.stack("3")[0], tab.faults) == (1200, 2400, [])


def test_stacks_swap_walls_and_levels(run):
    assert Tab(run).move("swap", stack="2", other="3").stack("3")[:2] == (0, 1480)
    tab = Tab(run, "DECK").move("swap", stack="2", other="3")
    where = {one["name"]: one["compartment"] for one in tab.view["stacks"]}
    assert (where, tab.faults) == ({"1": "under", "2": "behind", "3": "on"}, [])


def test_the_bridge_is_judged_above_and_below(run):
    tab = Tab(run, "DECK")
    assert tab.shift("3", 0, 1680).faults == ["stack 3 is 300 mm too high to fit under the bridge"]
    assert tab.shift("3", 2500, 0, deck=True).faults == [
        "stack 3 sticks out 100 mm past the end of the bridge"
    ]


def test_a_box_goes_to_a_stack_the_floor_the_depot_and_back(run):
    tab = Tab(run).move("restack", box=TILES, stack="3")
    assert (tab.stack("1")[4], tab.stack("3")[4], tab.faults) == (
        ["bricks"],
        ["doors", "tiles"],
        [],
    )
    assert tab.move("set-down", box=TILES).stack("5") == (0, 800, 1000, 600, ["tiles"])
    assert tab.move("leave-box", box=TILES).view["score"]["left"] == 1
    assert tab.move("restack", box=TILES, stack="2").stack("2")[4] == ["sand", "tiles"]
    assert (tab.faults, tab.view["left"]) == ([], [])


def test_a_stack_closes_up_and_can_be_reordered(run):
    assert Tab(run).move("leave-box", box=BRICKS).stack("1") == (0, 0, 1000, 600, ["tiles"])
    tab = Tab(run).move("restack", box=TILES, stack="1", level=0)
    assert tab.stack("1")[4] == ["tiles", "bricks"]
    assert any("stands on the lighter tiles" in text for text in tab.faults)


@pytest.mark.parametrize(("mark", "words"), [("pinned", "on the truck"), ("locked", "locked")])
def test_a_loaded_or_locked_stack_cannot_be_changed(run, mark, words):
    tab = Tab(run).move(mark, stack="1", on=True)
    for kind, how in (
        ("shift", {"stack": "1", "to": {"x_mm": 6000, "y_mm": 0}}),
        ("turn", {"stack": "1"}),
        ("leave-box", {"box": TILES}),
        ("restack", {"box": DOORS, "stack": "1"}),
        ("swap", {"stack": "2", "other": "1"}),
    ):
        with pytest.raises(InputError, match=f"stack 1 is {words}"):
            tab.move(kind, **how)


def test_no_moves_lose_a_box_or_leave_one_in_the_air(run):
    draw, tab = random.Random(1), Tab(run)
    keys = [box["key"] for box in tab.opened["trip"]["boxes"]]
    for _ in range(150):
        names = [one["name"] for one in tab.view["stacks"]]
        aboard = [row[:3] for row in tab.view["plan"]]
        moves = [("set-down", {"box": draw.choice(keys)})]
        if names:
            stack, box = {"stack": draw.choice(names)}, {"box": draw.choice(aboard)}
            moves += [
                ("turn", stack),
                ("leave-stack", stack),
                ("turn-box", box),
                ("leave-box", box),
            ]
            moves += [("swap", stack | {"other": draw.choice(names)})]
            moves += [("restack", stack | {"box": draw.choice(keys), "level": draw.randrange(3)})]
        kind, how = draw.choice(moves)
        tab.move(kind, **how)
        assert len(tab.view["plan"]) + len(tab.view["left"]) == len(keys)
        assert not [text for text in tab.faults if "a height of" in text or "twice" in text]


def test_a_replan_keeps_locked_stacks_and_mends_the_rest(run):
    tab = Tab(run).shift("4", 6000, 700).move("locked", stack="4", on=True).shift("3", 0, 0)
    assert tab.faults
    (locked,) = (one for one in tab.replan().view["stacks"] if one["locked"])
    assert tab.stack(locked["name"]) == (6000, 700, 1200, 800, [HOSTILE])
    assert (tab.faults, tab.view["left"], locked["pinned"]) == ([], [], False)


def test_a_replan_loads_what_stays_only_if_asked(run):
    tab = Tab(run).move("leave-box", box=TILES)
    assert len(tab.replan(offer_left=False).view["left"]) == 1
    assert tab.replan().view["left"] == []


def test_a_locked_stack_that_breaks_a_rule_stops_a_replan(run):
    tab = Tab(run).shift("4", 12500, 0).move("locked", on=True)
    with pytest.raises(InputError, match="a locked stack breaks a rule: stack 4 sticks out"):
        tab.replan()
