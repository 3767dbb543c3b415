"""Putting a box where it costs least."""

import math

from islands.kernel.box_moves import put_on
from islands.kernel.compiling import compiled
from islands.kernel.piles import append, new_pile, seal
from islands.kernel.random import below, uniform
from islands.kernel.records import NONE, Work
from islands.kernel.score import energy, rescore
from islands.kernel.stack_moves import put_anywhere
from islands.kernel.stacks import keep, undo

_MENDING_EVALUATIONS = 20_000


@compiled
def _put(w: Work, box: int, target: int) -> bool:
    """On the stack at `target`, or past the last stack somewhere on the floor."""
    if target < w.now.stacks:
        return not w.piles[w.stacks[target].pile].pinned and put_on(w, box, NONE, target)
    alone = new_pile(w, below(w, 2))
    append(w.piles[alone], box)
    return seal(w, w.piles[alone]) and put_anywhere(w, alone, NONE)


@compiled
def _insert_best(w: Work, box: int, floor_tries: int) -> None:
    """Try every stack, and some places on the floor. Each stack that must slide costs `upset`."""
    best, best_random, limit, upset = NONE, w.island.random, math.inf, w.method.upset
    for target in range(w.now.stacks + floor_tries):
        random = w.island.random
        if _put(w, box, target):
            w.island.evaluations += 1
            if rescore(w, limit) and energy(w) + upset * w.moved < limit:
                best, best_random, limit = target, random, energy(w) + upset * w.moved
        undo(w)
    if best == NONE:
        return
    # The same draws give the same place.
    best_random, w.island.random = w.island.random, best_random
    _put(w, box, best)
    rescore(w, math.inf)
    keep(w)
    w.island.random = best_random


@compiled
def queue_by_size(w: Work, count: int, box: int, key: float) -> None:
    """Add a box to the first `count` of the queue, which has the largest keys first."""
    while count and w.keys[count - 1] < key:
        w.keys[count], w.queue[count] = w.keys[count - 1], w.queue[count - 1]
        count -= 1
    w.keys[count], w.queue[count] = key, box


@compiled
def add_late_boxes(w: Work) -> None:
    """Give each box that is left its best place: large ones first, in an order of the island's."""
    late = w.left_count
    for slot in range(late):
        queue_by_size(w, slot, w.left[slot], w.boxes[w.left[slot]].room * (1.0 + uniform(w)))
    tries = min(30 * (w.now.stacks + 4), _MENDING_EVALUATIONS // max(1, late))
    for slot in range(late):
        _insert_best(w, w.queue[slot], tries)
