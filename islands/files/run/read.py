"""Reading a run's folder. docs/run-folder.md describes its files."""

import json
import os
from collections.abc import Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from islands.errors import InputError
from islands.files import bucket, storage
from islands.files.run import codec
from islands.files.run.digest import trip_digests
from islands.files.run.drafts import DRAFTS, unsaved_trips
from islands.files.run.edits import Edits, read_edits
from islands.files.run.revisions import STORED
from islands.files.run.tables import refuse
from islands.model.run import Origin, Record, Request, Run
from islands.model.trip import Trip

RUN = "run.json"
STATUS = "status.json"
REQUEST = "state/request.jsonl.gz"
PAGES = "state/pages.json"
RECORDS = "state/trips"
CHECKPOINTS = "state/checkpoints"
PROBES = "state/probes"
FORMAT = "islands run"
NOT_PLANNED = "the run has not planned this trip yet; run the same command again to finish it"


def read_run(location: storage.Location) -> Run:
    """The run in a folder. If it has not ended, that is the plans stored so far."""
    folder = os.fspath(location)
    request, records = read_state(folder)
    failed = require_run(folder).get("failed_trips", {})
    return with_drafts(folder, assemble(request, records, failed, read_edits(folder, request)))


def read_edited_run(folder: str) -> Run | None:
    """None if no editor has written to the folder, which spares reading a large run."""
    used = any(storage.is_folder(storage.join(folder, one)) for one in (STORED, DRAFTS))
    return read_run(folder) if used else None


def with_drafts(folder: str, run: Run) -> Run:
    """Read anew each time, since an editor writes drafts even while a run has the folder."""
    return replace(run, batch=replace(run.batch, unsaved=unsaved_trips(folder, run.results)))


def read_state(folder: str) -> tuple[Request, dict[str, Record]]:
    require_run(folder)
    try:
        request, digests = codec.decode_request(storage.read_bytes(storage.join(folder, REQUEST)))
    except codec.DAMAGE:
        raise InputError(
            f"{storage.join(folder, REQUEST)} is damaged, or from a newer version"
        ) from None
    return request, read_records(folder, request.batch.trips, digests)


def digests_in(folder: str, request: Request) -> tuple[dict[str, str], set[str]]:
    """Each trip's digest, and those of the folder's earlier trips that no longer apply.

    A trip that the folder holds unchanged keeps its stored digest, however that was computed.
    """
    digests = trip_digests(request)
    with suppress(storage.MissingFileError, *codec.DAMAGE):
        content = storage.read_bytes(storage.join(folder, REQUEST))
        earlier, stored = codec.decode_request(content, skip=set(digests.values()))
        same = digests.items() & trip_digests(earlier).items()
        digests |= {trip: stored[trip] for trip, _ in same}
        return digests, set(stored.values()) - set(digests.values())
    return digests, set()


def assemble(
    request: Request, records: Mapping[str, Record], failed: Mapping[str, str], edits: Edits
) -> Run:
    """`failed` says why the search gave up on a trip."""
    trips = request.batch.trips
    results = {trip: record.result for trip, record in records.items()} | edits.standing
    planned = tuple(trip for trip in trips if trip.name in results)
    refused = tuple(
        replace(refuse(trip, failed.get(trip.name, NOT_PLANNED)), waiting=trip.name not in failed)
        for trip in trips
        if trip.name not in results
    )
    refused = request.batch.refused + refused
    notes = tuple(edits.notes(request, results))
    return Run(
        batch=replace(request.batch, trips=planned, refused=refused, edit_notes=notes),
        settings=request.settings,
        results={trip.name: results[trip.name] for trip in planned},
        start_penalties=request.start_penalties,
    )


def read_description(folder: str) -> dict[str, Any] | None:
    """What run.json holds, if the folder is a run's."""
    description = read_json(storage.join(folder, RUN))
    if not isinstance(description, dict) or description.get("format") != FORMAT:
        return None
    if description.get("format_version") != codec.FORMAT_VERSION:
        raise InputError(
            f"{folder} has format version {description.get('format_version')}, "
            "which needs a newer version of islands"
        )
    return description


def require_run(folder: str) -> dict[str, Any]:
    description = read_description(folder)
    if description is None:
        if storage.is_url(folder):
            bucket.require_bucket(folder)
        raise InputError(f"{folder} is not a run's folder: it has no {RUN} from `islands solve`")
    return description


def read_origin(folder: str) -> Origin:
    """The first release stored neither a run's name nor its date."""
    description = require_run(folder)
    name = description.get("name") or run_name(folder)
    date, state = description.get("date") or "", description.get("state")
    return Origin(name=str(name), date=str(date), unfinished=state != "finished")


def outdated_files(folder: str) -> list[str]:
    """The tables and pages that its last run could not replace."""
    return list((read_description(folder) or {}).get("outdated", ()))


def run_name(folder: str) -> str:
    return storage.base_name(folder if storage.is_url(folder) else Path(folder).resolve())


def read_json(location: str) -> Any:
    """None for a file that is missing or damaged."""
    try:
        return json.loads(storage.read_bytes(location))
    except (storage.MissingFileError, ValueError):
        return None


def record_name(digest: str) -> str:
    return f"{digest}.json.gz"


def read_records(
    folder: str, trips: Iterable[Trip], digests: Mapping[str, str]
) -> dict[str, Record]:
    """By trip name. A damaged record counts as missing, so its trip is planned again."""
    records = storage.join(folder, RECORDS)
    present = set(storage.list_files(records))

    def read(trip: Trip) -> Record | None:
        try:
            content = storage.read_bytes(storage.join(records, record_name(digests[trip.name])))
            return codec.decode_record(content, trip)
        except (storage.MissingFileError, *codec.DAMAGE):
            return None

    wanted = [trip for trip in trips if record_name(digests[trip.name]) in present]
    with ThreadPoolExecutor(16 if storage.is_url(folder) else 1) as pool:
        return {record.result.trip: record for record in pool.map(read, wanted) if record}
