"""Examples from an order list with its placements, or from runs that planners have edited."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from islands.errors import InputError
from islands.files.plan_input import is_run, read_plan_input
from islands.files.run.read import read_run
from islands.files.run.revisions import read_corrections, same_orders
from islands.files.settings import read_settings
from islands.learning.examples import Example
from islands.model.load import Load
from islands.model.plan import Plan
from islands.model.search_settings import Search
from islands.model.settings import Settings
from islands.model.trip import Trip
from islands.model.usable import require_usable
from islands.words import assumptions, count, listing


class Reading(NamedTuple):
    settings: Settings
    examples: list[Example]
    notes: list[str]


def read_examples(
    paths: Sequence[str],
    config: str | None,
    *,
    sheet: str | None = None,
    units: str | None = None,
    trailer: str | None = None,
) -> Reading:
    """Without `config`, the last run brings its settings, but not its way of searching."""
    if all(map(is_run, paths)):
        settings = read_settings(config) if config else read_run(paths[-1]).settings
        reading = Reading(settings, _edits_in(paths, settings), [])
    else:
        reading = _plans_in(paths, config, sheet, units, trailer)
    if config:
        return reading
    return reading._replace(settings=reading.settings.model_copy(update={"search": Search()}))


def _plans_in(
    paths: Sequence[str],
    config: str | None,
    sheet: str | None,
    units: str | None,
    trailer: str | None,
) -> Reading:
    given = read_plan_input(paths, config, sheet=sheet, units=units, trailer=trailer)
    trips, plans = given.batch.trips, given.plans
    examples = [Example(trip, plans[trip.name]) for trip in trips if trip.name in plans]
    refused = [one.trip for one in given.batch.refused]
    known = {*refused, *(trip.name for trip in trips)}
    unused = {
        "refused, as `islands validate` explains": refused,
        "without a plan": [trip.name for trip in trips if trip.name not in plans],
        "not in the order list": [name for name in plans if name not in known],
    }
    notes = [
        f"Left out: {count(len(names), 'trip')} {why} ({listing(names, 4)})."
        for why, names in unused.items()
        if names
    ]
    return Reading(given.settings, examples, [*assumptions(given.batch, 5), *notes])


def _edits_in(folders: Sequence[str], settings: Settings) -> list[Example]:
    # A copy of a run, or one that is named twice, must not make an edit count double.
    examples = list(dict.fromkeys(one for folder in folders for one in _edits(folder)))
    if not examples:
        raise InputError(
            f"no plan in {listing(folders, 4)} has been edited, and the search's own plans teach "
            "nothing; for plans made elsewhere, give an order list and its placements"
        )
    for example in examples:
        require_usable(example.trip, settings)
    return examples


def _edits(folder: str) -> Iterator[Example]:
    """Those that the editor saved, and those made in placements.csv, which are the later ones."""
    saved = [Example(one.trip, one.after, one.before) for one in read_corrections(folder)]
    run = read_plan_input([folder], None)
    for trip in run.batch.trips:
        stored = run.results[trip.name].plan
        written = run.plans.get(trip.name, stored)
        if _places(trip, written, run.settings) != _places(trip, stored, run.settings):
            own = [o for o in saved if o.trip.name == trip.name and same_orders(o.trip, trip)]
            saved = [one for one in saved if one not in own]
            yield Example(trip, written, own[0].before if own else stored)
    yield from saved


def _places(trip: Trip, plan: Plan, settings: Settings) -> set[tuple[object, ...]]:
    """Pins and the names of stacks do not count."""
    placed = Load(trip, plan, settings).placed
    return {(one.box.key, one.base, one.placement.z_mm) for one in placed}
