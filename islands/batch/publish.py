"""From stored plans to the tables and pages that people read."""

from collections.abc import Callable
from dataclasses import asdict, replace

from islands.batch.status import provenance, read_own_status
from islands.errors import IslandsError
from islands.files import storage
from islands.files.run.author import read_author, require_job
from islands.files.run.read import assemble, read_origin, read_state, require_run
from islands.files.run.revisions import shown_folder
from islands.files.run.tables import table_files
from islands.files.run.write import RunStore, open_store
from islands.model.run import Origin, Revision, Run
from islands.model.trip import Batch
from islands.report import pages
from islands.report.site import lone_sheet


def publish(store: RunStore, run: Run, unfinished: set[str], *, report: bool) -> None:
    store.put_tables(table_files(run, unfinished))
    drawn = pages(run.batch, run.settings, run.results, origin=store.origin)
    store.put_pages(drawn if report else ())


def publish_revision(folder: str, revision: Revision, origin: Origin) -> None:
    """Its own sheet and tables, which nothing replaces or removes later."""
    trip, settings = revision.trip, revision.settings
    result = replace(revision.result, revision=revision.number if revision.edited else 0)
    run = Run(batch=Batch(trips=(trip,)), settings=settings, results={trip.name: result})
    tables = (file for file in table_files(run, ()) if file[0].endswith(".csv"))
    sheet = lone_sheet(trip, settings, result, origin, root="../../../")
    for name, content in (*tables, ("sheet.html", sheet)):
        place = f"{shown_folder(trip.name, revision.number)}/{name}"
        storage.write_bytes(storage.join(folder, place), content)


def fetch(
    source: str, target: str, say: Callable[[str], None], *, report: bool, job: str | None = None
) -> Run:
    """Copy a run. Its tables and pages are made anew, so it need not have ended, or ended well.

    With a `job`, the plans of any other are refused.
    """
    author = read_author(source)
    description, status = require_run(source), read_own_status(source, author)
    if job:
        require_job(source, author, job)
    request, records = read_state(source)
    if read_author(source) != author:
        raise IslandsError(f"another run began in {source} while it was read; fetch it again")
    say(provenance(author, status))
    unfinished = set()
    if description.get("state") != "finished":
        say("The run has not finished. These are its best plans so far.")
        unfinished = {trip for trip, record in records.items() if not record.finished}
    with open_store(target, request, say, read_origin(source), author) as store:
        for record in records.values():
            store.put_record(record)
        for revision in store.add_revisions(source, say):
            publish_revision(target, revision, store.origin)
        run = assemble(request, records, description.get("failed_trips", {}), store.edits())
        publish(store, run, unfinished, report=report)
        if status:
            store.put_status(asdict(status))
        store.tidy()
        store.describe(**description)
    return run
