"""Plans with the order list and the settings by which they are to be judged."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from islands.errors import InputError
from islands.files import storage
from islands.files.orders import read_batch, require_trips
from islands.files.placements import FILE_NAME, read_placements
from islands.files.run import read
from islands.files.run.outdated import outdated_lines
from islands.files.settings import read_settings
from islands.model.fleet import is_open
from islands.model.plan import Plan
from islands.model.result import Result
from islands.model.run import Origin, Run
from islands.model.settings import Settings
from islands.model.trip import Batch, Trip
from islands.model.usable import require_usable
from islands.words import listing


@dataclass(frozen=True, slots=True, kw_only=True)
class PlanInput:
    batch: Batch
    settings: Settings
    plans: dict[str, Plan]
    results: dict[str, Result]
    """Of the run that is named, if one is. The plans may have been edited since."""
    origin: Origin
    outdated: tuple[str, ...] = ()
    """Lines to print, if the plans are a run's whose tables or pages lag behind them."""


def read_plan_input(
    paths: Sequence[str],
    config: str | None,
    *,
    sheet: str | None = None,
    units: str | None = None,
    trailer: str | None = None,
    trips: Sequence[str] | None = None,
) -> PlanInput:
    """Read BOXES... PLACEMENTS. A run's folder serves as either, or by itself as both.

    Without `config`, the settings are those of that run.
    """
    *sources, placements = paths
    if not sources and not is_run(placements):
        if not storage.is_folder(placements):
            storage.size(placements)  # A mistyped path is reported as that.
        raise InputError(
            f"{placements} is not a run's folder; give one, or an order list and its placements"
        )
    sources = sources or [placements]
    holds_orders = len(sources) == 1 and is_run(sources[0])
    folder = sources[0] if holds_orders else placements
    run = read.read_run(folder) if is_run(folder) else None
    settings = run.settings if run and config is None else read_settings(config)
    if run and holds_orders:
        batch = _only(run.batch, trips) if trips else run.batch
        for trip in batch.trips:
            require_usable(trip, settings)
    else:
        batch = read_batch(
            sources, settings, sheet=sheet, units=units, trailer=trailer, trips=trips
        )
    batch = replace(batch, trips=tuple(_with_trailer(one, settings, run) for one in batch.trips))
    outdated: tuple[str, ...] = ()
    if run and placements == folder:
        plans = plans_of_run(folder, run, batch, settings)
        notes = tuple(one for one in run.batch.edit_notes if not trips or one.trip in trips)
        unsaved = tuple(name for name in run.batch.unsaved if not trips or name in trips)
        batch = replace(batch, edit_notes=notes, unsaved=unsaved)
        if lines := tuple(outdated_lines(folder)):
            stored = ("  These are the saved plans, which may differ from placements.csv.",)
            outdated = lines + stored * (FILE_NAME in read.outdated_files(folder))
    else:
        plans = read_plans(placements, batch, settings)
    if trips:
        plans = {name: plan for name, plan in plans.items() if name in trips}
    origin = read.read_origin(folder) if run else Origin(name=storage.base_name(placements))
    results = run.results if run else {}
    return PlanInput(
        batch=batch,
        settings=settings,
        plans=plans,
        results=results,
        origin=origin,
        outdated=outdated,
    )


def _with_trailer(trip: Trip, settings: Settings, run: Run | None) -> Trip:
    """Placements do not say which trailer was chosen, but their run does."""
    if not is_open(trip, settings):
        return trip
    for planned in run.batch.trips if run else ():
        if planned.name == trip.name and planned.trailer in settings.trailers:
            return replace(trip, trailer=planned.trailer)
    raise InputError(
        f"trip {trip.name}: a plan cannot be judged on trailer 'any'; name the trailer, or give "
        "the run's folder in place of the order list"
    )


def _only(batch: Batch, names: Sequence[str]) -> Batch:
    require_trips(names, [*(one.name for one in batch.trips), *(one.trip for one in batch.refused)])
    return replace(
        batch,
        trips=tuple(trip for trip in batch.trips if trip.name in names),
        refused=tuple(one for one in batch.refused if one.trip in names),
    )


def read_plans(source: str, batch: Batch, settings: Settings) -> dict[str, Plan]:
    if is_run(source) and FILE_NAME in read.outdated_files(source):
        return {name: result.plan for name, result in read.read_run(source).results.items()}
    return read_placements(source, batch.trips, encoding=settings.reading.encoding)


def is_run(location: str) -> bool:
    return storage.is_folder(location) and read.read_description(location) is not None


def plans_of_run(folder: str, run: Run, batch: Batch, settings: Settings) -> dict[str, Plan]:
    """Its placements.csv, which may have been edited; until it has ended, the plans so far."""
    stored = {name: result.plan for name, result in run.results.items()}
    running = read.require_run(folder).get("state") == "running"
    outdated = running or FILE_NAME in read.outdated_files(folder)
    if outdated or not storage.is_file(storage.join(folder, FILE_NAME)):
        return stored
    # A plan that loads nothing has no rows.
    empty = {name: plan for name, plan in stored.items() if not plan}
    return empty | read_plans(folder, batch, settings)


def changed_by_hand(run: Run, in_file: Mapping[str, Plan]) -> dict[str, Plan]:
    """The plans in its placements.csv that are not the stored ones; empty for deleted rows."""
    stored = {name: result.plan for name, result in run.results.items()}
    return {
        name: in_file.get(name, ())
        for name in sorted({*stored, *in_file})
        if Counter(in_file.get(name, ())) != Counter(stored.get(name, ()))
    }


def by_hand_lines(folder: str, run: Run | None) -> Iterator[str]:
    """Without the `run`, a large one is spared the reading unless that file is newer than it."""
    table, description = Path(folder, FILE_NAME), Path(folder, read.RUN)
    if not table.is_file() or read.require_run(folder).get("state") == "running":
        return
    if run is None and table.stat().st_mtime <= description.stat().st_mtime:
        return
    run = run or read.read_run(folder)
    try:
        changed = changed_by_hand(run, plans_of_run(folder, run, run.batch, run.settings))
    except InputError:
        yield f"{FILE_NAME} was changed by hand, and cannot be read; `islands check` says why."
        return
    if changed:
        yield (
            f"Changed by hand in {FILE_NAME}, and NOT SAVED: {listing(changed)}. `islands report` "
            "draws those changes, but the next `solve` drops them unless `islands edit` saves them."
        )
