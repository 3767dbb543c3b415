"""Columns that no known header names."""

import pytest

from islands.files.order_table import order_table
from islands.files.tables import csv_bytes
from tests.files.orders.lists import answered, boxes, complaint, read, sound, table, values

HARMLESS = {
    "Order": "4711;4711;4712;4713",
    "Nr zamówienia": "12;12;15;19",
    "Ordrenummer": "000123;000124;000125;000126",
    "Belegg": "80012;80013;80014;80015",
    "Vehicle": "KX19 ABC;KX19 ABC;KX19 ABC;YD70 XYZ",
    "Kenteken": "12-BXL-3;12-BXL-3;12-BXL-3;45-BRT-9",
    "Postinumero": "00100;00100;33200;20100",
    "PLZ": "1010;1010;8020;4020",
    "Cikkszám": "10-200;10-350;11-020;40-100",
    "Pos.": "10;20;30;10",
    "Sorszám": "1;2;3;4",
    "Line": "1;2;1;1",
    "#": "1;2;3;4",
    "Price": "12;8;45;3",
    "Amount": "12,50;8,00;45,10;3,99",
    "Ár (€)": "12;8;45;3",
    "Remarks": "left;;fragile;pickup at gate",
    "Megjegyzés": "ring twice;;2;back door",
    "Priority": "1;2;1;3",
    "Dock": "4;4;4;7",
    "Tail lift": "yes;yes;no;no",
    "Picked": "Y;Y;N;Y",
    "ADR": "x;;;",
    "Service": "standard;standard;express;city",
    "Order date": "2031-03-02;2031-03-04;2031-03-01;2031-03-02",
    "Best before": "01.05.2032;03.08.2032;04.08.2032;01.01.2033",
    "Delivery date": "2031-03-05 08:00;2031-03-05 08:00;2031-03-05 11:30;2031-03-06",
    "Delivery time": "08:00-12:00;08:00-12:00;09:30;07:00",
    "Delivery type": "Kerbside;Kerbside;Kerbside;Kerbside",
    "Volume (m3)": "0,86;0,67;0,5;0,19",
    "Net weight (kg)": "275;225;80;40",
    "Tare (kg)": "25;25;20;10",
    "Chargeable weight": "400;400;350;90",
    "Unit": "PAL;PAL;ST;EA",
    "Size code": "M;L;M;L",
    "Type": "Delivery;Delivery;Express;Delivery",
    "Freight terms": "Collect;Collect;Prepaid;Prepaid",
}


@pytest.mark.parametrize("without", ["", "Qty", "Drop"])
@pytest.mark.parametrize("header", HARMLESS)
def test_a_harmless_column_is_only_carried(tmp_path, header, without):
    plain = sound(tmp_path, table(without=without))
    batch = sound(tmp_path, table({header: HARMLESS[header]}, without))
    for field in ("stop", "side", "group", "max_stack", "weight_kg"):
        assert values(batch, field) == values(plain, field)
    assert (boxes(batch), batch.trips[0].trailer) == (boxes(plain), "standard")
    assert batch.trips[0].boxes[0].extra[0][0] == header


@pytest.mark.parametrize("header", ["Lorry", "Kalusto", "Машина"])
def test_trailer_names(tmp_path, header):
    batch = sound(tmp_path, table({header: "Sprinter;;;7.5t"}))
    assert [trip.trailer for trip in batch.trips] == ["sprinter", "7.5t"]
    assert batch.assumed[0] == f"{header!r} is read as trailer."


def test_what_may_be_trailer_names(tmp_path):
    batches = answered(tmp_path, table({"Kalusto": "city;city;city;bridge"}))
    assert [one.trips[0].trailer for one in batches.values()] == ["city", "standard"]
    assert "the trailer?" in complaint(tmp_path, table({"Truck": "Sprinter 2;;;Actros"}))
    assert "the trailer?" in complaint(tmp_path, table({"Truck": "Luton;;;18t"}))


def test_a_trailer_in_the_title_or_a_heading(tmp_path):
    assert sound(tmp_path, table(above="Vehicle:;sprinter\n")).trips[0].trailer == "sprinter"
    header, rest = table({"Auto": ";;;"}).split("\n", 1)
    assert sound(tmp_path, f"{header}\nA;;;;;;;;7.5t\n{rest}").trips[0].trailer == "7.5t"


@pytest.mark.parametrize(
    ("column", "drives_on", "sides"),
    [
        ({"Purku": "vasen;vasen;oikea;"}, "right", ["left", "left", "right", None]),
        ({"Lado descarga": "L;L;R;L"}, "right", ["left", "left", "right", "left"]),
        ({"Side": "N/S;;offside;left"}, "left", ["left", "left", "right", "left"]),
        ({"Access": "nearside;;off-side;"}, "right", ["right", "right", "left", None]),
    ],
)
def test_sides(tmp_path, column, drives_on, sides):
    batch = sound(tmp_path, table(column), f'[rules]\ndrives_on = "{drives_on}"')
    assert values(batch, "side") == sides


def test_what_may_be_sides(tmp_path):
    batches = answered(tmp_path, table({"Oldal": "L;L;R;L"}))
    assert [values(one, "side")[0] for one in batches.values()] == ["left", None]


@pytest.mark.parametrize(
    ("column", "field", "first_two"),
    [
        ({"May be stacked (Y/N)": "N;Y;Y;Y"}, "group", ["top-only", "general"]),
        ({"Apilable": "no;sí;sí;sí"}, "group", ["top-only", "general"]),
        ({"Nicht stapeln": "x;;;"}, "group", ["top-only", "general"]),
        ({"Kruche": "tak;nie;nie;nie"}, "group", ["fragile", "general"]),
        ({"Handling": "do not stack;keep dry;;"}, "group", ["top-only", "general"]),
        ({"Ladeart": "nicht stapelbar;stapelbar;;"}, "group", ["top-only", "general"]),
        ({"Stacking": "not allowed;allowed;;"}, "group", ["top-only", "general"]),
        ({"Manejo": "no apilable;apilable;;"}, "group", ["top-only", "general"]),
        ({"Max. Lagen": "3;;1;"}, "max_stack", [3, None]),
        ({"Stack limit": "3;;1;"}, "max_stack", [3, None]),
        ({"Max weight above (kg)": "150;;;"}, "max_load_kg", [150, None]),
        ({"Drehbar": "nein;ja;ja;ja"}, "orientation", ["lengthwise", "any"]),
        ({"Lie": "crosswise;;;"}, "orientation", ["crosswise", "any"]),
    ],
)
def test_handling(tmp_path, column, field, first_two):
    assert values(sound(tmp_path, table(column)), field)[:2] == first_two


@pytest.mark.parametrize(
    "column",
    [
        {"Rakható": "nem;igen;igen;igen"},
        {'Load "on top"': "no;yes;yes;yes"},
        {"Kraujams": "ne;jaa;jaa;jaa"},
        {"Double up": "0;1;1;1"},
        {"": "no;yes;yes;yes"},
    ],
)
def test_yes_or_no_under_an_unknown_header(tmp_path, column):
    groups = [values(one, "group")[:2] for one in answered(tmp_path, table(column)).values()]
    second = [["general", group] for group in ("top-only", "fragile", "floor-only", "general")]
    assert groups == [["top-only", "general"], *second]


@pytest.mark.parametrize(
    "header", ["Plts", "No. of crates", "Cantidad", "Liefermenge", "Ilość palet"]
)
def test_a_sure_count(tmp_path, header):
    assert boxes(sound(tmp_path, table({f"{header}<Qty": "6;4;9;2"}))) == 21


@pytest.mark.parametrize("header", ["Kogus", "Db", "Number", "Ποσότητα", "Shipped"])
@pytest.mark.parametrize("cells", ["6;4;9;2", "5;5;5;5", "65;64;90;70"])
def test_small_whole_numbers_where_no_quantity_is_known(tmp_path, header, cells):
    counts = map(boxes, answered(tmp_path, table({f"{header}<Qty": cells})).values())
    assert list(counts) == [sum(map(int, cells.split(";"))), 4]


def test_a_count_is_not_taken_for_the_name(tmp_path):
    assert boxes(sound(tmp_path, table({"Colli<Article": "3;2;2;5"}, "Qty"))) == 12
    numbered = sound(tmp_path, table({"Colli<Article": "1;2;3;4"}, "Qty"))
    assert (boxes(numbered), values(numbered, "name")) == (4, ["1", "2", "3", "4"])


def test_package_numbers(tmp_path):
    assert boxes(sound(tmp_path, table({"Kolli nr": "K1-K5;K6;K7 - K9;K1-K2"}, "Qty"))) == 11
    gaps = answered(tmp_path, table({"Ctn": "1~5;8;21~23;30"}, "Qty"))
    assert list(map(boxes, gaps.values())) == [10, 4]
    beside_pieces = answered(tmp_path, table({"Ctn": "1-2;3;4-6;7"}))
    assert list(map(boxes, beside_pieces.values())) == [7, 21]
    twice = read(
        tmp_path, table({"Ctn": "1-2;1-2;3;4"}, "Qty"), '[columns] package_numbers = "Ctn"'
    )
    assert "each in one row" in twice.refused[0].reasons[0]


def test_a_column_about_stacking_that_cannot_be_read_is_not_passed_over(tmp_path):
    assert "found 'max 2'" in complaint(tmp_path, table({"Can stack": "no;max 2;yes;yes"}))
    assert "the group?" in complaint(tmp_path, table({"Stacking": "light;heavy;;"}))


def test_a_remark_is_told_but_not_obeyed(tmp_path):
    batch = sound(tmp_path, table({"Notes": "Do not stack!;;;"}))
    assert values(batch, "group")[0] == "general"
    assert "'Notes' says 'Do not stack!' in row 2, but free text is not" in " ".join(batch.assumed)


def test_a_column_of_units_under_any_header(tmp_path):
    text = table({"Weight<Weight (kg)": "0,3;250;100;50", "GEWEI": "TO;KG;KGM;LBR"})
    assert values(sound(tmp_path, text), "weight_kg") == [300, 250, 100, pytest.approx(22.68, 0.01)]


def test_the_tables_that_islands_writes_are_never_questioned(tmp_path):
    odd = {
        "Rakható": "no;yes;yes;yes",
        "Pallets": "2;1;3;1",
        "Layers": "2;2;2;2",
        "UoM": "M2;PAL;PAL;PAL",
        "Date": "2031-01-01;2031-01-02;2031-01-02;2031-01-02",
        "Total weight": "1;2;3;4",
        "Kind": "Pickup;Delivery;Delivery;Delivery",
    }
    first = sound(tmp_path, table(odd), "".join(f'[columns] other = ["{one}"]\n' for one in odd))
    assert sound(tmp_path, csv_bytes(order_table(first.trips))) == first
