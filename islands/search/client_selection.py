"""Which whole clients to leave at the depot, so that as few boxes as possible stay."""

import numpy as np

from islands.kernel.problem import Problem
from islands.kernel.records import NONE, Array


def choices(problem: Problem, wanted: Array, placed: Array) -> list[Array]:
    """Masks of the boxes to keep, fewest boxes dropped first; each frees more than the one before.

    `placed` is the fullest load found box by box. It shows roughly how much must go, and leaving
    its split clients is a choice that is all but sure to fit, so nothing worse is offered.
    """
    boxes, payload_kg = problem.boxes, problem.trailer["payload_kg"]
    stops = boxes["stop"]
    pinned = set(stops[boxes["pin"] != NONE].tolist())
    orders = [wanted & (stops == stop) for stop in np.unique(stops[wanted]) if stop not in pinned]
    missing = wanted & ~placed
    sure = wanted.copy()
    for order in orders:
        if (order & missing).any():
            sure &= ~order
    excess_kg = boxes["kg"][wanted].sum() - payload_kg
    by_weight = excess_kg > 0.5 * boxes["kg"][missing].sum()
    burden = boxes["kg"] if by_weight else boxes["room"]
    enough = excess_kg if by_weight else 0.5 * burden[missing].sum()
    found, most = [], -1.0
    for _, (freed, dropped) in sorted(_heaviest_by_count(orders, burden).items()):
        keep = wanted.copy()
        for order in dropped:
            keep &= ~orders[order]
        possible = keep.any() and boxes["kg"][keep].sum() <= payload_kg + 1e-6
        if possible and freed > most and freed >= enough - 1e-6 and keep.sum() > sure.sum():
            found.append(keep)
            most = freed
    return [*found, sure] if sure.any() else found


def _heaviest_by_count(orders: list[Array], burden: Array) -> dict[int, tuple[float, list[int]]]:
    """For each number of boxes, the orders with that many that free the most: a knapsack."""
    best: dict[int, tuple[float, list[int]]] = {0: (0.0, [])}
    for number, order in enumerate(orders):
        boxes, frees = int(order.sum()), float(burden[order].sum())
        for count, (freed, dropped) in list(best.items()):
            if count + boxes not in best or freed + frees > best[count + boxes][0]:
                best[count + boxes] = freed + frees, [*dropped, number]
    del best[0]
    return best
