"""Every plan of a trip that the folder holds, and that a planner may want back."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from islands.editor.snapshot import Snapshot
from islands.files.placements import FILE_NAME
from islands.files.run.author import moment
from islands.files.run.drafts import unsaved_drafts
from islands.files.run.revisions import alike, same_orders
from islands.model.load import Load
from islands.model.loading_order import in_loading_order
from islands.model.plan import Plan, Reason, Reasons, reasons_of, same_layout
from islands.model.repair import closed_up
from islands.model.run import Revision
from islands.model.trip import Trip
from islands.words import listing


@dataclass(frozen=True, slots=True, kw_only=True)
class Version:
    id: str
    title: str
    note: str
    plan: Plan
    reasons: Reasons
    """For every box that it knows and leaves."""
    other_boxes: bool = False
    current: bool = False
    draft: str = ""
    """Its name, if it is one."""
    revision: int = 0
    unsaved: bool = False
    """Whether it carries on from the current plan, so that the page should open with it."""


def versions(folder: str, now: Snapshot, trip: Trip) -> list[Version]:
    """The latest first."""
    return [*_unsaved(folder, now, trip), *saved_versions(now, trip)]


def opened(load: Load, plan: Plan) -> Plan:
    """The load's `plan`, less any boxes that are cancelled since or are placed twice."""
    return in_loading_order(closed_up(load)) if load.strays else plan


def notes(now: Snapshot, trip: Trip) -> Iterator[str]:
    """What a planner who opens the trip cannot see from its plan."""
    yield from (one.text for one in now.run.batch.edit_notes if one.trip == trip.name)
    if now.unreadable:
        flaw = "cannot be read"
    elif trip.name in now.by_hand and not _in_file(now, trip):
        strays = dict.fromkeys(at.box for at in now.load(trip, now.by_hand[trip.name]).strays)
        if strays:
            flaw = f"has rows for {listing(strays)} that are double or are not in the order list"
        elif not now.by_hand[trip.name]:
            flaw = "has no rows for this trip"
        else:
            return
    else:
        return
    yield (
        f"The file {FILE_NAME} was changed outside the editor, and {flaw}. The editor goes by the "
        "saved plan. The next save keeps a copy of that file, and writes it anew."
    )


def _in_file(now: Snapshot, trip: Trip) -> Plan:
    """Its plan in placements.csv, if opening that would change anything."""
    plan = now.by_hand.get(trip.name, ())
    return () if same_layout(opened(now.load(trip, plan), plan), now.plan(trip)) else plan


def _unsaved(folder: str, now: Snapshot, trip: Trip) -> Iterator[Version]:
    base = now.base(trip)
    for name, draft in unsaved_drafts(folder, now.run.results[trip.name], now.chain(trip)).items():
        fresh = draft.base == base
        yield Version(
            id=f"draft-{name}",
            title="Draft",
            note=moment(draft.changed) + ("" if fresh else ", of an earlier plan"),
            plan=draft.plan,
            reasons=draft.reasons,
            other_boxes=not now.has_boxes_of(trip, draft.base),
            draft=name,
            unsaved=fresh,
        )
    if plan := _in_file(now, trip):
        note = "changed outside the editor"
        reasons = {box.key: Reason.EDITED for box in trip.boxes} | now.reasons(trip)
        yield Version(
            id="file", title=FILE_NAME, note=note, plan=plan, reasons=reasons, unsaved=True
        )


def saved_versions(now: Snapshot, trip: Trip) -> Iterator[Version]:
    chain, record = now.chain(trip), now.records.get(trip.name)
    current, revisions = chain.current_number(now.run), list(alike(chain.revisions, trip))
    searched = record.result.plan if record else None
    stored = [one for one in chain.for_trip(trip) if not one.edited and one.result.plan == searched]
    if record and not (stored and current):
        title = "The latest search's plan" if revisions else "The search's plan"
        if (lapse := now.lapsed.get(trip.name)) and lapse.carried:
            title = f"Planned again from revision {lapse.revision.number}"
        plan, reasons = record.result.plan, reasons_of(record.result.left_behind)
        yield Version(
            id="search", title=title, note="", plan=plan, reasons=reasons, current=not current
        )
    for one in reversed(revisions):
        notes = (
            _origin(one, revisions, latest=one in stored),
            moment(datetime.fromisoformat(one.saved).timestamp()) if one.chosen else "",
            "" if same_orders(one.trip, trip) else "for other boxes or another trailer",
        )
        yield Version(
            id=f"revision-{one.number}",
            title=f"Revision {one.number}",
            note=", ".join(filter(None, notes)),
            plan=one.result.plan,
            reasons=reasons_of(one.result.left_behind),
            other_boxes=not same_orders(one.trip, trip),
            current=one.number == current,
            revision=one.number,
        )


def _origin(revision: Revision, revisions: list[Revision], *, latest: bool) -> str:
    if revision.edited:
        return "edited"
    first = next(one for one in revisions if one.result.plan == revision.result.plan)
    if first is not revision:
        return f"back to revision {first.number}"
    if revision.start and any(one.chosen for one in revisions if one.number < revision.number):
        return "planned again from an earlier plan"
    return "the search's plan" if latest else "an earlier search's plan"
