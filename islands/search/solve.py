"""Planning one trip in this process."""

from collections.abc import Iterable

from islands.model.plan import Placement
from islands.model.result import Result
from islands.model.settings import Settings
from islands.model.trip import Trip
from islands.search.archipelago import Archipelago
from islands.search.finish import conclude
from islands.search.island import run_epoch


def solve(
    trip: Trip, settings: Settings | None = None, *, start: Iterable[Placement] = ()
) -> Result:
    """Plan one trip, without Ray. The plan is the one that `islands solve` would write.

    `start` is an earlier plan to begin from. Its pinned stacks stay where they are.
    """
    settings, earlier = settings or Settings(), tuple(start)
    archipelago = Archipelago(trip, settings, start=earlier)
    while not archipelago.done:
        archipelago.advance([run_epoch(epoch) for epoch in archipelago.epochs()])
    return conclude(trip, settings, archipelago, earlier)
