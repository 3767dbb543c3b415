"""From a request with open choices to one in which every trip has its trailer and its boxes."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from islands.files.run.tables import refuse
from islands.fleet import account
from islands.fleet.packing import pack
from islands.fleet.probes import Fit, Question, fits, together
from islands.fleet.regrouping import extra_names, moves_to, renumbered, with_units
from islands.fleet.trailer_choice import Truck, choose_trailers, still_available
from islands.model.fleet import candidates, is_open
from islands.model.impossible import why_impossible
from islands.model.plan import Plan, is_fixed
from islands.model.run import Request
from islands.model.settings import Settings
from islands.model.trip import Box, Move, Refusal, Trip
from islands.words import count

_PINNED = "it has pinned stacks, so it is on a truck already; name that trailer in place of 'any'"
_LOCKED = "it has locked stacks, whose places are those of one trailer; name it in place of 'any'"


@dataclass(eq=False)
class _Route:
    """A trip of the order list, and the trucks that drive it."""

    trip: Trip
    trucks: list[Truck]
    named: bool
    """The order list has given its first truck a trailer."""
    tried: set[tuple[Truck, str]] = field(default_factory=set)
    """Where sharing a truck's boxes has done what it can."""


def needs_settling(request: Request) -> bool:
    return request.extra_trips or any(is_open(one, request.settings) for one in request.batch.trips)


def settle(request: Request) -> Question[Request]:
    settings, routes, refused = request.settings, [], []
    for trip in request.batch.trips:
        start, named = request.starts.get(trip.name, ()), not is_open(trip, settings)
        if not named and any(map(is_fixed, start)):
            refused.append(_refusal(trip, _PINNED if any(at.pinned for at in start) else _LOCKED))
            continue
        options = [trip.trailer] if named else candidates(settings)
        truck = Truck(trip, options, start, trailer=trip.trailer if named else None)
        routes.append(_Route(trip, [truck], named))
    available = still_available(settings, (one.trip.trailer for one in routes if one.named))
    while True:
        unnamed = [truck for route in routes for truck in route.trucks[route.named :]]
        yield from choose_trailers(unnamed, available, settings)
        if not request.extra_trips:
            break
        if not any((yield from together(_share_out(route, settings) for route in routes))):
            break
    return _request(request, routes, refused)


def _share_out(route: _Route, settings: Settings) -> Question[bool]:
    """Put more trucks in the place of those that are overfull, and say if there were any."""
    before = len(route.trucks)
    shared = yield from together(_shared(route, truck, settings) for truck in route.trucks)
    route.trucks = [truck for trucks in shared for truck in trucks]
    return len(route.trucks) > before


def _shared(route: _Route, truck: Truck, settings: Settings) -> Question[list[Truck]]:
    trailer = truck.trailer
    if trailer is None or truck.fit or (truck, trailer) in route.tried:
        return [truck]
    route.tried.add((truck, trailer))
    trip = replace(truck.trip, trailer=trailer)
    trip = replace(trip, boxes=_able_to_go(trip, truck.start, settings))
    if not trip.boxes:
        return [truck]
    # Another truck is dear, so the trip gets its whole budget to do without.
    if fit := (yield from fits(trip, settings, truck.start, 1.0)):
        truck.fits[trailer] = fit
        return [truck]
    parts = yield from pack(trip, settings, truck.start)
    further = {box.key for part in parts[1:] for box in part.boxes}
    shares = [{box.key for box in truck.trip.boxes} - further]
    shares += [{box.key for box in part.boxes} for part in parts[1:]]
    trucks = []
    for part, keys in zip(parts, shares, strict=False):
        own = replace(truck.trip, boxes=tuple(box for box in truck.trip.boxes if box.key in keys))
        pins = part.plan if part.pinned else ()
        trucks.append(Truck(own, truck.options, pins, {trailer: Fit(part.plan)}, trailer))
    return trucks or [truck]


def _able_to_go(trip: Trip, start: Plan, settings: Settings) -> tuple[Box, ...]:
    """As in any search, a box that is impossible holds back its client, if there are others."""
    trailer = settings.trailers[trip.trailer]
    possible = tuple(box for box in trip.boxes if not why_impossible(box, trailer))
    held = {box.stop for box in set(trip.boxes) - set(possible)}
    held -= {at.stop for at in start if is_fixed(at)}
    others = tuple(box for box in possible if box.stop not in held)
    return others if others and settings.rules.leave == "client" else possible


def _refusal(trip: Trip, reason: str) -> Refusal:
    if urgent := sum(box.must_go for box in trip.boxes):
        reason += f"; MUST GO, but left behind: {count(urgent, 'box')}"
    return refuse(trip, reason)


def _request(request: Request, routes: Sequence[_Route], refused: list[Refusal]) -> Request:
    batch, settings = request.batch, request.settings
    taken = {trip.name for trip in batch.trips} | {one.trip for one in batch.refused}
    trips: list[Trip] = []
    moves: list[Move] = []
    starts: dict[str, Plan] = {}
    decided = []
    for route in routes:
        names, own = extra_names(route.trip.name, taken), list[Trip]()
        for truck in route.trucks:
            name = next(names) if own else route.trip.name
            taken.add(name)
            trip = replace(truck.trip, name=name, trailer=truck.trailer or truck.trip.trailer)
            start = truck.fit.plan if truck.fit and not truck.fit.easy else truck.start
            if len(route.trucks) > 1:
                trip, boxes = renumbered(trip)
                start = with_units(start, boxes)
            moves += moves_to(trip, route.trip.name) if own else ()
            own.append(trip)
            if truck.trailer is None:
                refused.append(_refusal(trip, account.none_left(truck.options)))
                continue
            trips.append(trip)
            starts |= {name: start} if start else {}
        if len(own) > 1 or (request.extra_trips and len(routes) == 1):
            pairs = zip(own, route.trucks, strict=True)
            without = [trip.name for trip, truck in pairs if truck.trailer is None]
            decided.append(account.trucks(own, route.trucks[0].options, settings, without))
    open_trucks = [truck for route in routes if not route.named for truck in route.trucks]
    decided[:0] = account.trailers([one.trailer for one in open_trucks if one.trailer], settings)
    undivided = {route.trip.name for route in routes if len(route.trucks) == 1}
    return replace(
        request,
        batch=replace(
            batch,
            trips=tuple(trips),
            refused=(*batch.refused, *refused),
            decided=tuple(decided),
            moves=tuple(moves),
        ),
        starts=starts,
        start_penalties={k: one for k, one in request.start_penalties.items() if k in undivided},
        left_out={k: one for k, one in request.left_out.items() if k in undivided},
        extra_trips=False,
    )
