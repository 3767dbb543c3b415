"""What travels between the agenda, the schedule and the workers."""

import math
import pickle
from dataclasses import dataclass, field
from typing import Any, Generic, Protocol, TypeVar

from islands.errors import IslandsError
from islands.model.plan import Plan
from islands.model.result import Result
from islands.model.settings import Settings
from islands.model.trip import Trip
from islands.search.archipelago import Archipelago
from islands.search.island import Report

T = TypeVar("T")

NEWS_SECONDS = 0.5
"""How long an engine on Ray keeps its news, unless a worker stands idle."""


class Sealed(Generic[T]):
    """A value that stays pickled in any process that only passes it on."""

    def __init__(self, value: T | None, pickled: bytes | None = None) -> None:
        self._value, self._pickled = value, pickled

    def open(self) -> T:
        if self._pickled is not None:
            self._value, self._pickled = pickle.loads(self._pickled), None
        assert self._value is not None
        return self._value

    def __reduce__(self) -> tuple[Any, ...]:
        return Sealed, (None, self._pickled or pickle.dumps(self._value, pickle.HIGHEST_PROTOCOL))


@dataclass(frozen=True, slots=True)
class Task:
    """One search of one trip."""

    trip: Trip
    settings: Settings
    start: Plan = ()
    attempt: int = 0

    def begin(self) -> Archipelago:
        return Archipelago(self.trip, self.settings, start=self.start, attempt=self.attempt)


@dataclass(frozen=True, slots=True)
class State:
    """How far a search has come: its archipelago, and the first reports of the current round."""

    search: Sealed[tuple[Archipelago, list[Report]]]
    evaluations: int
    seconds: float
    done: bool

    @classmethod
    def of(cls, archipelago: Archipelago, reports: list[Report] | None = None) -> "State":
        search = Sealed((archipelago, reports or []))
        return cls(search, archipelago.evaluations, archipelago.seconds, archipelago.done)

    @property
    def archipelago(self) -> Archipelago:
        return self.search.open()[0]


@dataclass(frozen=True, slots=True, kw_only=True)
class Ticket:
    """A task, with the little that the schedule needs to know of it."""

    trip: str
    islands: int
    task: Sealed[Task]
    state: State | None = None
    most_seconds: float = math.inf
    """The CPU time after which the search ends, even with budget left."""

    @property
    def over(self) -> bool:
        state = self.state
        return state is not None and (state.done or state.seconds >= self.most_seconds)


@dataclass(frozen=True, slots=True)
class Turn:
    """A job: begin the search if need be, run epochs if `searching`, and conclude it if over."""

    ticket: Ticket
    searching: bool


@dataclass(frozen=True, slots=True)
class Outcome:
    """The end of a task."""

    trip: str
    result: Sealed[Result]
    perfect: bool


@dataclass(frozen=True, slots=True)
class Failure:
    """The end of a task that gave no plan."""

    trip: str
    reason: str


@dataclass(frozen=True, slots=True)
class Error:
    """Why a job has no answer."""

    cause: str
    final: bool = False
    """It was raised on purpose, so the same job would only meet it again."""

    @classmethod
    def of(cls, error: Exception) -> "Error":
        if isinstance(error, IslandsError):
            return cls(str(error), final=True)
        return cls(f"{type(error).__name__}: {error}")


@dataclass(frozen=True, slots=True, kw_only=True)
class News:
    """What has happened since the last news, and how things stand."""

    ended: list[Outcome | Failure] = field(default_factory=list)
    states: dict[str, State] = field(default_factory=dict)
    """Now and then, of the searches that are under way."""
    notes: list[str] = field(default_factory=list)
    workers: int = 0
    room: int = 0
    """How many more tickets the schedule wants."""
    evaluations: int = 0
    seconds: float = 0.0
    """With `evaluations`, what the searches that are under way have spent."""


class Engine(Protocol):
    """Whatever runs tickets: this process, or Ray."""

    def exchange(self, tickets: list[Ticket], islands_to_come: int) -> News:
        """Take on more work, and let a moment pass."""

    def halt(self) -> News:
        """Start nothing more, and give the state of every search that has one."""
