"""A run's placements.csv may hold a planner's work, which is kept before the file is replaced."""

import hashlib
import time
from collections.abc import Callable
from contextlib import suppress
from itertools import count
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from islands.errors import InputError
from islands.files import storage
from islands.files.placements import FILE_NAME
from islands.files.run import read
from islands.files.run.revisions import SHOWN
from islands.files.tables import csv_bytes

_TWIN = "placements.parquet"


def keep_copy(folder: str, content: bytes) -> str:
    """Gives the copy's name in the folder."""
    stem = f"{SHOWN}/placements-{time.strftime('%Y%m%d-%H%M%S')}"
    names = (f"{stem}-{number}.csv" if number > 1 else f"{stem}.csv" for number in count(1))
    name = next(one for one in names if not storage.is_file(storage.join(folder, one)))
    storage.write_bytes(storage.join(folder, name), content)
    return name


class HandChanges:
    """What was last written is known from the Parquet twin, whatever state that run was in."""

    def __init__(self, folder: str, tell: Callable[[str], None]) -> None:
        """`tell` is given the location of each copy."""
        self._folder, self._tell = folder, tell
        self._safe: set[bytes] = set()
        """The digests of contents that are ours, or are kept already."""
        if (content := self._read(FILE_NAME)) is not None and self._is_as_written(content):
            self.expect(content)

    def expect(self, content: bytes) -> None:
        self._safe.add(hashlib.sha256(content).digest())

    def keep(self) -> None:
        content = self._read(FILE_NAME)
        if content is not None and hashlib.sha256(content).digest() not in self._safe:
            self._tell(storage.join(self._folder, keep_copy(self._folder, content)))
            self.expect(content)

    def _is_as_written(self, content: bytes) -> bool:
        folder = self._folder
        if not storage.is_url(folder) and {FILE_NAME, _TWIN} & set(read.outdated_files(folder)):
            # The two may differ in age. What was changed before run.json said so is kept already.
            return Path(folder, FILE_NAME).stat().st_mtime <= Path(folder, read.RUN).stat().st_mtime
        with suppress(pa.ArrowException, OSError):
            twin = pq.ParquetFile(pa.BufferReader(self._read(_TWIN) or b"")).read()
            return csv_bytes(twin) == content
        return False

    def _read(self, name: str) -> bytes | None:
        with suppress(InputError):
            return storage.read_bytes(storage.join(self._folder, name))
        return None
