"""Moto's S3 server on loopback, with faults on demand, for the tests and the soak.

python scripts/flaky_s3.py PORT FILE answers 503 for as long as FILE exists.
"""

import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from moto.server import DomainDispatcherApplication, create_backend_app  # type: ignore[attr-defined]
from werkzeug.serving import make_server


class FlakyS3:
    def __init__(self, port: int = 0) -> None:
        self.fault: Callable[[str, str], int | None] = lambda method, path: None
        """Called before each request. It may give an HTTP status to answer with instead."""
        self._moto = DomainDispatcherApplication(create_backend_app)
        self.server = make_server("127.0.0.1", port, self._answer, threaded=True)

    def _answer(self, request: dict[str, Any], start: Any) -> Iterable[bytes]:
        if status := self.fault(request["REQUEST_METHOD"], request["PATH_INFO"]):
            start(f"{status} Fault", [("Content-Length", "0")])
            return []
        body: Iterable[bytes] = self._moto(request, start)
        return body


if __name__ == "__main__":
    s3, outage = FlakyS3(int(sys.argv[1])), Path(sys.argv[2])
    s3.fault = lambda method, path: 503 if outage.exists() else None
    s3.server.serve_forever()
