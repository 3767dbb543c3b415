"""Moves of a row: stacks that stand one behind the other. Each returns False if it did nothing."""

from islands.kernel.compiling import compiled
from islands.kernel.random import below, chance, uniform
from islands.kernel.records import CENTRED, MAX_ROW, NONE, Work
from islands.kernel.stack_moves import any_place, inset_beside, nearby_place
from islands.kernel.stacks import insert, lift, remove


@compiled
def _find_row(w: Work, first: int, most: int, abreast: bool) -> int:
    """List in `w.row` the places of a stack and those behind it, or also beside it. Count them."""
    lead, found = w.stacks[first], 0
    for place in range(first, w.now.stacks):
        stack = w.stacks[place]
        if found == most or stack.compartment != lead.compartment:
            break
        middle = (stack.y0 + stack.y1) >> 1
        if (abreast or lead.y0 <= middle <= lead.y1) and not w.piles[stack.pile].pinned:
            w.row[found] = place
            found += 1
    return found


@compiled
def _set_row(w: Work, first: int, inset_mm: int) -> bool:
    """Give a stack, and at times the row behind it, an inset from the first one's wall."""
    side, changed = w.stacks[first].side, False
    for at in range(_find_row(w, first, 1 if chance(w, 0.5) else 2 + below(w, MAX_ROW - 1), False)):
        if w.stacks[w.row[at]].inset_mm != inset_mm:
            stack, changed = lift(w, w.row[at]), True
            stack.side, stack.inset_mm = side, inset_mm
    return changed


@compiled
def line_up_row(w: Work) -> bool:
    """Put a row against its wall, on the centre line, or against a stack beside it."""
    place = any_place(w)
    if place == NONE:
        return False
    stack = w.stacks[place]
    other = w.stacks[min(w.now.stacks - 1, max(0, place + below(w, 7) - 3))]
    manner = uniform(w)
    if manner < 0.35:
        return _set_row(w, place, 0)
    if manner < 0.5:
        return _set_row(w, place, CENTRED)
    if other.y0 < stack.y1 and stack.y0 < other.y1 and other.side == stack.side and manner < 0.7:
        return _set_row(w, place, other.inset_mm)
    if other.side == stack.side:
        return _set_row(w, place, inset_beside(w, other, stack.side))
    spare_mm = w.trip.trailer.width_mm - (stack.y1 - stack.y0)
    return _set_row(w, place, max(0, spare_mm - inset_beside(w, other, other.side)))


@compiled
def slide_row(w: Work) -> bool:
    """Slide a row across for balance, out of line, but no further than keeps it on its side."""
    place = any_place(w)
    if place == NONE:
        return False
    stack, reach_mm = w.stacks[place], w.trip.tariff.side_reach_mm
    inset_mm = min(stack.y0, w.trip.trailer.width_mm - stack.y1)
    most_mm = reach_mm if inset_mm <= reach_mm else w.trip.trailer.width_mm
    step_mm = 10 * int(100.0 ** uniform(w)) * (1 if chance(w, 0.65) else -1)
    return _set_row(w, place, max(0, min(inset_mm + step_mm, most_mm)))


@compiled
def move_row(w: Work) -> bool:
    """Take a few stacks in a row, or abreast, further forward or back."""
    first = any_place(w)
    if first == NONE:
        return False
    found = _find_row(w, first, 2 + below(w, 1 + below(w, 6)), chance(w, 0.25))
    if found < 2 or found == w.now.stacks:
        return False
    for at in range(found - 1, -1, -1):
        w.carried[at] = w.stacks[w.row[at]]
        remove(w, w.row[at])
    place = nearby_place(w, first)
    compartment = w.stacks[place].compartment
    place += below(w, 2)
    for at in range(found):
        old = w.carried[at]
        insert(w, place + at, old.pile, compartment, old.side).inset_mm = old.inset_mm
    return True
