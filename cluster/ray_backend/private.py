"""Every use of Ray's private parts, which is why Ray is pinned. Check each when it is upgraded.

Ray reads its environment when it is imported, so set that before importing this module.
"""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from ray._private import utils
from ray._private.node import Node

_CONNECT_SECONDS, _ANSWER_SECONDS = 5, 120


def usable_cpus() -> int:
    """As Ray counts them, which heeds a container's limit."""
    return max(1, int(utils.get_num_cpus(override_docker_cpu_warning=True)))


def local_options(temp: str) -> dict[str, Any]:
    return {"_node_ip_address": "127.0.0.1", "_temp_dir": temp}


def is_shipped() -> bool:
    """Whether this code came with the job, in which case its actors get it too."""
    return "runtime_resources" in Path(__file__).parts


@contextmanager
def bare_start() -> Iterator[None]:
    """While it lasts, `ray.init` leaves out what no option turns off."""
    unwanted = [
        # Its handler would end the run on the spot, with no tables written.
        (utils, "set_sigterm_handler"),
        # It asks the clouds' metadata addresses where it is running, even without a dashboard and
        # with usage statistics off. We need none of it, nor the autoscaler's and the logs' monitor.
        (Node, "start_api_server"),
        (Node, "start_monitor"),
        (Node, "start_log_monitor"),
    ]
    originals = [getattr(owner, name) for owner, name in unwanted]
    for owner, name in unwanted:
        setattr(owner, name, lambda *_, **__: None)
    try:
        yield
    finally:
        for (owner, name), original in zip(unwanted, originals, strict=True):
            setattr(owner, name, original)


def jobs_client(address: str, *, direct: bool) -> Any:
    """If `direct`, it uses no proxy, whatever the environment or the system says."""
    from ray.job_submission import JobSubmissionClient  # Half a second that `solve` is spared.

    class ImpatientClient(JobSubmissionClient):
        """Ray's own client waits for ever on a host that has gone silent."""

        def _do_request(self, method: str, endpoint: str, **options: Any) -> Any:
            first = endpoint == "/api/version"
            timeout = _CONNECT_SECONDS, 2 * _CONNECT_SECONDS if first else _ANSWER_SECONDS
            if direct:
                options["proxies"] = {"no_proxy": urlsplit(address).hostname}
            return super()._do_request(method, endpoint, timeout=timeout, **options)

    for name in ("ray", "ray.dashboard.modules.dashboard_sdk"):
        logging.getLogger(name).setLevel(logging.ERROR)
    return ImpatientClient(address)


def cluster_version(client: Any) -> str:
    """Of Ray, as the Jobs API gave it when the client connected."""
    return str(client._server_ray_version)
