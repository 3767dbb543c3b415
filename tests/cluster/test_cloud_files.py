"""The cloud files against the schemas that there are offline."""

import json
import shlex
from pathlib import Path

import botocore.session
import jsonschema
import kubernetes_validate
import ray
import typer.main
import yaml
from botocore.validate import validate_parameters

from cluster.cli import app

CONFIGS = Path(__file__).parents[2] / "configs"
AWS = yaml.safe_load((CONFIGS / "ray-aws.yaml").read_text())
JOB = yaml.safe_load((CONFIGS / "kuberay-job.yaml").read_text())["spec"]


def test_the_launcher_file_fits_rays_schema():
    schema = json.loads((Path(ray.__file__).parent / "autoscaler/ray-schema.json").read_text())
    jsonschema.validate(AWS, schema)


def test_its_machines_and_firewall_fit_the_ec2_api():
    ec2 = botocore.session.get_session().get_service_model("ec2")
    for node in AWS["available_node_types"].values():
        request = node["node_config"] | {"MinCount": 1, "MaxCount": 1}
        validate_parameters(request, ec2.operation_model("RunInstances").input_shape)
        assert request["InstanceType"] in ec2.shape_for("InstanceType").enum
    firewall = ec2.operation_model("AuthorizeSecurityGroupIngress").input_shape
    validate_parameters(AWS["provider"]["security_group"], firewall)


def test_the_jobs_pods_fit_the_kubernetes_schema():
    cluster = JOB["rayClusterSpec"]
    for group in (cluster["headGroupSpec"], *cluster["workerGroupSpecs"]):
        pod = {"apiVersion": "v1", "kind": "Pod", "metadata": {"name": "pod"}} | group["template"]
        kubernetes_validate.validate(pod, kubernetes_validate.latest_version(), strict=True)


def test_the_jobs_command_is_one_that_solve_takes():
    words = shlex.split(shlex.split(JOB["entrypoint"])[2].partition("||")[0])
    solve = typer.main.get_command(app).commands[words[1]]
    assert solve.make_context("solve", words[2:]).params["address"] == "auto"


def test_both_name_the_version_of_ray_that_is_installed():
    series = ray.__version__.rpartition(".")[0]
    assert JOB["rayClusterSpec"]["rayVersion"].startswith(f"{series}.")
    assert f":{series}." in AWS["docker"]["image"]
