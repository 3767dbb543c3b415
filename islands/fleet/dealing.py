"""Which boxes to offer a truck, by estimates alone."""

from collections import defaultdict, deque
from collections.abc import Collection, Container, Iterator
from dataclasses import dataclass

from islands.model import limits
from islands.model.fleet import Need, layers, likely_need
from islands.model.settings import Settings
from islands.model.trailer import Trailer
from islands.model.trip import Box

Boxes = tuple[Box, ...]
_LEEWAY = 0.1
"""Of a truck's floor: by how much the last lot may pass what was asked for."""
_TINY = 1e-9


def by_stop(boxes: Boxes) -> dict[int, Boxes]:
    """Whatever the order of the rows was."""
    orders = defaultdict(list)
    for box in sorted(boxes, key=lambda box: box.key):
        orders[box.stop].append(box)
    return {stop: tuple(order) for stop, order in orders.items()}


def without(boxes: Boxes, gone: Collection[Box]) -> Boxes:
    keys = {box.key for box in gone}
    return tuple(box for box in boxes if box.key not in keys)


@dataclass(frozen=True)
class Dealer:
    trailer: Trailer
    settings: Settings
    whole: Container[int]
    """The stops whose orders are not split."""

    def need(self, boxes: Boxes) -> Need:
        return likely_need(boxes, self.trailer, self.settings)

    def size(self, boxes: Boxes) -> float:
        return max(self.need(boxes))

    def deal(self, boxes: Boxes, trucks: int, way: int) -> Iterator[Boxes]:
        """Even shares of the floor. Each `way` gives other hands."""
        for to_come in range(trucks, 1, -1):
            hand = self.take(boxes, Need(1, self.need(boxes).floor / to_come), way)
            boxes = without(boxes, hand)
            yield hand
        yield boxes

    def take(self, boxes: Boxes, most: Need, way: int = 0) -> Boxes:
        """Heavy and light lots in turn, so that neither weight nor floor is left to the last."""
        lots = [(lot, self.need(lot)) for lot in self._lots(boxes, way)]
        lots = [(lot, need) for lot, need in lots if need.weight <= most.weight + _TINY]
        total = self.need(boxes)

        def is_heavy(need: Need) -> bool:
            return need.weight * total.floor > need.floor * total.weight + _TINY

        heavy, light = (
            deque(one for one in lots if is_heavy(one[1]) == so) for so in (True, False)
        )
        taken: list[Box] = []
        so_far, stops = Need(0, 0), set[int]()
        while (heavy or light) and so_far.floor < most.floor - _TINY:
            lot, need = ((light or heavy) if is_heavy(so_far) else (heavy or light)).popleft()
            after = Need(so_far.weight + need.weight, so_far.floor + need.floor)
            if (
                after.weight <= most.weight + _TINY
                and after.floor <= most.floor + _LEEWAY
                and len(taken) + len(lot) <= limits.MAX_BOXES_PER_TRIP
                and len(stops | {lot[0].stop}) <= limits.MAX_STOPS_PER_TRIP
            ):
                taken += lot
                so_far, stops = after, stops | {lot[0].stop}
        # The estimate may be too high, so the smallest lot is worth a try.
        return tuple(taken) or min(lots, key=lambda one: one[1].floor, default=((), total))[0]

    def _lots(self, boxes: Boxes, way: int) -> list[Boxes]:
        """What goes together: stacks of the orders that may be split, and then whole orders."""
        orders, alike = [], defaultdict(list)
        for stop, order in by_stop(boxes).items():
            if stop in self.whole:
                orders.append(order)
                continue
            for box in order:
                base = sorted((box.length_mm, box.width_mm), reverse=way % 2 == 0)
                alike[stop, *base, box.group].append(box)
        stacks = []
        for _, kind in sorted(alike.items(), reverse=way < 2):
            kind.sort(key=lambda box: (-box.height_mm, -box.weight_kg))
            while kind:
                stacks.append(tuple(kind[: self._stack_size(kind[0])]))
                del kind[: len(stacks[-1])]
        orders.sort(key=self.size, reverse=True)
        return stacks + orders[way:] + orders[:way]

    def _stack_size(self, box: Box) -> int:
        """No more than a truck can bear, or a search can hold."""
        bearable = int(1 / max(self.need((box,)).weight, 1 / limits.MAX_BOXES_PER_TRIP))
        return max(1, min(layers(box, self.trailer.height_mm, self.settings), bearable))
