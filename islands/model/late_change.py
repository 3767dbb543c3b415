"""Whether a late change has made a plan much worse than the one that it started from."""

from collections.abc import Iterable, Mapping
from contextlib import suppress

from islands.errors import InputError
from islands.model.check import check
from islands.model.plan import Plan
from islands.model.run import Run
from islands.model.settings import Settings
from islands.model.trip import Trip

_WORSE_SHARE, _WORSE_POINTS = 0.25, 250


def start_penalties(
    starts: Mapping[str, Plan], trips: Iterable[Trip], settings: Settings
) -> dict[str, float]:
    """Of two trips with one name, the later counts if these settings can judge it."""
    penalties = {}
    for trip in trips:
        if plan := starts.get(trip.name):
            with suppress(InputError):
                penalties[trip.name] = check(trip, plan, settings).penalty
    return penalties


def much_worse(run: Run) -> list[tuple[str, float, float]]:
    """Each such trip with its penalty before and now, the largest rise first."""
    least = _WORSE_POINTS * (run.settings.penalty_scale if run.settings.money.used else 1)
    found = [
        (trip, before, result.penalty)
        for trip, before in run.start_penalties.items()
        if (result := run.results.get(trip))
        and result.penalty - before > max(_WORSE_SHARE * before, least)
    ]
    return sorted(found, key=lambda row: row[1] - row[2])
