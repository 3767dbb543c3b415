"""Storing pages, in a run's folder or in one of their own."""

import json
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing

from islands.errors import InputError
from islands.files import storage
from islands.files.run import read
from islands.files.run.background import Writer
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
    with claim(folder, say) as guard, closing(Writer()) as writer:
        if not storage.is_file(listed := storage.join(folder, read.PAGES)):
            storage.write_bytes(listed, b"[]\n")  # Marks the folder as ours, even if we are killed.
        for name, content in page_changes(folder, pages):
            guard()
            writer.put(storage.join(folder, name), content, durable=False)
        writer.flush()


def page_changes(
    folder: str, pages: Iterable[tuple[str, bytes]]
) -> Iterator[tuple[str, bytes | None]]:
    """The pages, None for each earlier page that they do not replace, and the list of them.

    Earlier pages must go, lest a loader print an outdated sheet.
    """
    earlier = read.read_json(storage.join(folder, read.PAGES)) or []
    names = set()
    for name, content in pages:
        names.add(name)
        yield name, content
    if outdated := set(earlier) - names:
        for name in outdated.intersection(storage.list_files(folder, recursive=True)):
            yield name, None
    yield read.PAGES, json.dumps(sorted(names), indent=2).encode() + b"\n"
