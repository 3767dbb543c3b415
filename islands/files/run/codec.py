"""Requests and results as a run's folder keeps them: gzipped JSON lines, format version 1.

Fields are listed by name here, so that a change to a class cannot change the format.
"""

import gzip
import io
import json
import zlib
from collections.abc import Iterable, Iterator, Mapping
from operator import attrgetter
from typing import Any

from islands.model.plan import LeftBehind, Placement, Plan, Reason
from islands.model.result import Progress, Result
from islands.model.run import Record, Request
from islands.model.search_settings import Search
from islands.model.settings import Settings
from islands.model.trip import Batch, Box, Refusal, Trip

FORMAT_VERSION = 1
DAMAGE = (OSError, EOFError, zlib.error, ValueError, KeyError, TypeError)
"""What decoding raises on bytes that are cut short or altered."""

PLANNED_BOX_FIELDS = (
    *("stop", "name", "unit", "length_mm", "width_mm", "height_mm", "weight_kg"),
    *("side", "group", "orientation", "max_load_kg", "max_stack"),
)
PLACEMENT_FIELDS = ("stop", "box", "unit", "stack", "x_mm", "y_mm", "z_mm", "turned", "pinned")
HISTORY_FIELDS = (
    *("island", "evaluations", "left", "penalty", "rate", "resets", "migrations", "restarts"),
)
_BOX_FIELDS = (*PLANNED_BOX_FIELDS, "client", "extra")


def rows(items: Iterable[object], fields: tuple[str, ...]) -> list[tuple[Any, ...]]:
    return list(map(attrgetter(*fields), items))


def encode_request(request: Request, digests: Mapping[str, str]) -> bytes:
    """With each trip's digest, which is the name of its record."""

    def lines() -> Iterator[dict[str, Any]]:
        yield {
            "format_version": FORMAT_VERSION,
            "settings": request.settings.model_dump(mode="json"),
            "refused": rows(request.batch.refused, ("trip", "reasons", "rows")),
        }
        for trip in request.batch.trips:
            yield {
                "trip": trip.name,
                "digest": digests.get(trip.name),
                "trailer": trip.trailer,
                "boxes": rows(trip.boxes, _BOX_FIELDS),
                "start": rows(request.starts.get(trip.name, ()), PLACEMENT_FIELDS),
            }

    return _pack(lines())


def decode_request(content: bytes) -> tuple[Request, dict[str, str]]:
    lines = _unpack(content)
    head = next(lines, {})
    settings = _settings(head["settings"])
    trips, starts, digests = [], {}, {}
    for line in lines:
        name = line["trip"]
        boxes = tuple(map(_box, line["boxes"]))
        trips.append(Trip(name=name, trailer=line["trailer"], boxes=boxes))
        digests[name] = line["digest"]
        if line["start"]:
            starts[name] = _plan(line["start"])
    refused = tuple(
        Refusal(trip=trip, reasons=tuple(reasons), rows=tuple(map(_pairs, order_lines)))
        for trip, reasons, order_lines in head["refused"]
    )
    batch = Batch(trips=tuple(trips), refused=refused)
    return Request(batch=batch, settings=settings, starts=starts), digests


def encode_record(record: Record) -> bytes:
    result = record.result
    line = {
        "format_version": FORMAT_VERSION,
        "trip": result.trip,
        "finished": record.finished,
        "attempt": record.attempt,
        "plan": rows(result.plan, PLACEMENT_FIELDS),
        "left_behind": [(*left.box.key, left.reason.name) for left in result.left_behind],
        "terms": result.terms,
        "evaluations": result.evaluations,
        "search_seconds": result.search_seconds,
        "history": rows(result.history, HISTORY_FIELDS),
    }
    return _pack([line])


def decode_record(content: bytes, trip: Trip) -> Record:
    (line,) = _unpack(content)
    boxes = {box.key: box for box in trip.boxes}
    result = Result(
        trip=trip.name,
        plan=_plan(line["plan"]),
        left_behind=tuple(
            LeftBehind(boxes[stop, name, unit], Reason[reason])
            for stop, name, unit, reason in line["left_behind"]
        ),
        terms=line["terms"],
        evaluations=line["evaluations"],
        search_seconds=line["search_seconds"],
        history=tuple(Progress(**_named(HISTORY_FIELDS, row)) for row in line["history"]),
    )
    return Record(result, line["finished"], line["attempt"])


def _pack(lines: Iterable[dict[str, Any]]) -> bytes:
    out = io.BytesIO()
    with gzip.GzipFile(fileobj=out, mode="wb", compresslevel=3, mtime=0) as file:
        for line in lines:
            file.write(json.dumps(line, separators=(",", ":")).encode() + b"\n")
    return out.getvalue()


def _unpack(content: bytes) -> Iterator[dict[str, Any]]:
    with gzip.open(io.BytesIO(content)) as file:
        yield from map(json.loads, file)


def _settings(values: dict[str, Any]) -> Settings:
    # The search's settings come and go between versions, and a finished run needs none of them.
    search = {key: value for key, value in values["search"].items() if key in Search.model_fields}
    return Settings.model_validate(values | {"search": search})


def _box(row: list[Any]) -> Box:
    return Box(**_named(_BOX_FIELDS, [*row[:-1], _pairs(row[-1])]))


def _plan(plan_rows: list[list[Any]]) -> Plan:
    return tuple(Placement(**_named(PLACEMENT_FIELDS, row)) for row in plan_rows)


def _pairs(pairs: list[list[str]]) -> tuple[tuple[str, str], ...]:
    return tuple((header, text) for header, text in pairs)


def _named(fields: tuple[str, ...], row: list[Any]) -> dict[str, Any]:
    return dict(zip(fields, row, strict=True))
