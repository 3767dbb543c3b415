"""The plans that were saved in the editor, and which of them stand in place of the search's.

Each revision is one file that is written once and holds its own trip and settings. So no later
run in the folder can spoil it, whatever that run plans.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from islands.files import storage
from islands.files.names import safe_name
from islands.files.run import codec
from islands.model.check import check
from islands.model.plan import LeftBehind, Plan
from islands.model.result import Result
from islands.model.run import Request, Revision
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


@dataclass(frozen=True, slots=True, kw_only=True)
class Edits:
    """What a folder's revisions mean for a request."""

    standing: dict[str, Result] = field(default_factory=dict)
    """By trip, the edited plans that take the place of the search's."""
    set_aside: tuple[str, ...] = ()
    """A sentence for each that no longer does."""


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


def copy_revisions(source: str, target: str) -> list[Revision]:
    """Those that the claimed `target` lacks. They follow its own, under new numbers if need be."""
    copied, held = [], read_chains(target)
    for key, chain in read_chains(source).items():
        own = held.get(key, Chain())
        known = {(one.saved, one.result.plan) for one in own.revisions}
        number = own.last_number
        for revision in chain.revisions:
            if (revision.saved, revision.result.plan) not in known:
                number = max(number + 1, revision.number)
                copied.append(replace(revision, number=number))
                write_revision(target, copied[-1])
    return copied


def read_edits(folder: str, request: Request) -> Edits:
    chains = read_chains(folder)
    standing, set_aside = {}, []
    for trip in request.batch.trips if chains else ():
        chain = chains.get(safe_name(trip.name), Chain())
        if chain.last_number in chain.damaged:
            set_aside.append(
                f"{trip.name}: revision {chain.last_number} is damaged, or from a newer version. "
                f"Its tables are in {shown_folder(trip.name, chain.last_number)}."
            )
        latest = _latest(chain, trip)
        if latest is None or not latest.edited:
            continue
        if why := _why_not(latest, trip, request):
            set_aside.append(set_aside_text(trip.name, latest.number, why))
        else:
            standing[trip.name] = _result(latest, trip, request.settings)
    return Edits(standing=standing, set_aside=tuple(set_aside))


def set_aside_text(trip: str, number: int, why: str) -> str:
    return (
        f"{trip}: revision {number}, which was edited, is no longer the plan, since {why}. "
        f"It is kept in {shown_folder(trip, number)}."
    )


def shown_folder(trip: str, number: int) -> str:
    """Where a revision's sheet and tables are, in the run's folder."""
    return f"{SHOWN}/{safe_name(trip)}/{number}"


def same_orders(one: Trip, other: Trip) -> bool:
    """Clients' names and carried columns do not count, since no plan depends on them."""
    return one.trailer == other.trailer and _planned(one) == _planned(other)


def alike(revisions: Iterable[Revision], trip: Trip) -> Iterator[Revision]:
    """Those for this trip before or after a late change, and not for another day's of its name."""
    boxes = _planned(trip)
    for revision in revisions:
        earlier = _planned(revision.trip)
        if 2 * len(earlier & boxes) >= min(len(earlier), len(boxes)):
            yield revision


def _latest(chain: Chain, trip: Trip) -> Revision | None:
    candidates: Sequence[Revision] = chain.for_trip(trip) or list(alike(chain.revisions, trip))
    return candidates[-1] if candidates else None


def _why_not(revision: Revision, trip: Trip, request: Request) -> str:
    if revision.trip.trailer != trip.trailer:
        return "the trailer has changed"
    if not same_orders(revision.trip, trip):
        return "the trip's boxes have changed"
    # A plan to start from may say what is on the truck by now, which no earlier edit may overrule.
    start = set(request.starts.get(trip.name, ()))
    if start and start not in (set(revision.start), set(revision.result.plan)):
        return "the search was given another plan to start from"
    if faults := check(trip, revision.result.plan, request.settings).faults:
        return f"it breaks a rule of today's settings: {faults[0].text}"
    return ""


def _result(revision: Revision, trip: Trip, settings: Settings) -> Result:
    """With today's weights, and today's names of clients."""
    boxes, result = {box.key: box for box in trip.boxes}, revision.result
    return replace(
        result,
        left_behind=tuple(LeftBehind(boxes[one.box.key], one.reason) for one in result.left_behind),
        terms=check(trip, result.plan, settings).terms,
        revision=revision.number,
    )


def _planned(trip: Trip) -> set[tuple[object, ...]]:
    return set(codec.PLANNED_BOXES.encode(trip.boxes))


def _location(folder: str, key: str, number: int) -> str:
    return storage.join(folder, f"{STORED}/{key}/{number}.json.gz")
