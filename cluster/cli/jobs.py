"""`islands submit`, and the commands that follow a job up."""

import sys
import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cluster.cli.options import NoReport
from cluster.cli.planning import Planning, with_planning
from cluster.ending import end_with_run
from islands.errors import InputError

if TYPE_CHECKING:
    from cluster.ray_backend.jobs import Job, Jobs

_SILENT_SECONDS = 120

_ADDRESS = typer.Option(
    "--address",
    metavar="http://HEAD:8265",
    envvar=["RAY_API_SERVER_ADDRESS", "RAY_ADDRESS"],
    show_envvar=False,
    help="The cluster's Jobs API.",
)
Address = Annotated[str, _ADDRESS]
OptionalAddress = Annotated[str | None, _ADDRESS]
JobId = Annotated[str, typer.Argument(metavar="JOB", help="The id that `submit` printed.")]
JobOrFolder = Annotated[
    str,
    typer.Argument(
        metavar="JOB|FOLDER", help="A job's id, or a run's folder, which needs no cluster."
    ),
]
To = Annotated[
    str | None,
    typer.Option(
        "--to", metavar="DIR", help="Where to fetch to. By default, the run's name, here."
    ),
]


@with_planning
def submit(
    *,
    address: Address,
    out: Annotated[
        str,
        typer.Option("--out", metavar="URL", help="The run's folder, in storage that both reach."),
    ],
    planning: Planning,
    wait: Annotated[
        bool, typer.Option("--wait", help="Follow the job to its end, and fetch the plans.")
    ] = False,
    to: To = None,
    no_install: Annotated[
        bool, typer.Option("--no-install", help="The nodes have the dependencies already.")
    ] = False,
) -> None:
    """Plan on a Ray cluster, which goes on after you have left. Prints the job's id."""
    from islands.files import storage
    from islands.files.run.write import require_free, require_writable

    if to and not wait:
        raise InputError("--to goes with --wait; without it, use `islands fetch` later")
    options, request = planning.options(out), planning.request(out)
    for refusal in request.batch.refused:
        _say("\n".join(f"Trip {refusal.trip} is refused: {why}" for why in refusal.reasons))
    if not request.batch.trips:
        raise InputError("there is no trip to plan")
    if storage.is_url(out):
        require_writable(out)
        to = to or (storage.base_name(out) if wait else None)
    elif not Path(out).is_absolute():
        raise InputError("--out must be a URL, or an absolute path that the head node can write")
    if to:
        require_free(to)
    jobs = _jobs_at(address)
    job_id = jobs.submit(request, options, install=not no_install)
    _say(f"Submitted {job_id}. Waiting for it to start.")
    jobs.await_start(job_id)
    print(job_id, flush=True)
    if wait:
        _wait(jobs, job_id, to, report=options.report)
    else:
        _say("It is running, and needs this computer no longer.")


def status(job: JobOrFolder, address: OptionalAddress = None) -> None:
    """Show how far a run is: trips done, evaluations and time left."""
    from islands.batch.status import read_status
    from islands.files.run.read import require_run
    from islands.words import duration_text

    if found := _find(job, address):
        print(_job_status(*found))
        return
    require_run(job)
    latest = read_status(job)
    print(f"{latest.state}: {latest}" if latest else "starting")
    if latest and latest.state == "running" and time.time() - latest.updated > _SILENT_SECONDS:
        silence = duration_text(time.time() - latest.updated)
        print(f"It has been silent for {silence}. If it has died, the same command resumes it.")


def logs(
    job: JobId,
    address: Address,
    follow: Annotated[bool, typer.Option("--follow", "-f", help="Until the job ends.")] = False,
) -> None:
    """Print a job's log."""
    jobs = _jobs_at(address)
    if follow:
        jobs.follow(job, lambda text: print(text, end="", flush=True))
    else:
        print(jobs.logs(job), end="")


def stop(job: JobId, address: Address) -> None:
    """Stop a job, which writes its best plans so far. Submitting it again resumes it."""
    jobs = _jobs_at(address)
    print(_job_status(jobs, jobs.stop(job)))


def fetch(
    job: JobOrFolder,
    address: OptionalAddress = None,
    to: To = None,
    no_report: NoReport = False,
) -> None:
    """Copy a run's plans and load sheets here, also while it is running or after it has died."""
    from islands.files import storage

    found = _find(job, address)
    source = found[1].out if found else job
    raise typer.Exit(_fetch(source, to or storage.base_name(source), report=not no_report))


def _say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def _jobs_at(address: str) -> "Jobs":
    from cluster.ray_backend.jobs import Jobs

    return Jobs(address)


def _find(name: str, address: str | None) -> "tuple[Jobs, Job] | None":
    """None if `name` is a folder."""
    from islands.files import storage

    if storage.is_url(name) or storage.is_folder(name):
        return None
    if address is None:
        raise InputError(f"{name} is not a folder; for a job, give its cluster's --address")
    jobs = _jobs_at(address)
    return jobs, jobs.get(name)


def _job_status(jobs: "Jobs", job: "Job") -> str:
    from islands.batch.status import read_status

    try:
        latest = read_status(job.out)
    except InputError:
        latest = None
    if latest and latest.job == job.id:
        progress = str(latest)
    else:  # The folder is out of this computer's reach, or another run has used it since.
        progress = (jobs.logs(job.id).strip().splitlines() or [job.message])[-1]
    lines = [f"{'finished' if job.finished else job.state}: {progress}", f"Folder: {job.out}"]
    if job.state == "failed" and not job.finished:
        lines.append(str(jobs.error_of(job)))
    return "\n".join(lines)


def _wait(jobs: "Jobs", job_id: str, to: str | None, *, report: bool) -> None:
    try:
        job = jobs.follow(job_id, lambda text: print(text, end="", file=sys.stderr, flush=True))
    except KeyboardInterrupt:
        _say(f"The job goes on. `islands stop {job_id} --address {jobs.address}` stops it.")
        raise
    # Even a job that failed may have left plans worth having.
    exit_status = _fetch(job.out, to, report=report) if to else job.exit_status
    if not job.finished and (job.state == "failed" or exit_status is None):
        raise jobs.error_of(job)
    raise typer.Exit(exit_status or 0)


def _fetch(source: str, target: str, *, report: bool) -> int:
    from islands.batch import publish

    return end_with_run(publish.fetch(source, target, _say, report=report), target, pages=report)
