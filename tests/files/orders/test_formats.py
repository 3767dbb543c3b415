import datetime
import io
import zipfile
from decimal import Decimal

import openpyxl
import pyarrow as pa
import pytest

from islands.errors import InputError
from islands.files.orders import read_batch, read_trips
from islands.files.tables import parquet_bytes
from islands.model.settings import Settings
from tests.files.saving import (
    CLEAN,
    HEADER,
    LINES,
    T1,
    T2,
    changed,
    ods,
    read,
    rows,
    text,
    with_cell,
    xls,
    xlsx,
)

workbooks = pytest.mark.parametrize("save", [xlsx, xls, ods])
NOTES = [["Call the depot before 6"]]


@workbooks
def test_the_sheet_with_orders_is_found(tmp_path, save):
    assert read(tmp_path, save({"Notes": NOTES, "Orders": rows()})) == CLEAN


@workbooks
def test_two_sheets_with_orders_need_a_choice(tmp_path, save):
    book = save({"Monday": rows()[:4], "Tuesday": [HEADER, *LINES[3:]]})
    with pytest.raises(InputError, match=r"'Monday', 'Tuesday'.*--sheet"):
        read(tmp_path, book)
    assert read(tmp_path, book, sheet="tuesday").trips == (T2,)
    assert read(tmp_path, book, sheet="1").trips == (T1,)
    with pytest.raises(InputError, match="did you mean 'Monday'"):
        read(tmp_path, book, sheet="Mondy")


def test_hidden_and_unfilled_sheets_are_no_rivals(tmp_path):
    book = xlsx({"Old": rows()[:2], "Blank": [HEADER], "New": rows()}, hidden=["Old"])
    assert read(tmp_path, book) == CLEAN


@workbooks
def test_merged_cells_count_in_each_row(tmp_path, save):
    table = changed(group=("group", ["fragile"] * 5))
    merged = [(1, 3, 0), (1, 3, 1), (1, 2, 2), (1, 2, 3), (1, 5, 11)]
    assert read(tmp_path, save({"Orders": table}, merged)) == read(tmp_path, table)


@workbooks
def test_a_table_away_from_the_corner_keeps_its_rows_and_columns(tmp_path, save):
    table = [[""], [""], *(["", "", *row] for row in with_cell(5, "side", "up"))]
    table[3][13] = "top-only"
    batch = read(tmp_path, save({"Orders": table}, [(3, 4, 13)]))
    assert [box.group for box in batch.trips[0].boxes] == ["top-only"] * 3 + ["floor-only"]
    assert "row 8, column 'side'" in batch.refused[0].reasons[0]


@workbooks
def test_a_merged_quantity_is_questioned(tmp_path, save):
    batch = read(tmp_path, save({"Orders": rows()}, [(1, 2, 6)]))
    assert batch.trips == (T2,)
    assert "row 3, column 'quantity': the cell is merged" in batch.refused[0].reasons[0]


@workbooks
def test_an_error_is_no_empty_cell(tmp_path, save):
    batch = read(tmp_path, save({"Orders": with_cell(1, "quantity", "#N/A")}))
    assert batch.trips == (T2,)
    assert "row 2, column 'quantity'" in batch.refused[0].reasons[0]


def test_a_formula_without_a_result_is_no_empty_cell(tmp_path):
    batch = read(tmp_path, xlsx({"Orders": with_cell(1, "quantity", "=1+1")}))
    assert "#FORMULA!" in batch.refused[0].reasons[0]


def test_a_number_cell_is_never_in_doubt(tmp_path):
    table = changed(weight_kg=("weight_kg", [1.234, "55,5", 1250, 38, 20]))
    boxes = read(tmp_path, xlsx({"Orders": table})).trips[0].boxes
    assert [box.weight_kg for box in boxes] == [1.234, 1.234, 55.5, 1250]


def test_dates_are_carried_as_text(tmp_path):
    book = xlsx({"Orders": changed(due=("Due", [datetime.date(2030, 1, 2)] * 5))})
    assert read(tmp_path, book).trips[0].boxes[0].extra == (("Due", "2030-01-02"),)


def test_parquet_of_any_types(tmp_path):
    columns = {name: list(cells) for name, *cells in zip(*rows(), strict=True)}
    columns["trip"] = pa.array(columns["trip"]).dictionary_encode()
    columns["side"] = [side or None for side in columns["side"]]
    columns["quantity"] = pa.array(columns["quantity"], pa.float64())
    columns["length_m"] = pa.array([mm / 1000 for mm in columns.pop("length_mm")], pa.float32())
    columns["weight_kg"] = [Decimal(str(kg)) for kg in columns["weight_kg"]]
    columns["max_stack"] = [None] * 5
    assert read(tmp_path, parquet_bytes(pa.table(columns))) == CLEAN


def test_several_files_or_a_folder_are_one_batch(tmp_path):
    (tmp_path / "a.csv").write_text(text(rows()[:3]), "utf-8")
    (tmp_path / "b.XLSX").write_bytes(xlsx({"Orders": [HEADER, *LINES[2:]]}))
    (tmp_path / "~$b.XLSX").write_bytes(b"lock")
    (tmp_path / "notes.txt").write_text("Call the depot")
    (tmp_path / "depot.toml").write_text("")
    assert read_trips(tmp_path) == [T1, T2]
    assert read_batch([str(tmp_path / "a.csv"), str(tmp_path / "b.XLSX")], Settings()) == CLEAN


def test_a_list_saved_twice_does_not_double_the_load(tmp_path):
    (tmp_path / "a.csv").write_text(text(), "utf-8")
    (tmp_path / "a.xlsx").write_bytes(xlsx({"Orders": rows()}))
    with pytest.raises(InputError, match="the same list twice"):
        read_trips(tmp_path)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"\n\n,,\n", "is empty"),
        (text([HEADER]), "no order lines"),
        (b"%PDF-1.7", "is a PDF"),
        (b"<html><table>", "web page"),
        (b"PK\x03\x04 cut off", "damaged"),
        (b"PAR1 cut off", "damaged"),
        (b"a,b\n1,2\n", "no header"),
        pytest.param(b"1\n" * 2_200_000, "more rows than the 2,000,000", id="too long"),
        pytest.param(b"," * 2_000_000, "far too long", id="too wide"),
    ],
)
def test_what_is_no_order_list(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content)


def test_a_file_over_the_limit_is_not_opened(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(200_000_001)
    with pytest.raises(InputError, match="200 MB"):
        read_trips(tmp_path / "big.csv")


def test_a_workbook_over_the_limit_is_not_unpacked(tmp_path):
    path = tmp_path / "bomb.xlsx"
    archive = zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1)
    with archive, archive.open("xl/worksheets/sheet1.xml", "w") as member:
        for _ in range(201):
            member.write(bytes(1_000_000))
    with pytest.raises(InputError, match="200 MB once unpacked"):
        read_trips(path)


def test_a_cell_in_the_far_corner_does_not_take_the_process_down(tmp_path):
    book, out = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1048576"] = "trip"
    book.save(out)
    with pytest.raises(InputError, match=r"orders\.csv"):
        read(tmp_path, out.getvalue())
