"""The nine terms of the penalty, charged from coordinates alone."""

from collections.abc import Iterator
from dataclasses import dataclass

from islands.model.load import SLACK_KG, Load, Stack
from islands.model.settings import Settings
from islands.model.trip import Box, Side

TERMS = (
    "client_side",
    "client_order",
    "stack_height",
    "stack_plus",
    "stack_minus",
    "weight_balance",
    "under_bridge",
    "middle",
    "blocked",
)


@dataclass(frozen=True, slots=True)
class Charge:
    """One cause of penalty points, summed over the legs on which it lasts."""

    term: str
    points: float
    boxes: tuple[Box, ...] = ()
    stack: str | None = None
    stop: int | None = None
    """The client concerned or, for weight_balance, the end of the leg."""
    side: Side | None = None
    """The side that the boxes should be on or, for weight_balance, the heavier one."""


def find_charges(load: Load) -> Iterator[Charge]:
    yield from _client_sides(load)
    yield from _balance(load)
    for stack in load.stacks:
        yield from _access(load, stack)
        if load.compartment(stack) == "under":
            yield from _under_bridge(load, stack)
        else:
            yield from _shape(load, stack)


def suits_under_bridge(box: Box, settings: Settings) -> bool:
    rules = settings.rules
    return (
        (box.weight_kg <= rules.under_bridge_max_kg and box.volume_m3 <= rules.under_bridge_max_m3)
        or max(box.length_mm, box.width_mm) >= rules.under_bridge_long_mm
        or settings.groups[box.group].fragile
    )


def _client_sides(load: Load) -> Iterator[Charge]:
    weights, wishes = load.settings.penalties, load.trip.wishes
    orders: dict[int, list[tuple[Box, set[Side]]]] = {stop: [] for stop in load.stops}
    for stack in load.stacks:
        sides = load.sides(stack)
        for box in stack.boxes:
            orders[box.stop].append((box, sides))
    for stop, order in orders.items():
        if sum(box.weight_kg for box, _ in order) > load.settings.rules.side_exempt_kg + SLACK_KG:
            continue
        choices: tuple[Side, ...] = (wishes[stop],) if stop in wishes else ("left", "right")
        missing = {side: tuple(box for box, on in order if side not in on) for side in choices}
        side, wrong = min(missing.items(), key=lambda item: len(item[1]))
        if wrong:
            per_leg = weights.client_side + weights.client_side_box * len(wrong)
            yield Charge("client_side", per_leg * load.legs_to[stop], wrong, stop=stop, side=side)


def _balance(load: Load) -> Iterator[Charge]:
    for leg in load.legs:
        excess = abs(leg.lean_kg) - load.settings.rules.balance_tolerance_kg
        if excess > 0:
            side: Side = "right" if leg.lean_kg > 0 else "left"
            points = excess * load.settings.lean_weights[side]
            yield Charge("weight_balance", points, stop=leg.stop, side=side)


def _access(load: Load, stack: Stack) -> Iterator[Charge]:
    weights = load.settings.penalties
    if load.in_middle(stack):
        points = weights.middle * load.legs_to[stack.last_stop]
        yield Charge("middle", points, stack.boxes, stack.name)
    walled_in_until = min(
        max((other.last_stop for other in load.between(stack, side)), default=load.stops[0])
        for side in load.sides(stack)
    )
    for level, box in enumerate(stack.boxes):
        legs = load.legs_to[box.stop]
        if any(above.stop > box.stop for above in stack.boxes[level + 1 :]):
            yield Charge("client_order", weights.client_order * legs, (box,), stack.name, box.stop)
        if box.stop < walled_in_until:
            yield Charge("blocked", weights.blocked * legs, (box,), stack.name, box.stop)


def _under_bridge(load: Load, stack: Stack) -> Iterator[Charge]:
    for box in stack.boxes:
        if not suits_under_bridge(box, load.settings):
            points = load.settings.penalties.under_bridge * load.legs_to[box.stop]
            yield Charge("under_bridge", points, (box,), stack.name, box.stop)


def _shape(load: Load, stack: Stack) -> Iterator[Charge]:
    rules, weights = load.settings.rules, load.settings.penalties
    wall_mm = 0 if load.compartment(stack) == "on" else load.trailer.bridge_end_mm
    braced = stack.footprint.x0 - wall_mm <= rules.brace_gap_mm
    front = None if braced else load.front_neighbour(stack)
    extra_boxes = lower_mm = higher_mm = 0
    for stop in load.stops[: load.legs_to[stack.last_stop]]:
        extra_boxes += max(0, len(stack.aboard(stop)) - rules.easy_stack_boxes)
        if not braced:
            step = (front.height_mm(stop) if front else 0) - stack.height_mm(stop)
            lower_mm += max(0, step)
            higher_mm += max(0, -step)
    for term, points in (
        ("stack_height", weights.stack_height * extra_boxes),
        ("stack_plus", weights.stack_plus * lower_mm),
        ("stack_minus", weights.stack_minus * higher_mm),
    ):
        if points:
            yield Charge(term, points, stack.boxes, stack.name)
