"""What a file says about itself confirms the reading or stops it."""

import io
import zipfile

import pytest

from islands import Settings
from islands.files.orders import read_batch
from tests.files.orders.lists import answered, boxes, complaint, kg, read, sound, table
from tests.files.saving import ods, with_cell, xlsx, zipped

PER_BOX, PER_LINE = 3800, 700
GROSS = {"Poids brut (kg)<Weight (kg)": "300;250;100;50"}


@pytest.mark.parametrize("label", ["Somme", "Kokku", "**", ""])
def test_a_total_tells_whose_weight_it_is(tmp_path, label):
    for total in (PER_BOX, PER_LINE):
        assert kg(sound(tmp_path, table(GROSS, below=f"{label};;;21;;;;{total}\n"))) == total


def test_a_plain_sum_under_a_plain_weight_is_asked_about(tmp_path):
    batches = answered(tmp_path, table(below="Total;;;21;;;;700\n"))
    assert list(map(kg, batches.values())) == [PER_BOX, PER_LINE]


def test_a_sum_of_every_column_or_of_unit_weights_tells_nothing(tmp_path):
    assert kg(sound(tmp_path, table(GROSS, below="Total;5;;21;420;320;250;700\n"))) == PER_BOX
    each = {"Unit weight (kg)<Weight (kg)": "300;250;100;50"}
    assert kg(sound(tmp_path, table(each, below="Total;;;21;;;;700\n"))) == PER_BOX


@pytest.mark.parametrize(
    "total", ["Total;;;25;;;;\n", "Total;;;21;;;;4400\n", "Total weight: 4.4 t\n"]
)
def test_a_total_that_does_not_add_up_stops_its_trips(tmp_path, total):
    assert not read(tmp_path, table(below=total)).trips
    assert kg(answered(tmp_path, table(below=total))["question_totals = false"]) == PER_BOX


def test_a_wrong_subtotal_stops_only_its_own_trip(tmp_path):
    rows = table().splitlines(keepends=True)
    text = "".join([*rows[:4], "A total;;;19;;;;3700\n", rows[4], "B total;;;3;;;;150\n"])
    batch = read(tmp_path, text)
    assert ([trip.name for trip in batch.trips], batch.refused[0].trip) == (["A"], "B")


def test_a_bad_row_does_not_silence_the_total(tmp_path):
    text = table({"Weight (kg)": "300;250;100;?"}, below="Total;;;21;;;;700\n")
    assert "one box, or of the whole line" in complaint(tmp_path, text)


@pytest.mark.parametrize(
    "column",
    [
        {"Line weight (t)": "1,8;1;0,9;0,1"},
        {"Kokku kg": "1800;1000;901;100"},
        {"Total weight (kg)": "3700;3700;3700;100"},
        {"Stop weight": "2800;;900;100"},
        {"Weight lbs equivalent": "661;551;220;110"},
    ],
)
def test_a_second_weight_that_agrees(tmp_path, column):
    assert kg(sound(tmp_path, table(column))) == PER_BOX


@pytest.mark.parametrize("header", ["Gesamtgewicht", "Kokku kg", "Kokku"])
def test_a_second_weight_that_does_not(tmp_path, header):
    text = table({header: "1800;1500;900;100"})
    assert [trip.name for trip in read(tmp_path, text).trips] == ["B"]
    assert list(map(kg, answered(tmp_path, text).values()))[:2] == [PER_BOX, 4300]


def test_a_total_under_the_second_weight_is_checked_too(tmp_path):
    text = table({"Total kg": "1800;1000;900;100"}, below="Sum;;;;;;;;4500\n")
    assert "its rows come to 3,800 kg" in complaint(tmp_path, text)


def test_a_weight_of_one_box_shows_the_other_to_be_the_lines(tmp_path):
    assert kg(sound(tmp_path, table({"Ühik kg": "50;62,5;11,1;25"}))) == PER_LINE


def test_a_weight_that_follows_the_quantity(tmp_path):
    same = dict.fromkeys(("Article", "L (cm)", "W (cm)", "H (cm)"), "90;90;90;90")
    batches = answered(tmp_path, table(same | {"Weight (kg)": "600;400;900;200"}))
    assert list(map(kg, batches.values())) == [13700, 2100]


@pytest.mark.parametrize(("net", "gross"), [("Netto kg", "Brutto kg"), ("N.W", "G.W")])
def test_gross_comes_before_net_and_is_asked_about(tmp_path, net, gross):
    text = table({f"{net}<Weight (kg)": "280;230;90;45", gross: "300;250;100;50"})
    assert list(map(kg, answered(tmp_path, text).values())) == [PER_BOX, PER_LINE]


@pytest.mark.parametrize("header", ["Paletten", "Skids", "Qty shipped", "Alused"])
def test_a_second_count(tmp_path, header):
    assert list(map(boxes, answered(tmp_path, table({header: "2;2;3;1"})).values())) == [8, 21]


@pytest.mark.parametrize(
    "column", [{"Pallets": "6;4;9;2"}, {"Cartons": "60;48;90;8"}, {"Pallets": "19;19;19;2"}]
)
def test_a_second_count_that_agrees(tmp_path, column):
    assert boxes(sound(tmp_path, table(column))) == 21


def test_pieces_beside_a_pack_size(tmp_path):
    assert list(answered(tmp_path, table({"Pcs/ctn": "3;2;3;2"}))) == ['quantity = "Qty"']


@pytest.mark.parametrize(
    "column", [{"Eenheid": "stuks;m²;zak;pal"}, {"Ühik": "PAL;LFM;ST;ST"}, {"ME": "ST;KG;ST;ST"}]
)
def test_a_quantity_that_is_a_measure(tmp_path, column):
    assert "row 3, column" in complaint(tmp_path, table(column))
    assert list(map(boxes, answered(tmp_path, table(column)).values())) == [21]


@pytest.mark.parametrize(
    "column",
    [
        {"Auftragsart": "Zustellung;Abholung;Zustellung;Zustellung"},
        {"Tehtävä": "toimitus;nouto;toimitus;toimitus"},
        {"D/C": "D;C;D;D"},
        {"Collection": "no;yes;no;no"},
        {"Job": ";uplift;;"},
        {"Liik": "Delivery;Pick-up at site;Delivery;Delivery"},
    ],
)
def test_a_collection(tmp_path, column):
    assert "row 3, column" in complaint(tmp_path, table(column))
    assert [trip.name for trip in read(tmp_path, table(column)).trips] == ["B"]
    assert list(map(boxes, answered(tmp_path, table(column)).values())) == [21]


@pytest.mark.parametrize(
    "column",
    [
        {"Leverdatum": "5-3-2031;5-3-2031;6-3-2031;6-3-2031"},
        {"Day": "Mon;Mon;Tue;Tue"},
        {"Kuupäev": "05.03.31;06.03.31;06.03.31;06.03.31"},
    ],
)
def test_two_days_in_one_trip(tmp_path, column):
    assert [len(one.trips) for one in answered(tmp_path, table(column)).values()] == [3, 2]


def test_two_days_in_two_files(tmp_path):
    for name, day, goods in (("a", "2031-03-05", "w;x;y;z"), ("b", "2031-03-06", "p;q;r;s")):
        (tmp_path / f"{name}.csv").write_text(table({"Date": f"{day};;;", "Article": goods}))
    assert [one.trip for one in read_batch([str(tmp_path)], Settings()).refused] == ["A"]
    assert len(read_batch([str(tmp_path)], Settings(columns={"date": "Date"})).trips) == 3


def with_formula(cell, recalculate):
    with zipfile.ZipFile(io.BytesIO(xlsx({"Day": with_cell(1, "quantity", 777)}))) as book:
        members = {name: book.read(name).decode() for name in book.namelist()}
    sheet, plain = "xl/worksheets/sheet1.xml", '<c r="G2" t="n"><v>777</v></c>'
    assert plain in members[sheet]
    members[sheet] = members[sheet].replace(plain, cell)
    members["xl/workbook.xml"] = members["xl/workbook.xml"].replace(
        'fullCalcOnLoad="1"', f'fullCalcOnLoad="{recalculate}"'
    )
    return zipped(members)


@pytest.mark.parametrize(
    ("cell", "recalculate"),
    [
        ('<c s="0" r="G2"><f>A1</f></c>', 0),
        ("<c r='G2' t='str'>\n <f>A1</f>\n</c>", 0),
        ('<c r="G2"><f t="shared" si="0"/><v/></c>', 0),
        ('<c r="G2" cm="1"><f t="array" ref="G2">A1&gt;2</f><v> </v></c>', 0),
        ('<c r="G2"><f>A1</f><v>0</v></c>', "true"),
    ],
)
def test_a_formula_that_was_never_worked_out(tmp_path, cell, recalculate):
    said = complaint(tmp_path, with_formula(cell, recalculate))
    assert "row 2, column 'quantity'" in said
    assert "open the workbook and save it" in said


@pytest.mark.parametrize(
    ("cell", "recalculate", "count"),
    [
        ('<c r="G2"><f>A1</f><v>0</v></c>', 0, 6),
        ('<c r="G2"><f>A1</f><v>5</v></c>', 1, 11),
        ('<c r="G2" t="str"><f>""</f><v></v></c>', 0, 7),
    ],
)
def test_a_formula_with_its_result(tmp_path, cell, recalculate, count):
    assert boxes(sound(tmp_path, with_formula(cell, recalculate))) == count


def test_an_ods_formula_without_its_result(tmp_path):
    with zipfile.ZipFile(io.BytesIO(ods({"Day": with_cell(1, "quantity", 777)}))) as book:
        members = {name: book.read(name).decode() for name in book.namelist()}
    stored = 'office:value-type="float" office:value="777"><text:p>777</text:p></table:table-cell>'
    members["content.xml"] = members["content.xml"].replace(stored, 'table:formula="of:=1+1"/>')
    assert "open the workbook" in complaint(tmp_path, zipped(members))
