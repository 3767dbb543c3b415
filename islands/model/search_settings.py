"""The `[search]` table. A preset supplies every value that the user leaves out."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from islands.model.table import Table

Preset = Literal["paper", "daily", "hard"]

_USUAL_STOPS = 16
_PRESETS: dict[Preset, dict[str, Any]] = {
    "daily": {},
    "hard": {"evaluations": 100_000_000, "islands": 16},
    "paper": {
        "method": "steps",
        "evaluations": 10_000,
        "islands": 1,
        "when_all_stagnate": "reset",
    },
}


class Search(Table):
    """How a trip is searched."""

    preset: Preset = "daily"
    method: Literal["steps", "stacks"] = "stacks"
    seed: Annotated[int, Field(ge=0, lt=2**63)] = 0
    evaluations: Annotated[int, Field(ge=1, le=10**15)] = 3_000_000
    grow_with_boxes: bool = True
    """Whether `evaluations` is for 50 boxes and 16 stops. By default, if the preset gave it."""
    fit_only: bool = False

    parents: Annotated[int, Field(ge=1, le=100)] = 5
    offspring: Annotated[int, Field(ge=1, le=1000)] = 35
    rate: Literal["sa3", "static"] = "sa3"
    start_rate: Annotated[float, Field(gt=0, le=0.5)] = 0.2
    learning_rate: Annotated[float, Field(ge=0, le=5)] = 0.22
    mutation: Literal["50/50", "swap", "insert"] = "50/50"
    reset_after: Annotated[float, Field(gt=0, le=1)] = 0.1

    islands: Annotated[int, Field(ge=1, le=4096)] = 4
    epoch_evaluations: Annotated[int, Field(ge=1, le=10**9)] | None = None
    topology: Literal["ring", "all-to-all", "none"] = "ring"
    migration_interval: Annotated[int, Field(ge=1)] = 1
    migrants: Annotated[int, Field(ge=1)] = 1
    when_all_stagnate: Literal["reset", "restart", "stop"] = "restart"

    @model_validator(mode="after")
    def _fill_from_preset(self) -> Self:
        # Filled in past pydantic, so that `model_fields_set` keeps telling what the user chose
        # and another preset can be laid under the same choices.
        for key, value in _PRESETS[self.preset].items():
            if key not in self.model_fields_set:
                self.__dict__[key] = value
        if "grow_with_boxes" not in self.model_fields_set:
            chosen = "evaluations" in self.model_fields_set
            self.__dict__["grow_with_boxes"] = self.preset == "daily" and not chosen
        if self.offspring < self.parents:
            raise ValueError("offspring must be at least parents")
        if self.migrants > self.parents:
            raise ValueError("migrants must be at most parents")
        return self

    def budget(self, boxes: int, stops: int = _USUAL_STOPS) -> int:
        """A trip's evaluations. Where each takes longer, the time is held level."""
        if not self.grow_with_boxes:
            return self.evaluations
        factor = min(max(boxes / 50, 1), 4) ** 0.7 / slowdown(boxes)
        return max(1, round(factor * stop_factor(stops) * self.evaluations))


def slowdown(boxes: int) -> float:
    """An evaluation takes much the same time up to 400 boxes, and longer in proportion beyond."""
    return max(1, boxes / 400)


def stop_factor(stops: int) -> float:
    """Every leg adds to the penalty, so a long route has more to gain from a search."""
    return math.sqrt(min(max(stops, 11), 21) / _USUAL_STOPS)
