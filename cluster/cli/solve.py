"""`islands solve`."""

from functools import partial
from typing import Annotated

import typer

from cluster.cli.planning import Planning, with_planning
from cluster.ending import end_with_run
from islands.errors import InputError


@with_planning
def solve(
    *,
    out: Annotated[
        str,
        typer.Option(
            "--out", metavar="DIR", help="The run's folder. The same one again resumes it."
        ),
    ],
    planning: Planning,
    address: Annotated[
        str | None,
        typer.Option(
            "--address",
            metavar="auto|HOST:PORT",
            help="Join this Ray cluster, from one of its nodes.",
        ),
    ] = None,
    in_process: Annotated[
        bool, typer.Option("--in-process", help="Use one core, without starting Ray.")
    ] = False,
) -> None:
    """Plan every trip in the order lists, and write the plans and load sheets to a folder."""
    from cluster.cli.display import display
    from cluster.ray_backend import connect
    from islands.batch import engine
    from islands.batch.run_loop import plan_batch

    if address and in_process:
        raise InputError("give --address or --in-process, not both")
    options, request = planning.options(out), planning.request(out)
    if address:
        connect.require_reachable(address)
    with display() as log:
        on_ray = partial(connect.on_ray, address, options.max_workers)
        make_engine = partial(engine.in_process if in_process else on_ray, log)
        run = plan_batch(request, options, make_engine, log)
    raise typer.Exit(end_with_run(run, out, pages=options.report))
