"""Files on a disk or in a bucket. A location is a path, or an s3:// or gs:// URL."""

import errno
import mimetypes
import os
import re
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from os import PathLike
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl

from islands.errors import InputError, IslandsError

Location = str | PathLike[str]

_URL = re.compile(r"(?P<scheme>[A-Za-z][A-Za-z0-9+.-]+)://(?P<path>[^?]*)(?:\?(?P<query>.*))?")
_URL_OPTIONS = ("endpoint_override", "region", "scheme", "retry_limit_seconds")


class StorageError(IslandsError):
    """A file could not be written or removed."""


class MissingFileError(InputError):
    """A file to be read is not there."""


def is_partial(name: str) -> bool:
    """Whether a file is one that `write_bytes` began and did not finish."""
    return re.fullmatch(r"\.[0-9a-f]{16}\.partial", name) is not None


def is_url(location: Location) -> bool:
    return _URL.fullmatch(os.fspath(location)) is not None


def join(folder: Location, name: str) -> str:
    """The location of `name`, a relative path with forward slashes, inside a folder."""
    if not is_url(folder):
        return str(Path(folder, name))
    base, mark, query = os.fspath(folder).partition("?")
    return f"{base.rstrip('/')}/{name}{mark}{query}"


def base_name(location: Location) -> str:
    if not is_url(location):
        return Path(location).name
    return os.fspath(location).partition("?")[0].rstrip("/").rpartition("/")[2]


def is_file(location: Location) -> bool:
    with _reading(location):
        return bool(_info(location).is_file) if is_url(location) else Path(location).is_file()


def is_folder(location: Location) -> bool:
    with _reading(location):
        if is_url(location):
            return bool(_info(location).type.name == "Directory")
        return Path(location).is_dir()


def size(location: Location) -> int:
    """A file's length in bytes."""
    with _reading(location):
        if not is_url(location):
            return Path(location).stat().st_size
        info = _info(location)
        if not info.is_file:
            raise FileNotFoundError
        return int(info.size)


def read_bytes(location: Location) -> bytes:
    with _reading(location):
        if not is_url(location):
            return Path(location).read_bytes()
        bucket, path = _open(location)
        with bucket.open_input_stream(path, compression=None) as stream:
            return bytes(stream.read())


def list_files(folder: Location, *, recursive: bool = False) -> list[str]:
    """The sorted relative paths of a folder's files. A missing folder has none."""
    with _reading(folder):
        if not is_url(folder):
            found = Path(folder).glob("**/*" if recursive else "*")
            return sorted(one.relative_to(folder).as_posix() for one in found if not one.is_dir())
        from pyarrow.fs import FileSelector

        bucket, path = _open(folder)
        infos = bucket.get_file_info(FileSelector(path, allow_not_found=True, recursive=recursive))
        return sorted(info.path[len(path) + 1 :] for info in infos if info.is_file)


def write_bytes(location: Location, content: bytes, *, durable: bool = True) -> None:
    """Write a file whole or not at all. If `durable`, it also outlasts a power cut."""
    with writing(location):
        if not is_url(location):
            _replace(Path(location), content, durable)
            return
        bucket, path = _open(location)
        kind, encoding = mimetypes.guess_type(path)
        metadata = {"Content-Type": kind} if kind and not encoding else None
        with bucket.open_output_stream(path, compression=None, metadata=metadata) as stream:
            stream.write(content)


def delete(location: Location) -> None:
    """Remove a file, if it is there."""
    with writing(location), suppress(FileNotFoundError):
        if is_url(location):
            bucket, path = _open(location)
            bucket.delete_file(path)
        else:
            Path(location).unlink()


def _replace(path: Path, content: bytes, durable: bool) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{secrets.token_hex(8)}.partial")
    try:
        with partial.open("xb") as file:
            file.write(content)
            if durable:
                file.flush()
                os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def _info(location: Location) -> Any:
    bucket, path = _open(location)
    return bucket.get_file_info(path)


def _open(location: Location) -> tuple[Any, str]:
    """The file system of a URL, and the path in it."""
    url = _URL.fullmatch(os.fspath(location))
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


@contextmanager
def _reading(location: Location) -> Iterator[None]:
    try:
        yield
    except (FileNotFoundError, NotADirectoryError):
        raise MissingFileError(f"{location}: no such file") from None
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {location}: {_cause(error)}") from None


@contextmanager
def writing(location: Location) -> Iterator[None]:
    """Turn the system's errors into one that names the place and the cause."""
    try:
        yield
    except (OSError, ValueError) as error:
        raise StorageError(f"cannot write {location}: {_cause(error)}") from None


def _cause(error: Exception) -> str:
    if getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT):
        return "the disk is full"
    return getattr(error, "strerror", None) or str(error)
