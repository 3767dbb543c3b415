"""Penalties and broken rules in a planner's words."""

from collections.abc import Iterator
from typing import NamedTuple

from islands.model.load import Load, Stack
from islands.model.penalties import Charge
from islands.model.rules import Fault
from islands.model.trip import Box
from islands.words import box_names, count, kilos, listing, numbered, whole

TERM_TITLES = {
    "client_side": "Wrong side for the client",
    "client_order": "Under a later stop's boxes",
    "stack_height": "Many boxes in a stack",
    "stack_plus": "Lower than the stack ahead",
    "stack_minus": "Not braced from ahead",
    "weight_balance": "Uneven weight",
    "under_bridge": "Awkward under the bridge",
    "middle": "In the middle",
    "blocked": "Behind a later stop's stack",
}


class Remark(NamedTuple):
    """A sentence about some boxes."""

    text: str
    boxes: tuple[Box, ...]
    leg: int | None = None
    """The stop on the way to which it is best seen. None is the full load."""


def explain_fault(fault: Fault) -> Remark:
    when = "" if fault.stop is None else f"on the way to stop {fault.stop}, "
    return Remark(when + fault.message, fault.boxes, fault.stop)


def explain_charges(load: Load, charges: tuple[Charge, ...]) -> Iterator[tuple[Charge, Remark]]:
    """Each charge with its explanation, the dearest first."""
    stacks = {stack.name: stack for stack in load.stacks}
    for charge in sorted(charges, key=lambda charge: -charge.points):
        if charge.stack is not None:
            yield charge, _IN_A_STACK[charge.term](load, charge, stacks[charge.stack])
        elif charge.term == "client_side":
            yield charge, _client_side(load, charge)
        else:
            yield charge, _weight_balance(load, charge)


def _client_side(load: Load, charge: Charge) -> Remark:
    other = "left" if charge.side == "right" else "right"
    why = (
        f"client wants {charge.side}"
        if charge.stop in load.trip.wishes
        else f"the rest on the {charge.side}, so both sides must be opened"
    )
    boxes = f"{count(len(charge.boxes), 'box')} on the {other} ({box_names(charge.boxes)})"
    return Remark(f"stop {charge.stop}: {boxes}, {why}", charge.boxes)


def _weight_balance(load: Load, charge: Charge) -> Remark:
    leg = next(leg for leg in load.legs if leg.stop == charge.stop)
    heavy = tuple(
        box
        for stack in load.stacks
        if load.sides(stack) == {charge.side}
        for box in stack.aboard(leg.stop)
    )
    lean = f"the load leans {charge.side} by {whole(abs(leg.lean_kg))} kg"
    return Remark(f"on the way to stop {leg.stop}, {lean}", heavy, leg.stop)


def _client_order(load: Load, charge: Charge, stack: Stack) -> Remark:
    (box,) = charge.boxes
    later = (one.stop for one in stack.boxes[stack.boxes.index(box) :] if one.stop > box.stop)
    goods = f"goods for {numbered('stop', sorted(later))}"
    return Remark(f"stop {box.stop}: {box.name} is under {goods}, in stack {stack.name}", (box,))


def _blocked(load: Load, charge: Charge, stack: Stack) -> Remark:
    (box,) = charge.boxes
    walls = (
        other.name
        for side in sorted(load.sides(stack))
        for other in load.between(stack, side)
        if other.last_stop > box.stop
    )
    where = f"in stack {stack.name} is behind later goods in {numbered('stack', walls)}"
    return Remark(f"stop {box.stop}: {box.name} {where}", (box,), box.stop)


def _under_bridge(load: Load, charge: Charge, stack: Stack) -> Remark:
    (box,) = charge.boxes
    rules = load.settings.rules
    flaws = [f"heavy ({kilos(box.weight_kg)} kg)"] * (box.weight_kg > rules.under_bridge_max_kg)
    flaws += [f"bulky ({box.volume_m3:.1f} m³)"] * (box.volume_m3 > rules.under_bridge_max_m3)
    what = f"{box.name} in stack {stack.name} is {listing(flaws)} for a place under the bridge"
    return Remark(f"stop {box.stop}: {what}", (box,))


def _middle(load: Load, charge: Charge, stack: Stack) -> Remark:
    gap_mm = min(load.gaps_mm(stack).values())
    text = f"stack {stack.name} stands {whole(gap_mm)} mm from the nearest wall"
    return Remark(f"{text}, until stop {stack.last_stop}", stack.boxes)


def _stack_height(load: Load, charge: Charge, stack: Stack) -> Remark:
    easy = load.settings.rules.easy_stack_boxes
    text = f"stack {stack.name} has {len(stack.boxes)} boxes; more than {easy} are hard to handle"
    return Remark(text, stack.boxes)


def _step(load: Load, charge: Charge, stack: Stack) -> Remark:
    """The leg on which the stack differs most from the one ahead, in the direction charged."""
    front = load.front_neighbour(stack)
    if front is None:
        return Remark(f"stack {stack.name} has nothing close ahead to brace it", stack.boxes)
    sign, word = (1, "lower") if charge.term == "stack_plus" else (-1, "higher")
    steps = {
        stop: sign * (front.height_mm(stop) - stack.height_mm(stop))
        for stop in load.stops[: load.legs_to[stack.last_stop]]
    }
    stop = max(steps, key=steps.__getitem__)
    if stop > front.last_stop:
        what = f"has nothing ahead once stack {front.name} is gone, after stop {front.last_stop}"
    else:
        what = f"is {whole(steps[stop])} mm {word} than stack {front.name} ahead of it"
        what += "" if stop == load.stops[0] else f", on the way to stop {stop}"
    return Remark(f"stack {stack.name} {what}", stack.boxes, stop)


_IN_A_STACK = {
    "client_order": _client_order,
    "blocked": _blocked,
    "under_bridge": _under_bridge,
    "middle": _middle,
    "stack_height": _stack_height,
    "stack_plus": _step,
    "stack_minus": _step,
}
