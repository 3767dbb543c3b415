"""Trips as a clean order list."""

from collections.abc import Iterable, Iterator, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import groupby, pairwise
from operator import attrgetter

import pyarrow as pa

from islands.model.trip import Box, Trip

SCHEMA = pa.schema(
    {
        "trip": pa.string(),
        "trailer": pa.string(),
        "stop": pa.int64(),
        "client": pa.string(),
        "side": pa.string(),
        "box": pa.string(),
        "quantity": pa.int64(),
        "length_mm": pa.int64(),
        "width_mm": pa.int64(),
        "height_mm": pa.int64(),
        "weight_kg": pa.float64(),
        "group": pa.string(),
        "orientation": pa.string(),
        "max_load_kg": pa.float64(),
        "max_stack": pa.int64(),
    }
)
_BOX_FIELDS = {
    column: "name" if column == "box" else column
    for column in SCHEMA.names
    if column not in ("trip", "trailer", "quantity")
}
_all_but_unit = attrgetter(*_BOX_FIELDS.values(), "extra")


def order_table(trips: Iterable[Trip]) -> pa.Table:
    """One row for each run of equal boxes, with the carried-through columns last."""
    lines = [(trip, box, count) for trip in trips for box, count in _lines(trip.boxes)]
    boxes = [box for _, box, _ in lines]
    columns: dict[str, list[object]] = {
        "trip": [trip.name for trip, _, _ in lines],
        "trailer": [trip.trailer for trip, _, _ in lines],
        "quantity": [count for _, _, count in lines],
    }
    columns |= {name: list(map(attrgetter(field), boxes)) for name, field in _BOX_FIELDS.items()}
    table = pa.table(columns, schema=SCHEMA)
    for header in extra_headers(boxes):
        texts = [dict(box.extra).get(header, "") for box in boxes]
        table = table.append_column(header, pa.array(texts, pa.string()))
    return table


def extra_headers(boxes: Iterable[Box]) -> list[str]:
    """The carried-through columns, in the order list's order. A box lacks its empty ones."""
    orders = dict.fromkeys(tuple(header for header, _ in box.extra) for box in boxes)
    sorter: TopologicalSorter[str] = TopologicalSorter()
    for order in orders:
        for header in order:
            sorter.add(header)
        for before, after in pairwise(order):
            sorter.add(after, before)
    try:
        return list(sorter.static_order())
    except CycleError:
        return list(dict.fromkeys(header for order in orders for header in order))


def _lines(boxes: Sequence[Box]) -> Iterator[tuple[Box, int]]:
    for _, equal in groupby(boxes, key=_all_but_unit):
        run = list(equal)
        yield run[0], len(run)
