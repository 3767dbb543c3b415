"""`islands solve`."""

from functools import partial
from typing import Annotated

import typer

from cluster.cli import planning
from cluster.cli.options import SOME_LEFT, Config, Sheet, Units
from islands.errors import InputError


def solve(
    boxes: planning.Boxes,
    out: planning.Out,
    config: Config = None,
    sheet: Sheet = None,
    units: Units = None,
    preset: planning.Preset = None,
    evaluations: planning.Evaluations = None,
    islands: planning.Islands = None,
    seed: planning.Seed = None,
    fit_only: planning.FitOnly = False,
    start_from: planning.StartFrom = None,
    time_limit: planning.TimeLimit = None,
    until: planning.Until = None,
    no_report: planning.NoReport = False,
    max_workers: planning.MaxWorkers = None,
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
    asked = planning.Planning.of(locals())
    from cluster.cli.display import display, summary
    from cluster.ray_backend import connect
    from islands.batch import engine
    from islands.batch.run_loop import plan_batch

    if address and in_process:
        raise InputError("give --address or --in-process, not both")
    options, request = asked.options(), asked.request()
    if address:
        connect.require_reachable(address)
    with display() as log:
        on_ray = partial(connect.on_ray, address, max_workers)
        make_engine = partial(engine.in_process if in_process else on_ray, log)
        run = plan_batch(request, options, make_engine, log)
    print(summary(run, out, pages=options.report))
    raise typer.Exit(0 if run.everything_loaded else SOME_LEFT)
