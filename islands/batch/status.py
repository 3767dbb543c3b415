"""How far a run is: the content of status.json, and its wording."""

from dataclasses import dataclass, fields
from typing import Literal

from islands.files import storage
from islands.files.run import read
from islands.words import count, duration_text

RunState = Literal["running", "finished", "stopped", "failed"]


@dataclass(frozen=True, slots=True, kw_only=True)
class Status:
    state: RunState
    trips: int
    planned: int
    """Trips that have a plan, which may still improve."""
    complete: int
    """Trips whose plan leaves nothing behind."""
    done: int
    """Trips that this run will search no more."""
    evaluations: int
    workers: int
    progress: float
    seconds_left: float | None
    updated: float
    """In seconds since 1970."""
    job: str | None = None

    def __str__(self) -> str:
        parts = [f"{self.done:,} of {count(self.trips, 'trip')} done"]
        if self.planned > self.done:
            parts.append(f"{self.planned:,} with a plan")
        parts.append(f"{self.complete:,} loaded in full")
        parts.append(f"{self.evaluations:,} evaluations")
        if self.state == "running":
            parts.append(count(self.workers, "worker"))
            if self.seconds_left is not None:
                parts.append(f"about {duration_text(self.seconds_left)} left")
        return ", ".join(parts)


def read_status(folder: str) -> Status | None:
    values = read.read_json(storage.join(folder, read.STATUS))
    try:
        return Status(**{field.name: values[field.name] for field in fields(Status)})
    except (KeyError, TypeError):
        return None
