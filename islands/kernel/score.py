"""Scoring the list of stacks, going over only what a move changed.

The cheap terms come first, and scoring stops as soon as the candidate is past its limit.
"""

import math

from islands.kernel.compiling import compiled, inlined
from islands.kernel.piles import NO_PILE, offset_x, price_up
from islands.kernel.records import BEHIND, LEFT, NONE, ON, RIGHT, SLACK_KG, UNDER, Stack, Work
from islands.kernel.stacks import STALE, align, count, extend_reach

_BRACED = -1
"""In place of the front neighbour of a stack that pays nothing for its step."""
_NEVER = 1 << 20


@compiled
def rank_stops(w: Work) -> None:
    """Number the legs and set the clients' side charges, for the boxes that are in the list."""
    for stop in range(w.trip.stops):
        w.stop_leg[stop] = NONE
        w.stop_kg[stop] = 0.0
    for place in range(w.now.stacks):
        pile = w.piles[w.stacks[place].pile]
        for level in range(pile.count):
            w.stop_leg[w.boxes[pile.boxes[level]].stop] = pile.boxes[level]
            w.stop_kg[w.boxes[pile.boxes[level]].stop] += w.boxes[pile.boxes[level]].kg
    tariff = w.trip.tariff
    w.legs = 0
    for stop in range(w.trip.stops):
        if w.stop_leg[stop] != NONE:
            client, wish = w.clients[w.legs], w.boxes[w.stop_leg[stop]].wish
            charged = (w.legs + 1) * (w.stop_kg[stop] <= tariff.side_exempt_kg + 2 * SLACK_KG)
            client.side_cost = tariff.client_side * charged
            client.side_box_cost = tariff.client_side_box * charged
            client.off_left_floor = _NEVER * (wish == RIGHT)
            client.off_right_floor = _NEVER * (wish == LEFT)
            w.stop_leg[stop] = w.legs
            w.legs += 1
    for box in range(w.trip.boxes):
        w.boxes[box].leg = w.stop_leg[w.boxes[box].stop]
    for leg in range(w.legs):
        w.piles[NO_PILE].profile_mm[leg] = 0


@compiled
def penalty(w: Work) -> float:
    now = w.now
    return now.stack_cost + now.step_cost + now.side_cost + now.balance_cost + now.blocked_cost


@compiled
def is_legal(w: Work) -> bool:
    """Overloading is the one thing that a scored list may have wrong."""
    return w.now.overload_kg == 0.0


@inlined
def energy(w: Work) -> float:
    """What the annealing lowers: the biased penalty, the boxes left, and any overload."""
    now = w.now
    bias = w.side_bias * now.side_cost + w.balance_bias * now.balance_cost
    return penalty(w) + bias + (w.all_worth - now.worth) + w.island.overload_price * now.overload_kg


@compiled
def rescore(w: Work, limit: float) -> bool:
    """Score the edited list. False if it does not fit, or if its energy passes `limit`."""
    now = w.now
    if not _set_down(w):
        return False
    now.blocked_cost = now.overload_kg = 0.0
    if w.scoring:
        _charge_clients(w)
    if energy(w) > limit + w.leeway:
        return False
    if w.shifted:
        if not _lay_out(w):
            return False
    elif w.scoring:
        _follow_changed_piles(w)
    if energy(w) > limit:
        return False
    now.overload_kg = _overload_kg(w)
    if w.scoring and w.legs > 1:
        now.blocked_cost = _blocked_cost(w)
    return energy(w) <= limit


@compiled
def _set_down(w: Work) -> bool:
    """Count the lifted stacks in again. False if one is too high for its compartment."""
    if w.scoring:
        for slot in range(w.free_piles, w.kept_free_piles):
            price_up(w, w.piles[w.free[slot]])
    for place in range(w.first, min(w.beyond, w.now.stacks)):
        stack = w.stacks[place]
        if stack.lifted:
            pile, y0, y1 = w.piles[stack.pile], stack.y0, stack.y1
            if pile.height_mm > w.trip.trailer.ceiling_mm[stack.compartment]:
                return False
            align(w, stack)
            same = (y0 == stack.y0) & (y1 == stack.y1) & (pile.along_mm == stack.x1 - stack.x0)
            w.shifted |= not same
            count(w, stack, 1)
    return True


@inlined
def _charge_clients(w: Work) -> None:
    """client_side and weight_balance."""
    tariff = w.trip.tariff
    to_kg = 2.0 / w.trip.trailer.width_mm
    lean = sides = left = right = 0.0
    for leg in range(w.legs - 1, -1, -1):
        tally, client = w.tallies[leg], w.clients[leg]
        lean += tally.lean * to_kg
        left += max(0.0, -lean - tariff.balance_tolerance_kg)
        right += max(0.0, lean - tariff.balance_tolerance_kg)
        wrong = min(
            tally.off_left + client.off_left_floor, tally.off_right + client.off_right_floor
        )
        sides += client.side_cost * min(wrong, 1) + client.side_box_cost * wrong
    w.now.side_cost = sides
    w.now.balance_cost = tariff.heavy_left * left + tariff.heavy_right * right


@inlined
def slide(w: Work, place: int, compartment: int, y0: int, y1: int) -> int:
    """How far forward a stack listed at `place` can stand."""
    x = w.trip.trailer.start_mm[compartment] + w.now.setback_mm * (compartment == BEHIND)
    for earlier in range(place - 1, -1, -1):
        other = w.stacks[earlier]
        if other.reach_mm <= x or (other.compartment == ON) != (compartment == ON):
            break
        x = max(x, other.x1 * ((other.y0 < y1) & (y0 < other.y1)))
    return x


@compiled
def _lay_out(w: Work) -> bool:
    """Slide each stack from the first change on. False if one cannot stand where it must."""
    w.beyond = max(w.beyond, w.now.stacks)
    disturbed = w.disturbed_mm
    for place in range(w.first, w.now.stacks):
        stack = w.stacks[place]
        if not stack.lifted and stack.x0 - stack.gap_mm > disturbed + w.trip.tariff.brace_gap_mm:
            extend_reach(w, place)
            continue
        pile = w.piles[stack.pile]
        x = slide(w, place, stack.compartment, stack.y0, stack.y1)
        if pile.pinned and x > pile.pin_x_mm:
            return False
        x = pile.pin_x_mm if pile.pinned else x + stack.gap_mm
        if stack.compartment == UNDER and x >= w.trip.trailer.start_mm[BEHIND]:
            return False
        if x + pile.along_mm > w.trip.trailer.end_mm[stack.compartment]:
            return False
        moved = stack.lifted or x != stack.x0
        disturbed = max(disturbed, max(stack.x1, x + pile.along_mm) * moved)
        stack.x0, stack.x1 = x, x + pile.along_mm
        extend_reach(w, place)
        if w.scoring:
            front_pile = _front_pile(w, place)
            if stack.lifted or front_pile != stack.front_pile:
                _charge_step(w, stack, front_pile)
    return True


@inlined
def _front_pile(w: Work, place: int) -> int:
    stack, tariff = w.stacks[place], w.trip.tariff
    nearest = stack.x0 - tariff.brace_gap_mm
    if stack.compartment == UNDER or nearest <= w.trip.trailer.start_mm[stack.compartment]:
        return _BRACED
    front, best = NO_PILE, 0
    for earlier in range(place - 1, -1, -1):
        other = w.stacks[earlier]
        if other.reach_mm < nearest or (other.compartment == ON) != (stack.compartment == ON):
            break
        shared = min(stack.y1, other.y1) - max(stack.y0, other.y0)
        narrower = min(stack.y1 - stack.y0, other.y1 - other.y0)
        near = (other.x1 >= nearest) & (shared >= tariff.brace_share * narrower)
        # Most shared, then nearest, then leftmost.
        merit = ((shared << 40) + ((other.x1 - nearest) << 20) - other.y0) * near
        front = other.pile if merit > best else front
        best = max(best, merit)
    return front


@inlined
def _charge_step(w: Work, stack: Stack, front_pile: int) -> None:
    cost = 0.0
    if front_pile != _BRACED:
        own, front = w.piles[stack.pile], w.piles[front_pile]
        lower = net = 0
        for leg in range(own.last_leg + 1):
            step = front.profile_mm[leg] - own.profile_mm[leg]
            lower += max(0, step)
            net += step
        cost = w.trip.tariff.stack_plus * lower + w.trip.tariff.stack_minus * (lower - net)
    w.now.step_cost += cost - stack.step_cost
    stack.step_cost, stack.front_pile, stack.lifted = cost, front_pile, False


@compiled
def _follow_changed_piles(w: Work) -> None:
    """Charge the steps again where only the contents of stacks changed."""
    place = w.first
    while place < w.beyond:
        stack = w.stacks[place]
        if stack.lifted:
            _charge_step(w, stack, stack.front_pile)
            for later in range(place + 1, w.now.stacks):
                follower = w.stacks[later]
                if follower.x0 > stack.x1 + w.trip.tariff.brace_gap_mm:
                    break
                if w.kept_stacks[later].front_pile == w.kept_stacks[place].pile:
                    w.beyond = max(w.beyond, later + 1)
                    follower.front_pile = stack.pile
                    if not follower.lifted:
                        _charge_step(w, follower, stack.pile)
        place += 1


@compiled
def axle_excess_kg(w: Work) -> float:
    """Summed over the legs, from `stop_kg` and `stop_moment`."""
    trailer = w.trip.trailer
    per_span = 1.0 / (trailer.rear_x_mm - trailer.front_x_mm)
    kg = moment = excess = 0.0
    for stop in range(w.trip.stops - 1, -1, -1):
        kg += w.stop_kg[stop]
        moment += w.stop_moment[stop]
        rear = (moment - kg * trailer.front_x_mm) * per_span
        excess += max(
            0.0, max(rear - trailer.rear_max_kg, kg - rear - trailer.front_max_kg) - SLACK_KG
        )
    return excess


@inlined
def weigh(w: Work, stack: Stack, sign: int) -> None:
    """Add the stack to `stop_kg` and `stop_moment`, or take it out."""
    pile = w.piles[stack.pile]
    for level in range(pile.count):
        box = w.boxes[pile.boxes[level]]
        centre = stack.x0 + offset_x(pile, box) + 0.5 * box.along_mm[pile.crosswise]
        w.stop_kg[box.stop] += sign * box.kg
        w.stop_moment[box.stop] += sign * box.kg * centre


@compiled
def weigh_all(w: Work) -> None:
    for stop in range(w.trip.stops):
        w.stop_kg[stop] = w.stop_moment[stop] = 0.0
    for place in range(w.now.stacks):
        weigh(w, w.stacks[place], 1)


@compiled
def _overload_kg(w: Work) -> float:
    trailer = w.trip.trailer
    excess = max(0.0, w.now.kg - trailer.payload_kg - SLACK_KG)
    excess += max(0.0, w.now.deck_kg - trailer.deck_payload_kg - SLACK_KG)
    if trailer.axles_matter:
        weigh_all(w)
        excess += axle_excess_kg(w)
    return excess


@compiled
def _blocked_cost(w: Work) -> float:
    width = w.trip.trailer.width_mm
    deepest = 0
    for place in range(w.now.stacks):
        deepest = max(deepest, min(w.stacks[place].y0, width - w.stacks[place].y1))
    if deepest < w.trip.narrowest_mm:
        return 0.0
    _find_closed_sides(w)
    legs = 0
    for place in range(w.now.stacks):
        stack = w.stacks[place]
        left_gap, right_gap = stack.y0, width - stack.y1
        near = max(min(left_gap, right_gap), w.trip.tariff.side_reach_mm)
        until = min(
            stack.closed_left + _NEVER * (left_gap > near),
            stack.closed_right + _NEVER * (right_gap > near),
        )
        pile = w.piles[stack.pile]
        for level in range(pile.count if until else 0):
            leg = w.boxes[pile.boxes[level]].leg
            legs += (leg + 1) * (leg < until)
    return w.trip.tariff.blocked * legs


@compiled
def _find_closed_sides(w: Work) -> None:
    for place in range(w.now.stacks):
        stack = w.stacks[place]
        own_leg = w.piles[stack.pile].last_leg
        left = right = 0
        for earlier in range(place - 1, -1, -1):
            other = w.stacks[earlier]
            if other.reach_mm <= stack.x0 or (other.compartment == ON) != (stack.compartment == ON):
                break
            beside = (other.x0 < stack.x1) & (stack.x0 < other.x1)
            to_left, to_right = beside & (other.y0 < stack.y0), beside & (other.y0 > stack.y0)
            left = max(left, w.piles[other.pile].last_leg * to_left)
            right = max(right, w.piles[other.pile].last_leg * to_right)
            other.closed_right = max(other.closed_right, own_leg * to_left)
            other.closed_left = max(other.closed_left, own_leg * to_right)
        stack.closed_left, stack.closed_right = left, right


@compiled
def score_afresh(w: Work) -> bool:
    """Score a list that was built after `clear`. False if it cannot be laid out."""
    if w.scoring:
        rank_stops(w)
    else:
        w.legs = 0
    for place in range(w.now.stacks):
        w.stacks[place].front_pile = STALE
    return rescore(w, math.inf)
