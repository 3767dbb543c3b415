"""What breaks no rule, but somebody should know before the truck leaves.

Warnings follow from the plan and the thresholds, whatever the penalty's weights are.
"""

from collections.abc import Iterator, Mapping, Sequence
from enum import StrEnum
from operator import attrgetter
from typing import NamedTuple

from islands.model import handling
from islands.model.impossible import why_impossible, why_overfull
from islands.model.load import SLACK_KG, Load, PlacedBox, Stack
from islands.model.plan import Placement
from islands.model.settings import Settings
from islands.model.terms.yard import axle_reserve
from islands.model.trip import Box, Trip
from islands.model.vehicle import AxleLoad
from islands.words import count, listing, whole

_MOST_SHOWN = 3


class Kind(StrEnum):
    """In the order in which they are told."""

    UNCHECKED = "Axles not checked"
    AXLE_HEAVY = "Axle near its limit"
    AXLE_LIGHT = "Axle under its least load"
    LEAN = "Heavy lean"
    TIPPING = "Would tip"
    LIFT = "Too heavy for one lift"
    HEADROOM = "No headroom"


class Caution(NamedTuple):
    """One warning."""

    kind: Kind
    text: str
    size: float = 0
    """The larger, the worse, among those of its kind."""
    stack: str = ""
    """The name of the stack that it is about."""


def of_load(load: Load) -> list[Caution]:
    """By kind, each with its worst first. An axle or a lean is told once, for its worst leg."""
    stacks = (one for stack in load.stacks for one in _of_stack(load, stack, f"stack {stack.name}"))
    return _in_order([*_unchecked(load), *_axles(load), *_lean(load), *stacks])


def of_trip(trip: Trip, settings: Settings) -> list[Caution]:
    """Those that no plan for all of the trip's boxes can avoid."""
    empty = Load(trip, (), settings)
    found = [*_unchecked(empty), *_too_near_anyhow(empty, trip.boxes)]
    for box in {(box.stop, box.name): box for box in trip.boxes}.values():
        at = Placement(
            stop=box.stop,
            box=box.name,
            unit=box.unit,
            stack="",
            x_mm=empty.trailer.bridge_end_mm,
            y_mm=0,
            z_mm=0,
            turned=_steadiest_turn(empty, box),
        )
        alone = Stack("", [PlacedBox.of(box, at)])
        own = list(_of_stack(empty, alone, f"{box.name} for stop {box.stop}"))
        if own and not why_impossible(box, empty.trailer):
            found += own
    return _in_order(found)


def by_kind(trips: Mapping[str, Sequence[Caution]]) -> dict[Kind, dict[str, list[str]]]:
    """Per kind, each trip's worst sentence with the trips that share it. The worst come first."""
    grouped: dict[Kind, dict[str, list[str]]] = {}
    for kind in Kind:
        worst = {
            trip: max(own, key=attrgetter("size"))
            for trip, cautions in trips.items()
            if (own := [one for one in cautions if one.kind == kind])
        }
        for trip, one in sorted(worst.items(), key=lambda item: -item[1].size):
            grouped.setdefault(kind, {}).setdefault(one.text, []).append(trip)
    return grouped


def digest(trips: Mapping[str, Sequence[Caution]]) -> Iterator[str]:
    """A few lines for each kind, however many trips there are."""
    grouped = by_kind(trips)
    if grouped:
        yield "Warnings, which break no rule:"
    for kind, texts in grouped.items():
        yield f"  {kind}, on {count(sum(map(len, texts.values())), 'trip')}:"
        rows = list(texts.items())
        shown = rows if len(rows) <= _MOST_SHOWN else rows[: _MOST_SHOWN - 1]
        for text, names in shown:
            yield f"    trip{'s' * (len(names) > 1)} {listing(names, most=4)}: {text}"
        if others := [name for _, names in rows[len(shown) :] for name in names]:
            yield f"    also {listing(others)}"


def _in_order(cautions: list[Caution]) -> list[Caution]:
    return sorted(cautions, key=lambda one: (list(Kind).index(one.kind), -one.size))


def _unchecked(load: Load) -> Iterator[Caution]:
    if load.trailer.cargo_limits:
        return
    # The term knows where such a trailer's supports are taken to be.
    charges = axle_reserve.judge(load, dict.fromkeys(axle_reserve.weights, 1))
    if worst := max(charges, key=attrgetter("points"), default=None):
        yield Caution(Kind.UNCHECKED, worst.text, worst.points)
    else:
        text = f"the settings give trailer {load.trip.trailer} no vehicle and no axles"
        yield Caution(Kind.UNCHECKED, text)


def is_near_limit(load: Load, axle: AxleLoad) -> bool:
    """But not over it, which is a broken rule."""
    return (1 - load.settings.rules.axle_margin) * axle.max_kg < axle.kg - SLACK_KG <= axle.max_kg


def is_light(load: Load, axle: AxleLoad) -> bool:
    return _short_kg(axle) > load.settings.warnings.axle_short_kg + SLACK_KG


def _short_kg(axle: AxleLoad) -> float:
    return 0 if axle.least_kg is None else axle.least_kg - axle.kg


def _axles(load: Load) -> Iterator[Caution]:
    for on_each_leg in zip(*(leg.axles for leg in load.legs), strict=True):
        legs = list(zip(load.stops, on_each_leg, strict=True))
        stop, axle = max(legs, key=lambda leg: leg[1].kg)
        if is_near_limit(load, axle):
            text = f"the {axle.name} axle bears {whole(axle.kg)} kg of its {whole(axle.max_kg)} kg"
            share = axle.kg / axle.max_kg
            yield Caution(Kind.AXLE_HEAVY, f"on the way to stop {stop}, {text}", share)
        stop, axle = max(legs, key=lambda leg: _short_kg(leg[1]))
        if is_light(load, axle):
            kg = _short_kg(axle)
            text = (
                f"the {axle.name} axle bears {whole(axle.kg)} kg and needs {whole(axle.kg + kg)} kg"
            )
            if not load.trailer.vehicle:
                text = f"the cargo lifts the {axle.name} axle by {whole(kg)} kg"
            yield Caution(Kind.AXLE_LIGHT, f"on the way to stop {stop}, {text}", kg)


def _too_near_anyhow(load: Load, boxes: Sequence[Box]) -> Iterator[Caution]:
    trailer, near = load.trailer, 1 - load.settings.rules.axle_margin
    if vehicle := trailer.vehicle:
        lowered = {"max_kg": tuple(near * kg for kg in vehicle.max_kg)}
        limits = vehicle.model_copy(update=lowered).cargo_limits
        easy_kg = limits.front_max_kg + limits.rear_max_kg
    elif trailer.axles:
        easy_kg = near * (trailer.axles.front_max_kg + trailer.axles.rear_max_kg)
    else:
        return
    kg = sum(box.weight_kg for box in boxes)
    if kg > easy_kg + SLACK_KG and not why_overfull(boxes, trailer):
        text = f"{whole(kg)} kg takes an axle past {near:.0%} of its limit, however it is loaded"
        yield Caution(Kind.AXLE_HEAVY, text, kg - easy_kg)


def _lean(load: Load) -> Iterator[Caution]:
    leg = max(load.legs, key=lambda leg: abs(leg.lean_kg), default=None)
    if leg and (kg := abs(leg.lean_kg)) > load.settings.warnings.lean_kg:
        text = f"the load leans {'right' if leg.lean_kg > 0 else 'left'} by {whole(kg)} kg"
        yield Caution(Kind.LEAN, f"on the way to stop {leg.stop}, {text}", kg)


def _of_stack(load: Load, stack: Stack, name: str) -> Iterator[Caution]:
    rules, kg = load.settings.rules, stack.weight_kg
    if kg > rules.max_lift_kg + SLACK_KG:
        heaviest_kg = max(box.weight_kg for box in stack.boxes)
        text = f"{name} weighs {whole(kg)} kg"
        if heaviest_kg > rules.max_lift_kg + SLACK_KG:
            text += f", with a box of {whole(heaviest_kg)} kg" * (len(stack.boxes) > 1)
            text += f", and the forklift takes {whole(rules.max_lift_kg)} kg"
        else:
            text += f", so it takes {len(lifts(load, stack.boxes))} lifts"
        yield Caution(Kind.LIFT, text, kg, stack.name)
    if 0 <= (free_mm := handling.headroom_mm(load, stack)) < rules.lift_headroom_mm:
        yield Caution(Kind.HEADROOM, f"{name} has {free_mm} mm free above it", -free_mm, stack.name)
    moments = {
        stop: handling.tipping_kg_m(load, [one for one in stack.placed if one.box.stop >= stop])
        for stop in sorted({box.stop for box in stack.boxes})
    }
    stop = max(moments, key=moments.__getitem__)
    if moments[stop] > load.settings.warnings.tipping_kg_m:
        base = next(one.base for one in stack.placed if one.box.stop >= stop)
        text = f"{name} is {whole(stack.height_mm(stop))} mm high on a base {whole(base.width_mm)}"
        when = "" if stop == min(moments) else f", on the way to stop {stop}"
        yield Caution(Kind.TIPPING, f"{text} mm across{when}", moments[stop], stack.name)


def _steadiest_turn(load: Load, box: Box) -> bool:
    def across_mm(turned: bool) -> int:
        width_mm = box.footprint_mm(turned)[1]
        return width_mm if width_mm <= load.trailer.width_mm else 0

    return max(box.turns, key=across_mm)


def lifts(load: Load, boxes: Sequence[Box]) -> list[list[Box]]:
    """Boxes that stand on one another, in the fewest parts that a forklift takes."""
    parts: list[list[Box]] = []
    room_kg = -1.0
    for box in boxes:
        if box.weight_kg > room_kg:
            parts.append([])
            room_kg = load.settings.rules.max_lift_kg + SLACK_KG
        parts[-1].append(box)
        room_kg -= box.weight_kg
    return parts
