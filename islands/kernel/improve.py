"""Directed mutation and the improvement step, which draw on the same moves."""

import math

from islands.kernel import box_moves, stack_moves
from islands.kernel.chance import below, misses, uniform
from islands.kernel.compiling import compiled
from islands.kernel.genes import note_if_best
from islands.kernel.records import FIT, MOVE_SLOTS, Work
from islands.kernel.score import energy, rescore
from islands.kernel.stacks import keep, undo

_TRIES = 50
_PRICE_INTERVAL = 64


@compiled
def _make_move(w: Work, move: int) -> bool:
    if move == 0:
        return box_moves.move_box(w)
    if move == 1 or move == 2:
        return box_moves.swap_boxes(w, move)
    if move == 3:
        return box_moves.swap_tops(w)
    if move == 4:
        return box_moves.start_new_stack(w)
    if move == 5:
        return box_moves.dissolve_stack(w)
    if move == 6:
        return box_moves.move_client(w)
    if move == 7:
        return box_moves.restack_box(w)
    if move == 8:
        return box_moves.leave_box(w)
    if move == 9:
        return stack_moves.move_stack(w)
    if move == 10:
        return stack_moves.swap_stacks(w)
    if move == 11:
        return stack_moves.swap_runs(w)
    if move == 12:
        return stack_moves.turn_stacks(w)
    if move == 13:
        return stack_moves.mirror_stacks(w)
    if move == 14:
        return stack_moves.inset_stack(w)
    if move == 15:
        return stack_moves.space_stacks(w)
    return stack_moves.set_back(w)


@compiled
def _try_move(w: Work, limit: float) -> None:
    """One evaluation: make a move, and keep it if the energy stays within `limit`."""
    w.island.evaluations += 1
    w.island.idle += 1
    for _ in range(_TRIES):
        move = w.method.moves[below(w, MOVE_SLOTS)]
        w.stats[move * 4] += 1
        if _make_move(w, move):
            w.stats[move * 4 + 1] += 1
            if rescore(w, limit):
                w.stats[move * 4 + 2] += 1
                keep(w)
                note_if_best(w)
            else:
                undo(w)
            return
        undo(w)


@compiled
def is_solved(w: Work) -> bool:
    """Whether the island has nothing left to gain."""
    best = w.island.best
    return best.rank == 0 and (best.cost < 1e-6 or w.method.fit_only or w.method.goal == FIT)


@compiled
def mutate(w: Work, rate: float, temperature: float, until: int) -> None:
    """Make a move for each box with probability `rate`, refusing only ruinous ones."""
    at = misses(w, rate)
    while at < w.trip.boxes and w.island.evaluations < until:
        _try_move(w, energy(w) + w.method.knobs[6] * temperature)
        at += 1 + misses(w, rate)


@compiled
def anneal(w: Work, temperature: float, until: int) -> None:
    while w.island.evaluations < until and not is_solved(w):
        _try_move(w, energy(w) - temperature * math.log(uniform(w)))
        if w.island.evaluations % _PRICE_INTERVAL == 0:
            prices, now = w.island.prices, w.now
            prices.overheight = _repriced(
                w, prices.overheight, now.overheight_mm > 0, temperature * w.method.knobs[9]
            )
            prices.overhang = _repriced(
                w, prices.overhang, now.overhang > 0, temperature * w.method.knobs[10]
            )
            prices.overload = _repriced(
                w, prices.overload, now.overload_kg > 0, temperature * w.method.knobs[11]
            )


@compiled
def _repriced(w: Work, price: float, broken: bool, lowest: float) -> float:
    """A rule gets dearer while it is broken, and cheaper while it holds."""
    price *= 1.0 + w.method.knobs[7] if broken else 1.0 - w.method.knobs[7] * w.method.knobs[8]
    return min(max(price, lowest), lowest * w.method.knobs[12])
