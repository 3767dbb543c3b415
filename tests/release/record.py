"""Record what a release writes and takes, for the tests beside this file.

    RELEASE/bin/python tests/release/record.py tests/release/VERSION

The interpreter has that release installed. The folder holds the inputs, which are synthetic: the
order lists, pinned.csv, depot.toml and program.py. What is recorded is never edited afterwards.
"""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from enum import Enum
from pathlib import Path
from typing import get_args

ISLANDS = str(Path(sys.executable).with_name("islands"))
RUNS = {
    "finished": "orders.csv --config depot.toml --start-from pinned.csv",
    "interrupted": "plain.csv --evaluations 1500000",
    "timed": "plain.csv --time-limit 2s",
}


def record_run(name, arguments):
    shutil.rmtree(name, ignore_errors=True)
    command = [ISLANDS, "solve", *arguments.split(), "--out", name, "--in-process", "--no-report"]
    with subprocess.Popen(command) as run:
        if name == "interrupted":
            while not any(Path(name).glob("state/trips/*.gz")) and run.poll() is None:
                time.sleep(0.005)
            run.send_signal(signal.SIGINT)
    shutil.rmtree(f"{name}/state/claims")
    if name == "interrupted":
        assert any(Path(name).glob("state/checkpoints/*")), "no search was cut short; try again"


def describe(parameter):
    """With the values to try it with: none for a flag."""
    kind = parameter.type_descriptor.annotation
    choices = [one.value for one in kind] if issubclass(type(kind), type(Enum)) else get_args(kind)
    values = [one for one in choices if isinstance(one, str)] or ["1" if kind is int else "x"]
    return {
        "names": parameter.opts if parameter.param_type_name == "option" else [],
        "values": [] if kind is bool else values,
        "required": parameter.required,
        "many": parameter.nargs == -1,
    }


def record_commands():
    from typer.main import get_command

    from cluster.cli import app

    top = get_command(app)
    commands = {"": top, **top.commands}
    described = {name: list(map(describe, one.params)) for name, one in commands.items()}
    blocks = (
        f"{json.dumps(name)}: [\n  " + ",\n  ".join(map(json.dumps, parameters)) + "\n]"
        for name, parameters in described.items()
    )
    Path("commands.json").write_text("{\n" + ",\n".join(blocks) + "\n}\n")


if __name__ == "__main__":
    os.chdir(sys.argv[1])
    for name, arguments in RUNS.items():
        record_run(name, arguments)
    Path("runs.json").write_text(json.dumps(RUNS, indent=2) + "\n")
    Path("program.txt").write_bytes(subprocess.check_output([sys.executable, "program.py"]))
    record_commands()
