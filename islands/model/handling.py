"""What a forklift and a bend make of a stack: its line, its lift and its steadiness."""

from collections.abc import Sequence
from typing import Literal

from islands.model.load import SLACK_KG, Load, PlacedBox, Stack
from islands.model.trip import Side

Guide = Side | Literal["centre"] | Stack
"""What a driver lines a stack up with: a wall, the centre line or a stack beside it."""


def guides(load: Load) -> dict[Stack, Guide]:
    """For each stack that is in line."""
    touch_mm = load.settings.rules.in_line_mm
    found: dict[Stack, Guide] = {}
    for stack in load.stacks:
        gaps = load.gaps_mm(stack)
        side = min(gaps, key=gaps.__getitem__)
        if gaps[side] <= touch_mm:
            found[stack] = side
        elif abs(gaps["left"] - gaps["right"]) <= 2 * touch_mm:
            found[stack] = "centre"
    lined, others = list(found), [stack for stack in load.stacks if stack not in found]
    for guide in lined:
        if beside := [stack for stack in others if _touches(stack, guide, touch_mm)]:
            found |= dict.fromkeys(beside, guide)
            lined += beside
            others = [stack for stack in others if stack not in found]
    return found


def _touches(stack: Stack, other: Stack, touch_mm: int) -> bool:
    one, two = stack.footprint, other.footprint
    return (
        stack.z_mm == other.z_mm
        and max(one.y0 - two.y1, two.y0 - one.y1) <= touch_mm
        and 2 * one.shared_length_mm(two) >= min(one.length_mm, two.length_mm)
    )


def gap_ahead_mm(load: Load, stack: Stack) -> int:
    """To the nearest stack in its lane, or to where its compartment begins."""
    own = stack.footprint
    ends = (
        other.footprint.x1
        for other in load.stacks
        if other.footprint.x1 <= own.x0
        and other.z_mm == stack.z_mm
        and own.shared_width_mm(other.footprint)
    )
    return own.x0 - max([load.start_mm(stack), *ends])


def is_too_heavy(load: Load, stack: Stack) -> bool:
    """For one lift. A single box cannot be made lighter."""
    return len(stack.boxes) > 1 and stack.weight_kg > load.settings.rules.max_lift_kg + SLACK_KG


def headroom_mm(load: Load, stack: Stack) -> int:
    bridge = load.trailer.bridge
    under = bridge and load.compartment(stack) == "under"
    ceiling_mm = bridge.clearance_mm if bridge and under else load.trailer.height_mm
    return ceiling_mm - stack.placed[-1].top_mm


def is_end_on(load: Load, stack: Stack) -> bool:
    """Whether it is forked at its short side, and reaches beyond the forks."""
    at = stack.footprint
    return at.width_mm > max(load.settings.rules.fork_reach_mm, at.length_mm)


def tipping_kg_m(load: Load, aboard: Sequence[PlacedBox]) -> float:
    """By how much a bend pulls these boxes of a stack over, more than their weight holds them."""
    moment, z_mm = 0.0, 0
    for one in aboard:
        pull_mm = load.settings.rules.sideways_g * (z_mm + one.box.height_mm / 2)
        moment += one.box.weight_kg * (pull_mm - aboard[0].base.width_mm / 2)
        z_mm += one.box.height_mm
    return max(0.0, moment / 1000)
