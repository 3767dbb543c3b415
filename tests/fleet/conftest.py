from functools import partial

import pytest

from tests.cluster.conftest import islands  # noqa: F401
from tests.support import write_orders


@pytest.fixture
def solve(islands, tmp_path, monkeypatch):  # noqa: F811
    """Plans some trips into the folder `run`, from orders.csv and depot.toml."""
    monkeypatch.chdir(tmp_path)

    def run(trips, *flags, depot="", out="run"):
        write_orders(tmp_path / "orders.csv", trips)
        (tmp_path / "depot.toml").write_text(depot)
        usual = "--config=depot.toml", "--in-process", "--evaluations=30000", f"--out={out}"
        return islands("solve", "orders.csv", *usual, *flags)

    return run


@pytest.fixture
def reassign(islands):  # noqa: F811
    return partial(islands, "reassign", "run", "--in-process")
