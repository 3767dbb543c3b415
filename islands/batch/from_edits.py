"""A search that must replace a planner's plan begins from it, as if `--start-from` had given it.

A further late change begins from what that search made of it.
"""

from collections.abc import Container, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from islands.errors import InputError
from islands.files import storage
from islands.files.names import safe_name
from islands.files.run.digest import trip_digests
from islands.files.run.edits import last_saved, read_edits, why_not
from islands.files.run.read import read_state
from islands.files.run.revisions import Chain, alike, read_chains
from islands.model.fleet import is_open
from islands.model.late_change import start_penalties
from islands.model.left_out import still_left_out
from islands.model.load import Load
from islands.model.on_truck import chores
from islands.model.plan import Plan, is_fixed
from islands.model.run import Request, Revision
from islands.model.settings import Settings
from islands.model.trip import Batch, Trip
from islands.search.prepare import Cargo


def on_their_trucks(folder: str, request: Request) -> Request:
    """A trip on trailer 'any' keeps the one on which a planner has loaded or locked stacks."""
    settings = request.settings
    # Naming a route's trailer would change how it is divided.
    if request.extra_trips or not any(is_open(one, settings) for one in request.batch.trips):
        return request
    trailers = {
        trip.name: revision.trip.trailer
        for trip, revision in _saved(folder, request)
        if is_open(trip, settings) and trip.name not in request.starts
        if revision.trip.trailer in settings.trailers and any(map(is_fixed, revision.result.plan))
    }
    trips = (
        replace(one, trailer=trailers.get(one.name, one.trailer)) for one in request.batch.trips
    )
    return replace(request, batch=replace(request.batch, trips=tuple(trips)))


class _Current(NamedTuple):
    """A trip as the folder has it now, whose sheet may have been printed."""

    trip: Trip
    plan: Plan
    """Its start, if the search has not come to it."""
    standing: bool
    """The revision in question is that plan."""
    carried: bool
    """Or that plan goes back to it."""


def starting_from_edits(folder: str, request: Request, probed: Container[str]) -> Request:
    """A start that the user gave comes first. That of a `probed` trip only shows that all fits."""
    if not (saved := list(_saved(folder, request))):
        return request
    earlier, currents = _currents(folder, request, [revision for _, revision in saved])
    request = replace(
        request,
        starts=dict(request.starts),
        start_penalties=dict(request.start_penalties),
        left_out=dict(request.left_out),
        from_edits={},
    )
    for trip, revision in saved:
        current, given = currents.get(trip.name), trip.name in request.starts
        if _stands(trip, revision, current, request, probed=trip.name in probed):
            _let_stand(revision, current, request, earlier)
        elif given and trip.name not in probed:
            _leave_out(trip, revision, request, request.starts[trip.name])
            if current and current.carried and set(request.starts[trip.name]) == set(current.plan):
                request.from_edits[trip.name] = revision.saved
        elif current and not current.standing and _is_resumed(trip, current, request, earlier):
            _as_before(trip.name, request, earlier)
            if current.carried:
                request.from_edits[trip.name] = revision.saved
        else:
            _begin_again(trip, revision, current, request)
    return request


def _currents(
    folder: str, request: Request, revisions: list[Revision]
) -> tuple[Request, dict[str, _Current]]:
    """With the folder's own request."""
    try:
        earlier, records = read_state(folder)
    except (InputError, storage.MissingFileError):
        return replace(request, starts={}, left_out={}, from_edits={}), {}
    edits, trips = read_edits(folder, earlier), {one.name: one for one in earlier.batch.trips}
    results = {name: record.result for name, record in records.items()} | edits.standing
    currents = {}
    for revision in revisions:
        if (trip := trips.get(name := revision.trip.name)) and any(alike([revision], trip)):
            result, lapse = results.get(name), edits.lapsed.get(name)
            currents[name] = _Current(
                trip,
                result.plan if result else earlier.starts.get(name, ()),
                standing=bool(result and result.revision == revision.number),
                carried=bool(lapse and lapse.carried and lapse.revision.number == revision.number),
            )
    return earlier, currents


def _stands(
    trip: Trip, revision: Revision, current: _Current | None, request: Request, *, probed: bool
) -> bool:
    start = () if probed else request.starts.get(trip.name, ())
    if why_not(revision, trip, request.settings, start):
        return False
    if current is None or current.trip.trailer != trip.trailer:
        return True
    # An edit that fits again must not undo what was put on the truck since.
    return not chores(
        [Load(current.trip, current.plan, request.settings)], trip, revision.result.plan
    )


def _let_stand(
    revision: Revision, current: _Current | None, request: Request, earlier: Request
) -> None:
    name, start = revision.trip.name, request.starts.get(revision.trip.name)
    if start and set(start) != set(revision.start):  # A probe's plan must not be in its way.
        request.starts[name] = revision.result.plan
    elif revision.start == earlier.starts.get(name, ()):
        _as_before(name, request, earlier)
    elif revision.start:
        request.starts[name] = revision.start
    if (current and not current.standing) or earlier.from_edits.get(name) == revision.saved:
        request.from_edits[name] = revision.saved


def _is_resumed(trip: Trip, current: _Current, request: Request, earlier: Request) -> bool:
    """Whether nothing has changed that the trip's search depends on."""
    then = replace(earlier, batch=Batch(trips=(current.trip,)))
    now = replace(then, batch=Batch(trips=(trip,)), settings=request.settings)
    return trip_digests(then) == trip_digests(now)


def _as_before(name: str, request: Request, earlier: Request) -> None:
    """So that its search is not made again."""
    if name in earlier.starts:
        request.starts[name] = earlier.starts[name]
    if name in earlier.left_out:
        request.left_out[name] = earlier.left_out[name]
    if name in earlier.start_penalties:
        request.start_penalties.setdefault(name, earlier.start_penalties[name])


def _begin_again(
    trip: Trip, revision: Revision, current: _Current | None, request: Request
) -> None:
    """From the folder's plan, unless the revision itself lets more fixed stacks stay."""
    name, settings, ordered = trip.name, request.settings, {box.key for box in trip.boxes}
    own = _Current(revision.trip, revision.result.plan, standing=True, carried=True)
    options = [
        (one, _without_impossible_stacks(trip, one, settings))
        for one in (current, own)
        if one and one.plan and one.trip.trailer == trip.trailer == revision.trip.trailer
    ]

    def claim(source: _Current, start: Plan) -> tuple[bool, int]:
        """Pins that have come from elsewhere are later than the revision's."""
        later = not (source.standing or source.carried) and any(at.pinned for at in start)
        return later, sum(is_fixed(at) and at.key in ordered for at in start)

    start: Plan = ()
    if options and (name not in request.starts or any(map(is_fixed, own.plan))):
        source, start = max(options, key=lambda option: claim(*option))
        request.starts[name] = start
        request.start_penalties.update(
            start_penalties({name: source.plan}, [source.trip], settings)
        )
        if source.standing or source.carried:
            request.from_edits[name] = revision.saved
    _leave_out(trip, revision, request, start)


def _leave_out(trip: Trip, revision: Revision, request: Request, start: Plan) -> None:
    if keys := still_left_out(revision.trip, revision.result, trip, request.settings, start):
        request.left_out.setdefault(trip.name, keys)


def _saved(folder: str, request: Request) -> Iterator[tuple[Trip, Revision]]:
    chains = read_chains(folder)
    for trip in request.batch.trips if chains else ():
        if revision := last_saved(chains.get(safe_name(trip.name), Chain()), trip):
            yield trip, revision


def _without_impossible_stacks(trip: Trip, earlier: _Current, settings: Settings) -> Plan:
    """Less the fixed stacks for which the search would refuse the trip. Pinned ones stay first."""
    plan = earlier.plan

    def can_stay(names: Container[str]) -> bool:
        with suppress(InputError):
            Cargo.of(trip, settings, [at for at in plan if at.stack in names])
            return True
        return False

    stacks = sorted(Load(earlier.trip, plan, settings).stacks, key=lambda stack: not stack.pinned)
    fixed = [stack.name for stack in stacks if stack.fixed]
    if can_stay(fixed):
        return plan
    kept: set[str] = set()
    for name in fixed:
        if can_stay({*kept, name}):
            kept.add(name)
    return tuple(at for at in plan if at.stack in kept or at.stack not in fixed)
