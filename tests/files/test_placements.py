"""Reading plans as they come back from a spreadsheet."""

from contextlib import suppress
from dataclasses import replace

import openpyxl
import pyarrow.csv
import pyarrow.parquet
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from islands.errors import InputError
from islands.files.placements import read_placements
from islands.model.plan import Placement
from islands.model.trip import Trip
from tests.report.loads import box

CLEAN = """\
trip,stop,box,unit,stack,x_mm,y_mm,z_mm,turned,pinned
A,1,Tür,1,1,0,0,0,1,1
A,1,Tür,2,2,2000,1680,0,0,0
B,4,007,1,1,0,0,0,0,0
"""
FIRST = Placement(stop=1, box="Tür", unit=1, stack="1", x_mm=0, y_mm=0, z_mm=0, turned=False)
PLANS = {
    "A": (
        replace(FIRST, turned=True, pinned=True),
        replace(FIRST, unit=2, stack="2", x_mm=2000, y_mm=1680),
    ),
    "B": (replace(FIRST, stop=4, box="007"),),
}
HEADER = CLEAN.partition("\n")[0]


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8", trips=()):
        (tmp_path / "plan.csv").write_bytes(text.encode(encoding))
        return read_placements(tmp_path / "plan.csv", trips)

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_any_encoding(read, encoding):
    assert read(CLEAN, encoding) == PLANS


RESAVED = {
    "semicolons": CLEAN.replace(",", ";").replace("\n", "\r\n"),
    "title and gaps": "Plan for Monday\n\n" + CLEAN.replace("\nB", "\n,,,\nB"),
    "headers": CLEAN.replace("x_mm", "X (mm)").replace("trip", " Trip"),
    "thousands commas": CLEAN.replace("2000,1680", '"2,000","1,680"'),
    "thousands points": CLEAN.replace(",", ";").replace("2000;1680", "2.000;1.680"),
    "decimals": CLEAN.replace("2000,1680,0,0,0", "2000.0,1680.00,0.000,0.0,0"),
    "words": CLEAN.replace("0,1,1\n", "0,TRUE,x\n").replace("0,0,0\nB", "0,nee,\nB"),
    "blank below the first": CLEAN.replace("A,1,Tür,2", ",,Tür,2"),
    "totals": CLEAN + "Total,,,,,2000,1680,0,1,1\n",
    "repeated header": CLEAN.replace("\nB", f"\n{HEADER}\nB"),
    "a cleared place": CLEAN + "B,4,008,1,,,,,0,0\n",
    "no units": CLEAN.replace("unit", "note"),
}


@pytest.mark.parametrize("form", RESAVED)
def test_as_saved_again(read, form):
    assert read(RESAVED[form]) == PLANS


def test_a_workbook_parquet_and_a_folder(tmp_path):
    (tmp_path / "placements.csv").write_text(CLEAN, encoding="utf-8")
    table = pyarrow.csv.read_csv(tmp_path / "placements.csv")
    pyarrow.parquet.write_table(table, tmp_path / "plan.parquet")
    book = openpyxl.Workbook()
    for row in (table.column_names, *(list(row.values()) for row in table.to_pylist())):
        book.active.append(row)
    book.save(tmp_path / "plan.xlsx")
    for name in ("", "plan.parquet", "plan.xlsx"):
        assert read_placements(tmp_path / name) == PLANS
    book.copy_worksheet(book.active)
    book.save(tmp_path / "plan.xlsx")
    with pytest.raises(InputError, match="could each be meant; keep only one"):
        read_placements(tmp_path / "plan.xlsx")


def test_names_get_back_the_zeros_that_a_spreadsheet_drops(read):
    text = f"{HEADER}\n12,4,7,1,1,0,0,0,0,0\n"
    clear = Trip(name="0012", boxes=(box(4, "007"),))
    doubtful = Trip(name="12", boxes=(box(4, "007"), box(4, "07")))
    assert read(text, trips=[clear]) == {"0012": PLANS["B"]}
    assert read(text, trips=[doubtful])["12"][0].box == "7"


def test_every_unreadable_cell_is_named(read):
    with pytest.raises(InputError) as error:
        read(f"{HEADER}\nA,one,x,1,1,1.2,80 cm,0,maybe,0\nA,1,x,2,,0,,9999999,0,0\n")
    assert [line.partition("plan.csv, ")[2] for line in str(error.value).splitlines()] == [
        "row 2, column stop: expected a whole number, not 'one'",
        "row 2, column x_mm: expected whole millimetres, not '1.2'",
        "row 2, column y_mm: expected whole millimetres, not '80 cm'",
        "row 2, column turned: expected 1 or 0 (or yes or no), not 'maybe'",
        "row 3, column stack: expected a name, not an empty cell",
        "row 3, column y_mm: expected whole millimetres, not an empty cell",
        "row 3, column z_mm: expected at most 100,000 mm, not '9999999'",
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.replace("x_mm", "x_cm"), "lacks 'x_mm'"),
        (CLEAN.replace("pinned", "stack"), "2 columns for stack"),
        (CLEAN + "B,4,a,b,1,1,0,0,0,0,1\n", "row 5: the row has more cells"),
        (CLEAN + "B,4,a,1,1,0,0,0,0,0\n" * 4000, "trip 'B' has 4,001 rows"),
    ],
    ids=["missing", "double", "shifted", "too many"],
)
def test_an_unusable_table_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@settings(max_examples=150, deadline=None, derandomize=True)
@given(st.integers(0, len(CLEAN)), st.integers(0, 9), st.text(',;"\n.-e019xé', max_size=6))
def test_damage_gives_plans_or_our_own_error(tmp_path_factory, at, cut, noise):
    path = tmp_path_factory.getbasetemp() / "damaged-plan.csv"
    path.write_text(CLEAN[:at] + noise + CLEAN[at + cut :], encoding="utf-8")
    with suppress(InputError):
        plans = read_placements(path)
        assert all(type(one.x_mm) is int and one.box for plan in plans.values() for one in plan)
