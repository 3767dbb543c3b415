"""Each term of the penalty against a sum worked out beside it. The trailer is 2480 mm wide."""

import pytest

from islands import Settings, check
from tests.building import box, loaded, stack

RIGHT = 1680
LOW = (1200, 800, 400)


def terms(*stacks, trailer="standard", settings=None):
    verdict = check(*loaded(*stacks, trailer=trailer), settings)
    assert verdict.valid
    return {term: pytest.approx(points) for term, points in verdict.terms.items()}


def test_client_side_counts_legs_by_rank_of_the_stop():
    wrong = [box(name, stop=70, side="right") for name in "ab"]
    right = box("c", stop=70, side="right")
    first = box("d", stop=5)
    charged = terms(stack(0, 0, *wrong), stack(0, RIGHT, right, first))
    assert charged["client_side"] == (100 + 10 * 2) * 2


def test_client_side_without_a_wish_takes_the_better_side():
    assert terms(stack(0, 0, box("a"), box("b")), stack(0, RIGHT, box("c")))["client_side"] == 110


def test_client_side_spares_a_heavy_order_and_a_stack_on_both_sides():
    assert terms(stack(0, 0, box("a", kg=4000, side="right")))["client_side"] == 110
    assert terms(stack(0, 0, box("a", kg=4001, side="right")))["client_side"] == 0
    assert terms(stack(0, 0, box("a", (3000, 2180, 100), side="right")))["client_side"] == 0
    assert terms(stack(0, 0, box("a", (3000, 2179, 100), side="right")))["client_side"] == 110


def test_client_order():
    column = [box(name, LOW, stop=stop) for name, stop in zip("abcd", (2, 1, 3, 1), strict=True)]
    assert terms(stack(0, 0, *column))["client_order"] == 50 * 2 + 50 * 1


def test_stack_height_falls_as_boxes_leave():
    column = [box(str(at), LOW, stop=stop) for at, stop in enumerate((3, 2, 2, 2, 2, 1))]
    assert terms(stack(0, 0, *column))["stack_height"] == 100 * 2 + 100 * 1


def test_steps_follow_the_heights_on_each_leg():
    front = stack(0, 0, box("a", stop=2), box("b", stop=1))
    behind = stack(1350, 0, box("c", (1200, 800, 1500), stop=3))
    charged = terms(front, behind)
    assert charged["stack_plus"] == 0.02 * (2000 - 1500)
    assert charged["stack_minus"] == 0.1 * (1500 - 1000) + 0.1 * 1500


def test_a_stack_with_nothing_close_ahead_pays_its_whole_height():
    assert terms(stack(150, 0, box("a")))["stack_minus"] == 0
    assert terms(stack(151, 0, box("a")))["stack_minus"] == 100
    assert terms(stack(0, 0, box("a")), stack(1351, 0, box("b")))["stack_minus"] == 100
    assert terms(stack(0, 0, box("a")), stack(1200, 400, box("b")))["stack_minus"] == 0
    assert terms(stack(0, 0, box("a")), stack(1200, 401, box("b")))["stack_minus"] == 100
    assert terms(stack(3750, 0, box("a")), trailer="bridge")["stack_minus"] == 0


@pytest.mark.parametrize(
    ("y", "left_length", "front_height"), [(401, 1200, 2000), (400, 1100, 2000), (400, 1200, 1500)]
)
def test_the_front_neighbour_shares_most_then_is_nearest_then_leftmost(
    y, left_length, front_height
):
    left, right = box("left", (left_length, 800, 1500)), box("right", (1200, 800, 2000))
    charged = terms(stack(0, 0, left), stack(0, 800, right), stack(1200, y, box("behind")))
    assert charged["stack_plus"] == 0.02 * (front_height - 1000)


def test_weight_balance():
    # Against a wall, the centre is 840 mm off the middle: 620 kg leans 840 kg.
    heavy = box("a", kg=620)
    assert terms(stack(0, RIGHT, heavy))["weight_balance"] == 640
    assert terms(stack(0, 0, heavy))["weight_balance"] == 320
    british = Settings(rules={"drives_on": "left"})
    assert terms(stack(0, 0, heavy), settings=british)["weight_balance"] == 640
    later = box("b", kg=620, stop=2)
    assert terms(stack(0, 0, heavy), stack(0, RIGHT, later))["weight_balance"] == 0 + 640


@pytest.mark.parametrize(
    ("under", "points"),
    [
        (box("small", LOW, 100, 2), 0),
        (box("heavy", LOW, 101, 2), 200),
        (box("bulky", (1500, 800, 850), 20, 2), 200),
        (box("long", (3000, 500, 400), 300, 2), 0),
        (box("glass", LOW, 300, 2, group="fragile"), 0),
    ],
)
def test_under_bridge(under, points):
    charged = terms(stack(500, 0, under), stack(3600, 0, box("first")), trailer="bridge")
    assert charged["under_bridge"] == points
    assert charged["stack_minus"] == 0


def test_middle_lasts_while_the_stack_does():
    column = box("a", stop=2), box("b", stop=1)
    assert terms(stack(0, 300, *column))["middle"] == 0
    assert terms(stack(0, 301, *column))["middle"] == 80


def test_blocked_needs_every_side_that_the_stack_is_on_closed():
    first, later, last = stack(5000, 0, box("first")), box("later", stop=3), box("last", stop=3)
    inner = box("inner", stop=2)
    assert terms(first, stack(0, 0, later), stack(0, 800, inner))["blocked"] == 100
    assert terms(first, stack(1200, 0, later), stack(0, 800, inner))["blocked"] == 0
    assert terms(first, stack(0, 0, later), stack(0, 840, inner))["blocked"] == 0
    both = stack(0, 0, later), stack(0, 840, inner), stack(0, RIGHT, last)
    assert terms(first, *both)["blocked"] == 100


def test_weights_and_thresholds_are_the_depots():
    settings = Settings(penalties={"middle": 7}, rules={"side_reach_mm": 100})
    assert terms(stack(0, 101, box("a")), settings=settings)["middle"] == 7
