"""Arguments and options that several commands take."""

from typing import Annotated

import typer

Config = Annotated[
    str | None, typer.Option("--config", metavar="DEPOT.toml", help="The depot's settings.")
]
Sheet = Annotated[
    str | None, typer.Option("--sheet", help="The sheet to read, in a workbook with several.")
]
Units = Annotated[
    str | None,
    typer.Option("--units", help="Units for columns that name none, such as cm or cm,kg."),
]
Trailer = Annotated[
    str | None,
    typer.Option("--trailer", metavar="NAME", help="The trailer of trips that name none."),
]
Trips = Annotated[
    list[str] | None,
    typer.Option("--trip", metavar="NAME", help="Only this trip. Repeat it for several."),
]
NoReport = Annotated[bool, typer.Option("--no-report", help="Write the tables but no pages.")]
PlanPaths = Annotated[
    list[str],
    typer.Argument(
        metavar="PATH",
        help="BOXES and then PLACEMENTS. A run's folder serves as either, or alone as both, "
        "and brings its settings.",
        show_default=False,
    ),
]
