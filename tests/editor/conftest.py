import shutil

import pytest

from tests.editor.days import make_run


@pytest.fixture(scope="session")
def _made(tmp_path_factory):
    return make_run(tmp_path_factory.mktemp("editor") / "run").parent


@pytest.fixture
def run(_made, tmp_path, monkeypatch):
    """A run's folder, `run` in the working directory, with `orders.csv` beside it."""
    monkeypatch.chdir(shutil.copytree(_made, tmp_path / "day"))
    return tmp_path / "day/run"
