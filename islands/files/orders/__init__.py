"""Read order lists as depots save them.

A file becomes a grid, its header a layout, its rows order lines, and the lines of all files trips.
"""

import gc
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from os import PathLike, fspath

from islands.errors import InputError
from islands.files import storage
from islands.files.orders.layout import NoOrderListError
from islands.files.orders.lines import Line
from islands.files.orders.one_file import FileAccount, read_lines
from islands.files.orders.trips import gather, require_batch_within_limit
from islands.model.reading import Units, parse_units
from islands.model.settings import Settings
from islands.model.trip import Batch, Trip

__all__ = ["FileAccount", "Orders", "read_batch", "read_orders", "read_trips"]

_ENDINGS = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".parquet")


@dataclass(frozen=True)
class Orders:
    """A batch, and how each of its files was understood."""

    batch: Batch
    files: tuple[FileAccount, ...]


def read_trips(
    path: str | PathLike[str],
    settings: Settings | None = None,
    *,
    sheet: str | None = None,
    units: str | None = None,
) -> list[Trip]:
    """The trips in a file or folder. Any flaw is an InputError, which lists them all."""
    batch = read_batch([fspath(path)], settings or Settings(), sheet=sheet, units=units)
    if batch.refused:
        raise InputError(
            "\n".join(f"trip {one.trip}: {why}" for one in batch.refused for why in one.reasons)
        )
    return list(batch.trips)


def read_batch(
    sources: Sequence[str],
    settings: Settings,
    *,
    sheet: str | None = None,
    units: str | None = None,
) -> Batch:
    """The trips in some files and folders. A faulty row refuses its trip, and no other."""
    return read_orders(sources, settings, sheet=sheet, units=units).batch


@contextmanager
def _without_cycle_collection() -> Iterator[None]:
    """Reading makes millions of objects and no cycles. Searching for some takes a third longer."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


@_without_cycle_collection()
def read_orders(
    sources: Sequence[str],
    settings: Settings,
    *,
    sheet: str | None = None,
    units: str | None = None,
) -> Orders:
    default_units = _units(units, settings)
    by_trip: dict[str, list[Line]] = defaultdict(list)
    accounts, errors = [], []
    for source, may_be_notes in _files(sources).items():
        try:
            lines, account = read_lines(source, settings, sheet, default_units)
        except InputError as error:
            if not (may_be_notes and isinstance(error, NoOrderListError)):
                errors.append(str(error))
            continue
        accounts.append(account)
        require_batch_within_limit(sum(account.lines for account in accounts))
        for line in lines:
            by_trip[line.trip].append(line)
    if errors:
        raise InputError("\n".join(errors))
    if not by_trip:
        raise InputError(f"{', '.join(sources)}: there are no order lines")
    return Orders(gather(by_trip), tuple(accounts))


def _units(option: str | None, settings: Settings) -> Units:
    usual = parse_units(settings.reading.units) if settings.reading.units else Units()
    try:
        given = Units() if option is None else parse_units(option)
    except ValueError as error:
        raise InputError(f"--units: {error}") from None
    return Units(given.size or usual.size, given.weight or usual.weight)


def _files(sources: Sequence[str]) -> dict[str, bool]:
    """Each file once, and whether it is a text file in a folder, which may hold mere notes."""
    files = {}
    for source in sources:
        if not storage.is_folder(source):
            files[source] = False
            continue
        # Spreadsheets keep lock files beside the ones that are open.
        names = [name for name in storage.list_files(source) if not name.startswith((".", "~$"))]
        names = [name for name in names if name.lower().endswith(_ENDINGS)]
        if not names:
            raise InputError(f"{source}: the folder has no {', '.join(_ENDINGS)} file")
        files |= {storage.join(source, name): name.lower().endswith(".txt") for name in names}
    return files
