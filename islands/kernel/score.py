"""Scoring the list of stacks, going over only what a move changed.

The cheap terms come first, and scoring stops as soon as the candidate is past its limit.
"""

import math

from islands.kernel.compiling import compiled
from islands.kernel.piles import NO_PILE, SLACK_KG, offset_x, price_up
from islands.kernel.records import BEHIND, LEFT, NONE, ON, RIGHT, UNDER, Stack, Work
from islands.kernel.stacks import STALE, align, carry_forward, count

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
    return w.now.stack_cost + w.now.step_cost + w.now.client_cost + w.now.blocked_cost


@compiled
def is_legal(w: Work) -> bool:
    return w.now.overheight_mm == 0 and w.now.overhang == 0.0 and w.now.overload_kg == 0.0


@compiled
def energy(w: Work) -> float:
    """What the annealing lowers: the penalty, the boxes left, and the rules broken for now."""
    now, prices = w.now, w.island.prices
    broken = prices.overheight * now.overheight_mm + prices.overhang * now.overhang
    return penalty(w) + (w.all_worth - now.worth) + broken + prices.overload * now.overload_kg


@compiled
def rescore(w: Work, limit: float) -> bool:
    """Score the edited list. False, with the totals unfinished, if its energy passes `limit`."""
    now = w.now
    _set_down(w)
    now.blocked_cost = now.overload_kg = 0.0
    if w.shifted:
        now.overhang = 0.0
    if w.scoring:
        now.client_cost = _client_cost(w)
    room = limit + w.leeway - energy(w)
    if room < 0.0:
        return False
    if w.shifted:
        if not _lay_out(w, room):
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
def _set_down(w: Work) -> None:
    if w.scoring:
        for slot in range(w.free_piles, w.kept_free_piles):
            price_up(w, w.piles[w.free[slot]])
    for place in range(w.first, min(w.beyond, w.now.stacks)):
        stack = w.stacks[place]
        if stack.lifted:
            y0, y1 = stack.y0, stack.y1
            align(w, stack)
            along = w.piles[stack.pile].along_mm
            w.shifted |= (y0 != stack.y0) | (y1 != stack.y1) | (along != stack.x1 - stack.x0)
            count(w, stack, 1)
            stack.lifted = w.scoring


@compiled
def _client_cost(w: Work) -> float:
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
    return sides + tariff.heavy_left * left + tariff.heavy_right * right


@compiled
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
def _lay_out(w: Work, room: float) -> bool:
    """Slide each stack from the first change on. False if one cannot stand where it must."""
    w.beyond = max(w.beyond, w.now.stacks)
    for place in range(w.first, w.now.stacks):
        stack = w.stacks[place]
        pile = w.piles[stack.pile]
        x = slide(w, place, stack.compartment, stack.y0, stack.y1)
        if pile.pinned and x > pile.pin_x_mm:
            return False
        x = pile.pin_x_mm if pile.pinned else x + stack.gap_mm
        if stack.compartment == UNDER and x >= w.trip.trailer.start_mm[BEHIND]:
            return False
        stack.x0, stack.x1 = x, x + pile.along_mm
        carry_forward(w, place)
        if stack.overhang * w.island.prices.overhang > room:
            return False
        if w.scoring:
            front_pile = _front_pile(w, place)
            if stack.lifted or front_pile != stack.front_pile:
                _charge_step(w, stack, front_pile)
    w.now.overhang = w.stacks[w.now.stacks - 1].overhang if w.now.stacks else 0.0
    return True


@compiled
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


@compiled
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


@compiled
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
    width, reach = w.trip.trailer.width_mm, w.trip.tariff.side_reach_mm
    legs = 0
    for place in range(w.now.stacks):
        stack = w.stacks[place]
        left_gap, right_gap = stack.y0, width - stack.y1
        if min(left_gap, right_gap) < w.trip.narrowest_mm:
            continue
        near = max(min(left_gap, right_gap), reach)
        left, right = _last_legs_beside(w, place)
        until = min(left if left_gap <= near else _NEVER, right if right_gap <= near else _NEVER)
        pile = w.piles[stack.pile]
        for level in range(pile.count):
            leg = w.boxes[pile.boxes[level]].leg
            legs += (leg + 1) * (leg < until)
    return w.trip.tariff.blocked * legs


@compiled
def _last_legs_beside(w: Work, place: int) -> tuple[int, int]:
    """The last leg of any stack between this one and the left wall, and the right wall."""
    stack = w.stacks[place]
    start = place
    while start and w.stacks[start - 1].reach_mm > stack.x0:
        start -= 1
    left = right = 0
    for at in range(start, w.now.stacks):
        other = w.stacks[at]
        if not w.shifted and at > place and other.x0 >= stack.x1:
            break
        level = (other.compartment == ON) == (stack.compartment == ON)
        if level and other.x0 < stack.x1 and stack.x0 < other.x1 and at != place:
            if other.y0 < stack.y0:
                left = max(left, w.piles[other.pile].last_leg)
            else:
                right = max(right, w.piles[other.pile].last_leg)
    return left, right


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
