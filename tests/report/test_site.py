"""The files that `pages` gives."""

import posixpath
import re
from dataclasses import replace
from urllib.parse import unquote

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from islands.model.result import Progress
from islands.model.trip import Batch
from islands.report import pages, site
from islands.report.charts import penalty_chart, rate_chart
from tests.report.loads import SETTINGS, awkward, bridged, day, result


def drawn(batch, results, plans=None):
    return {name: content.decode() for name, content in pages(batch, SETTINGS, results, plans)}


@pytest.fixture(scope="module")
def files():
    return drawn(*day())


def test_every_link_leads_to_a_file_in_the_folder(files):
    links = {
        posixpath.normpath(posixpath.join(posixpath.dirname(name), unquote(target)))
        for name, text in files.items()
        for target in re.findall(r'(?:href|src)="(?!data:|#)([^"#]+)', text)
    }
    assert links == set(files)


def test_the_same_run_gives_the_same_pages(files):
    assert drawn(*day()) == files


def test_a_broken_plan_says_so_wherever_it_is_shown(files):
    for folder in ("sheets", "trips"):
        assert "DO NOT LOAD" in files[f"{folder}/BROKEN.html"]
        assert "Stacks 2 and 4 overlap" in files[f"{folder}/BROKEN.html"]
        assert "DO NOT LOAD" not in files[f"{folder}/AWKWARD.html"]


def test_what_stays_behind_has_its_reason(files):
    assert re.search(r"2 ×</b> spare.*no room found", files["sheets/ROUTE.html"])


def test_small_stacks_are_enlarged_until_each_has_its_number(files):
    numbers = re.findall(r'class="number"[^>]*>(\d+)<', files["sheets/CARTONS.html"])
    assert set(map(int, numbers)) == set(range(1, 301))
    assert "enlarged" not in files["sheets/ROUTE.html"]


def test_the_charts_mark_resets_restarts_and_migrations(files):
    marks = ("series i1 fitting", "series i1", "reset i1", "restart i1", "migration")
    assert [files["trips/AWKWARD.html"].count(f'class="{mark}"') for mark in marks] == [2] * 5


def test_a_line_is_dashed_only_until_all_that_can_fit_does():
    steps = [(9, 0), (3, 500), (1, 700), (1, 600)]
    chart = penalty_chart(
        [Progress(0, 100 * n, *step, 0.2, 0, 0, 0) for n, step in enumerate(steps)]
    )
    lines = re.findall(r'class="series i0 ?(\w*)" d="M([^"]*)"', chart)
    assert [(style, len(points.split())) for style, points in lines] == [("fitting", 2), ("", 2)]


def test_an_edited_plan_is_not_shown_with_the_search_of_another():
    trip, plan = awkward()
    batch, results = Batch(trips=(trip,)), {trip.name: result(trip, plan)}
    same = drawn(batch, results, {trip.name: plan[::-1]})
    edited = drawn(batch, results, {trip.name: plan[:-1]})
    assert "How the search went" in same["trips/AWKWARD.html"]
    assert "How the search went" not in edited["trips/AWKWARD.html"]
    assert "not in the plan" in edited["sheets/AWKWARD.html"]


def test_a_large_batch_is_printed_in_parts(monkeypatch):
    monkeypatch.setattr(site, "SHEETS_PER_PRINT", 2)
    trip, plan = awkward()
    trips = tuple(replace(trip, name=name) for name in "ABC")
    files = drawn(Batch(trips=trips), {}, dict.fromkeys("ABC", plan))
    assert [files[name].count("<article") for name in ("sheets.html", "sheets-2.html")] == [2, 1]
    assert "Print sheets 3 to 3" in files["index.html"]


def test_a_batch_without_plans_still_has_a_morning_page():
    files = drawn(Batch(trips=(awkward()[0],)), {})
    assert "No plan" in files["index.html"]
    assert "Print" not in files["index.html"]


positions = st.integers(-3000, 15000) | st.sampled_from([0, 1000])


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.lists(st.tuples(st.sampled_from("12X"), positions, positions, positions), max_size=7))
def test_any_plan_at_all_can_be_drawn(places):
    trip, plan = bridged()
    wild = tuple(
        replace(one, stack=stack, x_mm=x, y_mm=y, z_mm=z)
        for one, (stack, x, y, z) in zip(plan * 2, places, strict=False)
    )
    files = drawn(Batch(trips=(trip,)), {}, {trip.name: wild})
    verdict = result(trip, wild)
    assert f"Penalty {round(verdict.penalty):,}<" in files["trips/BRIDGED.html"]


@settings(max_examples=100, deadline=None, derandomize=True)
@given(
    st.lists(
        st.tuples(
            st.integers(0, 10**15),
            st.floats(0, 1e15) | st.just(float("inf")),
            st.floats(0, 1.5, allow_subnormal=False),
        ),
        min_size=1,
        max_size=4,
    )
)
def test_any_history_stays_inside_its_chart(rows):
    history = [Progress(0, spent, 0, penalty, rate, 0, 0, 0) for spent, penalty, rate in rows]
    for chart in (penalty_chart(history), rate_chart(history)):
        width, height = map(int, re.search(r'viewBox="0 0 (\d+) (\d+)', chart).groups())
        points = re.findall(r"[M ](-?\d+),(-?\d+)", chart)
        assert points
        assert all(0 <= int(x) <= width and 0 <= int(y) <= height for x, y in points)
