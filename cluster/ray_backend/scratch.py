"""Temporary folders. Those that a killed run leaves are removed by the next."""

import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock

_PREFIX = "isl"
_LOCK, _MARK = "lock", "islands-scratch"
_LONGEST_PARENT_BYTES = 20
"""Ray's sockets lie deep in its temporary folder, and a socket's path has 107 bytes at most."""


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """It is locked while in use, and the system frees that lock however its process ends."""
    parent = _parent()
    _sweep(parent)
    folder = Path(tempfile.mkdtemp(prefix=_PREFIX, dir=parent))
    try:
        with FileLock(folder / _LOCK):
            (folder / _MARK).touch()  # Only now, or a sweep could find it before it is locked.
            yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def _parent() -> Path:
    usual = tempfile.gettempdir()
    # On Windows, Ray uses ports for sockets, and /tmp is no place at all.
    too_long = sys.platform != "win32" and len(os.fsencode(usual)) > _LONGEST_PARENT_BYTES
    return Path("/tmp" if too_long and os.access("/tmp", os.W_OK) else usual)


def _sweep(parent: Path) -> None:
    for folder in parent.glob(f"{_PREFIX}*"):
        with suppress(OSError):  # Also the timeout of a lock that is held.
            if _is_own(folder) and (folder / _MARK).exists():
                with FileLock(folder / _LOCK, timeout=0):
                    pass
                shutil.rmtree(folder)


def _is_own(folder: Path) -> bool:
    return not folder.is_symlink() and (
        sys.platform == "win32" or folder.lstat().st_uid == os.getuid()
    )
