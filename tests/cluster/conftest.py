import sys
from typing import NamedTuple

import pytest

from cluster.cli import main
from islands.batch.engine import in_process
from islands.batch.log import Log
from islands.batch.options import RunOptions
from islands.batch.run_loop import plan_batch
from islands.model.run import Request
from islands.model.settings import Settings
from islands.model.trip import Batch
from islands.synthetic import generate_day
from tests.support import plans_of, write_orders


@pytest.fixture
def islands(monkeypatch, capsys):
    """Runs the command, and returns its exit status and all that it printed."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["islands", *map(str, arguments)])
        with pytest.raises(SystemExit) as end:
            main()
        return end.value.code, "".join(capsys.readouterr())

    return run


class Undisturbed(NamedTuple):
    arguments: tuple
    """The order list and the search's options."""
    plans: tuple


def undisturbed(folder, trips, **search):
    """A batch as planned in this process, to compare other runs with."""
    request = Request(batch=Batch(trips=tuple(trips)), settings=Settings().with_search(**search))
    options, log = RunOptions(out=str(folder / "run"), report=False), Log()
    plan_batch(request, options, lambda: in_process(log), log)
    flags = [f"--{name}={value}" for name, value in search.items()]
    orders = write_orders(folder / "orders.csv", trips)
    return Undisturbed((orders, *flags), plans_of(folder / "run"))


@pytest.fixture(scope="session")
def short_day(tmp_path_factory):
    """It has more islands than a test machine has CPUs."""
    folder = tmp_path_factory.mktemp("short")
    return undisturbed(folder, generate_day(5, seed=7), evaluations=100_000, islands=9)


@pytest.fixture(scope="session")
def long_day(tmp_path_factory):
    """It takes long enough for something to go wrong in the middle."""
    folder = tmp_path_factory.mktemp("long")
    return undisturbed(folder, generate_day(8, seed=8), evaluations=1_500_000, islands=3)
