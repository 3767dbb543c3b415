"""The paper's seven terms, and two for stacks that a forklift cannot reach."""

from islands.model.load import SLACK_KG, Load
from islands.model.terms.term import Charge, Charges, Weights, term
from islands.model.trip import OTHER_SIDE, Box, Side
from islands.words import box_names, count, kilos, listing, numbered, whole


@term("Wrong side for the client", client_side=100, client_side_box=10)
def client_side(load: Load, weights: Weights) -> Charges:
    wishes = load.trip.wishes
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
            per_leg = weights["client_side"] + weights["client_side_box"] * len(wrong)
            what = f"{count(len(wrong), 'box')} on the {OTHER_SIDE[side]} ({box_names(wrong)})"
            why = f"the rest on the {side}, so both sides must be opened"
            why = f"client wants {side}" if stop in wishes else why
            yield Charge(per_leg * load.legs_to[stop], f"stop {stop}: {what}, {why}", wrong)


@term("Under a later stop's boxes", client_order=50)
def client_order(load: Load, weights: Weights) -> Charges:
    for stack in load.stacks:
        for level, box in enumerate(stack.boxes):
            if later := sorted(one.stop for one in stack.boxes[level:] if one.stop > box.stop):
                where = f"under goods for {numbered('stop', later)}, in stack {stack.name}"
                points = weights["client_order"] * load.legs_to[box.stop]
                yield Charge(points, f"stop {box.stop}: {box.name} is {where}", (box,))


@term("Many boxes in a stack", stack_height=100)
def stack_height(load: Load, weights: Weights) -> Charges:
    easy = load.settings.rules.easy_stack_boxes
    for stack in load.stacks:
        if len(stack.boxes) > easy and load.compartment(stack) != "under":
            extra = sum(max(0, len(stack.aboard(stop)) - easy) for stop in load.stops)
            text = f"has {len(stack.boxes)} boxes; more than {easy} are hard to handle"
            yield Charge(weights["stack_height"] * extra, f"stack {stack.name} {text}", stack.boxes)


@term("Lower than the stack ahead", stack_plus=0.02)
def stack_plus(load: Load, weights: Weights) -> Charges:
    return _steps(load, weights["stack_plus"], 1, "lower")


@term("Not braced from ahead", stack_minus=0.1)
def stack_minus(load: Load, weights: Weights) -> Charges:
    return _steps(load, weights["stack_minus"], -1, "higher")


def _steps(load: Load, weight: float, sign: int, word: str) -> Charges:
    """Each is told of the leg on which the stack differs most from the one ahead."""
    for stack in load.stacks:
        braced = stack.footprint.x0 - load.start_mm(stack) <= load.settings.rules.brace_gap_mm
        if braced or load.compartment(stack) == "under":
            continue
        front = load.front_neighbour(stack)
        steps = {
            stop: max(0, sign * ((front.height_mm(stop) if front else 0) - stack.height_mm(stop)))
            for stop in load.stops[: load.legs_to[stack.last_stop]]
        }
        stop = max(steps, key=steps.__getitem__)
        if front is None:
            what = "has nothing close ahead to brace it"
        elif stop > front.last_stop:
            what = (
                f"has nothing ahead once stack {front.name} is gone, after stop {front.last_stop}"
            )
        else:
            what = f"is {whole(steps[stop])} mm {word} than stack {front.name} ahead of it"
            what += "" if stop == load.stops[0] else f", on the way to stop {stop}"
        points = weight * sum(steps.values())
        yield Charge(points, f"stack {stack.name} {what}", stack.boxes, stop if front else None)


@term("Uneven weight", heavy_left=0.5, heavy_right=1)
def weight_balance(load: Load, weights: Weights) -> Charges:
    for leg in load.legs:
        excess = abs(leg.lean_kg) - load.settings.rules.balance_tolerance_kg
        if excess > 0:
            side: Side = "right" if leg.lean_kg > 0 else "left"
            heavy = (stack for stack in load.stacks if load.sides(stack) == {side})
            boxes = tuple(box for stack in heavy for box in stack.aboard(leg.stop))
            lean = f"the load leans {side} by {whole(abs(leg.lean_kg))} kg"
            mirrored = load.settings.rules.drives_on == "left"
            points = excess * weights[f"heavy_{OTHER_SIDE[side] if mirrored else side}"]
            yield Charge(points, f"on the way to stop {leg.stop}, {lean}", boxes, leg.stop)


@term("Awkward under the bridge", under_bridge=100)
def under_bridge(load: Load, weights: Weights) -> Charges:
    rules, groups = load.settings.rules, load.settings.groups
    for stack in load.stacks:
        for box in stack.boxes if load.compartment(stack) == "under" else ():
            kg, m3 = box.weight_kg, box.volume_m3
            flaws = [f"heavy ({kilos(kg)} kg)"] * (kg > rules.under_bridge_max_kg)
            flaws += [f"bulky ({m3:.1f} m³)"] * (m3 > rules.under_bridge_max_m3)
            long = max(box.length_mm, box.width_mm) >= rules.under_bridge_long_mm
            if flaws and not (long or groups[box.group].fragile):
                what = f"in stack {stack.name} is {listing(flaws)} for a place under the bridge"
                points = weights["under_bridge"] * load.legs_to[box.stop]
                yield Charge(points, f"stop {box.stop}: {box.name} {what}", (box,))


@term("In the middle", middle=40)
def middle(load: Load, weights: Weights) -> Charges:
    for stack in filter(load.in_middle, load.stacks):
        gap = f"{whole(min(load.gaps_mm(stack).values()))} mm from the nearest wall"
        text = f"stack {stack.name} stands {gap}, until stop {stack.last_stop}"
        yield Charge(weights["middle"] * load.legs_to[stack.last_stop], text, stack.boxes)


@term("Behind a later stop's stack", blocked=50)
def blocked(load: Load, weights: Weights) -> Charges:
    for stack in load.stacks:
        ways = [load.between(stack, side) for side in sorted(load.sides(stack))]
        for box in stack.boxes:
            walls = [[other.name for other in way if other.last_stop > box.stop] for way in ways]
            if all(walls):
                names = numbered("stack", (name for wall in walls for name in wall))
                where = f"in stack {stack.name} is behind later goods in {names}"
                points = weights["blocked"] * load.legs_to[box.stop]
                yield Charge(points, f"stop {box.stop}: {box.name} {where}", (box,), box.stop)
