"""Every plan of a trip that the folder holds, and that a planner may want back."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from islands.editor.snapshot import Snapshot
from islands.files.run.author import moment
from islands.files.run.drafts import read_drafts
from islands.files.run.revisions import alike, same_orders
from islands.model.plan import Plan
from islands.model.trip import Trip


@dataclass(frozen=True, slots=True, kw_only=True)
class Version:
    id: str
    title: str
    note: str
    plan: Plan
    current: bool = False
    draft: str = ""
    """Its name, if it is one."""
    revision: int = 0
    unsaved: bool = False
    """Whether it carries on from the current plan, so that the page should open with it."""


def versions(folder: str, now: Snapshot, trip: Trip) -> list[Version]:
    """The latest first."""
    return [*_unsaved(folder, now, trip), *_saved(now, trip)]


def _unsaved(folder: str, now: Snapshot, trip: Trip) -> Iterator[Version]:
    base, current = now.base(trip), set(now.plan(trip))
    for name, draft in read_drafts(folder, trip.name).items():
        if set(draft.plan) != current:
            fresh = draft.base == base
            yield Version(
                id=f"draft-{name}",
                title="Draft",
                note=moment(draft.changed) + ("" if fresh else ", of an earlier plan"),
                plan=draft.plan,
                draft=name,
                unsaved=fresh,
            )
    if plan := now.by_hand.get(trip.name):
        note = "changed outside the editor"
        yield Version(id="file", title="placements.csv", note=note, plan=plan, unsaved=True)


def _saved(now: Snapshot, trip: Trip) -> Iterator[Version]:
    standing, record = now.run.results[trip.name].revision, now.records.get(trip.name)
    revisions = list(alike(now.chain(trip).revisions, trip))[::-1]
    searched = record and record.result.plan
    kept = next((one for one in revisions if not one.edited and one.result.plan == searched), None)
    if record and not (kept and same_orders(kept.trip, trip)):
        kept, plan = None, record.result.plan
        yield Version(
            id="search", title="The search's plan", note="", plan=plan, current=not standing
        )
    for one in revisions:
        notes = (
            "edited" if one.edited else "the search's plan",
            moment(datetime.fromisoformat(one.saved).timestamp()) if one.edited else "",
            "" if same_orders(one.trip, trip) else "for other boxes or another trailer",
        )
        yield Version(
            id=f"revision-{one.number}",
            title=f"Revision {one.number}",
            note=", ".join(filter(None, notes)),
            plan=one.result.plan,
            current=one.number == standing if standing else one is kept,
            revision=one.number,
        )
