"""Writing a run's folder."""

import json
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from dataclasses import asdict
from typing import Any

from islands import __version__
from islands.errors import InputError, IslandsError
from islands.files import storage
from islands.files.order_table import order_table
from islands.files.placements import FILE_NAME
from islands.files.run import codec, read
from islands.files.run.author import Author, read_author
from islands.files.run.background import Change, Writer
from islands.files.run.digest import input_digest
from islands.files.run.edits import Edits, read_edits
from islands.files.run.hand_changes import HandChanges
from islands.files.run.lock import CLAIMS, claim
from islands.files.run.pages import Pages
from islands.files.run.revisions import copy_revisions, has_revisions, shown_folder
from islands.files.run.tables import TABLE_FILES, both_formats, moves_table, spare_name
from islands.model.plan import Plan
from islands.model.run import Origin, Record, Request
from islands.words import count

REPLACING = "Replacing"
"""How the line begins that tells of plans which a run replaces."""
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
            ours = name.startswith((CLAIMS, read.PROBES)) or storage.is_partial(name)
            if not (name in _LITTER or ours):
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
    folder: str,
    request: Request,
    say: Callable[[str], None],
    origin: Origin | None = None,
    author: Author | None = None,
) -> Iterator["RunStore"]:
    """Claim a folder for a run, and put the run's input and settings in it.

    A copy of a run is given that run's `origin` and `author`.
    """
    require_writable(folder)
    with claim(folder, say) as guard, closing(Writer(guard, say)) as writer:
        store = RunStore(folder, request, writer, origin, say)
        try:
            store.begin(author or Author.now(None), say)
            yield store
            store.flush()
        except Exception:
            with suppress(IslandsError):
                store.mark_failed()
            raise


class RunStore:
    """Trips are stored under their digests, so no run can mistake another's plans for its own.

    What is put here is written in the background. Only `check` and `flush` tell of a failure.
    """

    def __init__(
        self,
        folder: str,
        request: Request,
        writer: Writer,
        origin: Origin | None,
        say: Callable[[str], None],
    ) -> None:
        self.folder = folder
        self.digests, self._replaced = read.digests_in(folder, request)
        self.previous = read.read_description(folder) or {}
        """What run.json held before this run."""
        self._request, self._writer = request, writer
        self._checkpoints = set(storage.list_files(self._at(read.CHECKPOINTS)))
        self._pages, self._pages_are_ours = Pages(folder, writer), False
        self._tables_to_come = set(TABLE_FILES)
        self._by_hand = HandChanges(
            folder,
            lambda copy: say(
                f"{REPLACING} {FILE_NAME}, which was changed by hand. It is kept as {copy}."
            ),
        )
        self._begun = False
        self._edits: Edits | None = None
        self.has_revisions = has_revisions(folder)
        digest = input_digest(request)
        resumed = self.previous if self.previous.get("input_digest") == digest else {}
        self.origin = origin or Origin(
            name=read.run_name(folder), date=resumed.get("date") or time.strftime("%Y-%m-%d")
        )
        self._description: dict[str, Any] = {
            "format": read.FORMAT,
            "format_version": codec.FORMAT_VERSION,
            "product_version": __version__,
            "name": self.origin.name,
            "date": self.origin.date,
            "seed": request.settings.search.seed,
            "input_digest": digest,
            "settings": request.settings.model_dump(mode="json"),
        }

    def begin(self, author: Author, say: Callable[[str], None]) -> None:
        """The folder is nobody's while its request is replaced, so that no job gets another's."""
        earlier = read_author(self.folder)
        stored = storage.list_files(self._at(read.RECORDS)) if self._replaced else ()
        if replaced := set(map(read.record_name, self._replaced)).intersection(stored):
            say(f"{REPLACING} {count(len(replaced), 'plan')} in {self.folder}, of {earlier}.")
        self._tell_of_edits(say)
        self._by_hand.keep()
        self._description |= asdict(Author()) | {"state": "running"}
        # First of all, since it marks the folder as a run's. A refusal shows here without retries.
        storage.write_bytes(self._at(read.RUN), _json_bytes(self._description))
        self._begun = True
        self._put(read.REQUEST, Change(content=codec.encode_request(self._request, self.digests)))
        self.put_tables(both_formats("input", order_table(self._request.batch.trips)))
        self._put_moves()
        self.flush()
        self.describe(**asdict(earlier if author.job and author.job == earlier.job else author))

    @property
    def backlog(self) -> int:
        """How many files wait for a bucket that is away."""
        return self._writer.backlog

    def check(self) -> None:
        self._writer.check()

    def flush(self) -> None:
        self._writer.flush()

    def records(self) -> dict[str, Record]:
        return read.read_records(self.folder, self._request.batch.trips, self.digests)

    def edits(self) -> Edits:
        """No editor can save while the folder is claimed, so they are read once."""
        self._edits = self._edits or read_edits(self.folder, self._request)
        return self._edits

    def add_revisions(self, source: str, say: Callable[[str], None]) -> None:
        """Copy those of another folder, which then come after this one's own."""
        before = self.edits()
        copy_revisions(source, self.folder)
        self._edits, self.has_revisions = None, has_revisions(self.folder)
        self._say_replaced(before, say)

    def checkpoints(self) -> Iterator[tuple[str, bytes]]:
        for trip, digest in self.digests.items():
            if digest in self._checkpoints:
                with suppress(storage.MissingFileError):
                    yield trip, storage.read_bytes(self._at(f"{read.CHECKPOINTS}/{digest}"))

    def put_record(self, record: Record) -> None:
        self._put(self._record(record.result.trip), Change(content=codec.encode_record(record)))

    def put_checkpoint(self, trip: str, content: bytes) -> None:
        self._checkpoints.add(self.digests[trip])
        self._put(f"{read.CHECKPOINTS}/{self.digests[trip]}", Change(content=content))

    def drop_checkpoint(self, trip: str) -> None:
        """Once the record that replaces it is there."""
        if self.digests[trip] in self._checkpoints:
            self._checkpoints.remove(self.digests[trip])
            removal = Change(content=None, after=self._at(self._record(trip)))
            self._put(f"{read.CHECKPOINTS}/{self.digests[trip]}", removal)

    def put_status(self, status: Mapping[str, Any]) -> None:
        self._put(read.STATUS, status_change(status))

    def put_tables(self, files: Iterable[tuple[str, bytes]]) -> None:
        for name, content in files:
            # It may have been changed during the search. A bucket is not asked: it may be away.
            if name == FILE_NAME and not storage.is_url(self.folder):
                self._by_hand.keep()
                self._by_hand.expect(content)
            put_table(self._writer, self.folder, name, content)
            self._tables_to_come.discard(name)

    def put_pages(self, pages: Iterable[tuple[str, bytes]]) -> None:
        self._pages_are_ours = False
        self._pages.replace(pages)
        self._pages_are_ours = True

    def put_revision_files(self, files: Iterable[tuple[str, bytes]]) -> None:
        for name, content in files:
            self._put(name, Change(content=content, may_stay=True))

    def describe(self, **facts: Any) -> None:
        """Add to run.json, once all that came before is stored."""
        self.flush()
        self._description |= facts
        self._put_description(self._writer.stayed)

    def mark_failed(self) -> None:
        """Whatever else cannot be written, say that the run is over and what is out of date."""
        if not self._begun:
            return
        if not self._pages_are_ours:
            self.put_pages(())
        self._writer.settle()
        self._description["state"] = "failed"
        unwritten = {*self._writer.failed, *map(self._at, self._tables_to_come)}
        self._put_description(self._writer.stayed | unwritten)
        self._writer.settle()

    def tidy(self) -> None:
        """Remove what is stored for other boxes or settings, and what a killed run half wrote."""
        self.flush()
        keep = {*self.digests.values(), *map(read.record_name, self.digests.values())}
        for path in storage.list_files(self.folder, recursive=True):
            parent, _, name = path.rpartition("/")
            by_digest = parent in (read.RECORDS, read.CHECKPOINTS)
            if storage.is_partial(name) or (by_digest and name not in keep):
                self._put(path, Change(content=None))

    def _tell_of_edits(self, say: Callable[[str], None]) -> None:
        self._edits = Edits()
        if self.has_revisions:
            self._edits = None
            with suppress(storage.MissingFileError, *codec.DAMAGE):
                earlier, _ = codec.decode_request(storage.read_bytes(self._at(read.REQUEST)))
                self._say_replaced(read_edits(self.folder, earlier), say)

    def _say_replaced(self, before: Edits, say: Callable[[str], None]) -> None:
        now = self.edits()
        carried = {
            trip: one.revision.numbered_result
            for trip, one in before.lapsed.items()
            if one.carried and trip not in now.lapsed
        }
        for trip, result in (before.standing | carried).items():
            if trip in now.standing and now.standing[trip].plan == result.plan:
                continue
            kept = self._at(shown_folder(trip, result.revision))
            kind = "edited" if result.edited else "saved"
            say(f"{REPLACING} the {kind} plan of {trip}. It is kept in {kept}.")
            staying = now.standing[trip].plan if trip in now.standing else ()
            aboard = _on_truck(result.plan) - _on_truck(staying)
            if aboard and trip not in now.lapsed:  # The closing summary tells of those.
                say(
                    f"{REPLACING} it does NOT KEEP its {count(len(aboard), 'box')} on the truck. "
                    "If that truck has not left, unload it, or plan its earlier order list again "
                    f"and go on from revision {result.revision} in `islands edit`."
                )

    def _put_moves(self) -> None:
        """A run that moves nothing has no such table, nor may it keep an earlier run's."""
        if moves := self._request.batch.moves:
            self.put_tables(both_formats("moves", moves_table(moves)))
        elif storage.is_file(self._at("moves.parquet")):
            for name in ("moves.csv", "moves.parquet"):
                self._put(name, Change(content=None, may_stay=True))

    def _put_description(self, outdated: set[str]) -> None:
        names = (storage.name_in(self.folder, location) for location in outdated)
        shown = sorted(name for name in names if not name.startswith(("state/", read.RUN)))
        self._put(read.RUN, Change(content=_json_bytes(self._description | {"outdated": shown})))

    def _record(self, trip: str) -> str:
        return f"{read.RECORDS}/{read.record_name(self.digests[trip])}"

    def _put(self, name: str, change: Change) -> None:
        self._writer.put(self._at(name), change)

    def _at(self, name: str) -> str:
        return storage.join(self.folder, name)


def put_table(writer: Writer, folder: str, name: str, content: bytes) -> None:
    spare = None if storage.is_url(folder) else storage.join(folder, spare_name(name))
    writer.put(storage.join(folder, name), Change(content=content, may_stay=True, spare=spare))


def status_change(status: Mapping[str, Any]) -> Change:
    return Change(content=_json_bytes(status), durable=False, may_stay=True)


def set_outdated(folder: str, names: Iterable[str]) -> None:
    """For a caller that has claimed the folder, and is no run."""
    description = read.require_run(folder) | {"outdated": sorted(names)}
    storage.write_bytes(storage.join(folder, read.RUN), _json_bytes(description))


def _on_truck(plan: Plan) -> set[tuple[object, ...]]:
    return {(at.key, at.x_mm, at.y_mm, at.z_mm) for at in plan if at.pinned}


def _json_bytes(value: object) -> bytes:
    return json.dumps(value, indent=2).encode() + b"\n"
