"""Objects behind s3:// and gs:// URLs, through PyArrow, and waiting for a bucket that is away."""

import logging
import math
import mimetypes
import re
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from typing import Any, TypeVar
from urllib.parse import parse_qsl

from islands.errors import InputError, IslandsError
from islands.words import duration_text

T = TypeVar("T")

URL = re.compile(r"(?P<scheme>[A-Za-z][A-Za-z0-9+.-]+)://(?P<path>[^?]*)(?:\?(?P<query>.*))?")
PATIENCE_SECONDS = 300.0
"""How long a bucket is waited for, when nothing can go on without it."""
PAUSE_SECONDS: tuple[float, ...] = (1, 2, 5, 10)
"""Between tries. The last is repeated."""

_URL_OPTIONS = ("endpoint_override", "region", "scheme", "retry_limit_seconds")
_MOST_READS = 5
_PASSING = re.compile(
    r"AWS Error (NETWORK_CONNECTION|SLOW_DOWN|SERVICE_UNAVAILABLE|INTERNAL_FAILURE|THROTTLING"
    r"|REQUEST_TIMEOUT|\w+ \(HTTP status (5\d\d|408|429)\))"
    r"|cloud::Status\((UNAVAILABLE|DEADLINE_EXCEEDED|RESOURCE_EXHAUSTED|INTERNAL|ABORTED)"
)
"""PyArrow tells an outage from a refusal in its wording alone."""

_patient = ContextVar("patient", default=True)
_last_warning = -math.inf


class OutageError(IslandsError):
    """A bucket does not answer, or answers that it cannot serve just now."""


@contextmanager
def one_try() -> Iterator[None]:
    """While it lasts, this thread does not wait for a bucket that is away."""
    token = _patient.set(False)
    try:
        yield
    finally:
        _patient.reset(token)


def pause_after(tries: int) -> float:
    return PAUSE_SECONDS[min(tries, len(PAUSE_SECONDS)) - 1]


def info(url: str) -> Any:
    return _ask(url, lambda system, path: system.get_file_info(path))


def require_bucket(url: str) -> None:
    """To PyArrow, a file in a bucket that does not exist is just a missing file."""
    with suppress(OSError):  # One may be allowed a folder, and not its bucket.
        name = _open(url)[1].partition("/")[0]
        if _ask(url, lambda system, _: system.get_file_info(name)).type.name == "NotFound":
            raise InputError(f"cannot read {url}: there is no bucket {name}")


def read(url: str) -> bytes:
    return _ask(url, _read_one_version)


def list_files(url: str, recursive: bool) -> list[str]:
    from pyarrow.fs import FileSelector

    def names(system: Any, path: str) -> list[str]:
        infos = system.get_file_info(FileSelector(path, allow_not_found=True, recursive=recursive))
        return [one.path[len(path) + 1 :] for one in infos if one.is_file]

    return _ask(url, names)


def write(url: str, content: bytes) -> None:
    def upload(system: Any, path: str) -> None:
        kind, encoding = mimetypes.guess_type(path)
        metadata = {"Content-Type": kind} if kind and not encoding else None
        with system.open_output_stream(path, compression=None, metadata=metadata) as stream:
            stream.write(content)

    _ask(url, upload)


def delete(url: str) -> None:
    _ask(url, lambda system, path: system.delete_file(path))


def _read_one_version(system: Any, path: str) -> bytes:
    """From S3, PyArrow asks for an object's length and then for so many bytes.

    If it is replaced in between, they come cut short or padded, so it is asked about once more.
    """
    for _ in range(_MOST_READS):
        with system.open_input_stream(path, compression=None) as stream:
            if system.type_name != "s3":
                return bytes(stream.read())
            before, content = stream.metadata(), bytes(stream.read())
        with system.open_input_stream(path, compression=None) as stream:
            if stream.metadata() == before:
                return content
    raise OSError("it changes faster than it can be read")


def _ask(url: str, question: Callable[[Any, str], T]) -> T:
    """Any failure but an outage is raised as an OSError or a ValueError."""
    from pyarrow import ArrowException

    began, tries = time.monotonic(), 0
    while True:
        try:
            return question(*_open(url))
        except FileNotFoundError:
            raise
        except (OSError, ArrowException) as error:
            if not _PASSING.search(str(error)):
                raise OSError(_cause(error)) from None
            outage = OutageError(f"cannot reach {url}: {_cause(error)}")
        if not _patient.get() or time.monotonic() - began > PATIENCE_SECONDS:
            raise outage
        _warn(outage)
        tries += 1
        time.sleep(pause_after(tries))


def _warn(outage: OutageError) -> None:
    """Once a minute, however many threads wait. Unless told otherwise, `logging` prints it."""
    global _last_warning
    if time.monotonic() - _last_warning > 60:
        _last_warning, patience = time.monotonic(), duration_text(PATIENCE_SECONDS)
        logging.getLogger("islands").warning("Trying again for up to %s: %s", patience, outage)


def _cause(error: Exception) -> str:
    """Without the detail that the clouds' libraries put around it."""
    text = re.sub(r"^When .*?: (?=AWS Error)", "", str(error).partition(" error_info=")[0])
    for lead in ("with a last message of ", "The underlying error message was: "):
        text = text.rpartition(lead)[2]
    return text


def _open(location: str) -> tuple[Any, str]:
    """The file system of a URL, and the path in it."""
    url = URL.fullmatch(location)
    assert url
    scheme, path, query = url["scheme"].lower(), url["path"].rstrip("/"), url["query"] or ""
    # These messages leave the URL out, since it may hold a secret.
    if scheme not in ("s3", "gs"):
        raise InputError(f"{scheme}:// is not supported; use a path, or an s3:// or gs:// URL")
    bucket = path.partition("/")[0]
    if re.search("[:@]", bucket) and not bucket.startswith("anonymous@"):
        raise InputError(
            "a URL may not hold credentials, since logs would show them; "
            "give them in the environment, such as in AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY"
        )
    if any(key not in _URL_OPTIONS for key, _ in parse_qsl(query, keep_blank_values=True)):
        raise InputError(f"a URL takes only these options: {', '.join(_URL_OPTIONS)}")
    if not bucket:
        raise InputError(f"the URL names no bucket; write {scheme}://BUCKET/FOLDER")
    return _file_system(scheme, bucket, query), path.removeprefix("anonymous@")


@cache
def _file_system(scheme: str, bucket: str, query: str) -> Any:
    from pyarrow.fs import FileSystem

    options = [query] if query else []
    if scheme == "s3":
        options.append("allow_delayed_open=true")  # One request for a small file, not three.
    elif "retry_limit_seconds" not in query:
        options.append("retry_limit_seconds=15")  # The default is a silent quarter of an hour.
    return FileSystem.from_uri(f"{scheme}://{bucket}?{'&'.join(options)}")[0]
