"""Make a trip by loading a trailer, so that a plan which takes every box is known to exist."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from random import Random

from islands.model import first_release
from islands.model.plan import Placement, Plan
from islands.model.settings import BUILT_IN_GROUPS
from islands.model.trailer import Trailer
from islands.model.trip import Box, Side, Trip
from islands.synthetic.goods import LONG_GOODS, PALLETS, SHEETS, Goods

_TRAILER_SHARES = {"standard": 4, "city": 2, "bridge": 2, "long-bridge": 2}
_SIDES: tuple[Side | None, ...] = ("left", "right", "right", None)
_STORES = 900
_ATTEMPTS = 120
# Limits are approached, not reached, so that more than one plan is valid.
_MARGIN = 0.9


@dataclass
class _Lane:
    """A strip along one wall of one compartment, filled from the front."""

    side: Side
    x_mm: int
    end_mm: int
    z_mm: int
    height_mm: int
    under_bridge: bool = False


@dataclass(frozen=True)
class _Stack:
    boxes: Sequence[Box]
    x_mm: int
    y_mm: int
    z_mm: int
    turned: bool

    @property
    def kg(self) -> float:
        return sum(box.weight_kg for box in self.boxes)

    @property
    def end_mm(self) -> int:
        return self.x_mm + self.boxes[0].footprint_mm(self.turned)[0]


def generate_day(trips: int, seed: int) -> list[Trip]:
    """A synthetic day on the built-in trailers. A longer day starts with the same trips."""
    return [generate_trip(number, seed)[0] for number in range(1, trips + 1)]


def generate_trip(number: int, seed: int) -> tuple[Trip, Plan]:
    """One synthetic trip, and a valid plan that loads all of it with no regard for the penalty."""
    random = Random(f"{seed}/{number}")
    names = list(_TRAILER_SHARES)
    # The first trips show every trailer, however short the day is.
    drawn = random.choices(names, list(_TRAILER_SHARES.values()))[0]
    trailer = names[number - 1] if number <= len(names) else drawn
    # These keep the day of each seed as it was. Within the margin, the whole vehicles bear it too.
    stacks = _load(random, first_release.TRAILERS[trailer], fill=random.triangular(0.2, 0.68, 0.45))
    boxes, plan = _deliver(random, stacks)
    return Trip(name=f"T{number:03}", trailer=trailer, boxes=boxes), plan


def _load(random: Random, trailer: Trailer, fill: float) -> list[_Stack]:
    lanes = _lanes(trailer)
    stacks: list[_Stack] = []
    volume_m3 = 0.0
    for _ in range(_ATTEMPTS):
        lane = random.choices(lanes, [lane.end_mm - lane.x_mm + 1 for lane in lanes])[0]
        stack = _next_stack(random, lane, trailer)
        if stack.boxes and stack.end_mm <= lane.end_mm and _bears(trailer, [*stacks, stack]):
            stacks.append(stack)
            lane.x_mm = stack.end_mm
            volume_m3 += sum(box.volume_m3 for box in stack.boxes)
            if volume_m3 >= fill * trailer.volume_m3:
                break
    return stacks


def _lanes(trailer: Trailer) -> list[_Lane]:
    lanes = []
    sides: tuple[Side, ...] = ("left", "right")
    for side in sides:
        lanes.append(_Lane(side, trailer.bridge_end_mm, trailer.length_mm, 0, trailer.height_mm))
        if bridge := trailer.bridge:
            headroom_mm = trailer.height_mm - bridge.deck_z_mm
            lanes.append(_Lane(side, 0, bridge.length_mm, bridge.deck_z_mm, headroom_mm))
            lanes.append(_Lane(side, 0, bridge.length_mm, 0, bridge.clearance_mm, True))
    return lanes


def _next_stack(random: Random, lane: _Lane, trailer: Trailer) -> _Stack:
    shares = (1, 0, 3) if lane.under_bridge else (30, 2, 1)
    kinds = random.choices((PALLETS, SHEETS, LONG_GOODS), shares)[0]
    length, width = footprint = random.choice(_pick(random, kinds).footprints_mm)
    fitting = [kind for kind in kinds if footprint in kind.footprints_mm]
    turned = length <= trailer.width_mm // 2
    y_mm = 0 if lane.side == "left" else trailer.width_mm - (length if turned else width)
    boxes = _pile(random, fitting, footprint, lane.height_mm)
    return _Stack(boxes, lane.x_mm, y_mm, lane.z_mm, turned)


def _pick(random: Random, kinds: Sequence[Goods]) -> Goods:
    return random.choices(kinds, [kind.share for kind in kinds])[0]


def _pile(
    random: Random, kinds: Sequence[Goods], footprint_mm: tuple[int, int], room_mm: int
) -> list[Box]:
    """Boxes, lowest first, that each may stand on any below: a delivery cannot spoil the stack."""
    drawn: list[Box] = []
    for _ in range(random.randint(3, 5)):
        again = drawn and random.random() < 0.15
        drawn.append(drawn[-1] if again else _pick(random, kinds).draw(random, footprint_mm))
    pile: list[Box] = []
    for box in sorted(drawn, key=lambda box: -box.weight_kg):
        carried = all(box.group in BUILT_IN_GROUPS[below.group].carries for below in pile)
        if carried and box.height_mm <= room_mm:
            pile.append(box)
            room_mm -= box.height_mm
    return pile


def _bears(trailer: Trailer, stacks: Sequence[_Stack]) -> bool:
    """Whether the weights are within all limits, whichever boxes are delivered first."""
    loads = [(sum(stack.kg for stack in stacks), trailer.payload_kg)]
    if trailer.bridge and trailer.bridge.payload_kg:
        loads.append((sum(stack.kg for stack in stacks if stack.z_mm), trailer.bridge.payload_kg))
    if axles := trailer.axles:
        shares = [(stack.kg, axles.rear_share((stack.x_mm + stack.end_mm) / 2)) for stack in stacks]
        loads.append((sum(kg * max(rear, 0) for kg, rear in shares), axles.rear_max_kg))
        loads.append((sum(kg * max(1 - rear, 0) for kg, rear in shares), axles.front_max_kg))
    return all(kg <= _MARGIN * limit_kg for kg, limit_kg in loads)


def _deliver(random: Random, stacks: Sequence[_Stack]) -> tuple[tuple[Box, ...], Plan]:
    """Share the boxes among clients, some of whom order far more than others."""
    articles = list(dict.fromkeys(box for stack in stacks for box in stack.boxes))
    count = min(round(random.triangular(1.5, 25.5, 7)), len(articles))
    stops = list(range(1, count + 1))
    stores = random.sample(range(1, _STORES + 1), count)
    appetites = [random.lognormvariate(0, 0.8) for _ in stops]
    chosen = stops + random.choices(stops, appetites, k=len(articles) - count)
    random.shuffle(chosen)
    stop_of = dict(zip(articles, chosen, strict=True))

    units: Counter[tuple[int, str]] = Counter()
    boxes, plan = [], []
    for number, stack in enumerate(stacks, 1):
        z_mm = stack.z_mm
        for article in stack.boxes:
            stop = stop_of[article]
            store = stores[stop - 1]
            units[stop, article.name] += 1
            box = replace(
                article,
                stop=stop,
                unit=units[stop, article.name],
                client=f"Store {store:03}",
                side=_SIDES[store % len(_SIDES)],
            )
            boxes.append(box)
            plan.append(_placement(box, str(number), stack, z_mm))
            z_mm += box.height_mm
    return tuple(sorted(boxes, key=lambda box: box.key)), tuple(plan)


def _placement(box: Box, name: str, stack: _Stack, z_mm: int) -> Placement:
    return Placement(
        stop=box.stop,
        box=box.name,
        unit=box.unit,
        stack=name,
        x_mm=stack.x_mm,
        y_mm=stack.y_mm,
        z_mm=z_mm,
        turned=stack.turned,
    )
