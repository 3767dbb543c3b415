"""Writing a run's folder."""

import json
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from typing import Any

from islands import __version__
from islands.errors import InputError
from islands.files import storage
from islands.files.order_table import order_table
from islands.files.run import codec, read
from islands.files.run.background import Writer
from islands.files.run.digest import input_digest
from islands.files.run.lock import CLAIMS, Guard, claim
from islands.files.run.pages import page_changes
from islands.files.run.tables import both_formats
from islands.model.run import Origin, Record, Request

_LITTER = (".DS_Store", "Thumbs.db", "desktop.ini")


def require_free(folder: str) -> None:
    """Refuse anything but a run's folder, an empty one or a new one."""
    if storage.is_file(folder):
        raise InputError(f"{folder} is a file; a run needs a folder")
    if read.read_description(folder) is not None:
        return
    # The top level settles it for most folders, without a walk through a large tree.
    for recursive in (False, True):
        for name in storage.list_files(folder, recursive=recursive):
            if not (name in _LITTER or name.startswith(CLAIMS) or storage.is_partial(name)):
                raise InputError(
                    f"{folder} is not a run's folder, and holds other files such as {name}; "
                    "choose a new or empty one"
                )


def require_writable(folder: str) -> None:
    """Try it out, in a way that disturbs no run that is using the folder."""
    require_free(folder)
    probe = storage.join(folder, f"{CLAIMS}/write.test")
    try:
        storage.write_bytes(probe, b"")
        storage.delete(probe)
    except storage.StorageError as error:
        raise InputError(str(error).replace(probe, f"to {folder}")) from None


@contextmanager
def open_store(
    folder: str, request: Request, say: Callable[[str], None], origin: Origin | None = None
) -> Iterator["RunStore"]:
    """Claim a folder for a run, and put the run's input and settings in it.

    A copy of a run is given that run's `origin`.
    """
    require_writable(folder)
    with claim(folder, say) as guard, closing(Writer()) as writer:
        yield RunStore(folder, request, guard, writer, origin)
        writer.flush()


class RunStore:
    """Trips are stored under their digests, so no run can mistake another's plans for its own."""

    def __init__(
        self, folder: str, request: Request, guard: Guard, writer: Writer, origin: Origin | None
    ) -> None:
        self.folder = folder
        self.digests = read.digests_in(folder, request)
        self.previous = read.read_description(folder) or {}
        """What run.json held before this run."""
        self._request, self._guard, self._writer = request, guard, writer
        digest = input_digest(request)
        resumed = self.previous if self.previous.get("input_digest") == digest else {}
        self.origin = origin or Origin(
            name=read.run_name(folder), date=resumed.get("date") or time.strftime("%Y-%m-%d")
        )
        self._description = {
            "format": read.FORMAT,
            "format_version": codec.FORMAT_VERSION,
            "product_version": __version__,
            "name": self.origin.name,
            "date": self.origin.date,
            "seed": request.settings.search.seed,
            "input_digest": digest,
            "settings": request.settings.model_dump(mode="json"),
        }
        # First of all, since it marks the folder as a run's. A refusal shows here without retries.
        description = _json_bytes(self._description | {"state": "running"})
        storage.write_bytes(self._at(read.RUN), description)
        self._checkpoints = set(storage.list_files(self._at(read.CHECKPOINTS)))
        self._put(read.REQUEST, codec.encode_request(request, self.digests))
        self.put_files(both_formats("input", order_table(request.batch.trips)))

    def records(self) -> dict[str, Record]:
        return read.read_records(self.folder, self._request.batch.trips, self.digests)

    def checkpoints(self) -> Iterator[tuple[str, bytes]]:
        for trip, digest in self.digests.items():
            if digest in self._checkpoints:
                with suppress(storage.MissingFileError):
                    yield trip, storage.read_bytes(self._at(f"{read.CHECKPOINTS}/{digest}"))

    def put_record(self, record: Record) -> None:
        name = read.record_name(self.digests[record.result.trip])
        self._put(f"{read.RECORDS}/{name}", codec.encode_record(record))

    def put_checkpoint(self, trip: str, content: bytes) -> None:
        self._checkpoints.add(self.digests[trip])
        self._put(f"{read.CHECKPOINTS}/{self.digests[trip]}", content)

    def drop_checkpoint(self, trip: str) -> None:
        if self.digests[trip] in self._checkpoints:
            self._writer.flush()  # The record that replaces it must be there first.
            self._checkpoints.remove(self.digests[trip])
            self._put(f"{read.CHECKPOINTS}/{self.digests[trip]}", None)

    def put_status(self, status: Mapping[str, Any]) -> None:
        self._put(read.STATUS, _json_bytes(status), durable=False)

    def describe(self, **facts: Any) -> None:
        """Rewrite run.json, once all that came before is stored."""
        self._writer.flush()
        self._put(read.RUN, _json_bytes(self._description | facts))

    def put_files(self, files: Iterable[tuple[str, bytes]]) -> None:
        for name, content in files:
            self._put(name, content)
        self._writer.flush()

    def put_pages(self, pages: Iterable[tuple[str, bytes]]) -> None:
        for name, content in page_changes(self.folder, pages):
            self._put(name, content, durable=False)
        self._writer.flush()

    def tidy(self) -> None:
        """Remove what is stored for other boxes or settings, and what a killed run half wrote."""
        self._writer.flush()
        keep = {*self.digests.values(), *map(read.record_name, self.digests.values())}
        for path in storage.list_files(self.folder, recursive=True):
            parent, _, name = path.rpartition("/")
            by_digest = parent in (read.RECORDS, read.CHECKPOINTS)
            if storage.is_partial(name) or (by_digest and name not in keep):
                self._put(path, None)

    def _put(self, name: str, content: bytes | None, *, durable: bool = True) -> None:
        self._guard()
        self._writer.put(self._at(name), content, durable=durable)

    def _at(self, name: str) -> str:
        return storage.join(self.folder, name)


def _json_bytes(value: object) -> bytes:
    return json.dumps(value, indent=2).encode() + b"\n"
