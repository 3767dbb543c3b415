"""A later `solve` keeps what a planner has loaded and locked, or says that it has not."""

import re
from pathlib import Path

import pytest

from tests.editor.days import SOLVE, Tab, place_of
from tests.editor.test_revisions import EDITED, edited, revisions, rewrite
from tests.support import checked_run, plans_of, table

DOORS = 7000, 0, 0


@pytest.fixture
def loading(run):
    """The sand is on the truck, and the doors are locked."""
    tab = edited(run).shift("3", 7000, 0).move("locked", stack="3", on=True)
    tab.move("pinned", stack="2", on=True).save()
    return run


def cancel(name):
    lines = Path("orders.csv").read_text().splitlines(keepends=True)
    Path("orders.csv").write_text("".join(line for line in lines if name not in line))


def fixed(run):
    rows = table(run, "placements")
    return [[row["box"] for row in rows if row[flag] == "1"] for flag in ("pinned", "locked")]


def tiles(run):
    page = (run / "index.html").read_text()
    titles = "Ready to load in full", "Need attention"
    return [int(re.search(rf"<dt>{title}</dt><dd>(\d+)", page)[1]) for title in titles]


@pytest.mark.parametrize("more", ["", "--extra-trips", "--start-from run"])
def test_loaded_and_locked_stacks_outlast_late_changes(loading, command, more):
    for name in ("tiles", "bricks"):
        cancel(name)
        status, said = command(f"{SOLVE} {more}")
        assert (status, place_of(loading, "sand"), place_of(loading, "doors")) == (0, EDITED, DOORS)
        assert fixed(loading) == [["sand"], ["doors"]]
        assert "NOT KEPT" not in said
        if name == "tiles":
            assert "kept its loaded and locked stacks" in said
            assert "Planned again from an edit" in (loading / "index.html").read_text()
            assert tiles(loading) == [2, 0]
    checked_run(loading)


def test_the_same_command_searches_nothing_again(loading, command):
    cancel("tiles")
    command(SOLVE)
    before = plans_of(loading)
    assert "Keeping 2 finished trips" in command(SOLVE)[1]
    assert plans_of(loading) == before
    Tab(loading).move("locked", on=True).save()
    assert "Keeping 2 finished trips" in command(SOLVE)[1]
    assert revisions(loading)["FLAT"] == "4"


def test_a_loaded_box_that_is_cancelled_is_told_and_the_rest_stays(loading, command):
    cancel("sand")
    texts = [command(line)[1] for line in (SOLVE, "status run", "check run", "report run")]
    for text in (*texts, (loading / "index.html").read_text(), *Tab(loading).opened["notes"]):
        assert "Boxes on the truck were NOT KEPT: its stack 1 (sand)." in text
        assert "`islands edit` on this folder" in text
    assert (fixed(loading), place_of(loading, "doors")) == ([[], ["doors"]], DOORS)
    assert tiles(loading) == [1, 1]
    assert (loading / "sheets.html").read_text().count("on the truck already") == 1
    Tab(loading).recall("revision-2").save()
    assert tiles(loading) == [2, 0]
    assert "on the truck already" not in (loading / "sheets.html").read_text()


def test_another_trailer_keeps_nothing_and_says_so(loading, command):
    rewrite("orders.csv", "standard", "bridge")
    said = command(SOLVE)[1]
    assert "NOT KEPT: its stack 1 (sand). Locked stacks were not kept: its stack 4 (doors)" in said
    assert (fixed(loading), tiles(loading)) == ([[], []], [1, 1])


def test_a_loaded_trip_keeps_its_trailer_where_any_would_do(loading, command):
    cancel("tiles")
    rewrite("orders.csv", "standard", "any")
    command(SOLVE)
    assert (place_of(loading, "sand"), fixed(loading)) == (EDITED, [["sand"], ["doors"]])


def test_stops_that_are_numbered_anew_are_still_that_trip(loading, command):
    orders = Path("orders.csv")
    header, *rows = (line.split(",") for line in orders.read_text().splitlines())
    at = [title.strip('"') for title in header].index("stop")
    later = ([*row[:at], str(int(row[at]) + 5), *row[at + 1 :]] for row in rows)
    orders.write_text("\n".join(map(",".join, (header, *later))))
    assert "Boxes on the truck were NOT KEPT" in command(SOLVE)[1]
    assert tiles(loading) == [1, 1]


def test_a_loaded_trip_that_is_gone_is_told(loading, command):
    cancel("FLAT")
    assert "does NOT KEEP its 1 box on the truck" in command(SOLVE)[1]


def test_an_older_revision_does_not_overrule_what_was_loaded_since(run, command):
    edited(run, 9000).save()
    first = Path("orders.csv").read_text()
    cancel("tiles")
    command(SOLVE)
    Tab(run).recall("revision-2").save()
    tab = edited(run)
    (sand,) = (one["name"] for one in tab.view["stacks"] if one["x_mm"] == 5000)
    tab.move("pinned", stack=sand, on=True).save()
    Path("orders.csv").write_text(first)
    command(SOLVE)
    assert (place_of(run, "sand"), fixed(run)[0]) == (EDITED, ["sand"])
