"""Which boxes a re-plan keeps, adds and takes off, on a trailer with room for four."""

from dataclasses import replace

from islands import Settings, check
from islands.editor.replanning import replan
from islands.files.run.codec import PLACEMENTS
from tests.building import box, boxes, loaded, stack

SIZE = (1200, 2400, 2000)
VAN = {"length_mm": 4800, "width_mm": 2400, "height_mm": 2100, "payload_kg": 9000}
SETTINGS = Settings(trailers={"van": VAN}).with_search(evaluations=5000)
SAND = boxes(5, "sand", SIZE, 100, stop=2, client="Mason")


def replanned(aboard, staying):
    """The boxes stand one behind the other, so a fifth is past the doors."""
    trip, plan = loaded(*(stack(1200 * n, 0, one) for n, one in enumerate(aboard)), trailer="van")
    trip = replace(trip, boxes=(*aboard, *staying))
    answer = replan(trip, tuple(plan), SETTINGS, offer_left=True)
    plan = PLACEMENTS.decode(answer["plan"])
    assert check(trip, plan, SETTINGS).valid
    return sorted(at.box for at in plan), answer


def test_a_part_of_an_order_that_the_planner_loaded_stays_on():
    names, answer = replanned(SAND[:1], [*SAND[1:], *boxes(4, "doors", SIZE, 100)])
    assert (set(names), answer["taken_off"]) == ({"sand"}, "")


def test_a_small_order_is_not_exchanged_for_a_larger_one():
    assert replanned([box("tiles", SIZE, stop=3)], boxes(4, "doors", SIZE, 100))[0] == ["tiles"]


def test_another_order_is_added_beside_a_split_one():
    names, answer = replanned(SAND[:2], [*SAND[2:], *boxes(2, "doors", SIZE, 100)])
    assert (names, answer["added"]) == (["doors", "doors", "sand", "sand"], 2)


def test_what_comes_off_a_broken_plan_is_named_with_its_reason():
    names, answer = replanned([*boxes(3, "doors", SIZE, 100), *SAND[:2]], SAND[2:])
    assert names == ["doors"] * 3
    assert answer["taken_off"].splitlines()[1:] == [
        "• 2 × sand for Mason (stop 2): no room found",
        "Undo puts them back.",
    ]
    assert answer["reasons"] == [(one.key, "no room found") for one in SAND[:2]]
