"""Whatever the damage, a reader gives usable trips or an error of the product's own."""

import io
import zipfile
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from islands.errors import InputError
from islands.files.order_table import order_table
from islands.files.settings import read_settings
from islands.files.tables import csv_bytes, parquet_bytes
from islands.model.settings import Settings
from islands.model.usable import require_usable
from tests.files.saving import CLEAN, ods, read, rows, text, xls, xlsx, zipped
from tests.files.test_settings import EVERY_KEY

pytestmark = pytest.mark.slow

ODD_CELLS = st.one_of(
    st.text(max_size=6),
    st.floats().map(str),
    st.integers().map(str),
    st.sampled_from(
        [
            *("", "-", "x", "Total", "1.234", "1,234", "1e400", "٣", "²", "0", "cm", "t", "'=1"),
            *("1x2x3", "120x80", "Size", "LxH", "Qty", "Unit", "Weight unit", "Total weight"),
            *("Depth", "Stackable", "Fragile", "Max load", "Length", "trip", "reason", '"', "\n"),
        ]
    ),
)
CUTS = st.lists(
    st.tuples(st.floats(0, 1), st.integers(0, 12), st.binary(max_size=6)), min_size=1, max_size=4
)


def seeded(examples):
    return settings(max_examples=examples, derandomize=True, deadline=None, database=None)


def damaged(data, cuts):
    for where, length, insert in cuts:
        at = int(where * len(data))
        data = data[:at] + insert + data[at + length :]
    return data


def overwritten(data, cuts):
    """Damage that keeps the offsets of a binary format, so that it gets past the first check."""
    return damaged(data, [(where, len(insert), insert) for where, _, insert in cuts])


def require_trips_or_own_error(folder, content):
    try:
        batch = read(folder, content)
    except InputError as error:
        assert "orders.csv" in str(error)
        return
    assert all(refusal.reasons and refusal.rows for refusal in batch.refused)
    for trip in batch.trips:
        require_usable(trip, Settings())
    if batch.trips:
        again = read(
            folder, csv_bytes(order_table(batch.trips)), {"reading": {"question_sizes": 0}}
        )
        assert again.trips == batch.trips


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("damage")


@seeded(400)
@given(st.lists(st.tuples(st.integers(0, 5), st.integers(0, 13), ODD_CELLS), max_size=6))
def test_odd_cells(folder, changes):
    table = [[*row, "", ""] for row in rows()]
    for line, column, cell in changes:
        table[line][column] = cell
    require_trips_or_own_error(folder, table)


@seeded(300)
@given(st.sampled_from(["utf-8", "utf-16", "cp1252"]), st.sampled_from(",;\t"), CUTS)
def test_damaged_text(folder, encoding, separator, cuts):
    require_trips_or_own_error(folder, damaged(text(separator=separator).encode(encoding), cuts))


@seeded(150)
@given(CUTS)
def test_damaged_parquet(folder, cuts):
    require_trips_or_own_error(folder, overwritten(parquet_bytes(order_table(CLEAN.trips)), cuts))


@seeded(25)
@given(st.sampled_from([xlsx, xls, ods]), CUTS)
def test_damaged_workbooks(folder, save, cuts):
    require_trips_or_own_error(folder, overwritten(save({"Orders": rows()}), cuts))


@seeded(25)
@given(st.sampled_from([(xlsx, "xl/worksheets/sheet1.xml"), (ods, "content.xml")]), CUTS)
def test_damaged_sheets_in_sound_archives(folder, kind, cuts):
    save, sheet = kind
    with zipfile.ZipFile(io.BytesIO(save({"Orders": rows()}))) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    members[sheet] = damaged(members[sheet], cuts)
    require_trips_or_own_error(folder, zipped(members))


@seeded(200)
@given(CUTS)
def test_damaged_settings(folder, cuts):
    (folder / "depot.toml").write_bytes(damaged(EVERY_KEY.encode(), cuts))
    with suppress(InputError):
        assert "standard" in read_settings(folder / "depot.toml").trailers
