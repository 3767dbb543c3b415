import signal
import subprocess
import sys

from cluster.ray_backend import scratch

KILLED = """
import os, pathlib, signal, sys
from cluster.ray_backend import scratch
scratch._parent = lambda: pathlib.Path(sys.argv[1])
with scratch.scratch_folder():
    os.kill(os.getpid(), signal.SIGKILL)
"""


def test_a_killed_runs_folder_goes_at_the_next_run_and_no_other(tmp_path, monkeypatch):
    monkeypatch.setattr(scratch, "_parent", lambda: tmp_path)
    (users := tmp_path / "islands-notes").mkdir()
    with scratch.scratch_folder() as living:
        assert subprocess.call([sys.executable, "-c", KILLED, tmp_path]) == -signal.SIGKILL
        assert len(list(tmp_path.iterdir())) == 3
        with scratch.scratch_folder() as new:
            assert set(tmp_path.iterdir()) == {users, living, new}
    assert list(tmp_path.iterdir()) == [users]
