"""A trip's stages: fit the boxes, choose what stays if they do not, and lower the penalty."""

from typing import NamedTuple

import numpy as np

from islands.kernel import records
from islands.kernel.problem import Problem
from islands.kernel.records import FIT, NONE, POLISH, STEPS, Array, unpack
from islands.model.settings import Settings
from islands.search import recipe, shedding


class Found(NamedTuple):
    """A legal load. Lower is better."""

    left: int
    penalty: float
    genes: bytes
    """Of the placed boxes, numbered as in the whole trip."""


class Stage(NamedTuple):
    goal: int
    chosen: Array
    """A mask of the boxes to load."""
    evaluations: int
    earlier: bytes
    """The genes of a plan to begin from, if any."""


class Course:
    """Decides the next stage from what the ones before it found."""

    def __init__(
        self, problem: Problem, settings: Settings, wanted: Array, overfull: bool, earlier: bytes
    ) -> None:
        self.problem, self.wanted, self.overfull, self.earlier = problem, wanted, overfull, earlier
        self.by_steps = settings.search.method == "steps"
        self.fit_only = settings.search.fit_only
        self.whole_clients = settings.rules.leave == "client"
        self.fullest: Found | None = None
        self.best: Found | None = None
        """The best load that splits no client, where that is the rule."""
        self.choices: list[Array] | None = None
        self.trial = 0
        self.fruitless = 0

    @property
    def leader(self) -> Found | None:
        return self.best or self.fullest

    def placed(self, found: Found) -> Array:
        mask = np.zeros(len(self.wanted), bool)
        mask[unpack(found.genes, records.Gene)["box"]] = True
        return mask

    def note(self, found: Found) -> bool:
        """Take note of a load, and say whether it is better than all before it."""
        fuller = self.fullest is None or found < self.fullest
        if fuller:
            self.fullest = found
        if (self.best is None or found < self.best) and self._is_allowed(found):
            self.best = found
            return True
        return fuller

    def _is_allowed(self, found: Found) -> bool:
        if not self.whole_clients or self._is_full(found):
            return True
        boxes, placed = self.problem.boxes, self.placed(found)
        split = np.intersect1d(boxes["stop"][placed], boxes["stop"][self.wanted & ~placed])
        return bool(placed.any() and np.isin(split, boxes["stop"][boxes["pin"] != NONE]).all())

    def _is_full(self, found: Found | None) -> bool:
        placed = len(found.genes) // records.dtype(records.Gene).itemsize if found else -1
        return placed >= int(self.wanted.sum())

    def first(self, budget: int) -> Stage:
        if self.by_steps:
            return Stage(STEPS, self.wanted, budget, self.earlier)
        share = 0.25 if self.overfull else 0.85 if self.fit_only else 0.7
        return Stage(FIT, self.wanted, max(1, int(share * budget)), self.earlier)

    def is_hopeless(self, stage: Stage, spent: int) -> bool:
        """Whether to give up loading everything, and keep the budget for the rest."""
        if self.choices is not None or stage.goal == POLISH:
            return False
        if self.fullest is None or self._is_full(self.fullest):
            return False
        if self.by_steps:
            return self.whole_clients and spent >= 0.9 * stage.evaluations
        missing = (self.wanted & ~self.placed(self.fullest)).sum()
        return bool(spent >= 0.35 * stage.evaluations and missing > 3 + 0.05 * self.wanted.sum())

    def after(self, stage: Stage, improved: bool, remaining: int) -> Stage | None:
        """The stage that follows, or None at the end of the search."""
        leader = self.leader
        if leader is None or self.fullest is None:
            return Stage(stage.goal, stage.chosen, remaining, b"")
        choosing = stage.goal != POLISH and self.whole_clients and not self._is_full(leader)
        if choosing and (trial := self._next_trial(self.fullest, remaining)):
            return trial
        if stage.goal == POLISH:
            self.fruitless = 0 if improved else self.fruitless + 1
        if self.by_steps or self.fit_only or leader.penalty < 1e-6 or self.fruitless >= 2:
            return None
        chosen = self.placed(leader)
        if not (self.problem.boxes["pin"][chosen] == NONE).any():
            return None
        cycle = 20_000 + recipe.X["cycle"] * int(chosen.sum()) ** 2
        return Stage(POLISH, chosen, cycle if remaining > 2 * cycle else remaining, leader.genes)

    def _next_trial(self, fullest: Found, remaining: int) -> Stage | None:
        """Bisect the choices of clients, leaning toward those that leave few boxes."""
        if self.choices is None:
            payload_kg = unpack(self.problem.header, records.Header)["trailer"]["payload_kg"][0]
            self.choices = shedding.candidates(
                self.problem.boxes, self.wanted, self.placed(fullest), payload_kg
            )
        else:
            loaded = self.placed(self.best).sum() if self.best else 0
            failed = loaded < self.choices[self.trial].sum()
            untried = self.choices[self.trial + 1 :] if failed else self.choices[: self.trial]
            self.choices = [choice for choice in untried if choice.sum() > loaded]
        if not self.choices:
            return None
        if self.by_steps:
            self.choices, self.trial = self.choices[-1:], 0
            return Stage(STEPS, self.choices[0], remaining, fullest.genes)
        self.trial = (len(self.choices) - 1) // 3
        return Stage(FIT, self.choices[self.trial], max(1, remaining // 8), fullest.genes)
