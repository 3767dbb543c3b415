"""A planned batch."""

from dataclasses import dataclass

from islands.model.result import Result
from islands.model.settings import Settings
from islands.model.trip import Batch


@dataclass(frozen=True, slots=True, kw_only=True)
class Run:
    """Each of `batch.trips` has a result, by name. Trips without a plan are in `batch.refused`."""

    batch: Batch
    settings: Settings
    results: dict[str, Result]

    @property
    def everything_loaded(self) -> bool:
        return not self.batch.refused and not any(r.left_behind for r in self.results.values())
