"""Sharing one route's boxes among as few trucks as can be found.

Trucks are first filled one after another. Then, while the lower bound allows it, the boxes are
dealt over one truck fewer, and what is over goes round the trucks until it has found room.
"""

from dataclasses import dataclass, replace
from itertools import chain
from typing import NamedTuple

from islands.fleet.dealing import Boxes, Dealer, by_stop, without
from islands.fleet.probes import Question, fits, is_searchable, probe, together
from islands.model.fleet import Need, least_need
from islands.model.load import Load
from islands.model.plan import Plan, is_fixed
from islands.model.repair import closed_up, made_legal
from islands.model.settings import Settings
from islands.model.trip import Trip

_SHARE, _ALONE_SHARE = 0.04, 0.3
_FULL, _TOP_UP = 1.05, 0.25
"""Of a truck's floor, by the estimate: how far it is filled at once, and then at a time."""
_REFUSALS = 2
"""After so many, a truck counts as full."""
_DEALS = 4
_PATIENCE = 6
"""How many offers in a row may bring no gain."""


class Part(NamedTuple):
    """What one truck takes, with a checked plan for it."""

    boxes: Boxes = ()
    plan: Plan = ()

    @property
    def pinned(self) -> bool:
        return any(map(is_fixed, self.plan))

    @property
    def must_go(self) -> bool:
        return any(box.must_go for box in self.boxes)


def pack(trip: Trip, settings: Settings, start: Plan = ()) -> Question[list[Part]]:
    """The first part has any fixed stacks. Boxes that no truck would take are in no part."""
    stacks = Load(trip, start, settings).stacks
    on_truck = [one for stack in stacks if stack.fixed for one in stack.placed]
    first = Part(tuple(one.box for one in on_truck), tuple(one.placement for one in on_truck))
    begun = {box.stop for box in first.boxes}
    orders = {stop: order for stop, order in by_stop(trip.boxes).items() if stop not in begun}
    alone = yield from together(
        fits(replace(trip, boxes=order), settings, (), _ALONE_SHARE) for order in orders.values()
    )
    whole = {stop: fit.plan for stop, fit in zip(orders, alone, strict=True) if fit}
    packer = _Packer(
        trip, settings, whole, Dealer(settings.trailers[trip.trailer], settings, whole)
    )
    parts = yield from packer.fill_all(first)
    return (yield from packer.fewest(parts))


@dataclass
class _Packer:
    trip: Trip
    settings: Settings
    whole: dict[int, Plan]
    """By stop, the orders that fit one truck and so are not split, each with its proof."""
    dealer: Dealer
    turn: int = 0

    def fill_all(self, part: Part) -> Question[list[Part]]:
        """`part` is what is on the first truck already. Its clients come first."""
        boxes, begun = without(self.trip.boxes, part.boxes), by_stop(part.boxes)
        own = tuple(box for box in boxes if box.stop in begun)
        if own and is_searchable(part.boxes + own):
            part, _ = yield from self._offer(part, own)
        parts, boxes = [], without(self.trip.boxes, part.boxes)
        while boxes or part.boxes:
            part, boxes = yield from self._fill(part, boxes)
            parts += [part] if part.boxes else []
            part = Part()
        return parts

    def fewest(self, parts: list[Part]) -> Question[list[Part]]:
        boxes = tuple(chain.from_iterable(part.boxes for part in parts))
        while len(parts) > least_need(boxes, self.dealer.trailer, self.settings).trucks:
            fewer = yield from self._one_fewer(parts, boxes)
            if fewer is None:
                break
            parts = fewer
        return sorted(self._in_order(parts), key=lambda one: (not one.pinned, not one.must_go))

    def _in_order(self, parts: list[Part]) -> list[Part]:
        return sorted(parts, key=lambda part: (not part.pinned, -self.dealer.size(part.boxes)))

    def _fill(self, part: Part, boxes: Boxes) -> Question[tuple[Part, Boxes]]:
        """With what remains of the boxes."""
        refused: Boxes = ()
        for _ in range(_REFUSALS):
            over: Boxes = ()
            while not over and (offer := self._next_offer(part, boxes)):
                part, over = yield from self._offer(part, offer)
                boxes, refused = without(boxes, offer), refused + over
        boxes += refused
        if part.boxes or not boxes:
            return part, boxes
        order = next(iter(by_stop(boxes).values()))
        if order[0].stop in self.whole:
            return Part(order, self.whole[order[0].stop]), without(boxes, order)
        part, _ = yield from self._offer(part, order[:1])
        return part, without(boxes, order[:1])

    def _next_offer(self, part: Part, boxes: Boxes) -> Boxes:
        used = self.dealer.need(part.boxes)
        offer = self.dealer.take(boxes, Need(1 - used.weight, max(_TOP_UP, _FULL - used.floor)))
        return offer if is_searchable(part.boxes + offer) else ()

    def _one_fewer(self, parts: list[Part], boxes: Boxes) -> Question[list[Part] | None]:
        *others, least = self._in_order(parts)
        found = yield from self._settle(others, least.boxes)
        for way in range(0 if others[0].pinned else _DEALS):
            if found is None:
                hands = list(self.dealer.deal(boxes, len(others), way))
                if not all(map(is_searchable, hands)):
                    continue
                dealt = yield from together(self._offer(Part(), hand) for hand in hands)
                over = tuple(chain.from_iterable(over for _, over in dealt))
                found = yield from self._settle([part for part, _ in dealt], over)
        return found

    def _settle(self, parts: list[Part], over: Boxes) -> Question[list[Part] | None]:
        """A truck may also swap some of its own boxes for those that are over, if no larger."""
        parts, idle, tried = list(parts), 0, set[int]()
        while over and idle < _PATIENCE:
            tried = tried if len(tried) < len(parts) else set()
            at = min(
                set(range(len(parts))) - tried, key=lambda i: (self.dealer.size(parts[i].boxes), i)
            )
            tried.add(at)
            idle += 1
            offer = self.dealer.take(over, Need(1, 2 * _TOP_UP))
            if not is_searchable(parts[at].boxes + offer):
                continue
            part, back = yield from self._offer(parts[at], offer)
            gain = sum(self.dealer.need(offer)) - sum(self.dealer.need(back))
            if gain > -1e-9:
                parts[at], over = part, without(over, offer) + back
            if gain > 1e-9:
                idle = 0
        return None if over else [part for part in parts if part.boxes]

    def _offer(self, part: Part, more: Boxes) -> Question[tuple[Part, Boxes]]:
        """The most that one truck takes of them all, and what is over."""
        trip = replace(self.trip, boxes=part.boxes + more)
        if not trip.boxes:
            return part, ()
        split = any(box.stop not in self.whole for box in trip.boxes)
        self.turn += 1
        (result,) = yield [
            probe(trip, self.settings, part.plan, _SHARE, split=split, turn=self.turn)
        ]
        if result is None:
            return part, more
        load = Load(trip, result.plan, self.settings)
        while torn := {box.stop for box in load.left} & self.whole.keys() & set(load.stops):
            gone = {box.key for box in trip.boxes if box.stop in torn}
            load = made_legal(closed_up(load, gone), whole_clients=False)
        plan = tuple(one.placement for one in load.placed)
        return Part(without(trip.boxes, load.left), plan), load.left
