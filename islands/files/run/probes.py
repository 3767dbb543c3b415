"""The results of the small searches that settle what goes on which trailer, stored by digest."""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import replace

from islands.files import storage
from islands.files.run import codec, read
from islands.files.run.background import Change, Writer
from islands.files.run.lock import claim
from islands.files.run.write import require_writable
from islands.model.result import Result
from islands.model.run import Record
from islands.model.trip import Trip


@contextmanager
def open_probes(folder: str, say: Callable[[str], None]) -> Iterator["ProbeStore"]:
    """Whatever run the folder holds stays as it is."""
    require_writable(folder)
    with claim(folder, say) as guard, closing(Writer(guard, say)) as writer:
        store = ProbeStore(storage.join(folder, read.PROBES), writer)
        yield store
        store.drop_unused()
        writer.flush()


class ProbeStore:
    def __init__(self, folder: str, writer: Writer) -> None:
        self._folder, self._writer = folder, writer
        self._earlier = set(storage.list_files(folder))
        self._used: set[str] = set()

    def get(self, digest: str, trip: Trip) -> Result | None:
        """Only an earlier run's. A damaged one counts as missing."""
        self._used.add(name := read.record_name(digest))
        if name in self._earlier:
            with suppress(storage.MissingFileError, *codec.DAMAGE):
                content = storage.read_bytes(storage.join(self._folder, name))
                return codec.decode_record(content, trip).result
        return None

    def put(self, digest: str, result: Result) -> None:
        self._writer.check()
        content = codec.encode_record(Record(replace(result, history=()), finished=True))
        self._change(read.record_name(digest), content)

    def drop_unused(self) -> None:
        for name in self._earlier - self._used:
            self._change(name, None)

    def _change(self, name: str, content: bytes | None) -> None:
        self._writer.put(storage.join(self._folder, name), Change(content=content, durable=False))
