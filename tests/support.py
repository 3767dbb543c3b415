"""Shared by tests in several folders."""

NO_CLOUD = {
    "AWS_EC2_METADATA_DISABLED": "true",
    "AWS_DEFAULT_REGION": "us-east-1",
    "AWS_ACCESS_KEY_ID": "test-key",
    "AWS_SECRET_ACCESS_KEY": "test-secret-value",
    "AWS_ENDPOINT_URL": "http://127.0.0.1:9",
}
