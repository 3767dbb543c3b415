"""A broken rule is told in a planner's words, with its stack and its size."""

import pytest

from islands import check
from tests.building import box, loaded, stack


@pytest.mark.parametrize(
    ("low", "high", "words"),
    [
        ({"group": "floor-only"}, {"group": "floor-only"}, "but tiles must be at the bottom"),
        ({"group": "top-only"}, {}, "but nothing may stand on sand"),
        ({"group": "fragile"}, {}, "but only fragile goods may stand on sand"),
        ({"max_load_kg": 60}, {}, "bears 100 kg, which is 40 kg over its limit of 60 kg"),
        ({"max_load_kg": 99.99}, {}, "which is 0.1 kg over its limit"),
        ({"max_stack": 1}, {}, "has 2 boxes, but sand (stop 1) may be in a stack of 1 at most"),
        ({"size": (899, 800, 500)}, {}, "only 74% of tiles (stop 1)"),
        ({"size": (1200, 800, 2000)}, {}, "mm too high to fit under the roof"),
    ],
)
def test_a_fault_in_a_stack(low, high, words):
    (fault,) = check(*loaded(stack(0, 0, box("sand", **low), box("tiles", **high)))).faults
    assert words in fault.message
    assert "stack 0,0,0" in fault.message
    assert "unit" not in fault.message
