"""Straps against sliding, worked out on paper."""

import pytest

from islands.model.advice_settings import Securing
from islands.model.load import Load
from islands.model.securing import FORWARD, SIDEWAYS, lashings, straps_per_kg
from islands.model.settings import Settings
from tests.building import EURO, box, loaded, stack


def advice(*stacks, trailer="standard", **securing):
    load = Load(*loaded(*stacks, trailer=trailer), Settings(securing=securing))
    return lashings(load, load.stacks)


def straps(found):
    return {one.stack.boxes[0].name: one.straps for one in found}


@pytest.mark.parametrize(("angle", "needed"), [(90, 2.29), (30, 4.58)])
def test_the_worked_values(angle, needed):
    securing = Securing(strap_tension_dan=250, strap_angle_deg=angle)
    assert 1200 * straps_per_kg(FORWARD, securing) == pytest.approx(needed, abs=0.005)


def test_a_strap_holds_more_sideways_than_forward():
    # 2 x 0.45 x sin 75 x 4,000 N is 3,477 N, against 4.29 N and 0.54 N for each kilogram.
    held = [1 / straps_per_kg(pull, Securing()) for pull in (FORWARD, SIDEWAYS)]
    assert held == pytest.approx([810, 6445], abs=1)


def test_gaps_add_up_along_a_row():
    found = advice(
        stack(50, 0, box("a", kg=900)),
        stack(1350, 0, box("b", kg=900)),
        stack(2551, 0, box("c", kg=900)),
        stack(3751, 0, box("d", kg=800)),
    )
    assert (straps(found.blocked), straps(found.loose)) == ({"a": 1, "b": 1}, {"c": 2, "d": 1})


def test_a_row_comes_free_behind_a_stack_that_leaves_with_what_is_still_aboard():
    found = advice(
        stack(0, 0, box("a", stop=5), box("top of a", stop=1)),
        stack(1200, 0, box("b", stop=3)),
        stack(2400, 0, box("c", kg=900, stop=7), box("top of c", kg=900, stop=3)),
        stack(3600, 0, box("d", stop=3)),
        stack(4800, 0, box("e", stop=5)),
    )
    assert not found.loose
    assert {stop: straps(freed) for stop, freed in found.freed.items()} == {3: {"c": 2, "e": 1}}


def test_the_headboard_and_the_end_of_the_bridge_block():
    found = advice(
        stack(0, 0, box("on deck"), z=1000),
        stack(3600, 0, box("behind")),
        stack(2000, 0, box("under", (*EURO, 500))),
        trailer="bridge",
    )
    assert (set(straps(found.blocked)), set(straps(found.loose))) == (
        {"on deck", "behind"},
        {"under"},
    )


def test_a_strap_does_not_press_on_the_lower_of_two():
    found = advice(
        stack(0, 0, box("high", (*EURO, 1500))),
        stack(0, 1680, box("low")),
        stack(1200, 1680, box("alone")),
    )
    assert [one.lower for one in found.blocked] == [False, True, False]


def test_mats_spare_a_blocked_stack_its_strap():
    found = advice(stack(0, 0, box("a", kg=1900)), stack(5000, 0, box("b", kg=1900)), friction=0.6)
    assert straps(found.blocked + found.loose) == {"a": 0, "b": 2}


def test_stone_behind_insulation_is_blocked_but_in_doubt():
    row = box("wool", kg=110), box("stone", kg=1400), box("more stone", kg=1400)
    load = Load(*loaded(*(stack(1200 * n, 0, one) for n, one in enumerate(row))), Settings())
    found = lashings(load, load.stacks)
    assert [one.straps for one in found.blocked] == [1, 1, 1]
    assert [(one.stack.boxes[0].name, one.straps) for one in found.doubtful] == [
        ("stone", 2),
        ("more stone", 2),
    ]
