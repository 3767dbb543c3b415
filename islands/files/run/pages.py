"""Storing pages, in a run's folder or in one of their own."""

import json
from collections.abc import Callable, Iterable
from contextlib import closing

from islands.errors import InputError
from islands.files import storage
from islands.files.run import read
from islands.files.run.background import Change, Writer
from islands.files.run.lock import claim

_PAGE_PLACES = ("index.html", "sheets.html", "sheets", "trips", "assets")


def require_page_folder(folder: str) -> None:
    """Refuse a folder in which pages would replace files that are not earlier pages."""
    if storage.is_file(folder):
        raise InputError(f"{folder} is a file; pages need a folder")
    if read.read_description(folder) is not None:
        raise InputError(
            f"{folder} is a run's folder, whose pages must show its own plans; choose another --out"
        )
    if storage.is_file(storage.join(folder, read.PAGES)):
        return
    for name in _PAGE_PLACES:
        place = storage.join(folder, name)
        if storage.is_file(place) or storage.is_folder(place):
            raise InputError(f"{place} exists, and `islands` did not draw it; choose another --out")


def write_pages(
    folder: str, pages: Iterable[tuple[str, bytes]], say: Callable[[str], None]
) -> None:
    with claim(folder, say) as guard, closing(Writer(guard, say)) as writer:
        if not storage.is_file(listed := storage.join(folder, read.PAGES)):
            storage.write_bytes(listed, b"[]\n")  # Marks the folder as ours, even if we are killed.
        Pages(folder, writer).replace(pages)
        writer.flush()


class Pages:
    """The pages in a folder. Earlier ones must go, lest a loader print an outdated sheet."""

    def __init__(self, folder: str, writer: Writer) -> None:
        self._folder, self._writer = folder, writer
        self._names = set(read.read_json(storage.join(folder, read.PAGES)) or [])
        if self._names:  # The list is not trusted to name only what lies in the folder.
            self._names.intersection_update(storage.list_files(folder, recursive=True))

    def replace(self, pages: Iterable[tuple[str, bytes]]) -> None:
        """Without new pages, it does not wait for the storage."""
        outdated, drawn = set(self._names), set()
        for name, content in pages:
            self._writer.make_room()
            self._put(name, content)
            drawn.add(name)
            self._names.add(name)
        for name in outdated - drawn:
            self._put(name, None)
        self._names = drawn
        listing = json.dumps(sorted(drawn), indent=2).encode() + b"\n"
        self._writer.put(storage.join(self._folder, read.PAGES), Change(content=listing))

    def _put(self, name: str, content: bytes | None) -> None:
        change = Change(content=content, durable=False, may_stay=True)
        self._writer.put(storage.join(self._folder, name), change)
