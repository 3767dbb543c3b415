"""From stored plans to the tables and pages that people read."""

from collections.abc import Callable
from dataclasses import asdict

from islands.batch.status import provenance, read_own_status
from islands.errors import IslandsError
from islands.files.run.author import read_author, require_job
from islands.files.run.read import assemble, read_origin, read_state, require_run
from islands.files.run.tables import table_files
from islands.files.run.write import RunStore, open_store
from islands.model.run import Run
from islands.report import pages


def publish(store: RunStore, run: Run, unfinished: set[str], *, report: bool) -> None:
    store.put_tables(table_files(run, unfinished))
    drawn = pages(run.batch, run.settings, run.results, origin=store.origin)
    store.put_pages(drawn if report else ())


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
        run = assemble(request, records, description.get("failed_trips", {}))
        publish(store, run, unfinished, report=report)
        if status:
            store.put_status(asdict(status))
        store.tidy()
        store.describe(**description)
    return run
