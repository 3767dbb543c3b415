"""What a release wrote and took still works. record.py made the folders beside this file.

Only the command and `islands.__all__` are used, so that no change to the code's shape touches these
tests. They hold stored plans and penalties fixed, and ask of a new search only that it is valid.
"""

import csv
import json
import runpy
import shutil
import tomllib
from collections.abc import Mapping
from pathlib import Path

import pyarrow.parquet as pq
import pytest

import islands

RELEASE = Path(__file__).with_name("0.1.0")
RUNS = json.loads((RELEASE / "runs.json").read_text())
COMMANDS = json.loads((RELEASE / "commands.json").read_text())
TABLES = ("placements", "summary", "left_behind", "input")
NO_ADDRESS = "http://"
"""Refused before anything is contacted."""

every_run = pytest.mark.parametrize("run", RUNS)


@pytest.fixture(autouse=True)
def copy_of_the_release(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(RELEASE, tmp_path / "release"))


def rows(folder, table):
    with Path(folder, f"{table}.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def planned(folder):
    return {row["trip"]: row for row in rows(folder, "summary") if row["status"] != "refused"}


def finished(run):
    return {trip for trip, row in planned(RELEASE / run).items() if not row["note"]}


def holds(now, then):
    """Whether all that was there still is. Keys and columns may have been added."""
    if isinstance(then, Mapping):
        return all(key in now and holds(now[key], value) for key, value in then.items())
    return now == then


def assert_rows_kept(folder, run, trips=None):
    for table in TABLES:
        now, then = (
            [row for row in rows(one, table) if trips is None or row["trip"] in trips]
            for one in (folder, RELEASE / run)
        )
        assert len(now) == len(then), table
        for new, old in zip(now, then, strict=True):
            assert {column: new.get(column) for column in old} == old, table


def assert_columns_kept(folder, run):
    """With their types, and in their order. A table without rows has no carried column."""
    for table in (*TABLES, "history"):
        now, then = (
            pq.read_table(Path(one, f"{table}.parquet")) for one in (folder, RELEASE / run)
        )
        wanted = [column for column in then.schema if len(now) or column.name != "Order"]
        assert [column for column in now.schema if column in wanted] == wanted, table


def exit_status(run):
    return 0 if {row["status"] for row in rows(RELEASE / run, "summary")} == {"complete"} else 3


@every_run
def test_check_gives_the_stored_penalties(command, run):
    status, said = command(f"check {run}")
    assert status == 0, said
    lines = [line.replace(",", "").split() for line in said.splitlines()]
    shown = {line[0]: line[1:] for line in lines if line}
    for trip, row in planned(run).items():
        standing, placed, left, penalty = shown[trip]
        assert (standing, int(placed) + int(left), left) == (
            "valid",
            int(row["boxes"]),
            row["left"],
        )
        assert float(penalty) == pytest.approx(float(row["penalty"]), abs=0.51)
    for row in rows(run, "summary"):
        assert row["status"] != "refused" or f"{row['trip']}: refused: {row['note']}" in said


@every_run
def test_report_draws_every_trip(command, run):
    status, said = command(f"report {run}")
    assert status == 0, said
    morning = Path(run, "index.html").read_text("utf-8")
    assert all(row["trip"] in morning for row in rows(run, "summary"))
    assert len(list(Path(run).rglob("*.html"))) > len(planned(run))
    assert_rows_kept(run, run)


@every_run
def test_status_tells_how_far_it_came(command, run):
    stored = json.loads(Path(run, "status.json").read_text())
    status, said = command(f"status {run}")
    assert status == 0
    assert said.startswith(f"{stored['state']}: {stored['done']} of {stored['trips']} trips done")


@every_run
def test_fetch_makes_the_same_tables_from_the_state_alone(command, run):
    for table in (*Path(run).glob("*.csv"), *Path(run).glob("*.parquet")):
        table.unlink()
    status, said = command(f"fetch {run} --to copy --no-report")
    assert status == exit_status(run), said
    assert_rows_kept("copy", run)
    assert_columns_kept("copy", run)
    history = pq.read_table(RELEASE / run / "history.parquet")
    assert pq.read_table("copy/history.parquet", columns=history.column_names) == history
    for name in ("run.json", "status.json"):
        now, then = (json.loads(Path(folder, name).read_text()) for folder in ("copy", run))
        assert holds(now, then), name


@every_run
def test_the_same_command_keeps_finished_trips_and_plans_the_rest(command, run):
    status, said = command(f"solve {RUNS[run]} --out {run} --in-process --no-report")
    assert status == (3 if run == "finished" else 0), said
    assert f"Keeping {len(finished(run))} finished trip" in said and "by hand" not in said
    assert_rows_kept(run, run, finished(run))
    assert_columns_kept(run, run)
    assert planned(run).keys() == {row["trip"] for row in rows(run, "input")}
    assert not any(row["note"] for row in planned(run).values())
    assert command(f"check {run}")[0] == 0
    for name in ("run.json", "status.json"):
        now, then = (json.loads((one / run / name).read_text()) for one in (Path(), RELEASE))
        assert (now["state"], then.keys() - now.keys()) == ("finished", set())


def test_a_run_keeps_its_model_however_often_it_is_resumed_but_another_day_does_not(command):
    resume = f"solve {RUNS['interrupted']} --out interrupted --in-process --no-report"
    for _ in range(2):
        assert "keeps the penalty" in command(resume)[1]
        assert {row["floor_length"] for row in planned("interrupted").values()} == {"0"}
    command("generate --trips 1 --out other.csv")
    said = command("solve other.csv --out interrupted --fit-only --in-process --no-report")[1]
    assert "keeps the penalty" not in said
    assert float(planned("interrupted")["T001"]["floor_length"]) > 0


@every_run
def test_a_new_run_starts_from_its_plans_and_settings(command, run):
    orders = RUNS[run].split()[0]
    status, said = command(
        f"solve {orders} --start-from {run} --out new --evaluations 2000 --in-process --no-report"
    )
    assert status in (0, 3), said
    assert command("check new")[0] == 0
    for trip, then in planned(run).items():
        now = planned("new")[trip]
        assert (int(now["left"]), float(now["penalty"])) <= (
            int(then["left"]),
            float(then["penalty"]) + 1e-5,
        )
    now, then = (
        [
            (row["box"], row["x_mm"], row["y_mm"])
            for row in rows(one, "placements")
            if int(row["pinned"])
        ]
        for one in ("new", run)
    )
    assert now == then


def test_its_tables_are_order_lists_whatever_the_depot_calls_its_columns(command):
    depot = islands.read_settings("depot.toml")
    orders = Path("orders.csv").read_bytes().splitlines(keepends=True)
    Path("sound.csv").write_bytes(b"".join(row for row in orders if b"REFUSED" not in row))
    trips = islands.read_trips("sound.csv", depot)
    for table in ("input.csv", "input.parquet"):
        assert islands.read_trips(f"finished/{table}", depot) == trips
    status, said = command("check finished/input.csv finished/placements.csv --config depot.toml")
    assert status == 0, said
    assert "5 plans checked: 5 valid" in said
    with pytest.raises(islands.InputError, match=r"^trip REFUSED: [^\n]*'-210 cm'$"):
        islands.read_trips("finished/left_behind.csv", depot)


def test_every_key_of_the_settings_is_taken():
    tables = tomllib.loads(Path("depot.toml").read_text())
    settings = islands.read_settings("depot.toml")
    assert settings == islands.Settings(**tables)
    # The keys that tune one way of searching are taken, but may lose their effect with it.
    lasting = ("preset", "seed", "evaluations", "islands", "fit_only")
    tables["search"] = {key: tables["search"][key] for key in lasting}
    assert holds(json.loads(settings.model_dump_json()), tables)


def test_a_program_prints_what_it_printed(capsys):
    runpy.run_path("program.py")
    assert capsys.readouterr().out == Path("program.txt").read_text()


def calls(parameters):
    """The shortest call, and that call with each value of each further option or argument."""

    def spellings(parameter):
        values = [NO_ADDRESS] if "--address" in parameter["names"] else parameter["values"]
        return [
            f"{name} {value}" for name in parameter["names"] or [""] for value in values or [""]
        ]

    shortest = " ".join(spellings(one)[0] for one in parameters if one["required"])
    further = [one for one in parameters if one["many"] or not one["required"]]
    return [shortest, *(f"{shortest} {more}" for one in further for more in spellings(one))]


@pytest.mark.parametrize("name", [name for name in COMMANDS if name])
def test_every_argument_and_flag_is_taken(command, name):
    """The files are missing, so a call that is understood ends at once with a word about that."""
    for call in calls(COMMANDS[name]):
        status, said = command(f"{name} {call}")
        assert status == 0 or (status == 2 and said.startswith("islands: ")), f"{call}: {said}"
    assert not command(f"{name} {call} --no-such-flag")[1].startswith("islands: ")


def test_the_flags_before_a_command_are_taken(command):
    for call in calls(COMMANDS[""])[1:]:
        assert command(call)[0] == 0
