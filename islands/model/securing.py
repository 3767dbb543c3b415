"""Advice against sliding: which stacks nothing blocks, and the top-over straps that they need."""

from collections.abc import Iterable
from math import ceil, radians, sin
from typing import NamedTuple

from islands.model.advice_settings import Securing
from islands.model.load import Load, Stack

_GRAVITY = 9.81
_MUCH_LIGHTER = 0.25


class Pull(NamedTuple):
    """What the road asks in one direction."""

    g: float
    safety: float


FORWARD = Pull(0.8, 1.25)
SIDEWAYS = Pull(0.5, 1.1)
"""And rearward."""


class Lashing(NamedTuple):
    stack: Stack
    straps: int
    lower: bool
    """A higher stack stands beside it, so a strap across the trailer would not press on it."""


def straps_per_kg(pull: Pull, securing: Securing) -> float:
    friction, newtons = securing.friction, 10 * securing.strap_tension_dan
    held = 2 * friction * sin(radians(securing.strap_angle_deg)) * newtons
    return max(0.0, pull.g - friction) * _GRAVITY * pull.safety / held


def blocked_until(load: Load) -> dict[Stack, int]:
    """For each stack that is blocked at departure, the last stop to which it travels so."""
    most_mm = load.settings.rules.brace_gap_mm
    gaps_mm: dict[Stack, int] = {}
    until: dict[Stack, int] = {}
    for stack in sorted(load.stacks, key=lambda stack: stack.footprint.x0):
        gap_mm, stop = stack.footprint.x0 - load.start_mm(stack), stack.last_stop
        if gap_mm > most_mm and (front := load.front_neighbour(stack)) in until:
            gap_mm = stack.footprint.x0 - front.footprint.x1 + gaps_mm[front]
            stop = min(stop, until[front])
        if gap_mm <= most_mm:
            gaps_mm[stack], until[stack] = gap_mm, stop
    return until


def lashing(load: Load, stack: Stack, stop: int, pull: Pull) -> Lashing:
    """For what is left of a stack on the way to `stop`."""
    kg = sum(box.weight_kg for box in stack.aboard(stop))
    middle_mm = (stack.footprint.x0 + stack.footprint.x1) / 2
    level_mm = stack.height_mm(stop) + load.settings.rules.in_line_mm
    lower = any(
        other.footprint.x0 <= middle_mm < other.footprint.x1
        and other.z_mm == stack.z_mm
        and other.height_mm(stop) > level_mm
        for other in load.stacks
    )
    return Lashing(stack, ceil(kg * straps_per_kg(pull, load.settings.securing)), lower)


def _leans_on_light_goods(load: Load, stack: Stack) -> bool:
    front = load.front_neighbour(stack)
    while front and front.weight_kg >= _MUCH_LIGHTER * stack.weight_kg:
        front = load.front_neighbour(front)
    return front is not None


class Lashings(NamedTuple):
    """A trip's straps."""

    blocked: list[Lashing]
    """At departure, against sliding sideways and rearward."""
    loose: list[Lashing]
    """At departure, against sliding in any direction."""
    doubtful: list[Lashing]
    """Those of `blocked` that lean on far lighter goods, with their straps if those give way."""
    freed: dict[int, list[Lashing]]
    """By stop, what stays aboard and is no longer blocked once that stop's boxes are off."""


def lashings(load: Load, order: Iterable[Stack]) -> Lashings:
    """With the stacks in the order given."""
    until, found = blocked_until(load), Lashings([], [], [], {})
    for stack in order:
        if stack not in until:
            found.loose.append(lashing(load, stack, load.stops[0], FORWARD))
            continue
        found.blocked.append(lashing(load, stack, load.stops[0], SIDEWAYS))
        forward = lashing(load, stack, load.stops[0], FORWARD)
        if forward.straps > found.blocked[-1].straps and _leans_on_light_goods(load, stack):
            found.doubtful.append(forward)
        if (stop := until[stack]) < stack.last_stop:
            found.freed.setdefault(stop, []).append(lashing(load, stack, stop + 1, FORWARD))
    return found
