"""From stored plans to the tables and pages that people read."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import closing
from dataclasses import asdict, replace

from islands.batch.status import provenance, read_own_status, why_unfinished
from islands.errors import IslandsError
from islands.files import storage
from islands.files.plan_input import changed_by_hand
from islands.files.run.author import read_author, require_job
from islands.files.run.background import Change, Writer
from islands.files.run.lock import claim
from islands.files.run.read import (
    assemble,
    read_origin,
    read_run,
    read_state,
    require_run,
    with_drafts,
)
from islands.files.run.revisions import SHOWN, has_revisions, read_chains
from islands.files.run.tables import STILL_TO_COME, table_files
from islands.files.run.write import RunStore, open_store
from islands.model.plan import Plan
from islands.model.run import Origin, Revision, Run
from islands.model.trip import Batch
from islands.report import pages
from islands.report.notices import marked_replaced
from islands.report.site import lone_sheet

_REVISION_FILES = ("placements.csv", "left_behind.csv", "summary.csv", "sheet.html")


def publish(
    store: RunStore, run: Run, unfinished: set[str], *, report: bool, final: bool = True
) -> Run:
    """Gives the run as drawn, with the trips that have drafts. A finished one is `final`."""
    run = with_drafts(store.folder, run)
    store.put_tables(table_files(run, unfinished))
    if store.has_revisions:  # A run without any need not wait for a bucket that is away.
        store.put_revision_files(revision_files(store.folder, run, store.origin))
    origin = replace(store.origin, unfinished=not final)
    drawn = pages(run.batch, run.settings, run.results, origin=origin)
    store.put_pages(drawn if report else ())
    return run


def revision_files(folder: str, run: Run, origin: Origin) -> Iterator[tuple[str, bytes]]:
    """What revisions/ lacks, and the sheets there that have ceased or begun to be the plan."""
    chains = read_chains(folder)
    held = set(storage.list_files(storage.join(folder, SHOWN), recursive=True) if chains else ())
    for key, chain in chains.items():
        current = chain.current_number(run)
        for number, revision in (
            dict.fromkeys(chain.damaged) | {one.number: one for one in chain.revisions}
        ).items():
            place, files = f"{SHOWN}/{key}/{number}/", {}
            if revision and not all(place + name in held for name in _REVISION_FILES):
                files = _drawn(revision, origin)
            elif place + "sheet.html" not in held:
                continue
            sheet = files.get("sheet.html") or storage.read_bytes(
                storage.join(folder, place + "sheet.html")
            )
            if (marked := marked_replaced(sheet, number, replaced=number != current)) != sheet:
                files["sheet.html"] = marked
            yield from ((place + name, content) for name, content in files.items())


def mark_revisions(folder: str, plans: Mapping[str, Plan], say: Callable[[str], None]) -> None:
    """Once a folder's pages show `plans`, no revision that differs may look like one to load."""
    if not has_revisions(folder):
        return
    with claim(folder, say) as guard, closing(Writer(guard, say)) as writer:
        run = read_run(folder)
        changed = changed_by_hand(run, plans)
        run = replace(run, results={k: one for k, one in run.results.items() if k not in changed})
        for name, content in revision_files(folder, run, read_origin(folder)):
            writer.put(storage.join(folder, name), Change(content=content, may_stay=True))
        writer.flush()


def _drawn(revision: Revision, origin: Origin) -> dict[str, bytes]:
    trip, settings, result = revision.trip, revision.settings, revision.numbered_result
    run = Run(batch=Batch(trips=(trip,)), settings=settings, results={trip.name: result})
    tables = {name: content for name, content in table_files(run, ()) if name in _REVISION_FILES}
    origin = replace(origin, unfinished=False)  # This sheet is drawn once, and outlasts the run.
    return tables | {"sheet.html": lone_sheet(trip, settings, result, origin, root="../../../")}


def fetch(
    source: str,
    target: str,
    say: Callable[[str], None],
    *,
    report: bool,
    job: str | None = None,
    job_ended: bool = False,
) -> Run:
    """Copy a run. Its tables and pages are made anew, so it need not have ended, or ended well.

    With a `job`, the plans of any other are refused. `job_ended` tells of a killed run's end,
    which its folder cannot.
    """
    author = read_author(source)
    description, status = require_run(source), read_own_status(source, author)
    if job:
        require_job(source, author, job)
    request, records = read_state(source)
    if read_author(source) != author:
        raise IslandsError(f"another run began in {source} while it was read; fetch it again")
    say(provenance(author, status))
    if job_ended and description.get("state") == "running":
        description["state"] = "failed"
    state, unfinished = str(description.get("state")), set()
    if state != "finished":
        say(why_unfinished(state, status))
        say("The search is not finished. These are its best plans so far.")
        unfinished = {trip for trip, record in records.items() if not record.finished}
    with open_store(target, request, say, read_origin(source), author) as store:
        for record in records.values():
            store.put_record(record)
        store.add_revisions(source, say)
        run = assemble(request, records, description.get("failed_trips", {}), store.edits())
        if state == "running" and not (status and status.is_silent):
            run = _still_going(run)
        run = publish(store, run, unfinished, report=report, final=state == "finished")
        if status:
            store.put_status(asdict(status.counting(run)))
        store.tidy()
        store.describe(**description)
    return run


def _still_going(run: Run) -> Run:
    """Nobody need do anything about the trips that wait."""
    refused = tuple(
        replace(one, reasons=(STILL_TO_COME,)) if one.waiting else one for one in run.batch.refused
    )
    return replace(run, batch=replace(run.batch, refused=refused))
