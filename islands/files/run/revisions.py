"""The plans that were saved in the editor.

Each revision is one file that is written once and holds its own trip and settings. So no later
run in the folder can spoil it, whatever that run plans.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

from islands.files import storage
from islands.files.names import safe_name
from islands.files.run import codec
from islands.model.check import check
from islands.model.plan import Plan
from islands.model.run import Revision, Run
from islands.model.settings import Settings
from islands.model.trip import Trip

STORED = "state/revisions"
SHOWN = "revisions"
_FILE = re.compile(r"([^/]+)/([1-9]\d*)\.json\.gz")


@dataclass(frozen=True, slots=True)
class Chain:
    """All that a folder holds under one trip's name, which may span several days' orders."""

    revisions: list[Revision] = field(default_factory=list)
    """The oldest first."""
    damaged: list[int] = field(default_factory=list)

    @property
    def last_number(self) -> int:
        return max([0, *self.damaged, *(one.number for one in self.revisions)])

    def for_trip(self, trip: Trip) -> list[Revision]:
        """Those for these very boxes and this trailer."""
        return [one for one in self.revisions if same_orders(one.trip, trip)]

    def current_number(self, run: Run) -> int:
        """That of the revision which is the run's plan for this trip, or 0."""
        for one in reversed(self.revisions):
            result = run.results.get(one.trip.name)
            if result and result.revision:
                return result.revision
            if (
                result
                and not one.chosen
                and one.result.plan == result.plan
                and any(
                    trip.name == one.trip.name and same_orders(trip, one.trip)
                    for trip in run.batch.trips
                )
            ):
                return one.number
        return 0


@dataclass(frozen=True, slots=True, kw_only=True)
class Correction:
    """What a planner made of the search's plan. Both plans keep the rules of `settings`."""

    trip: Trip
    settings: Settings
    before: Plan
    after: Plan


def read_corrections(folder: str) -> list[Correction]:
    """Each edited trip's plan before the first edit, and its latest saved revision.

    It includes trips that a later run in the folder has replaced, and leaves out those that went
    back to the search's plan.
    """
    found = []
    for chain in read_chains(folder).values():
        for latest in chain.revisions:
            own = chain.for_trip(latest.trip)
            searched = [one for one in own if not one.edited]
            if latest is own[-1] and latest.edited and searched:
                trip, settings, after = latest.trip, latest.settings, latest.result.plan
                before = searched[-1].result.plan
                if check(trip, before, settings).valid:
                    found.append(
                        Correction(trip=trip, settings=settings, before=before, after=after)
                    )
    return found


def has_revisions(folder: str) -> bool:
    return bool(storage.list_files(storage.join(folder, STORED), recursive=True))


def read_chains(folder: str) -> dict[str, Chain]:
    """By the safe form of the trip's name."""
    names = storage.list_files(storage.join(folder, STORED), recursive=True)
    chains: dict[str, Chain] = {}
    for key, number in sorted((m[1], int(m[2])) for m in map(_FILE.fullmatch, names) if m):
        chain = chains.setdefault(key, Chain())
        try:
            content = storage.read_bytes(_location(folder, key, number))
            chain.revisions.append(codec.decode_revision(content, number))
        except (storage.MissingFileError, *codec.DAMAGE):
            chain.damaged.append(number)
    return chains


def write_revision(folder: str, revision: Revision) -> None:
    """For a caller that has claimed the folder."""
    location = _location(folder, safe_name(revision.trip.name), revision.number)
    storage.write_bytes(location, codec.encode_revision(revision))


def copy_revisions(source: str, target: str) -> None:
    """Those that the claimed `target` lacks. They follow its own, under new numbers if need be."""
    held = read_chains(target)
    for key, chain in read_chains(source).items():
        own = held.get(key, Chain())
        known = {(one.saved, one.result.plan) for one in own.revisions}
        number = own.last_number
        for revision in chain.revisions:
            if (revision.saved, revision.result.plan) not in known:
                number = max(number + 1, revision.number)
                write_revision(target, replace(revision, number=number))


def shown_folder(trip: str, number: int) -> str:
    """Where a revision's sheet and tables are, in the run's folder."""
    return f"{SHOWN}/{safe_name(trip)}/{number}"


def same_orders(one: Trip, other: Trip) -> bool:
    """Clients' names and carried columns do not count, since no plan depends on them."""
    return one.trailer == other.trailer and _planned(one) == _planned(other)


def alike(revisions: Iterable[Revision], trip: Trip) -> Iterator[Revision]:
    """Those for this trip before or after a late change, and not for another day's of its name."""
    ways = [(key, Counter(key(trip))) for key in (_planned, _goods)]
    for revision in revisions:
        least = min(len(revision.trip.boxes), len(trip.boxes))
        if any(2 * (Counter(key(revision.trip)) & now).total() >= least for key, now in ways):
            yield revision


def _goods(trip: Trip) -> Iterable[tuple[object, ...]]:
    """What stays the same when a late stop gives the others new numbers."""
    return [
        (box.client, box.name, box.length_mm, box.width_mm, box.height_mm, box.weight_kg)
        for box in trip.boxes
    ]


def _planned(trip: Trip) -> set[tuple[object, ...]]:
    return set(codec.PLANNED_BOXES.encode(trip.boxes))


def _location(folder: str, key: str, number: int) -> str:
    return storage.join(folder, f"{STORED}/{key}/{number}.json.gz")
