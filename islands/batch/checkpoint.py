"""A search under way, as bytes that only the same version of the search will read back."""

import hashlib
import io
import pickle
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import islands
from islands.search.archipelago import Archipelago

_OWN_PACKAGES = ("islands.model.", "islands.kernel.", "islands.search.")
_PLAIN_DATA = {
    ("collections", "Counter"),
    ("numpy", "dtype"),
    ("numpy", "ndarray"),
    ("numpy._core.multiarray", "_reconstruct"),
    ("numpy._core.multiarray", "scalar"),
    ("numpy._core.numeric", "_frombuffer"),
}


@dataclass(frozen=True, slots=True)
class Checkpoint:
    attempt: int
    archipelago: Archipelago


def encode_checkpoint(checkpoint: Checkpoint) -> bytes:
    body = pickle.dumps(checkpoint, pickle.HIGHEST_PROTOCOL)
    return _seal(body) + body


def decode_checkpoint(content: bytes) -> Checkpoint | None:
    """None if it is damaged, is from other code, or holds anything but a search's own data."""
    size = hashlib.sha256().digest_size
    if content[:size] != _seal(content[size:]):
        return None
    try:
        checkpoint = _DataOnly(io.BytesIO(content[size:])).load()
    except Exception:  # Unpickling can raise anything, and the search can always begin again.
        return None
    return checkpoint if isinstance(checkpoint, Checkpoint) else None


def _seal(body: bytes) -> bytes:
    return hashlib.sha256(_code_digest() + body).digest()


@cache
def _code_digest() -> bytes:
    digest = hashlib.sha256()
    for package in ("model", "kernel", "search"):
        for source in sorted(Path(islands.__file__).with_name(package).rglob("*.py")):
            digest.update(source.read_bytes())
    return digest.digest()


class _DataOnly(pickle.Unpickler):
    """Builds arrays and the search's own classes, and can call nothing else."""

    def find_class(self, module: str, name: str) -> Any:
        if (module, name) in _PLAIN_DATA:
            return super().find_class(module, name)
        if (module.startswith(_OWN_PACKAGES) or module == __name__) and "." not in name:
            found = super().find_class(module, name)
            if isinstance(found, type) and found.__module__ == module:
                return found
        raise pickle.UnpicklingError(f"{module}.{name} has no place in a checkpoint")
