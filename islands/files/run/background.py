"""Writing in the background, so that a slow disk or bucket does not hold up the search."""

import threading
from collections import deque
from concurrent.futures import Future, ThreadPoolExecutor

from islands.files import storage

_LANES = 16
_MOST_WAITING = 256
RETRY_SECONDS = (1, 2, 5, 10, 20, 30, 60, 60, 60, 60)
"""A bucket can be out of reach for a while, and that should not cost the night."""


class Writer:
    """Changes to one file happen in order. A failure is raised by the next call."""

    def __init__(self) -> None:
        self._lanes = [ThreadPoolExecutor(1) for _ in range(_LANES)]
        self._waiting: deque[Future[None]] = deque()
        self._closed = threading.Event()

    def put(self, location: str, content: bytes | None, *, durable: bool = True) -> None:
        """Write a file, or remove it if `content` is None."""
        lane = self._lanes[hash(location) % _LANES]
        self._waiting.append(lane.submit(self._change, location, content, durable))
        while self._waiting and (self._waiting[0].done() or len(self._waiting) > _MOST_WAITING):
            self._waiting.popleft().result()

    def flush(self) -> None:
        while self._waiting:
            self._waiting.popleft().result()

    def close(self) -> None:
        """Give what still waits one try."""
        self._closed.set()
        for lane in self._lanes:
            lane.shutdown()

    def _change(self, location: str, content: bytes | None, durable: bool) -> None:
        pauses = iter(RETRY_SECONDS if storage.is_url(location) else ())
        while True:
            try:
                if content is None:
                    return storage.delete(location)
                return storage.write_bytes(location, content, durable=durable)
            except storage.StorageError:
                pause = next(pauses, None)
                if pause is None or self._closed.wait(pause):
                    raise
