"""Writing settings."""

import pytest

from islands import Settings
from islands.files.settings import parse_settings
from islands.files.settings_text import as_toml, with_changes
from tests.files.test_settings import EVERY_KEY


def changed(text):
    old = parse_settings(text, "")
    penalties = old.penalties.model_copy(update={"blocked": 0.00001, "middle": 75.0})
    money = old.money.model_copy(update={"currency": "£"})
    return old.model_copy(update={"penalties": penalties, "money": money})


@pytest.mark.parametrize(
    "text",
    [
        "",
        "# ours\n[rules]\nleave = 'box'",
        '[penalties] # ours\n# blocked = 50\n  "blocked"=9#high\n\n[money]\ncurrency = "U S"\n',
        '[penalties]\n[columns] stop = "Call"\ntwist = 1\n# [search]\n',
        EVERY_KEY,
    ],
)
def test_values_change_and_comments_stay(text):
    new = with_changes(text, changed(text))
    assert parse_settings(new, "") == changed(text)
    assert all(line.partition("#")[2] in new for line in text.split("\n"))


def test_an_inline_table_is_not_changed():
    text = "penalties = {blocked = 3}\n"
    assert with_changes(text, changed(text)) is None


@pytest.mark.parametrize(
    "text",
    ["", EVERY_KEY, '[search]\npreset = "hard"\nislands = 4\n[groups."a b"]\n[sheet]\ncolumns=[]'],
)
def test_whole_settings_are_read_back(text):
    settings = parse_settings(text, "")
    assert parse_settings(as_toml(settings), "") == settings
    assert (settings == Settings()) == (not text)
