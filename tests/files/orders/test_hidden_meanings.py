"""What a list says without a column for it: in proportions, in free text and in its headings."""

import pytest

from tests.files.orders.lists import answered, boxes, complaint, kg, read, sound, table, values

ALIKE = {"L (cm)": "120;120;120;120", "W (cm)": "80;80;80;80", "H (cm)": "90;90;90;90"}
SHOPS = {"Customer": "Ash;Ash;Elm;Oak"}


def told(batch):
    return " ".join(batch.assumed)


@pytest.mark.parametrize("without", ["", "Article"])
def test_a_weight_that_roughly_follows_the_quantity_is_asked_about(tmp_path, without):
    text = table(ALIKE | {"Weight (kg)": "1750;1290;2600;640"}, without)
    assert kg(answered(tmp_path, text)['line_weight = "Weight (kg)"']) == 6280


@pytest.mark.parametrize("weights", ["300;250;100;50", "310;290;300;305", "300;280;350;240"])
def test_a_weight_that_does_not_is_of_a_box(tmp_path, weights):
    batch = sound(tmp_path, table(ALIKE | {"Weight (kg)": weights}))
    assert values(batch, "weight_kg") == list(map(float, weights.split(";")))


def test_two_articles_in_proportion_are_chance(tmp_path):
    assert (
        kg(sound(tmp_path, table({"H (cm)": "90;90;50;40", "Weight (kg)": "300;200;9;5"}))) == 2691
    )


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Article", "3 x flour;sugar x 2;yeast;5 x salt"),
        ("Verpackung", "3 Europaletten;2 Gitterboxen;1 Palette;5 Kartons"),
        ("Csomag", "3 raklap;2 raklap;1 doboz;5 doboz"),
    ],
)
def test_a_count_in_text_is_asked_about(tmp_path, header, cells):
    answers = answered(tmp_path, table({header: cells}, "Qty,Drop"))
    assert boxes(answers.pop(f'count_in_text = "{header}"')) == 11
    assert list(map(boxes, answers.values())) == [4]


@pytest.mark.parametrize(("cells", "stops"), [("8:00;9:30", [1, 2]), ("9:30;8:00", [2, 1])])
def test_times_are_stops_where_there_are_no_clients(tmp_path, cells, stops):
    text = table({"Slot": f"{cells};11:00;7:00"}, "Drop")
    batch = answered(tmp_path, text)['arrival = "Slot"']
    by_name = dict(zip(values(batch, "name"), values(batch, "stop"), strict=True))
    assert [by_name["flour"], by_name["sugar"]] == stops


def test_times_that_lead_their_rows_are_no_trips(tmp_path):
    text = table({"ETA<Tour": "7:00;7:00;8:00;9:15"} | SHOPS, "Drop")
    assert values(sound(tmp_path, text), "stop") == [1, 1, 2, 3]


def test_counts_are_no_trips(tmp_path):
    text = table({"Shipment<Tour": "3 skids;2 skids;1 skid;5 skids"}, "Qty")
    batch = answered(tmp_path, text)['count_in_text = "Shipment"']
    assert (len(batch.trips), boxes(batch)) == (1, 11)


def test_numbers_in_names_are_no_counts(tmp_path):
    names = {"Article": "2 x 6 joist;5 drawer chest;4x4 tyre;3 XL coat"}
    assert boxes(sound(tmp_path, table(names, "Qty"))) == 4
    assert boxes(sound(tmp_path, table({"Article": "a, 9 cartons;b, 8 cartons;c;d"}, "Qty"))) == 4
    assert boxes(sound(tmp_path, table({"Article": "3 x a;2 x b;2 x c;2 x d"}))) == 21
    assert "count in row 3" in told(sound(tmp_path, table({"Article": "a;2 x b;c;d"}, "Qty")))


@pytest.mark.parametrize(
    ("key", "header", "cells", "stops"),
    [
        ("stop", "Ordine", "2;2;3;1", {"Oak": 1, "Ash": 2, "Elm": 3}),
        ("loading_order", "Laadvolgorde", "1;2;3;4", {"Oak": 1, "Elm": 2, "Ash": 3}),
        ("arrival", "Ankunft", "1:15 pm;;9:40 am;12:05 pm", {"Elm": 1, "Oak": 2, "Ash": 3}),
        ("arrival", "Aika", "10:00-12:00;;13:00;07:00-09:00", {"Oak": 1, "Ash": 2, "Elm": 3}),
    ],
)
def test_another_order_of_clients_is_asked_about(tmp_path, key, header, cells, stops):
    batch = answered(tmp_path, table(SHOPS | {header: cells}, "Drop,Tour"))[f'{key} = "{header}"']
    assert dict(zip(values(batch, "client"), values(batch, "stop"), strict=True)) == stops


@pytest.mark.parametrize(
    "more",
    [
        {"Order": "7731;7731;7702;7750"},
        {"Loading order": "3;3;2;1"},
        {"ETA": "07:30;07:30;09:00;13:10"},
        {"Time window": "09:00-17:00;09:00-17:00;08:00-12:00;08:00-16:00"},
        {"Picked at": "05:30;05:31;04:10;03:00"},
        {"Dock": "3;3;1;2"},
        {"Driver": "Kim;Kim;Kim;Kim"},
    ],
)
def test_columns_that_leave_the_order_alone(tmp_path, more):
    assert values(sound(tmp_path, table(SHOPS | more, "Drop,Tour")), "stop") == [1, 1, 2, 3]


@pytest.mark.parametrize(
    ("header", "cells"), [("Chauffeur", "Ans;Ans;Ans;Wim"), ("Auto", "12-BXK-4;" * 3 + "77-BRT-1")]
)
def test_two_trucks_are_not_merged(tmp_path, header, cells):
    text = table(SHOPS | {header: cells}, "Drop,Tour")
    assert len(answered(tmp_path, text)[f'trip = "{header}"'].trips) == 2


@pytest.mark.parametrize("header", ["Article", "Opmerking", "Extra"])
@pytest.mark.parametrize(
    "text", ["vases (niet stapelen)", "Glas, nicht stapelbar", "verre à ne pas gerber"]
)
def test_a_restriction_in_free_text_is_told_with_its_row(tmp_path, header, text):
    said = told(sound(tmp_path, table({header: f"kein Stapler;not stable;{text};c"})))
    assert f"{header!r} says {text!r} in row 4," in said
    assert "anything may be stacked" not in said


def test_a_restriction_that_is_met_is_not_told(tmp_path):
    text = table({"Notes": "never stack;;;", "Stackable": "✘;✔;✔;✔"})
    assert values(batch := sound(tmp_path, text), "group") == ["top-only", *["general"] * 3]
    assert "free text" not in told(batch)


def test_clauses_under_handling_are_obeyed(tmp_path):
    text = table({"Handling": "this way up / no stacking;fine;fragile, keep cool;"})
    assert values(sound(tmp_path, text), "group") == ["top-only", "general", "fragile", "general"]


def test_headings_and_footers_are_no_clients(tmp_path):
    head, line = "Klant;Artikel;L cm;B cm;H cm;kg\n", ";kaas;120;80;90;200\n"
    assert "its client, or a remark?" in complaint(tmp_path, f"{head}Ash{line}Vers;;;;;\n{line}")
    batch = sound(tmp_path, f"{head}Ochtend;;;;;\nAsh{line}Elm{line}Paraaf;;;;;\n")
    assert values(batch, "stop") == [1, 2]
    assert "file: Ash and Elm." in told(batch)
    batch = sound(tmp_path, f"{head}Ash;;;;;\n{line}Elm;;;;;\n{line}")
    assert values(batch, "client") == ["Ash", "Elm"]


@pytest.mark.parametrize("more", [{"Statut": "prêt;Annulée;;prêt"}, {"Storniert": "N;J;N;N"}])
def test_a_cancelled_line_is_skipped(tmp_path, more):
    assert boxes(batch := sound(tmp_path, table(more))) == 17
    assert "Skipped row 3: cancelled" in told(batch)


@pytest.mark.parametrize("more", [{"Status": ";On hold;;"}, {"Invoice": ";void;;"}])
def test_a_line_that_may_not_go_refuses_its_trip(tmp_path, more):
    assert [one.trip for one in read(tmp_path, table(more)).refused] == ["A"]
    assert list(map(boxes, answered(tmp_path, table(more)).values())) == [21]
    assert boxes(sound(tmp_path, table(more | {"Qty": "6;0;9;2"}))) == 17


def test_feet_and_inches_in_two_columns(tmp_path):
    head = "Len (ft);Len (in);W in;H in;Weight lb\n"
    batch = sound(tmp_path, head + "5;3 1/2;40;40;90\n4;;40;40;90\n;30;40;40;90\n")
    assert values(batch, "length_mm") == [1613, 1220, 762]
    assert "could each be the length" in complaint(tmp_path, head + "5.5;66;40;40;90\n")


def test_a_count_for_each_pallet_type(tmp_path):
    counts = {"Europaletten": "3;;0;1", "Gitterboxen": ";2;5;"}
    assert boxes(sound(tmp_path, table(counts, "Qty"))) == 11
    assert "a row of its own" in complaint(tmp_path, table(counts | {"EP": "1;;;"}, "Qty"))
    assert "each count a type" in complaint(tmp_path, table(counts, "Qty,L (cm),W (cm)"))


def test_a_header_over_each_and_total(tmp_path):
    head = "Rit;Aantal;Maten (cm);;;Gewicht (kg);\n;;L;B;H;totaal;per stuk\n"
    text = head + "A;3;120;80;90;600;200\n"
    assert kg(sound(tmp_path, text)) == 600


def test_a_top_load_and_a_foreign_client_beside_stops(tmp_path):
    batch = sound(tmp_path, table({"Top load lbs": "0;;;", "Asiakas": "Ash;Ash;Elm;Oak"}))
    assert values(batch, "max_load_kg")[:2] == [0, None]
    assert values(batch, "client") == ["Ash", "Ash", "Elm", "Oak"]


def test_an_unknown_trailer_may_be_added(tmp_path):
    assert 'under [trailers."18t"]' in complaint(tmp_path, table({"Trailer": "18t;;;"}))
