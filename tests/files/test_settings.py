import re
from importlib.resources import files

import pytest

from islands.errors import InputError
from islands.files.settings import read_settings
from islands.model.settings import Penalties, Rules, Settings

TEMPLATE = (files("islands.files.templates") / "depot.toml").read_text("utf-8")
EVERY_KEY = re.sub(r"(?m)^# (?=\[|\w+ = )", "", TEMPLATE)
VAN = "[trailers.van]\nlength_mm = 4000\nwidth_mm = 2000\nheight_mm = 2000\npayload_kg = 900\n"


def read(folder, content):
    path = folder / "depot.toml"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return read_settings(path)


def test_the_template_changes_nothing(tmp_path):
    assert read(tmp_path, TEMPLATE) == read_settings(None) == Settings()


def test_the_template_shows_every_default_and_its_examples_work(tmp_path):
    settings = read(tmp_path, EVERY_KEY)
    assert settings.rules.model_dump(exclude_unset=True) == Rules().model_dump()
    assert settings.penalties.model_dump(exclude_unset=True) == Penalties().model_dump()
    assert settings.trailers["curtainsider"].bridge.clearance_mm == 900
    assert Settings.model_validate_json(settings.model_dump_json()).columns == settings.columns


@pytest.mark.parametrize(
    "content",
    [
        VAN.encode("utf-8-sig"),
        VAN.encode("utf-16"),
        VAN.replace("\n", "\r\n"),
        VAN.replace("\n", "\r"),
        VAN.replace(" =", "\xa0="),
        f"# Größe\n{VAN}".encode("cp1252"),
        f"{VAN} # Склад".encode("cp1251"),
    ],
)
def test_as_saved(tmp_path, content):
    assert read(tmp_path, content) == read(tmp_path, VAN)


def test_another_preset_keeps_only_the_keys_that_were_set(tmp_path):
    settings = read(tmp_path, '[search]\npreset = "paper"\nislands = 3')
    assert settings.search.model_fields_set == {"preset", "islands"}
    expected = Settings().with_search(preset="hard", islands=3)
    assert settings.with_search(preset="hard") == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("[penalty]", "penalty: unknown key; did you mean 'penalties'?"),
        ("[rules]\nmin_suport = 1", "rules.min_suport: unknown key; did you mean 'min_support'?"),
        ("seed = 3", "seed: unknown key; it belongs under [search]"),
        (VAN + "[trailers.van.bridge]\nclearance = 1", "did you mean 'clearance_mm'?"),
        (VAN + "[trailers.van.axles]\nfront_max_kg = 1", "axles.rear_x_mm: missing; axles need"),
        (
            VAN + "bridge = {length_mm = 900, clearance_mm = 1950, thickness_mm = 99}",
            "trailers.van: the bridge's deck, at 2049 mm",
        ),
        ("[trailers.city]\npayload_kg = 1", "replaces the built-in 'city' as a whole"),
        (VAN.replace("900", "-1"), "payload_kg: expected greater than 0, but found -1"),
        (VAN.replace("900", "nan"), "payload_kg: expected a finite number"),
        (VAN.replace("900", "true"), "payload_kg: expected a number"),
        (VAN.replace("900", "24.000"), "line 5: payload_kg = 24.000 is not read as thousands"),
        ('[rules]\nleave = "all"', "rules.leave: expected 'client' or 'box', but found 'all'"),
        ("[rules]\nleave = box", "(at line 2, column 9): 'leave = box'"),
        ('[groups.a]\ncarries = ["b"]', "groups.a.carries names the unknown group 'b'"),
        ('[groups.a]\ncarries = "a"', "groups.a.carries: expected a list"),
        ("rules = 1", "rules: expected a table"),
        ('[columns]\nquantiy = "N"', "did you mean 'quantity'?"),
        ("[columns]\ntrip = 1", "columns.trip: expected a header in quotes"),
        ('[columns]\ntrip = "N"\nstop = "N"', "'N' is given for both trip and stop"),
        ('[reading]\nencoding = "rot13"', "reading.encoding: unknown encoding"),
        ('[reading]\nunits = "cm,m"', "reading.units: expected a unit of size"),
    ],
)
def test_flaws_are_named(tmp_path, content, message):
    with pytest.raises(InputError) as error:
        read(tmp_path, content)
    assert "depot.toml" in str(error.value)
    assert message in str(error.value)


def test_a_missing_file(tmp_path):
    with pytest.raises(InputError, match=r"none\.toml: no such file"):
        read_settings(tmp_path / "none.toml")


@pytest.mark.parametrize("name", ["7.5t", "box-3.5", "sprinter.long"])
def test_a_trailer_name_with_a_dot_gets_a_hint(tmp_path, name):
    with pytest.raises(InputError, match=re.escape(f'write [trailers."{name}"]')):
        read(tmp_path, VAN.replace("van", name))
    assert name in read(tmp_path, VAN.replace("van", f'"{name}"')).trailers


def test_answers_may_be_pasted_anywhere_and_add_to_what_is_there(tmp_path):
    answers = '  [columns] other = ["B"]  # if not\n[columns] stop = "A"\n[reading] decimal = ","\n'
    own = '[columns]\nother = ["A", "C"]\nstop = "Call"\n'
    for text in (
        answers + VAN + own,
        own + VAN + answers,
        own.replace("\nstop", f"\n{answers}stop"),
    ):
        settings = read(tmp_path, text)
        assert settings.columns == {"other": ("C", "B"), "stop": ("Call", "A")}
        assert settings.reading.decimal == ","
    with pytest.raises(InputError, match="line 6"):
        read(tmp_path, VAN + "[columns] stop = Call")
