import errno
import os

import pytest

from islands.errors import InputError
from islands.files import storage
from islands.files.run import background


def test_files_are_written_listed_read_and_removed(place):
    first, second = storage.join(place, "a b%20é.gz"), storage.join(place, "deep/er/b.html")
    assert storage.list_files(place) == []
    storage.write_bytes(first, b"old")
    storage.write_bytes(first, b"newer")
    storage.write_bytes(second, b"")

    assert storage.read_bytes(first) == b"newer"
    assert storage.size(first) == 5
    assert storage.is_folder(place) and not storage.is_file(place)
    assert storage.list_files(place) == ["a b%20é.gz"]
    assert storage.list_files(place, recursive=True) == ["a b%20é.gz", "deep/er/b.html"]

    storage.delete(first)
    storage.delete(first)
    for read in (storage.read_bytes, storage.size):
        with pytest.raises(storage.MissingFileError, match="no such file"):
            read(first)


def test_a_full_disk_is_named_and_leaves_the_old_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    storage.write_bytes(tmp_path / "plan", b"old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(storage.StorageError, match="plan: the disk is full"):
        storage.write_bytes(tmp_path / "plan", b"new")
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"plan": b"old"}


@pytest.mark.parametrize(
    "url",
    [
        "s3://key:hush@bucket/x",
        "s3://key:hu/sh@bucket/x",
        "s3://bucket/x?X-Amz-Signature=hush",
        "ftp://user:hush@127.0.0.1/x",
    ],
)
def test_a_url_with_a_secret_is_refused_without_repeating_it(url):
    with pytest.raises(InputError) as error:
        storage.read_bytes(url)
    assert "hu" not in str(error.value)


def test_a_url_keeps_its_options_when_joined():
    assert storage.join("s3://b/run/?region=x", "a/b") == "s3://b/run/a/b?region=x"


def test_the_writer_outlasts_a_bucket_that_is_away_for_a_while(bucket, monkeypatch):
    import boto3

    monkeypatch.setattr(background, "RETRY_SECONDS", (0.2,) * 50)
    location = f"{bucket}-later/file"
    with pytest.raises(storage.StorageError):
        storage.write_bytes(location, b"")
    writer = background.Writer()
    writer.put(location, b"first")
    writer.put(location, b"second")
    boto3.client("s3").create_bucket(Bucket=f"{bucket[5:]}-later")
    writer.flush()
    assert storage.read_bytes(location) == b"second"
