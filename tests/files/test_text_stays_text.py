import csv
import io
import re
from dataclasses import replace

import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from islands.files.names import safe_name
from islands.files.order_table import order_table
from islands.files.tables import csv_bytes, parquet_bytes, unguard
from tests.files.saving import T1, changed, read

seeded = settings(max_examples=200, derandomize=True, deadline=None, database=None)


@seeded
@given(st.text("=+-@'\t\r\n\",; aé", max_size=6))
def test_no_text_becomes_a_formula_and_each_reads_back(value):
    written = csv_bytes(pa.table({value: [value], "n": [-1.5]})).decode("utf-8-sig")
    header, row = csv.reader(io.StringIO(written, newline=""))
    assert not row[0].lstrip().startswith(tuple("=+-@"))
    assert (unguard(header[0]), unguard(row[0]), row[1]) == (value, value, "-1.5")


@pytest.mark.parametrize("write", [csv_bytes, parquet_bytes])
@pytest.mark.parametrize("name", ["=1+1", "+31 6", "-x", "@SUM(A1)", "'=x", "007", "1.50", "Total"])
def test_an_order_table_reads_back_unchanged(tmp_path, write, name):
    boxes = tuple(
        replace(box, name=name, unit=unit, stop=1, client=name, side=None, extra=((name, name),))
        for unit, box in enumerate(T1.boxes, 1)
    )
    trip = replace(T1, name=name, boxes=boxes)
    assert read(tmp_path, write(order_table([trip]))).trips == (trip,)


def test_what_we_write_is_immune_to_a_depots_reading_settings(tmp_path):
    depot = {
        "reading": {"decimal": ",", "units": "cm,t", "encoding": "cp1250"},
        "columns": {"weight_kg": "Bruto", "trip": "trailer", "trailer": "Type", "fragile": "Glas"},
    }
    table = changed(
        trip=None,
        trailer=("trailer", ["T1"] * 3 + ["T2"] * 2),
        gross=("Bruto", ["1,234"] * 5),
        kind=("Type", ["city"] * 5),
        glass=("Glas", [""] * 5),
    )
    batch = read(tmp_path, table, depot)
    assert batch.trips[0].boxes[0].weight_kg == 1.234
    assert read(tmp_path, csv_bytes(order_table(batch.trips)), depot) == batch


def test_names_that_a_file_system_would_confuse_stay_apart():
    names = ["../x", "x", "X", "CON", "con", "a/b", "A/B", "a-b", "A-B", "", ".", "é", "É", "index"]
    names += ["x" * 300, "x" * 301, safe_name("a/b"), safe_name("a/b").upper()]
    assert len({safe_name(name).lower() for name in names}) == len(names)
    assert not {safe_name(name).lower() for name in names} & {"con", "index"}
    assert safe_name("T-001") == "T-001"


@seeded
@given(st.text())
def test_a_safe_name_cannot_steer_a_path(name):
    assert re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,63}", safe_name(name))
