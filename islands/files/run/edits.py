"""Which of a folder's revisions stand in place of the search's plans, and what became of others."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from islands.files.names import safe_name
from islands.files.run.revisions import Chain, alike, read_chains, same_orders, shown_folder
from islands.model.check import check
from islands.model.left_out import still_left_out
from islands.model.load import Load, Stack
from islands.model.on_truck import Chore, chores
from islands.model.plan import LeftBehind, Placement, Plan, Reason, is_fixed
from islands.model.result import Result
from islands.model.run import Request, Revision
from islands.model.settings import Settings
from islands.model.trip import Box, EditNote, Trip
from islands.words import box_names, client_of, listing, numbered


@dataclass(frozen=True, slots=True, kw_only=True)
class Lapse:
    """A revision that a planner saved, and that is no longer the plan."""

    revision: Revision
    why: str
    carried: bool
    """The search began from it, or from a plan that did."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Edits:
    """What a folder's revisions mean for a request, by trip."""

    standing: dict[str, Result] = field(default_factory=dict)
    lapsed: dict[str, Lapse] = field(default_factory=dict)
    damaged: dict[str, int] = field(default_factory=dict)
    """The number of a last revision that cannot be read."""
    returned: set[str] = field(default_factory=set)
    """Where one stands again, after another plan had taken its place."""

    def notes(self, request: Request, results: Mapping[str, Result]) -> Iterator[EditNote]:
        for name, number in self.damaged.items():
            text = (
                f"{name}: revision {number} is damaged, or from a newer version. "
                f"Its tables are in {shown_folder(name, number)}."
            )
            yield EditNote(name, "set aside", text)
        for trip in request.batch.trips:
            if lapse := self.lapsed.get(trip.name):
                yield _note(lapse, trip, results.get(trip.name), request)
            elif trip.name in self.returned:
                text = (
                    f"{trip.name}: revision {self.standing[trip.name].revision} fits the trip "
                    "again, and is back as its plan. Print the sheet again."
                )
                yield EditNote(trip.name, "planned again", text)


def read_edits(folder: str, request: Request) -> Edits:
    chains, edits = read_chains(folder), Edits()
    for trip in request.batch.trips if chains else ():
        chain = chains.get(safe_name(trip.name), Chain())
        if chain.last_number in chain.damaged:
            edits.damaged[trip.name] = chain.last_number
        if (latest := last_saved(chain, trip)) is None:
            continue
        start = request.starts.get(trip.name, ())
        marked = request.from_edits.get(trip.name) == latest.saved
        if why := why_not(latest, trip, request.settings, start):
            carried = marked or (bool(start) and set(start) <= set(latest.result.plan))
            edits.lapsed[trip.name] = Lapse(revision=latest, why=why, carried=carried)
        else:
            edits.standing[trip.name] = _result(latest, trip, request.settings)
            edits.returned.update([trip.name] * marked)
    return edits


def last_saved(chain: Chain, trip: Trip) -> Revision | None:
    """One for these very boxes comes first, unless a later one fixes stacks or leaves boxes out."""
    saved = [one for one in alike(chain.revisions, trip) if one.chosen]
    if not saved:
        return None
    own = [one for one in saved if same_orders(one.trip, trip)]
    last = saved[-1].result
    binding = any(map(is_fixed, last.plan)) or any(
        one.reason == Reason.EDITED for one in last.left_behind
    )
    return own[-1] if own and not binding else saved[-1]


def why_not(revision: Revision, trip: Trip, settings: Settings, start: Plan) -> str:
    """Why it cannot be the trip's plan, or nothing if it can."""
    if revision.trip.trailer != trip.trailer:
        return "the trailer has changed"
    if not same_orders(revision.trip, trip):
        return "the trip's boxes have changed"
    if faults := check(trip, revision.result.plan, settings).faults:
        return f"it breaks a rule of today's settings: {faults[0].text}"
    # A plan to start from may say what is on the truck by now, which no earlier edit may overrule.
    if start and set(start) not in (set(revision.start), set(revision.result.plan)):
        return "the search was given another plan to start from"
    return ""


def _result(revision: Revision, trip: Trip, settings: Settings) -> Result:
    """With today's weights, and today's names of clients."""
    boxes, result = {box.key: box for box in trip.boxes}, revision.numbered_result
    return replace(
        result,
        left_behind=tuple(LeftBehind(boxes[one.box.key], one.reason) for one in result.left_behind),
        terms=check(trip, result.plan, settings).terms,
    )


def _note(lapse: Lapse, trip: Trip, result: Result | None, request: Request) -> EditNote:
    """Until the trip has a `result`, its start shows what will be kept."""
    revision, number = lapse.revision, lapse.revision.number
    words = [
        f"{trip.name}: revision {number}, which was {'edited' if revision.edited else 'saved'}, "
        f"is no longer the plan, since {lapse.why}."
    ]
    load = Load(revision.trip, revision.result.plan, revision.settings)
    fixed = [stack for stack in load.stacks if stack.fixed]
    plan = result.plan if result else request.starts.get(trip.name, ())
    same_trailer = revision.trip.trailer == trip.trailer
    lost = [stack for stack in fixed if not (same_trailer and _stays(stack, trip, plan))]
    aboard, locked = [s for s in lost if s.pinned], [s for s in lost if not s.pinned]
    cancelled = chores([load], trip, plan).get(Chore.CANCELLED)
    words += [f"Boxes on the truck were NOT KEPT: {_named(aboard)}."] if aboard else []
    words += [cancelled] if cancelled else []
    words += [f"Locked stacks were not kept: {_named(locked)}."] if locked else []
    staying, reloaded = _left_out(revision, trip, request.settings, plan)
    words += [f"Left out by the planner, but now LOADED: {_orders(reloaded)}."] if reloaded else []
    words += [f"What the planner left out stays behind: {_orders(staying)}."] if staying else []
    if others := _other_trucks(revision, request):
        words.append(f"What the planner left out may now be LOADED on {listing(others)}.")
    if lapse.carried and not (lost or reloaded or others):
        kept = ", and kept its loaded and locked stacks. Others" if fixed else ". Its stacks"
        words.append(f"The search went on from it{kept} may have moved, so print the sheet again.")
        return EditNote(trip.name, "planned again", " ".join(words))
    words += ["Its other loaded and locked stacks stay."] if lost and len(lost) < len(fixed) else []
    words.append(
        f"To {'leave the rest where it stands' if cancelled else 'go on from it'}, open revision "
        f"{number} under Versions in the editor (islands edit on this folder), mend it and save."
    )
    if aboard and result:
        words.append(f"Or unload all of {_numbers(aboard)}, and load by the new sheet.")
    words.append(f"Revision {number} is kept in {shown_folder(trip.name, number)}.")
    return EditNote(trip.name, "truck differs" if aboard else "set aside", " ".join(words))


def _left_out(
    revision: Revision, trip: Trip, settings: Settings, plan: Plan
) -> tuple[list[Box], list[Box]]:
    """Of the boxes that the planner left out: those that `plan` leaves too, and the others."""
    due, held = (
        still_left_out(revision.trip, revision.result, trip, settings, one) for one in ((), plan)
    )
    lines = {box.key[:2]: box for box in trip.boxes}
    loaded = Counter(key[:2] for key in sorted(due)) - Counter(key[:2] for key in held)
    return [lines[key[:2]] for key in sorted(held)], [lines[one] for one in loaded.elements()]


def _other_trucks(revision: Revision, request: Request) -> list[str]:
    """The trips that have taken over some of an order of which the planner left boxes out."""
    left = revision.result.left_behind
    orders = {(revision.trip.name, one.box.stop) for one in left if one.reason == Reason.EDITED}
    return sorted({m.to_trip for m in request.batch.moves if (m.from_trip, m.from_stop) in orders})


def _orders(boxes: list[Box]) -> str:
    orders = [[box for box in boxes if box.stop == stop] for stop in {b.stop: 0 for b in boxes}]
    return "; ".join(f"{box_names(order)} for {client_of(order[0])}" for order in orders)


def _stays(stack: Stack, trip: Trip, plan: Plan) -> bool:
    """Units may be numbered anew, and a locked stack settles where a box is cancelled."""

    def place(at: Placement) -> tuple[object, ...]:
        return at.stop, at.box, at.x_mm, at.y_mm, at.turned, at.z_mm if stack.pinned else 0

    ordered = {box.key for box in trip.boxes}
    due = (one.placement for one in stack.placed if stack.pinned or one.box.key in ordered)
    return set(map(place, due)) <= set(map(place, plan))


def _named(stacks: list[Stack]) -> str:
    boxes = box_names(one.box for stack in stacks for one in stack.placed)
    return f"its {_numbers(stacks)} ({boxes})"


def _numbers(stacks: list[Stack]) -> str:
    return numbered("stack", sorted(int(stack.name) for stack in stacks))
