"""Single loads, and the other ways in which exports give sizes and units."""

import pytest

from islands.errors import InputError
from tests.files.orders.lists import answered, boxes, complaint, kg, read, sound, table, values

BARE = {"L<L (cm)": "120;120;100;80", "W<W (cm)": "80;80;100;60", "H<H (cm)": "90;70;50;40"}


def test_sizes_and_weights_are_enough(tmp_path):
    batch = sound(tmp_path, table(without="Tour,Drop,Article", below="Total;;;;3800\n"))
    assert ([trip.name for trip in batch.trips], boxes(batch)) == (["monday"], 21)
    assert (values(batch, "stop"), values(batch, "name")[0]) == ([1] * 4, "1200x800x900")
    assert all(
        part in " ".join(batch.assumed) for part in ("one trip", "one stop", "row 6: totals")
    )


@pytest.mark.parametrize("header", ["Klant", "Cliente"])
def test_clients_are_stops_in_file_order(tmp_path, header):
    batch = sound(tmp_path, table({header: "Zed;Abe;ZED;Abe"}, "Drop"))
    assert values(batch, "stop") == [1, 2, 1, 1]
    assert "Zed, Abe" in " ".join(batch.assumed)


def test_a_blank_client_continues_only_by_habit(tmp_path):
    assert values(sound(tmp_path, table({"Klant": "Z;;A;"}, "Drop,Tour")), "stop") == [1, 1, 2, 2]
    assert "a client" in complaint(tmp_path, table({"Klant": "Z;Z;;A"}, "Drop,Tour"))


@pytest.mark.parametrize(
    ("column", "without"),
    [
        ({"Reis<Tour": "A;A;A;B"}, ""),
        ({"Kör": "north;north;north;south"}, "Tour"),
        ({"Truck no": "KX1;KX1;KX1;KX2"}, "Tour,Drop"),
        ({"Reis<Tour": "R1;R1;R1;R2"}, "Drop"),
    ],
)
def test_a_trip_column_under_an_unknown_header_is_not_passed_over(tmp_path, column, without):
    assert [len(one.trips) for one in answered(tmp_path, table(column, without)).values()] == [2, 1]


@pytest.mark.parametrize("header", ["Peatus", "Unloading sequence", "Stpo"])
def test_a_stop_column_under_an_unknown_header_is_not_passed_over(tmp_path, header):
    batches = answered(tmp_path, table({f"{header}<Drop": "1;1;2;1"}))
    assert [max(values(one, "stop")) for one in batches.values()] == [2, 1]


def test_destinations_may_be_the_stops(tmp_path):
    batches = answered(tmp_path, table({"Destination": "Ely;Diss;Ely;Ely"}, "Drop"))
    assert [max(values(one, "stop")) for one in batches.values()] == [2, 1]


def test_order_numbers_do_not_split_a_single_load(tmp_path):
    text = table({"Order no<Tour": "501;502;503;504", "Drop": "1;1;2;3", "ZIP": "1;1;2;3"})
    assert len(sound(tmp_path, text).trips) == 1


def test_a_trailer_for_trips_that_name_none_and_only_some_trips(tmp_path):
    text = table({"Trailer": ";;;city"})
    batch = sound(tmp_path, text, trailer="sprinter")
    assert [trip.trailer for trip in batch.trips] == ["sprinter", "city"]
    assert "example trailer ('city') is used for trip B" in batch.assumed[0]
    assert [trip.name for trip in sound(tmp_path, text, trips=["B"]).trips] == ["B"]
    for option, message in (({"trailer": "sprintr"}, "'sprinter'"), ({"trips": ["C"]}, "no trip")):
        with pytest.raises(InputError, match=message):
            read(tmp_path, text, **option)


@pytest.mark.parametrize(
    "above",
    ["Alle Maße in cm, Gewichte in kg\n", "Mõõtühik:;cm\nPayload 24 t\n", ";;;;cm;cm;cm;kg\n"],
)
def test_units_above_the_header(tmp_path, above):
    assert sound(tmp_path, table(BARE, above=above)) == sound(tmp_path, table())


@pytest.mark.parametrize("above", ["Deck 1360 cm\n", "Loaded in Hull\n", "In mm or cm\n"])
def test_a_title_that_states_no_unit(tmp_path, above):
    assert list(answered(tmp_path, table(BARE, above=above))) == ['units = "cm"']


def test_a_header_of_two_rows(tmp_path):
    header = "Tour;Drop;Article;Qty;Size (cm);;;Weight (kg)\n;;;;L;W;H;\n"
    assert sound(tmp_path, header + table().split("\n", 1)[1]) == sound(tmp_path, table())


def test_a_ruled_list_with_stars_for_totals(tmp_path):
    rows = [f"| {row.replace(';', ' | ')} |" for row in table().splitlines()]
    rule, stars = "-" * 60, ("|* A||||||||", "|**|||21||||3.800|")
    text = "\n".join(
        [rule, rows[0], f"|{rule}|", *rows[1:4], "|*|||19||||3.700|", rows[4], stars[1]]
    )
    assert kg(sound(tmp_path, f"{text}\n{rule}\n")) == 3800


@pytest.mark.parametrize(
    ("cell", "mm"),
    [
        ("6 ft 2 in", 1880),
        ("6'-2 1/4''", 1886),
        ("7\u2032", 2134),
        ("39⅜ in", 1001),
        ("5'11", 1804),
    ],
)
def test_feet_and_inches(tmp_path, cell, mm):
    assert (
        values(
            sound(tmp_path, table({"L (cm)": f"{cell};1;1;1".replace(";1", ";99")})), "length_mm"
        )[0]
        == mm
    )


@pytest.mark.parametrize("cell", ["6'14", "1/2", "3 5/4 in", "6' 20 cm"])
def test_what_is_no_feet_and_inches(tmp_path, cell):
    assert "expected a size" in complaint(tmp_path, table({"L (cm)": f"{cell};99;99;99"}))


def footprints(batch):
    return list(zip(values(batch, "length_mm"), values(batch, "width_mm"), strict=True))


def test_pallet_types(tmp_path):
    text = table({"Drager": "EPAL;blokpallet;Rolcontainer;Dolly"}, "L (cm),W (cm)")
    assert list(answered(tmp_path, text)) == ['"Dolly" = {length_mm = 1200, width_mm = 800}']
    own = "[pallets]\ndolly = {length_mm = 600, width_mm = 400}\n"
    own += '"roll cage" = {length_mm = 850, width_mm = 735}'
    assert footprints(sound(tmp_path, text, own)) == [
        (1200, 800),
        (1200, 1000),
        (850, 735),
        (600, 400),
    ]


def test_a_rows_own_sizes_come_before_its_pallet_type(tmp_path):
    text = table({"L (cm)": "130;;;90", "W (cm)": "85;;;70", "LHM": "EP;EP;mesh box;loose"})
    assert footprints(sound(tmp_path, text)) == [(1300, 850), (1200, 800), (1240, 835), (900, 700)]


def test_diameters(tmp_path):
    drums = sound(tmp_path, table({"Ø (mm)": "585;585;700;400"}, "L (cm),W (cm)"))
    assert footprints(drums)[0] == (585, 585)
    mixed = {"L (cm)": "600;;100;80", "W (cm)": ";;100;60", "H (cm)": ";70;50;40"}
    batch = sound(tmp_path, table(mixed | {"Durchmesser (m)": "0,3;0,6;0,1;"}))
    assert footprints(batch)[:3] == [(6000, 300), (600, 600), (1000, 1000)]
    assert values(batch, "height_mm")[:2] == [300, 700]


def test_sizes_in_one_cell_under_any_header(tmp_path):
    cells = {"Mõõdud (cm)": "120x80x90;120 x 80 x 70;Ø100 x 50;80*60*40"}
    batch = sound(tmp_path, table(cells, "L (cm),W (cm),H (cm)"))
    assert footprints(batch) == footprints(sound(tmp_path, table()))
    assert values(batch, "height_mm") == [900, 700, 500, 400]


def test_a_missing_column_and_a_tie_are_answered_by_their_lines(tmp_path):
    missing = answered(tmp_path, table({"Kaal (kg)<Weight (kg)": "300;250;100;50"}))
    assert list(map(kg, missing.values())) == [3800, 700]
    assert list(map(boxes, answered(tmp_path, table({"Aantal": "1;1;1;1"})).values())) == [21, 4]
