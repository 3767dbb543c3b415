"""What Windows does differently, imitated here. None of it has run on Windows itself."""

import errno
import os
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import pytest

from cluster.ray_backend.scratch import scratch_folder
from islands.files import storage
from islands.model.trip import Trip
from islands.synthetic import generate_day
from tests.support import checked_run, plans_of, write_orders

DAY = generate_day(2, seed=5)
QUICK = ("--in-process", "--evaluations", 2000)


@pytest.fixture
def held_open(monkeypatch):
    """By name, for how many more tries a file can be neither replaced nor removed."""
    tries = {}

    def refusing(change):
        def wrapper(*paths, **options):
            name = Path(paths[-1]).name
            if tries.get(name, 0) > 0:
                tries[name] -= 1
                raise PermissionError(errno.EACCES, "Access is denied")
            return change(*paths, **options)

        return wrapper

    monkeypatch.setattr(os, "replace", refusing(os.replace))
    monkeypatch.setattr(os, "unlink", refusing(os.unlink))
    monkeypatch.setattr(storage, "IN_USE_PAUSES", (0, 0, 0), raising=False)
    return tries


def test_a_file_that_is_open_for_a_moment_is_waited_for(held_open, tmp_path):
    held_open["run.json"] = 2
    storage.write_bytes(tmp_path / "run.json", b"new")
    assert (tmp_path / "run.json").read_bytes() == b"new"


def test_a_table_that_is_open_in_excel_costs_no_run(islands, held_open, tmp_path):
    orders, out = write_orders(tmp_path / "orders.csv", DAY), tmp_path / "run"
    islands("solve", orders, "--out", out, *QUICK)
    before = (out / "placements.csv").read_bytes()
    write_orders(orders, [replace(DAY[0], boxes=DAY[0].boxes[:3])])
    held_open.update({"placements.csv": 1000, "input.csv": 1000})

    status, output = islands("solve", orders, "--out", out, *QUICK)
    assert status == 0, output
    assert "open in another program: input.csv and placements.csv" in output
    assert f"Plans: {out / 'placements.new.csv'}" in output
    assert (out / "placements.csv").read_bytes() == before
    assert "Out of date: input.csv and placements.csv" in islands("status", out)[1]
    assert islands("check", out)[0] == 0  # It passes over the outdated table.
    held_open.clear()
    assert "Out of date" not in islands("fetch", out, "--to", tmp_path / "copy")[1]
    assert (out / "placements.new.csv").read_bytes() == (
        tmp_path / "copy/placements.csv"
    ).read_bytes()

    assert "Out of date" not in islands("solve", orders, "--out", out, *QUICK)[1]
    assert list(out.glob("*.new.*")) == [] and not (out / "revisions").exists()
    assert plans_of(out) == plans_of(tmp_path / "copy") and checked_run(out)


@pytest.mark.parametrize(("platform", "moved"), [("win32", False), ("linux", True)])
def test_a_long_temporary_folder_is_left_only_for_the_sake_of_sockets(
    tmp_path, monkeypatch, platform, moved
):
    (usual := tmp_path / "AppData/Local/Temp").mkdir(parents=True)
    monkeypatch.setattr(tempfile, "tempdir", str(usual))
    monkeypatch.setattr(sys, "platform", platform)
    with scratch_folder() as folder:
        assert folder.parent == (Path("/tmp") if moved else usual)


@pytest.mark.slow
def test_redirected_output_takes_any_name(tmp_path):
    huge = replace(DAY[0].boxes[0], length_mm=15_000)
    orders = write_orders(tmp_path / "orders.csv", [Trip(name="Łódź-1", boxes=(huge,))])
    for arguments in (("solve", orders, "--out", "run", *QUICK), ("check", "run")):
        done = subprocess.run(
            [sys.executable, "-m", "cluster.cli", *map(str, arguments)],
            cwd=tmp_path,
            env=os.environ | {"PYTHONIOENCODING": "cp1252"},
            capture_output=True,
            encoding="cp1252",
        )
        assert done.returncode in (0, 3), done.stderr
        assert r"\u0141ód\u017a-1" in done.stdout
