"""Saving a plan as a revision, and bringing the run's tables and pages up to it.

Writing the revision's one file is the save. run.json lists the tables as outdated from before that
until they are written, so after a crash every command knows to trust the stored plans.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import asdict, replace
from datetime import datetime
from pathlib import Path

from islands.batch.publish import revision_files
from islands.batch.status import read_status
from islands.editor.snapshot import Snapshot
from islands.editor.versions import opened
from islands.errors import InputError, IslandsError
from islands.files import storage
from islands.files.placements import FILE_NAME
from islands.files.run import drafts, read
from islands.files.run.background import Change, Writer
from islands.files.run.hand_changes import keep_copy
from islands.files.run.lock import claim
from islands.files.run.outdated import WRITTEN_BY_A_SAVE, save_was_cut_short
from islands.files.run.pages import Pages
from islands.files.run.revisions import read_chains, write_revision
from islands.files.run.tables import table_files
from islands.files.run.write import put_table, set_outdated, status_change
from islands.model.check import judge
from islands.model.load import Load
from islands.model.loading_order import in_loading_order
from islands.model.plan import LeftBehind, Plan, Reason, Reasons, same_layout
from islands.model.result import Result
from islands.model.run import Revision
from islands.model.trip import Trip
from islands.report import pages
from islands.report.notices import naming_unsaved
from islands.words import listing

Say = Callable[[str], None]


class SavedMeanwhileError(IslandsError):
    """The trip's plan is no longer the one from which an edit began."""


class OnTheTruckError(IslandsError):
    """The plan does not have boxes that are marked Loaded where they stand. It says which."""


def save(
    folder: str,
    name: str,
    plan: Plan,
    base: str,
    say: Say,
    *,
    reasons: Reasons | None = None,
    anyway: bool = False,
    agreed: str = "",
) -> None:
    """`base` marks the plan from which the edit began. `anyway` saves over a later one.

    `reasons` say why boxes stay, by default as in the saved plan.
    `agreed` is the text of an `OnTheTruckError` to which the planner has said yes.
    """
    with _claimed(folder, say) as writer:
        now = Snapshot.of(folder)
        trip = now.trip(name, base)
        load = now.load(trip, plan)
        if faults := judge(load).faults:
            raise InputError(f"a plan that breaks a rule cannot be saved: {faults[0].text}")
        if base != now.base(trip) and not anyway:
            number = now.run.results[name].revision
            other = f"revision {number} was saved" if number else "its plan was replaced"
            raise SavedMeanwhileError(f"{other} while you were editing {name}")
        if in_loading_order(load) == now.plan(trip) and name not in now.by_hand:
            say("This is the saved plan already.")
            return
        if (chores := now.chores(trip, plan)) and agreed != "\n".join(chores):
            raise OnTheTruckError("\n".join(chores))
        now = _keep_hand_changes(folder, now, say, saving=name)
        set_outdated(folder, {*read.outdated_files(folder), *WRITTEN_BY_A_SAVE})
        reasons = now.reasons(trip) if reasons is None else reasons
        say(f"Saved {name} as revision {_add_revision(folder, now, load, reasons)}.")
        for chore in chores:
            say(chore)
        _drop_drafts_of(folder, now, trip, plan)
        try:
            _publish(folder, writer)
        except IslandsError as error:
            say(
                f"But the run's sheets and tables are OUT OF DATE: {error}. "
                "Once that is mended, start `islands edit` again to write them."
            )


def finish_save(folder: str, say: Say) -> None:
    """Write what a save could not, or was killed before it did."""
    if save_was_cut_short(folder) or (read.outdated_files(folder) and read_chains(folder)):
        with _claimed(folder, say) as writer:
            say("Bringing the sheets and tables up to the last save.")
            _keep_hand_changes(folder, Snapshot.of(folder), say)
            _publish(folder, writer)


def tell_of_drafts(folder: str, trips: Sequence[str]) -> None:
    """On the morning page. A command that has the folder draws that page itself."""
    page = storage.join(folder, "index.html")
    with suppress(IslandsError):
        if naming_unsaved(drawn := storage.read_bytes(page), trips) != drawn:
            with claim(folder, lambda _: None):
                content = naming_unsaved(storage.read_bytes(page), trips)
                storage.write_bytes(page, content, durable=False)


def _drop_drafts_of(folder: str, now: Snapshot, trip: Trip, plan: Plan) -> None:
    """Also one from before a cancellation, which was opened without the cancelled boxes."""
    with suppress(storage.StorageError):
        for name, draft in drafts.read_drafts(folder, trip.name).items():
            if same_layout(opened(now.load(trip, draft.plan), draft.plan), plan):
                drafts.drop_draft(folder, trip.name, name)


def _written_while_outdated(folder: str) -> bool:
    """A spreadsheet that kept placements.csv from being replaced may have saved it since."""
    table, description = Path(folder, FILE_NAME), Path(folder, read.RUN)
    held = FILE_NAME in read.outdated_files(folder) and not save_was_cut_short(folder)
    return held and table.is_file() and table.stat().st_mtime > description.stat().st_mtime


@contextmanager
def _claimed(folder: str, say: Say) -> Iterator[Writer]:
    with ExitStack() as stack:
        try:
            guard = stack.enter_context(claim(folder, say))
        except InputError:
            raise InputError(
                "another command is writing to the run's folder; try again when it has ended"
            ) from None
        yield stack.enter_context(closing(Writer(guard, say)))


def _keep_hand_changes(folder: str, now: Snapshot, say: Say, saving: str = "") -> Snapshot:
    """placements.csv is about to be replaced, and may hold a planner's work."""
    if not (now.by_hand or now.unreadable or _written_while_outdated(folder)):
        return now
    copy = keep_copy(folder, storage.read_bytes(storage.join(folder, FILE_NAME)))
    taken, chores = [], []
    for trip in now.run.batch.trips:
        load = now.load(trip, now.by_hand.get(trip.name, ()))
        if load.placed and judge(load).valid:
            _add_revision(folder, now, load, now.reasons(trip))
            taken.append(trip.name)
            if trip.name != saving:
                chores += [
                    f"{trip.name}: {one}" for one in now.chores(trip, now.by_hand[trip.name])
                ]
    say(f"The file {FILE_NAME} had been changed outside the editor. It is kept as {copy}.")
    if taken:
        say(f"Its plans for {listing(taken)} have become revisions.")
    for chore in chores:
        say(chore)
    if others := [name for name in now.by_hand if name not in (*taken, saving)]:
        say(f"It had no valid plan for {listing(others)}, so those changes are only in that copy.")
    return Snapshot.of(folder)


def _add_revision(folder: str, now: Snapshot, load: Load, reasons: Reasons) -> int:
    """The search's plan is stored before an edit covers it, since a later run may replace it."""
    trip, chain = load.trip, now.chain(load.trip)
    number, current = chain.last_number, now.run.results[trip.name]
    own = chain.for_trip(trip)

    def add(result: Result, *, edited: bool, chosen: bool = True) -> int:
        nonlocal number
        number += 1
        revision = Revision(
            number=number,
            saved=datetime.now().astimezone().isoformat(),
            edited=edited,
            chosen=chosen,
            trip=trip,
            settings=now.run.settings,
            start=now.request.starts.get(trip.name, ()),
            result=result,
        )
        write_revision(folder, revision)
        return number

    plan, record = in_loading_order(load), now.records.get(trip.name)
    if plan == current.plan and current.revision:
        return current.revision
    if not current.revision and not chain.current_number(now.run):
        add(current, edited=False, chosen=False)
    searched = [one.result for one in own if not one.edited] + ([record.result] if record else [])
    if same := next((one for one in searched if same_layout(one.plan, plan)), None):
        return add(same, edited=False)
    return add(_edited(load, plan, reasons, current), edited=True)


def _edited(load: Load, plan: Plan, reasons: Reasons, earlier: Result) -> Result:
    """It keeps the search's effort and history."""
    left = sorted(load.left, key=lambda box: box.key)
    return replace(
        earlier,
        plan=plan,
        left_behind=tuple(LeftBehind(box, reasons.get(box.key, Reason.EDITED)) for box in left),
        terms=judge(load).terms,
        fullest=None,
    )


def _publish(folder: str, writer: Writer) -> None:
    now, description = Snapshot.of(folder), read.require_run(folder)
    run, unfinished = read.with_drafts(folder, now.run), set(description.get("failed_trips", ()))
    for name, content in revision_files(folder, run, now.origin):
        writer.put(storage.join(folder, name), Change(content=content, may_stay=True))
    if description.get("state") != "finished":
        unfinished |= {trip for trip, record in now.records.items() if not record.finished}
    for name, content in table_files(run, unfinished):
        put_table(writer, folder, name, content)
    Pages(folder, writer).replace(pages(run.batch, run.settings, run.results, origin=now.origin))
    if status := read_status(folder):
        writer.put(storage.join(folder, read.STATUS), status_change(asdict(status.counting(run))))
    writer.flush()
    others = (
        name
        for name in read.outdated_files(folder)
        if not name.startswith((*WRITTEN_BY_A_SAVE, read.STATUS))
    )
    set_outdated(folder, {*others, *(storage.name_in(folder, one) for one in writer.stayed)})
