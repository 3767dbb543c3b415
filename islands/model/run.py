"""A batch to plan, and a planned one."""

from dataclasses import dataclass, field, replace

from islands.model.plan import Plan
from islands.model.result import Result
from islands.model.settings import Settings
from islands.model.trip import Batch, BoxKey, Trip


@dataclass(frozen=True, slots=True, kw_only=True)
class Request:
    """Everything that a run's plans depend on."""

    batch: Batch
    settings: Settings
    starts: dict[str, Plan] = field(default_factory=dict)
    """Earlier plans to begin from, by trip name."""
    extra_trips: bool = False
    """Whether what does not fit is still to be put on further trips."""
    first_release: bool = False
    """Whether the settings have the first release's defaults, where the user chose none."""
    start_penalties: dict[str, float] = field(default_factory=dict)
    """What those cost before the order list changed. No plan depends on it."""
    left_out: dict[str, frozenset[BoxKey]] = field(default_factory=dict)
    """By trip, the boxes that a planner has left out, and that no search is offered."""
    from_edits: dict[str, str] = field(default_factory=dict)
    """By trip, when the revision was saved that its plan goes back to, after a late change."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Origin:
    """Where plans come from, as their sheets say it. What is not known is empty."""

    name: str = ""
    date: str = ""
    unfinished: bool = False
    """The run is still going, or was cut short, so it may yet replace the search's plans."""


@dataclass(frozen=True, slots=True)
class Record:
    """A trip's best result so far."""

    result: Result
    finished: bool
    """Its whole evaluation budget is spent, so the same search would give the same result."""
    attempt: int = 0
    """The last search under a time limit that went into it, counting from 1."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Revision:
    """A trip's valid plan as the editor saved it, with all that it was made for."""

    number: int
    saved: str
    """In ISO 8601, with its zone."""
    edited: bool
    """False for the search's own plan: before the first edit, or when a planner went back to it."""
    chosen: bool
    """A planner saved it. The others are the search's plans, stored before an edit covered them."""
    trip: Trip
    settings: Settings
    start: Plan
    """What the run had been given to start from."""
    result: Result

    @property
    def numbered_result(self) -> Result:
        return replace(self.result, revision=self.number if self.chosen else 0, edited=self.edited)


@dataclass(frozen=True, slots=True, kw_only=True)
class Run:
    """Each of `batch.trips` has a result, by name. Trips without a plan are in `batch.refused`."""

    batch: Batch
    settings: Settings
    results: dict[str, Result]
    start_penalties: dict[str, float] = field(default_factory=dict)

    @property
    def everything_loaded(self) -> bool:
        return not self.batch.refused and not any(r.left_behind for r in self.results.values())
