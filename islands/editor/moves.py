"""What a planner can do to a plan. A move may break a rule, and the checker then says so."""

from dataclasses import replace
from itertools import islice
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from islands.editor import stacking
from islands.editor.stacking import Layer, layers_of, plan_of, rebuilt, shifted
from islands.errors import InputError
from islands.model.load import Load, Stack
from islands.model.plan import Plan
from islands.model.rules import find_faults
from islands.model.trip import Box, BoxKey

_MOST_CORNERS_TRIED = 12


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class Spot(_Strict):
    x_mm: int
    y_mm: int
    deck: bool = False

    def corner(self, load: Load, name: str, length_mm: int, width_mm: int) -> tuple[int, int, int]:
        """What sticks out is for the checker. What is wholly outside could not be picked again."""
        for mm, size_mm, room_mm, edge in (
            (self.x_mm, length_mm, load.trailer.length_mm, "headboard"),
            (self.y_mm, width_mm, load.trailer.width_mm, "left wall"),
        ):
            if not -size_mm < mm < room_mm:
                raise InputError(
                    f"{name} would be outside the trailer. It can stand from 0 to "
                    f"{max(0, room_mm - size_mm):,} mm from the {edge}"
                )
        return self.x_mm, self.y_mm, self._z_mm(load)

    def _z_mm(self, load: Load) -> int:
        if not self.deck:
            return 0
        if load.trailer.bridge is None:
            raise InputError("this trailer has no bridge")
        return load.trailer.bridge.deck_z_mm


class Shift(_Strict):
    kind: Literal["shift"]
    stack: str
    to: Spot

    def made(self, load: Load) -> Plan:
        stack = _loose(load, self.stack)
        size = stack.footprint.length_mm, stack.footprint.width_mm
        corner = self.to.corner(load, f"stack {stack.name}", *size)
        return plan_of(load, [stack]) + shifted(stack, *corner)


class Turn(_Strict):
    kind: Literal["turn"]
    stack: str

    def made(self, load: Load) -> Plan:
        stack = _loose(load, self.stack)
        return rebuilt(load, stack, [(box, not turned) for box, turned in layers_of(stack)])


class Swap(_Strict):
    kind: Literal["swap"]
    stack: str
    other: str

    def made(self, load: Load) -> Plan:
        pair = {_loose(load, self.stack), _loose(load, self.other)}
        if len(pair) == 1:
            return plan_of(load)
        front, rear = sorted(pair, key=lambda one: (one.footprint.x0, one.name))
        a, b = front.footprint, rear.footprint
        # Two that follow each other keep the stretch that they had, whatever their lengths.
        close = 0 <= b.x0 - a.x1 <= load.settings.rules.brace_gap_mm
        in_a_row = close and front.z_mm == rear.z_mm and a.shared_width_mm(b)
        x_mm = b.x1 - a.length_mm if in_a_row else b.x0
        return (
            plan_of(load, [front, rear])
            + shifted(front, *stacking.in_place_of(load, rear, a.length_mm, a.width_mm, x_mm))
            + shifted(rear, *stacking.in_place_of(load, front, b.length_mm, b.width_mm, a.x0))
        )


class Mark(_Strict):
    """Without a `stack`, it is for all of them."""

    kind: Literal["locked", "pinned"]
    stack: str | None = None
    on: bool

    def made(self, load: Load) -> Plan:
        names = {
            s.name for s in (load.stacks if self.stack is None else [_stack(load, self.stack)])
        }
        return tuple(
            (replace(at, locked=self.on) if self.kind == "locked" else replace(at, pinned=self.on))
            if at.stack in names
            else at
            for at in plan_of(load)
        )


class LeaveStack(_Strict):
    kind: Literal["leave-stack"]
    stack: str

    def made(self, load: Load) -> Plan:
        return plan_of(load, [_loose(load, self.stack)])


class LeaveBox(_Strict):
    kind: Literal["leave-box"]
    box: BoxKey

    def made(self, load: Load) -> Plan:
        return plan_of(_lift(load, self.box)[0])


class TurnBox(_Strict):
    kind: Literal["turn-box"]
    box: BoxKey

    def made(self, load: Load) -> Plan:
        stack = _holder(load, self.box)
        layers = [(box, turned != (box.key == self.box)) for box, turned in layers_of(stack)]
        return rebuilt(load, stack, layers)


class Restack(_Strict):
    """Onto the top of a stack, or in at a `level`, where 0 is the bottom."""

    kind: Literal["restack"]
    box: BoxKey
    stack: str
    level: Annotated[int, Field(ge=0)] | None = None

    def made(self, load: Load) -> Plan:
        stack = _loose(load, self.stack)
        layers = layers_of(stack)
        if own := [layer for layer in layers if layer[0].key == self.box]:
            layer = layers.pop(layers.index(own[0]))
        else:
            load, (box, _) = _lift(load, self.box)
            stack = _stack(load, self.stack)
            layer = box, stacking.snuggest_turn(box, stack.placed[-1])
        layers.insert(len(layers) if self.level is None else self.level, layer)
        return rebuilt(load, stack, layers)


class SetDown(_Strict):
    """As a stack of its own: at a spot, or else at the first free one that the checker likes."""

    kind: Literal["set-down"]
    box: BoxKey
    to: Spot | None = None

    def made(self, load: Load) -> Plan:
        name = stacking.new_name(load)
        load, layer = _lift(load, self.box)
        rest = plan_of(load)
        if self.to:
            corner = self.to.corner(load, layer[0].name, *layer[0].footprint_mm(layer[1]))
            return rest + stacking.built([layer], name, *corner)
        ways = [(layer[0], turned) for turned in sorted(layer[0].turns, key=layer[1].__ne__)]
        plans = [
            rest + stacking.built([way], name, x, y, 0)
            for way in ways
            for x, y in islice(stacking.free_corners(load, way), _MOST_CORNERS_TRIED)
        ]
        if not plans:
            raise InputError(
                f"the floor has no free place for {layer[0].name}; put it on a stack, or make room"
            )
        before, faults = len(list(find_faults(load))), {}
        for plan in plans:
            faults[plan] = len(list(find_faults(Load(load.trip, plan, load.settings))))
            if faults[plan] <= before:
                break
        return min(faults, key=faults.__getitem__)


Move = Annotated[
    Shift | Turn | Swap | Mark | LeaveStack | LeaveBox | TurnBox | Restack | SetDown,
    Field(discriminator="kind"),
]


def why_fixed(stack: Stack) -> str:
    """Why no move may change it, or nothing."""
    if stack.pinned:
        return f"stack {stack.name} is on the truck already; switch off “Loaded” to change it"
    return f"stack {stack.name} is locked; switch off “Lock” to change it" if stack.locked else ""


def _stack(load: Load, name: str) -> Stack:
    for stack in load.stacks:
        if stack.name == name:
            return stack
    raise InputError(f"there is no stack {name}")


def _loose(load: Load, name: str) -> Stack:
    stack = _stack(load, name)
    if stack.fixed:
        raise InputError(why_fixed(stack))
    return stack


def _box(load: Load, key: BoxKey) -> Box:
    for box in load.trip.boxes:
        if box.key == key:
            return box
    raise InputError(f"the trip has no {key[1]} for stop {key[0]}")


def _holder(load: Load, key: BoxKey) -> Stack:
    for one in load.placed:
        if one.box.key == key:
            return _loose(load, one.placement.stack)
    raise InputError(f"{_box(load, key).name} is in no stack")


def _lift(load: Load, key: BoxKey) -> tuple[Load, Layer]:
    """The load without a box, and that box as it lay."""
    box = _box(load, key)
    if box in load.left:
        return load, (box, box.turns[0])
    stack = _holder(load, key)
    layers = layers_of(stack)
    layer = layers.pop(stack.boxes.index(box))
    return Load(load.trip, rebuilt(load, stack, layers), load.settings), layer
