"""`islands solve` with a Ray of its own."""

import ipaddress
import os
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from islands.files import storage
from islands.files.run import read
from scripts.testbed import ISLANDS, Host, wait_for, why_unavailable
from tests.support import checked_run, plans_of

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]


def test_the_wheel_plans_on_ray_as_the_checkout_does_in_process(short_day, tmp_path):
    def pip(*arguments):
        command = [sys.executable, "-m", "pip", *arguments, "-q", "--no-deps", "--no-index"]
        subprocess.run(command, check=True, capture_output=True)

    pip("wheel", ROOT, "--no-build-isolation", "--wheel-dir", tmp_path)
    pip("install", *tmp_path.glob("*.whl"), "--target", tmp_path / "site")
    outside = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(tmp_path / "site")}}
    where = [sys.executable, "-c", "import islands; print(islands.__file__)"]
    assert subprocess.check_output(where, text=True, **outside).startswith(str(tmp_path))
    command = [tmp_path / "site/bin/islands", "solve", *short_day.arguments, "--out", "run"]
    subprocess.run(command, check=True, **outside)
    assert plans_of(tmp_path / "run") == short_day.plans
    assert (tmp_path / "run/index.html").exists()


def test_a_local_run_binds_and_contacts_only_loopback_and_leaves_nothing(short_day, tmp_path):
    if reason := why_unavailable() or (not shutil.which("strace") and "needs strace"):
        pytest.skip(reason)
    home = tmp_path / "home"
    home.mkdir()
    from islands.kernel.compiling import cache_folder

    host = Host(
        os.environ | {"HOME": str(home), "ISLANDS_CACHE_DIR": str(cache_folder().parent)}, []
    )
    try:
        # An address besides loopback, for Ray to find and bind to if it were so inclined.
        host.must("sh", "-ec", "ip link add lan type bridge; ip a add 10.77.0.1/24 dev lan")
        host.must("ip", "link", "set", "lan", "up")
        before = host.processes()
        calls = "trace=bind,connect,sendto,sendmsg,sendmmsg"
        trace = ("strace", "-f", "--seccomp-bpf", "-e", calls, "-o", tmp_path / "trace")
        # strace ends only when every process that the run started has ended.
        host.must(*trace, *ISLANDS, "solve", *short_day.arguments, "--out", tmp_path / "run")
        assert host.processes() == before
    finally:
        host.kill()
    found = re.findall(r'(?:inet_addr\(|AF_INET6, )"([^"]+)"', (tmp_path / "trace").read_text())
    addresses = {ipaddress.ip_address(text.removeprefix("::ffff:")) for text in found}
    assert addresses and all(address.is_loopback for address in addresses), addresses
    assert list(home.iterdir()) == []


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_to_the_whole_process_group_still_writes_the_plans(short_day, tmp_path, number):
    """A terminal sends Ctrl-C that way, and `timeout` SIGTERM, so Ray's processes get it too."""
    out = tmp_path / "run"
    arguments = ("solve", short_day.arguments[0], "--out", out, "--preset=hard", "--no-report")
    process = subprocess.Popen(
        [*ISLANDS, *arguments], start_new_session=True, stderr=subprocess.PIPE, text=True
    )
    try:
        wait_for("a checkpoint", lambda: storage.list_files(out / read.CHECKPOINTS))
    finally:
        os.killpg(process.pid, number)
    _, errors = process.communicate(timeout=120)
    assert process.returncode in (0, 3), errors
    assert "Traceback" not in errors
    assert checked_run(out).results
    assert read.require_run(str(out))["state"] == "stopped"
