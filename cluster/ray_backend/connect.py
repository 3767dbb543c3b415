"""Starting a private Ray, or joining a cluster. Ray reads its environment when it is imported."""

import logging
import os
import secrets
import socket
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from typing import Any

from cluster.ray_backend.scratch import scratch_folder
from cluster.ray_backend.shipping import product_copy
from islands.batch.engine import Engine
from islands.batch.log import Log
from islands.errors import InputError, IslandsError

TOKEN_HINT = "put the cluster's token in RAY_AUTH_TOKEN or in ~/.ray/auth_token"
QUIET_RAY = {
    "RAY_USAGE_STATS_ENABLED": "0",
    "RAY_USAGE_STATS_REPORT_URL": "http://127.0.0.1:9",
    # Under `uv run`, Ray would upload the working folder and build a second environment.
    "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",
}
_LOCAL_RAY = {
    # Despite its name, this is what makes Ray bind to loopback, on Linux too.
    "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",
    "RAY_AUTH_MODE": "token",
    # Keeping a record of every call costs more than a short call does.
    "RAY_task_events_report_interval_ms": "0",
    "RAY_enable_metrics_collection": "0",
}
_OBJECT_STORE_BYTES = 512 * 2**20


@contextmanager
def on_ray(address: str | None, max_workers: int | None, log: Log) -> Iterator[Engine]:
    with joined_ray(address) if address else local_ray(max_workers):
        from cluster.ray_backend.engine import RayEngine

        with closing(RayEngine(max_workers if address else None, log.say)) as engine:
            yield engine


@contextmanager
def local_ray(most_cpus: int | None = None) -> Iterator[None]:
    """A Ray of this run's own, which listens on loopback only and contacts nothing."""
    os.environ.update(QUIET_RAY | _LOCAL_RAY, RAY_AUTH_TOKEN=secrets.token_hex(32))
    from cluster.ray_backend import private

    cpus = private.usable_cpus()
    with (
        scratch_folder() as temp,
        _session(
            address="local",
            num_cpus=min(cpus, most_cpus or cpus),
            num_gpus=0,
            include_dashboard=False,
            object_store_memory=_OBJECT_STORE_BYTES,
            **private.local_options(str(temp)),
        ),
    ):
        yield


@contextmanager
def joined_ray(address: str) -> Iterator[None]:
    """A running cluster, from one of its nodes. The others get this copy of the product."""
    os.environ.update(QUIET_RAY)
    from cluster.ray_backend import private

    with ExitStack() as connection:
        with scratch_folder() as temp:
            product = None if private.is_shipped() else {"py_modules": product_copy(temp)}
            connection.enter_context(_session(address=address, runtime_env=product))
        yield


def require_reachable(address: str) -> None:
    """Ray itself would keep trying for many minutes."""
    if address == "auto":
        return
    host, _, port = address.rpartition(":")
    if "://" in address or not (host and port.isdecimal() and int(port) < 65536):
        raise InputError(
            "--address takes `auto` or the head's HOST:PORT, on a node of the cluster; "
            "to use http://HEAD:8265 from elsewhere, run `islands submit`"
        )
    try:
        socket.create_connection((host.strip("[]"), int(port)), timeout=5).close()
    except OSError as error:
        raise IslandsError(f"cannot reach Ray at {address}: {error.strerror or error}") from None


@contextmanager
def _session(**options: Any) -> Iterator[None]:
    import ray
    from ray.exceptions import AuthenticationError

    from cluster.ray_backend import private

    try:
        with private.bare_start():
            ray.init(logging_level=logging.ERROR, log_to_driver=False, **options)
    except AuthenticationError:
        raise IslandsError(f"Ray refused the token, or there is none; {TOKEN_HINT}") from None
    except Exception as error:  # Ray raises all kinds, the bare Exception among them.
        raise IslandsError(f"cannot start or join Ray: {error}") from None
    else:
        yield
    finally:
        ray.shutdown()
