import errno
import os
from contextlib import closing

import pytest

from islands.errors import InputError
from islands.files import bucket as buckets
from islands.files import storage
from islands.files.run.background import Change, Writer
from scripts.testbed import wait_for
from tests.support import AWAY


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


@pytest.mark.parametrize("status", [AWAY, pytest.param(503, marks=pytest.mark.slow)])
def test_a_read_outlasts_an_outage_and_says_so(s3, bucket, status, caplog, monkeypatch):
    monkeypatch.setattr(buckets, "_last_warning", -1e9)
    storage.write_bytes(f"{bucket}/file", b"plan")
    s3.fault = lambda *_: None if "Trying again" in caplog.text else status
    assert storage.read_bytes(f"{bucket}/file") == b"plan"
    assert f"cannot reach {bucket}/file" in caplog.text


@pytest.mark.parametrize(
    "ask", [storage.is_file, storage.is_folder, storage.size, storage.list_files, storage.delete]
)
def test_so_does_every_other_call_and_a_long_one_is_not_the_inputs_fault(
    s3, bucket, ask, monkeypatch
):
    storage.write_bytes(f"{bucket}/file", b"plan")
    faults = [AWAY] * 3
    s3.fault = lambda *_: faults.pop() if faults else None
    ask(f"{bucket}/file")
    assert not faults

    s3.fault = lambda *_: AWAY
    monkeypatch.setattr(buckets, "PATIENCE_SECONDS", 0)
    with pytest.raises(buckets.OutageError) as error:
        ask(f"{bucket}/file")
    assert not isinstance(error.value, InputError)


def test_a_refused_read_is_not_waited_for(s3, bucket):
    asked = []
    s3.fault = lambda *request: asked.append(request) or 403
    with pytest.raises(InputError, match="ACCESS_DENIED"):
        storage.read_bytes(f"{bucket}/file")
    assert len(asked) == 1


@pytest.mark.parametrize("new", [b"a much longer plan", b"short", b"as long as"])
def test_an_object_that_is_replaced_during_a_read_comes_whole(s3, bucket, new):
    def replace_it(method, _):
        if method == "GET":
            s3.fault = lambda *_: None
            storage.write_bytes(f"{bucket}/file", new)

    storage.write_bytes(f"{bucket}/file", b"first plan")
    s3.fault = replace_it
    assert storage.read_bytes(f"{bucket}/file") == new


@pytest.mark.parametrize("key", [None, "not a key"])
def test_a_key_file_that_google_cannot_use_is_named(s3_port, tmp_path, monkeypatch, key):
    if key:
        (tmp_path / "key.json").write_text(key)
    monkeypatch.setenv("GOOGLE_APPLICATION_CREDENTIALS", str(tmp_path / "key.json"))
    url = f"gs://b{bool(key):d}/file?endpoint_override=127.0.0.1:{s3_port}&scheme=http"
    with pytest.raises(InputError, match=r"cannot read gs:\S+ Cannot open credentials file \S+key"):
        storage.read_bytes(url)
    with pytest.raises(storage.StorageError, match=r"key\.json"):
        storage.write_bytes(url, b"")


@pytest.fixture
def writer():
    with closing(Writer(lambda: None, print)) as writer:
        yield writer


@pytest.mark.parametrize("status", [AWAY, 403])
def test_the_writer_keeps_only_a_files_last_content_for_a_bucket_that_is_away(
    s3, bucket, writer, status
):
    s3.fault = lambda *_: status
    for number in range(1000):
        writer.put(f"{bucket}/{number % 2}", Change(content=b"%d" % number))
    assert wait_for("the trouble to show", lambda: writer.backlog) == 2
    s3.fault = lambda *_: None
    writer.flush()
    assert [storage.read_bytes(f"{bucket}/{name}") for name in "01"] == [b"998", b"999"]
    assert writer.backlog == 0


def test_a_refusal_that_lasts_is_a_failure(s3, bucket, writer, monkeypatch):
    monkeypatch.setattr(buckets, "PATIENCE_SECONDS", 0.1)
    s3.fault = lambda *_: 403
    writer.put(f"{bucket}/file", Change(content=b""))
    wait_for("the failure", lambda: writer.failed)
    with pytest.raises(storage.StorageError, match="ACCESS_DENIED"):
        writer.check()


def test_a_checkpoint_stays_until_the_record_that_replaces_it_is_stored(tmp_path, writer):
    checkpoint, record = tmp_path / "checkpoint", tmp_path / "trips/record"
    checkpoint.touch()
    record.parent.touch()
    writer.put(str(record), Change(content=b""))
    writer.put(str(checkpoint), Change(content=None, after=str(record)))
    with pytest.raises(storage.StorageError):
        writer.flush()
    assert checkpoint.exists()
    record.parent.unlink()
    writer.flush()
    assert record.exists() and not checkpoint.exists()
