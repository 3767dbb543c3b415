"""The options that `solve` and `submit` share, and what they come to."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from datetime import datetime
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Self

import typer

from islands.errors import InputError

if TYPE_CHECKING:
    from islands.batch.options import RunOptions
    from islands.model.run import Request
    from islands.model.settings import Settings

_SEARCH, _TIME = "Search", "Time"


class PresetName(StrEnum):
    paper = "paper"
    daily = "daily"
    hard = "hard"


Boxes = Annotated[
    list[str],
    typer.Argument(metavar="BOXES...", help="Order lists: files, folders, s3:// or gs:// URLs."),
]
Out = Annotated[
    str,
    typer.Option("--out", metavar="DIR", help="The run's folder. The same one again resumes it."),
]
Preset = Annotated[
    PresetName | None,
    typer.Option(
        "--preset",
        help="daily (the default), hard for a stubborn trip, or the paper's algorithm.",
        rich_help_panel=_SEARCH,
    ),
]
Evaluations = Annotated[
    int | None,
    typer.Option(
        "--evaluations", metavar="N", help="The budget per trip.", rich_help_panel=_SEARCH
    ),
]
Islands = Annotated[
    int | None,
    typer.Option(
        "--islands",
        metavar="K",
        help="Islands per trip: the most cores that one trip can use.",
        rich_help_panel=_SEARCH,
    ),
]
Seed = Annotated[
    int | None,
    typer.Option(
        "--seed", metavar="S", help="Another seed gives other plans.", rich_help_panel=_SEARCH
    ),
]
FitOnly = Annotated[
    bool,
    typer.Option(
        "--fit-only", help="Stop each trip at its first complete plan.", rich_help_panel=_SEARCH
    ),
]
StartFrom = Annotated[
    str | None,
    typer.Option(
        "--start-from",
        metavar="PLACEMENTS",
        help="Begin from these plans: a file or a run's folder. Pinned stacks stay.",
        rich_help_panel=_SEARCH,
    ),
]
TimeLimit = Annotated[
    str | None,
    typer.Option(
        "--time-limit",
        metavar="90s|20m|6h",
        help="Search this long, for the whole batch.",
        rich_help_panel=_TIME,
    ),
]
Until = Annotated[
    str | None,
    typer.Option(
        "--until",
        metavar="HH:MM",
        help="Keep improving, and have the plans written by this local time.",
        rich_help_panel=_TIME,
    ),
]
MaxWorkers = Annotated[
    int | None,
    typer.Option(
        "--max-workers",
        metavar="N",
        min=1,
        max=10_000,
        help="Use at most this many CPUs, and ask a cluster's autoscaler for them.",
    ),
]
NoReport = Annotated[bool, typer.Option("--no-report", help="Write the tables but no pages.")]


@dataclass(frozen=True, slots=True, kw_only=True)
class Planning:
    boxes: list[str]
    out: str
    config: str | None
    sheet: str | None
    units: str | None
    preset: PresetName | None
    evaluations: int | None
    islands: int | None
    seed: int | None
    fit_only: bool
    start_from: str | None
    time_limit: str | None
    until: str | None
    max_workers: int | None
    no_report: bool

    @classmethod
    def of(cls, arguments: Mapping[str, Any]) -> Self:
        """From a command's arguments, which bear the same names."""
        return cls(**{field.name: arguments[field.name] for field in fields(cls)})

    def options(self) -> "RunOptions":
        from cluster.cli.times import parse_deadline, parse_duration
        from islands.batch.options import RunOptions

        if not self.out.strip():
            raise InputError("--out is empty; give it a folder")
        limit, until = self.time_limit, self.until
        given = {"for": limit, "until": until}
        return RunOptions(
            out=self.out,
            report=not self.no_report,
            max_workers=self.max_workers,
            seconds=None if limit is None else parse_duration(limit),
            deadline=None if until is None else parse_deadline(until, datetime.now()).timestamp(),
            limit_text=" ".join(f"{word} {text}" for word, text in given.items() if text) or None,
            most_evaluations=self.evaluations,
        )

    def request(self) -> "Request":
        from islands.files.orders import read_batch
        from islands.files.plan_input import read_plans
        from islands.model.run import Request

        self._protect_input()
        settings = self._settings().with_search(
            preset=self.preset and self.preset.value,
            evaluations=self.evaluations,
            islands=self.islands,
            seed=self.seed,
            fit_only=self.fit_only or None,
        )
        batch = read_batch(self.boxes, settings, sheet=self.sheet, units=self.units)
        if self.start_from is None:
            return Request(batch=batch, settings=settings)
        plans = read_plans(self.start_from, batch, settings)
        starts = {trip.name: plans[trip.name] for trip in batch.trips if trip.name in plans}
        if plans and batch.trips and not starts:
            raise InputError(f"{self.start_from} has a plan for none of the trips to be planned")
        return Request(batch=batch, settings=settings, starts=starts)

    def _settings(self) -> "Settings":
        """A run to start from brings its trailers and rules, but not its way of searching."""
        from islands.files.plan_input import is_run
        from islands.files.run.read import read_run
        from islands.files.settings import read_settings

        given = read_settings(self.config)
        if self.config is None and self.start_from and is_run(self.start_from):
            return read_run(self.start_from).settings.model_copy(update={"search": given.search})
        return given

    def _protect_input(self) -> None:
        from islands.files import storage

        def place(location: str) -> str:
            return location if storage.is_url(location) else str(Path(location).resolve())

        names = ("left_behind.csv", "left_behind.parquet")
        overwritten = {place(storage.join(self.out, name)) for name in names}
        for source in self.boxes:
            if place(source) in overwritten:
                raise InputError(f"this run would overwrite its input {source}; use another --out")
