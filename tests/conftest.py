"""What every test needs: no way out to a real cloud, and a bucket on loopback."""

import logging
import os
import uuid

import pytest

from scripts.testbed import S3_ENVIRONMENT

for name in [name for name in os.environ if name.startswith(("AWS_", "RAY_"))]:
    del os.environ[name]
os.environ.update(S3_ENVIRONMENT, AWS_ENDPOINT_URL="http://127.0.0.1:9")


@pytest.fixture(scope="session")
def s3_port():
    from moto.server import ThreadedMotoServer

    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    yield server.get_host_and_port()[1]
    server.stop()


@pytest.fixture
def bucket(s3_port, monkeypatch):
    """The URL of a new, empty bucket."""
    import boto3

    monkeypatch.setenv("AWS_ENDPOINT_URL", f"http://127.0.0.1:{s3_port}")
    name = f"test-{uuid.uuid4().hex}"
    boto3.client("s3").create_bucket(Bucket=name)
    return f"s3://{name}"


@pytest.fixture(params=["disk", "bucket"])
def place(request, tmp_path):
    """An empty folder, once on disk and once in a bucket."""
    if request.param == "disk":
        return str(tmp_path / "place")
    return f"{request.getfixturevalue('bucket')}/place"
