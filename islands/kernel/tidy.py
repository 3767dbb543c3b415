"""Pushing a plan's stacks forward and against the nearer wall, wherever that costs nothing."""

import math

from islands.kernel.compiling import compiled
from islands.kernel.genes import express, record
from islands.kernel.records import FIT, LEFT, NONE, RIGHT, Work
from islands.kernel.score import is_legal, penalty, rescore
from islands.kernel.stack_moves import move_floor
from islands.kernel.stacks import keep, lift, undo


@compiled
def tidy_best(w: Work) -> None:
    """Tidy the island's best plan and note its penalty, in less than a generation's evaluations."""
    w.scoring = True
    best, until = w.island.best, w.island.evaluations + w.method.tidying * w.method.chain // 4
    express(w, w.best, best.setback_mm)
    if w.now.setback_mm and w.method.tidying:
        move_floor(w, 0)
        _keep_if_free(w, penalty(w))
    for box in range(w.trip.free_boxes):
        if w.pile_of[box] == NONE or w.island.evaluations >= until:
            continue
        pile = w.piles[w.pile_of[box]]
        if pile.boxes[0] == box and w.stacks[pile.place].gap_mm:
            before = penalty(w)
            lift(w, pile.place).gap_mm = 0
            w.shifted = True
            _keep_if_free(w, before)
        if pile.boxes[0] == box and w.stacks[pile.place].inset_mm:
            before = penalty(w)
            stack = lift(w, pile.place)
            stack.side = LEFT if stack.y0 <= w.trip.trailer.width_mm - stack.y1 else RIGHT
            stack.inset_mm = 0
            _keep_if_free(w, before)
    record(w, w.best)
    best.setback_mm, w.island.penalty = w.now.setback_mm, penalty(w)
    if w.method.goal != FIT:
        best.cost = penalty(w)


@compiled
def _keep_if_free(w: Work, before: float) -> None:
    w.island.evaluations += 1
    if rescore(w, math.inf) and is_legal(w) and penalty(w) <= before + 1e-9:
        keep(w)
    else:
        undo(w)
