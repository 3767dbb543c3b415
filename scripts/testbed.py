"""A real Ray cluster on one Linux machine, for the tests and the soak. It needs root.

Each host has its own network, processes and temporary disk, and no route to anywhere else. The
product is hidden from the hosts, so it works there only if it is shipped. An S3 server (moto)
listens on the head's loopback, and commands run on the head too.
"""

import os
import secrets
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

import cluster
import islands
from cluster.ray_backend.connect import QUIET_RAY
from cluster.ray_backend.shipping import product_copy

T = TypeVar("T")

HEAD = "10.77.0.1"
RAY_ADDRESS = f"{HEAD}:6379"
JOBS_ADDRESS = "http://127.0.0.1:8265"
BUCKET = "s3://depot"
S3_ENVIRONMENT = {
    "AWS_EC2_METADATA_DISABLED": "true",
    "AWS_DEFAULT_REGION": "us-east-1",
    "AWS_ACCESS_KEY_ID": "test-key",
    "AWS_SECRET_ACCESS_KEY": "test-secret-value",
    "AWS_ENDPOINT_URL": "http://127.0.0.1:9000",
}
_UNSHARE = ("unshare", "--net", "--pid", "--fork", "--mount-proc", "--kill-child")
_MAKE_BUCKET = "import boto3; boto3.client('s3').create_bucket(Bucket='depot')"
ISLANDS = (
    sys.executable,
    "-c",
    "import cluster.cli, islands.batch.run_loop as loop; "
    "loop.CHECKPOINT_SECONDS = 1; cluster.cli.main()",
)
"""The command, with a checkpoint every second, so that a run of a few seconds has some."""


def why_unavailable() -> str | None:
    for tool in ("unshare", "nsenter", "ip", "mount"):
        if not shutil.which(tool):
            return f"test hosts need the `{tool}` command"
    probe = "mount -t tmpfs none /tmp && ip link add lan type bridge && ip link add type veth"
    tried = subprocess.run([*_UNSHARE, "sh", "-c", probe], capture_output=True, text=True)
    return f"cannot make network namespaces: {tried.stderr.strip()}" if tried.returncode else None


def wait_for(what: str, find: Callable[[], T | None], seconds: float = 180) -> T:
    end = time.monotonic() + seconds
    while not (found := find()):
        if time.monotonic() > end:
            raise TimeoutError(f"waited {seconds} s for {what}")
        time.sleep(0.05)
    return found


def child_of(pid: int) -> int:
    children = Path(f"/proc/{pid}/task/{pid}/children")
    return int(wait_for("a child process", lambda: children.read_text().split())[0])


class Host:
    """It lives until it is killed, or until this process ends and so closes its input."""

    def __init__(self, environment: dict[str, str], hidden: list[Path]) -> None:
        self.environment = environment
        setup = 'ip link set lo up; for d; do mount -t tmpfs none "$d"; done; echo up; cat; exit'
        self._holder = subprocess.Popen(
            [*_UNSHARE, "sh", "-ec", setup, "sh", *hidden],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )
        assert self._holder.stdout
        if (greeting := self._holder.stdout.readline()) != b"up\n":
            raise RuntimeError(f"cannot make a host: {greeting.decode()}")
        self.pid = child_of(self._holder.pid)
        self._space = Path(f"/proc/{self.pid}/ns/pid").readlink()

    def start(self, *command: object, **options: Any) -> "subprocess.Popen[str]":
        """The command itself is the one child of the process that is returned."""
        environment = self.environment | options.pop("env", {})
        enter = ("nsenter", f"--target={self.pid}", "--net", "--pid", "--mount")
        inside = ("env", f"--chdir={environment['HOME']}", *map(str, command))
        return subprocess.Popen([*enter, *inside], env=environment, text=True, **options)

    def run(self, *command: object, **options: Any) -> "subprocess.CompletedProcess[str]":
        with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as err:
            status = self.start(*command, stdout=out, stderr=err, **options).wait(timeout=600)
            out.seek(0)
            err.seek(0)
            return subprocess.CompletedProcess(
                list(map(str, command)), status, out.read(), err.read()
            )

    def must(self, *command: object, **options: Any) -> str:
        done = self.run(*command, **options)
        if done.returncode:
            raise RuntimeError(f"{done.args} failed: {done.stdout}{done.stderr}")
        return done.stdout

    def processes(self, title: str = "") -> list[int]:
        """Those on this host whose command line holds `title`."""
        found = []
        for folder in Path("/proc").glob("[0-9]*"):
            with suppress(OSError):
                ours = (folder / "ns/pid").readlink() == self._space
                if ours and title in (folder / "cmdline").read_text().replace("\0", " "):
                    found.append(int(folder.name))
        return sorted(found)

    def signal(self, number: int, title: str = "") -> int:
        """Returns how many processes it was sent to."""
        processes = self.processes(title)
        for pid in processes:
            with suppress(ProcessLookupError):
                os.kill(pid, number)
        return len(processes)

    def kill(self) -> None:
        if self._holder.poll() is None:
            os.kill(self.pid, signal.SIGKILL)
            self._holder.communicate()


class Testbed:
    """The head has no CPUs to give, so every island actor is on a worker."""

    __test__ = False

    def __init__(self, root: Path, programs: Path) -> None:
        from islands.kernel.compiling import cache_folder

        self.root, self.programs = root, programs
        self.home = root / "head"
        """The head's own disk, which this process can see too."""
        self.token = secrets.token_hex(16)
        self.workers: list[Host] = []
        self._hosts: list[Host] = []
        self._outage = root / "outage"
        for folder in ("head", "worker", "ray", "product"):
            (root / folder).mkdir()
        # With this file in HOME, Ray does not ask the clouds' metadata addresses where it runs.
        (self.home / "ray_bootstrap_config.yaml").write_text("{}")
        product_copy(root / "product")
        self._environment = QUIET_RAY | {
            "PATH": f"{programs}:{os.environ['PATH']}",
            "RAY_AUTH_TOKEN": self.token,
            "ISLANDS_CACHE_DIR": str(cache_folder().parent),
        }
        self.head = self._host(S3_ENVIRONMENT | {"HOME": str(self.home)}, [])

    def start_head(self) -> None:
        self.head.must("sh", "-ec", f"ip link add lan type bridge; {_bring_up('lan', HEAD)}")
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        s3 = Path(__file__).with_name("flaky_s3.py").resolve()
        self.head.start(sys.executable, s3, 9000, self._outage, **quiet)
        self._start_ray(self.head, HEAD, 0, "--head", f"--temp-dir={self.root / 'ray'}")
        wait_for("S3", lambda: self.head.run(sys.executable, "-c", _MAKE_BUCKET).returncode == 0)

    def add_worker(self, cpus: int = 1) -> Host:
        number = len(self._hosts) + 1
        address, link = f"10.77.0.{number}", f"to{number}"
        host = self._host({"HOME": str(self.root / "worker")}, [self.home, self.root / "product"])
        for command in (
            f"add {link} type veth peer name lan netns {host.pid}",
            f"set {link} master lan up",
        ):
            in_head = ["nsenter", f"--target={self.head.pid}", "--net", "ip", "link"]
            subprocess.run([*in_head, *command.split()], check=True)
        host.must("sh", "-ec", _bring_up("lan", address))
        self._start_ray(host, address, cpus, f"--address={RAY_ADDRESS}")
        self.workers.append(host)
        return host

    def remove_worker(self, host: Host) -> None:
        host.kill()
        self.workers.remove(host)

    @contextmanager
    def storage_outage(self) -> Iterator[None]:
        """While it lasts, S3 answers every request with 503."""
        self._outage.touch()
        try:
            yield
        finally:
            self._outage.unlink()

    def start_islands(self, *arguments: object, **options: Any) -> "subprocess.Popen[str]":
        return self.head.start(*ISLANDS, *arguments, **self._as_user(options))

    def islands(self, *arguments: object, **options: Any) -> "subprocess.CompletedProcess[str]":
        return self.head.run(*ISLANDS, *arguments, **self._as_user(options))

    def close(self) -> None:
        for host in self._hosts:
            host.kill()

    def _as_user(self, options: dict[str, Any]) -> dict[str, Any]:
        return options | {
            "env": {"PYTHONPATH": str(self.root / "product")} | options.get("env", {})
        }

    def _host(self, environment: dict[str, str], hidden: list[Path]) -> Host:
        packages = [Path(package.__file__ or "").parent for package in (islands, cluster)]
        host = Host(self._environment | environment, [self.root / "ray", *packages, *hidden])
        self._hosts.append(host)
        return host

    def _start_ray(self, host: Host, address: str, cpus: int, *options: str) -> None:
        host.must(
            *(self.programs / "ray", "start", *options, f"--node-ip-address={address}"),
            *(f"--num-cpus={cpus}", "--num-gpus=0", f"--object-store-memory={2**27}"),
        )


@contextmanager
def running_testbed(programs: Path | None = None) -> Iterator[Testbed]:
    """A head without workers. `programs` holds the `python` and `ray` that the hosts use."""
    with tempfile.TemporaryDirectory(prefix="bed", dir="/tmp") as root:
        bed = Testbed(Path(root), programs or Path(sys.executable).parent)
        try:
            bed.start_head()
            yield bed
        finally:
            bed.close()


def _bring_up(link: str, address: str) -> str:
    return f"ip address add {address}/24 dev {link}; ip link set {link} up"
