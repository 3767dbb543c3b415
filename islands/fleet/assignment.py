"""Giving each trip a kind of trailer at the least total cost, when some kinds are scarce."""

from collections.abc import Mapping, Sequence


def assign(costs: Sequence[Mapping[str, int]], available: Mapping[str, int]) -> list[str]:
    """`costs` has each trip's options, of which one must be unlimited: not in `available`.

    Trips are added one by one, each by the cheapest chain of trips that make way for one another.
    """
    chosen: list[str] = []
    free = dict(available)
    for options in costs:
        kind = min(options, key=options.__getitem__)
        if free.get(kind, 1) > 0:
            last = kind
        else:
            total, makes_way = _chains(options, costs, chosen)
            last = kind = min((one for one in total if free.get(one, 1) > 0), key=total.__getitem__)
            while kind in makes_way:
                trip = makes_way[kind]
                chosen[trip], kind = kind, chosen[trip]
        if last in free:
            free[last] -= 1
        chosen.append(kind)
    return chosen


def _chains(
    options: Mapping[str, int], costs: Sequence[Mapping[str, int]], chosen: Sequence[str]
) -> tuple[dict[str, int], dict[str, int]]:
    """By Bellman and Ford: what one more of each kind costs, and the trip that moves to it."""
    total, makes_way = dict(options), dict[str, int]()
    changed = set(total)
    while changed:
        sources, changed = changed, set()
        for trip, own in enumerate(chosen):
            if own not in sources:
                continue
            for kind, cost in costs[trip].items():
                moved = total[own] - costs[trip][own] + cost
                if kind not in total or moved < total[kind]:
                    total[kind], makes_way[kind] = moved, trip
                    changed.add(kind)
    return total, makes_way
