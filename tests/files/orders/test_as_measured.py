import pytest

from islands.errors import InputError
from tests.files.saving import CLEAN, HEADER, LINES, T2, changed, read, rows, text, with_cell

SIZES = {"length_mm": "Length", "width_mm": "Width", "height_mm": "Height"}


def sizes(suffix, form, **more):
    return changed(**{name: (header + suffix, form) for name, header in SIZES.items()}, **more)


def one_cell(header, form, **more):
    cells = [form.format(*(mm / 10 for mm in line[7:10])) for line in LINES]
    return changed(**{**dict.fromkeys(SIZES), "size": (header, cells), **more})


def in_cm(mm):
    return mm / 10


FORMS = {
    "cm": sizes(" (cm)", in_cm),
    "m": sizes(" [m]", lambda mm: mm / 1000),
    "m, to three places": text(sizes(" m", lambda mm: f"{mm / 1000:.3f}".replace(".", ",")), ";"),
    "in the cells": sizes("", lambda mm: f"{mm / 10} cm"),
    "a cell overrules the header": with_cell(1, "length_mm", "1,2m"),
    "in a column": sizes("", in_cm, unit=("UoM", ["CM"] * 5)),
    "in a row": [
        sizes("", in_cm)[0],
        [""] * 7 + ["[cm]", "[cm]", "[cm]", "kg", ""],
        *sizes("", in_cm)[1:],
    ],
    "tonnes": changed(weight_kg=("Weight (t)", lambda kg: kg / 1000)),
    "pounds": changed(weight_kg=("Weight", lambda kg: f"{kg / 0.45359237:.10f} lbs")),
    "one cell": one_cell("Dimensions (cm)", "{:g} x {:g} x {:g}"),
    "one cell with its unit": one_cell("Afmetingen", "{:g}×{:g}×{:g}cm"),
    "one cell, lettered": one_cell("LxBxH cm", "{:g}*{:g}*{:g}"),
    "one cell, French": one_cell("L x l x H (cm)", "{:g}x{:g}x{:g}"),
    "one cell, other order": one_cell("Size (H x W x D, cm)", "{2:g} X {1:g} X {0:g}"),
    "footprint and height": one_cell("Size cm", "{:g}x{:g}", height_mm="height_mm"),
    "depth": changed(length_mm="Depth (mm)"),
    "per line": changed(weight_kg=("Gesamtgewicht", [line[6] * line[10] for line in LINES])),
}


@pytest.mark.parametrize("form", FORMS)
def test_gives_the_clean_boxes(tmp_path, form):
    assert read(tmp_path, FORMS[form]) == CLEAN


def test_a_size_without_a_unit_is_not_guessed(tmp_path):
    table = sizes("", in_cm)
    with pytest.raises(InputError, match=r"'Length', 'Width', 'Height'.*--units cm"):
        read(tmp_path, table)
    assert read(tmp_path, table, units="cm") == CLEAN
    assert read(tmp_path, table, {"reading": {"units": "cm,kg"}}) == CLEAN
    assert read(tmp_path, table, {"reading": {"units": "m"}}, units="cm") == CLEAN
    assert read(tmp_path, rows(), units="cm,t") == CLEAN
    with pytest.raises(InputError, match=r"--units: expected .*'yards'"):
        read(tmp_path, table, units="yards")


def test_a_cell_without_the_unit_that_others_have(tmp_path):
    table = changed(length_mm=("Length", ["120 cm", 800, "1.2 m", "240 cm", "1200 mm"]))
    assert read(tmp_path, table).trips == (T2,)


def test_beside_inches_a_bare_weight_is_not_taken_for_kilograms(tmp_path):
    table = sizes(" (in)", lambda _: 48, weight_kg="Weight")
    with pytest.raises(InputError, match="no unit is given for 'Weight'"):
        read(tmp_path, table)
    box = read(tmp_path, table, units="lb").trips[1].boxes[-1]
    assert (box.length_mm, box.weight_kg) == (1220, pytest.approx(9.0718474))


@pytest.mark.parametrize(("cell", "mm"), [(1199.01, 1200), ("1.1 m", 1100), ('50"', 1270)])
def test_fractions_of_a_millimetre_round_up(tmp_path, cell, mm):
    assert read(tmp_path, with_cell(1, "length_mm", cell)).trips[0].boxes[0].length_mm == mm


def test_the_weight_of_one_is_preferred_to_the_total(tmp_path):
    box = (
        read(tmp_path, changed(total=("Total weight", [481, 55, 1250, 114.75, 20])))
        .trips[0]
        .boxes[0]
    )
    assert (box.weight_kg, box.extra) == (240.5, (("Total weight", "481"),))


@pytest.mark.parametrize(
    ("table", "problem"),
    [
        (sizes(" (mm)", in_cm), "too small"),
        (sizes(" (cm)", lambda mm: mm), "larger than any truck"),
        (changed(weight_kg=("kg", lambda kg: kg * 1000)), "heavier than solid lead"),
        (changed(weight_kg=("kg", lambda kg: kg / 1000)), "lighter than air"),
        ([HEADER, *changed(height_mm=("", in_cm))[1:] * 2], "heights were in cm"),
    ],
)
def test_a_file_in_another_unit_than_it_says_is_questioned(tmp_path, table, problem):
    with pytest.raises(InputError, match=f"{problem}.*question_sizes"):
        read(tmp_path, table)
    assert read(tmp_path, table, {"reading": {"question_sizes": False}}).trips


def test_one_row_in_another_unit_refuses_its_trip(tmp_path):
    table = rows()
    table[2][7:10] = 80, 60, 70
    batch = read(tmp_path, table)
    assert batch.trips == (T2,)
    assert "row 3: 80 x 60 x 70 mm at 55 kg is too small" in batch.refused[0].reasons[0]


def test_thin_sheets_and_long_pipes_are_not_questioned(tmp_path):
    table = rows()
    table[1][7:11] = 2000, 1000, 10, 157
    table[2][7:11] = 50, 6600, 50, 30
    assert not read(tmp_path, table).refused


def test_one_number_is_no_cube(tmp_path):
    table = one_cell("Size (cm)", "{:g}x{:g}x{:g}")
    table[1][-1] = "120"
    (reason,) = read(tmp_path, table).refused[0].reasons
    assert "expected sizes such as 120 x 80 x 95, but found '120'" in reason
