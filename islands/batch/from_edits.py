"""A search that must replace a planner's plan begins from it, as if `--start-from` had given it."""

from collections.abc import Container, Iterator
from contextlib import suppress
from dataclasses import replace

from islands.errors import InputError
from islands.files.names import safe_name
from islands.files.run.edits import last_saved, why_not
from islands.files.run.revisions import Chain, read_chains
from islands.model.fleet import is_open
from islands.model.late_change import start_penalties
from islands.model.load import Load
from islands.model.plan import Plan, is_fixed
from islands.model.run import Request, Revision
from islands.model.settings import Settings
from islands.model.trip import Trip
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


def starting_from_edits(folder: str, request: Request, probed: Container[str]) -> Request:
    """A start that the user gave comes first. That of a `probed` trip only shows that all fits."""
    settings, starts, before = request.settings, dict(request.starts), dict(request.start_penalties)
    for trip, revision in _saved(folder, request):
        name, plan = trip.name, revision.result.plan
        if (name in starts and name not in probed) or revision.trip.trailer != trip.trailer:
            continue
        if not why_not(revision, trip, settings, starts.get(name, ())):
            if revision.start:  # So the search behind it is not made again.
                starts.setdefault(name, revision.start)
        elif not why_not(revision, trip, settings, plan):  # Only the probe's plan was in its way.
            starts[name] = plan
        elif name not in starts or any(map(is_fixed, plan)):
            starts[name] = _without_impossible_stacks(trip, revision, settings)
            before |= start_penalties({name: plan}, [revision.trip], settings)
    return replace(request, starts=starts, start_penalties=before)


def _saved(folder: str, request: Request) -> Iterator[tuple[Trip, Revision]]:
    chains = read_chains(folder)
    for trip in request.batch.trips if chains else ():
        if revision := last_saved(chains.get(safe_name(trip.name), Chain()), trip):
            yield trip, revision


def _without_impossible_stacks(trip: Trip, revision: Revision, settings: Settings) -> Plan:
    """Less the fixed stacks for which the search would refuse the trip. Pinned ones stay first."""
    plan = revision.result.plan

    def can_stay(names: Container[str]) -> bool:
        with suppress(InputError):
            Cargo.of(trip, settings, [at for at in plan if at.stack in names])
            return True
        return False

    stacks = Load(revision.trip, plan, revision.settings).stacks
    fixed = [stack.name for stack in sorted(stacks, key=lambda s: not s.pinned) if stack.fixed]
    if can_stay(fixed):
        return plan
    kept: set[str] = set()
    for name in fixed:
        if can_stay({*kept, name}):
            kept.add(name)
    return tuple(at for at in plan if at.stack in kept or at.stack not in fixed)
