"""Read order lists."""

import csv
from collections import Counter
from collections.abc import Sequence
from os import PathLike, fspath
from pathlib import Path
from typing import Any

import pyarrow.parquet as pq

from islands.errors import InputError
from islands.files.order_table import SCHEMA
from islands.files.tables import unguard
from islands.model.settings import Settings
from islands.model.trip import Batch, Box, Refusal, Trip


def read_batch(
    sources: Sequence[str],
    settings: Settings,
    *,
    sheet: str | None = None,
    units: str | None = None,
) -> Batch:
    """The trips in some files. A trip with a faulty row is refused, and the others are kept."""
    rows: dict[str, list[dict[str, Any]]] = {}
    for source in sources:
        for row in _rows(source):
            rows.setdefault(row["trip"], []).append(row)
    trips, refused = [], []
    for name, lines in rows.items():
        try:
            trips.append(_trip(name, lines, settings))
        except (ValueError, KeyError) as error:
            kept = tuple(tuple(line.items()) for line in lines)
            refused.append(Refusal(trip=name, reasons=(str(error),), rows=kept))
    return Batch(trips=tuple(trips), refused=tuple(refused))


def read_trips(
    path: str | PathLike[str],
    settings: Settings | None = None,
    *,
    sheet: str | None = None,
    units: str | None = None,
) -> list[Trip]:
    """The trips in a file or folder. Any fault is an InputError, which lists them all."""
    batch = read_batch([fspath(path)], settings or Settings(), sheet=sheet, units=units)
    if batch.refused:
        raise InputError("\n".join(why for refusal in batch.refused for why in refusal.reasons))
    return list(batch.trips)


def _rows(source: str) -> list[dict[str, Any]]:
    try:
        if source.endswith(".parquet"):
            rows = pq.read_table(source).to_pylist()
            return [{k: "" if v is None else str(v) for k, v in row.items()} for row in rows]
        with Path(source).open(newline="", encoding="utf-8-sig") as file:
            return [{k: unguard(v) for k, v in row.items()} for row in csv.DictReader(file)]
    except OSError as error:
        raise InputError(f"{source}: {error}") from None


def _trip(name: str, rows: list[dict[str, Any]], settings: Settings) -> Trip:
    trailer = rows[0].get("trailer") or "standard"
    if trailer not in settings.trailers:
        raise ValueError(f"unknown trailer {trailer!r}")
    units: Counter[tuple[int, str]] = Counter()
    boxes = []
    for row in rows:
        line = int(row["stop"]), row["box"]
        for _ in range(int(row.get("quantity") or 1)):
            units[line] += 1
            boxes.append(
                Box(
                    stop=line[0],
                    name=line[1],
                    unit=units[line],
                    length_mm=int(row["length_mm"]),
                    width_mm=int(row["width_mm"]),
                    height_mm=int(row["height_mm"]),
                    weight_kg=float(row["weight_kg"]),
                    client=row.get("client", ""),
                    side=row.get("side") or None,
                    group=row.get("group") or "general",
                    orientation=row.get("orientation") or "any",
                    max_load_kg=float(row["max_load_kg"]) if row.get("max_load_kg") else None,
                    max_stack=int(row["max_stack"]) if row.get("max_stack") else None,
                    extra=tuple(
                        (k, v) for k, v in row.items() if v and k not in (*SCHEMA.names, "reason")
                    ),
                )
            )
    return Trip(name=name, trailer=trailer, boxes=tuple(boxes))
