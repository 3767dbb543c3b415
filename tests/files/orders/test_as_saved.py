import codecs
import csv
import unicodedata

import pytest

from islands.errors import InputError
from tests.files.saving import CLEAN, HEADER, LINES, T1, T2, changed, read, rows, text, with_cell


def numbers(form):
    """The list with each size and weight written by `form`."""
    return changed(**{name: (name, form) for name in HEADER[7:11]})


def continental(number):
    return f"{number:,}".translate(str.maketrans(",.", ".,"))


def sparse(**cells):
    return [cells.get(name, "") for name in HEADER]


FORMS = {
    "clean": text(),
    "utf-8 mark": text().encode("utf-8-sig"),
    "utf-16": text(separator="\t").encode("utf-16"),
    "utf-16 big-endian": codecs.BOM_UTF16_BE + text().encode("utf-16-be"),
    "utf-16 unmarked": text().encode("utf-16-le"),
    "windows-1252": text().encode("cp1252"),
    "decomposed accents": unicodedata.normalize("NFD", text()),
    "semicolons": text(separator=";"),
    "tabs": text(separator="\t"),
    "pipes": text(separator="|"),
    "sep line": "sep=;\r\n" + text(separator=";"),
    "sep line, odd separator": "sep=~\n" + text(separator="~"),
    "crlf": text(end="\r\n"),
    "cr": text(end="\r"),
    "mixed line ends": text().replace("\n", "\r\n", 2),
    "no last line end": text().rstrip(),
    "all quoted": text(quoting=csv.QUOTE_ALL),
    "trailing separators": text(end=",\n"),
    "trailing separators but for the header": text([HEADER]) + text(LINES, end=",\n"),
    "title": "Orders; Monday, north\n\n" + text(),
    "title of pairs": [["Route", "north"], ["Client", "all"], *rows()],
    "empty rows": [[], HEADER, [""] * 12, *LINES[:2], ["  "], *LINES[2:], []],
    "empty columns": [["", *row[:3], "", *row[3:]] for row in rows()],
    "header on each page": [*rows()[:4], HEADER, *LINES[3:]],
    "totals": [*rows(), sparse(trip="Total", quantity=8, weight_kg=1920.75)],
    "totals of all": [*rows(), sparse(trip="Totaal", stop=7, length_mm=6800, weight_kg=1603)],
    "totals under box": [*rows(), sparse(box="Summe:", quantity=8, weight_kg=1920.75)],
    "totals, unlabelled": [*rows(), sparse(quantity=8, weight_kg=1920.75)],
    "subtotals": [*rows()[:4], sparse(trip="T1 Total", weight_kg=1786), *LINES[3:]],
    "footer": [*rows(), ["Printed on Monday"]],
    "decimal commas": text(numbers(lambda cell: str(cell).replace(".", ",")), ";"),
    "thousands points": text(numbers(continental), ";"),
    "thousands commas": numbers("{:,}".format),
    "thousands spaces": numbers(lambda cell: continental(cell).replace(".", "\u202f")),
    "thousands apostrophes": numbers(lambda cell: f"{cell:,}".replace(",", "'")),
    "three decimals": text(numbers(lambda cell: f"{cell:.3f}".replace(".", ",")), ";"),
    "exponents": numbers("{:.5E}".format),
    "whole with a point": changed(stop=("stop", float), quantity=("quantity", float)),
    "stray spaces": [[f" {cell}\xa0" for cell in row] for row in rows()],
    "no-break space within": text().replace("Café M", "Café\xa0M"),
    "blank below the first row": changed(
        trip=("trip", ["T1", "", "", "T2", ""]),
        trailer=("trailer", ["city", "", "", "bridge", ""]),
        stop=("stop", [1, "", 3, 1, ""]),
        client=("client", ["Café Müller", "", "Total", "Dock, north", ""]),
        side=("side", ["left", "", "right", "", ""]),
    ),
    "trip and stop blank in one row": changed(
        with_cell(2, "trip", ""),
        stop=("stop", [1, "", 3, 1, 1]),
        client=("client", ["Café Müller", "", "Total", "Dock, north", ""]),
    ),
    "one blank within a trip": with_cell(2, "trip", ""),
    "one blank stop of the same client": with_cell(2, "stop", ""),
    "heading rows": [
        HEADER,
        sparse(trip="T1", trailer="city"),
        sparse(stop=1, client="Café Müller", side="left"),
        *([""] * 5 + line[5:] for line in LINES[:2]),
        ["", "", *LINES[2][2:]],
        *LINES[3:],
    ],
    "a cancelled line that alone names the trailer": [
        HEADER,
        sparse(
            trip="T1", trailer="city", stop=1, client="Café Müller", side="L", box="a", quantity=0
        ),
        *([""] * 5 + line[5:] for line in LINES[:2]),
        ["", "", *LINES[2][2:]],
        *LINES[3:],
    ],
    "a cancelled line": [*rows(), sparse(trip="T2", stop=9, box="none", quantity=0)],
}


@pytest.mark.parametrize("form", FORMS)
def test_gives_the_clean_boxes(tmp_path, form):
    assert read(tmp_path, FORMS[form]) == CLEAN


@pytest.mark.parametrize(
    ("client", "code_page"),
    [
        ("Склад Север", "cp1251"),
        ("Białystok Łąka", "cp1250"),
        ("北方仓库", "gbk"),
        ("Bär", "cp850"),
    ],
)
def test_other_code_pages_are_asked_for(tmp_path, client, code_page):
    table = changed(client=("client", [client] * 5))
    with pytest.raises(InputError, match=r"line 2: .*\[reading\] encoding"):
        read(tmp_path, text(table).encode(code_page))
    settings = {"reading": {"encoding": code_page}}
    assert read(tmp_path, text(table).encode(code_page), settings) == read(tmp_path, table)
    assert read(tmp_path, text(), settings) == CLEAN


def test_a_mix_of_encodings_is_not_garbled(tmp_path):
    with pytest.raises(InputError, match=r"line 4: .*neither UTF-8 throughout"):
        read(tmp_path, text().encode().replace(b"paint", b"p\xe2te"))


def test_a_mark_that_nothing_shows_is_asked_for(tmp_path):
    table = text(changed(weight_kg=("weight_kg", [240, 55, "1.250", 38, 20])), ";")
    with pytest.raises(InputError, match=r"(?s)row 4, column 'weight_kg': '1.250'.*decimal ="):
        read(tmp_path, table)
    for mark, kg in ((".", 1.25), (",", 1250)):
        batch = read(tmp_path, table, {"reading": {"decimal": mark}})
        assert batch.trips[0].boxes[-1].weight_kg == kg


def test_other_columns_show_the_mark(tmp_path):
    table = changed(
        weight_kg=("weight_kg", [240, 55, "1.250", 38, 20]),
        length_mm=("Length (m)", ["1,2", "0,8", "1,2", "2,4", "1,2"]),
    )
    assert read(tmp_path, text(table, ";")).trips[0].boxes[-1].weight_kg == 1250


def test_pounds_come_with_a_decimal_point(tmp_path):
    table = text(changed(weight_kg=("lbs", [240, 55, "1,000", 38, 20])), "\t")
    assert read(tmp_path, table).trips[0].boxes[-1].weight_kg == 453.59237


def test_a_column_with_both_marks_settles_nothing(tmp_path):
    with pytest.raises(InputError, match="decimal ="):
        read(tmp_path, changed(weight_kg=("weight_kg", [240.5, "55,5", "1.250", 38, 20])))


def test_a_blank_trip_between_two_trips_is_no_guess(tmp_path):
    batch = read(tmp_path, with_cell(3, "trip", ""))
    assert [refusal.trip for refusal in batch.refused] == ["T1", "T2"]


def test_a_remark_does_not_start_a_trip(tmp_path):
    table = changed(trip=("trip", ["T1", "", "", "T2", ""]))
    batch = read(tmp_path, [*table[:3], ["Page 2"], *table[3:]])
    assert batch.trips == (T2,)
    assert "row 5: is 'Page 2' in row 4 its trip, or a remark?" in batch.refused[0].reasons[0]


def test_a_stop_is_not_taken_from_another_trip(tmp_path):
    batch = read(tmp_path, with_cell(4, "stop", ""))
    assert batch.trips == (T1,)
    assert "row 5, column 'stop'" in batch.refused[0].reasons[0]


def test_an_unquoted_decimal_comma_does_not_shift_cells(tmp_path):
    table = changed(group=None, max_stack=("max_stack", [""] * 5))
    batch = read(tmp_path, text(table).replace("240.5", "240,5"))
    assert [trip.name for trip in batch.trips] == ["T2"]
    assert "row 2: the row has more cells than the header" in batch.refused[0].reasons[0]


def test_a_file_that_is_cut_off(tmp_path):
    batch = read(tmp_path, text().removesuffix("0,general\n"))
    assert batch.trips == (T1,)
    assert "ends in the middle" in batch.refused[0].reasons[0]


def test_a_line_without_its_name_is_no_total_of_a_client_called_total(tmp_path):
    assert read(tmp_path, with_cell(3, "box", "")).trips == (T2,)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (text().replace("lamps", '"lamps'), "row 3: a quote"),
        ([LINES[0], HEADER, *LINES[1:]], "row 1: this looks like data"),
        ([*rows(), *changed(length_mm="length_cm")], "row 7: a second table"),
    ],
)
def test_rows_are_never_lost_or_misread_in_silence(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content)
