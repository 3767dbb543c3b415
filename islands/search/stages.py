"""A trip's stages: fit the boxes, choose what stays if they do not, and lower the penalty."""

from typing import NamedTuple

import numpy as np

from islands.kernel import records
from islands.kernel.problem import Problem
from islands.kernel.records import NONE, Array, unpack
from islands.model.settings import Settings
from islands.search import client_selection, tuning
from islands.search.tuning import Aim

_FRUITLESS_COOLINGS = 2


class Found(NamedTuple):
    """A legal load. Lower is better."""

    left: int
    penalty: float
    genes: bytes
    """Of the placed boxes, numbered as in the whole trip."""


class Stage(NamedTuple):
    aim: Aim
    chosen: Array
    """A mask of the boxes to load."""
    evaluations: int
    earlier: bytes
    """The genes of a plan to begin from, if any."""
    cooled: float = 0.0
    """Where in the cooling it starts."""


class Course:
    """Decides the next stage from what the ones before it found."""

    def __init__(
        self, problem: Problem, settings: Settings, wanted: Array, earlier: bytes, overfull: bool
    ) -> None:
        self.overfull = overfull
        self.problem, self.wanted, self.earlier = problem, wanted, earlier
        self.search = settings.search
        self.whole_clients = settings.rules.leave == "client"
        self.fullest: Found | None = None
        self.best: Found | None = None
        """The best load that splits no client, where that is the rule."""
        self.choices: list[Array] | None = None
        """Which clients could be kept, once it is clear that not all can."""
        self.trial = 0
        self.fruitless = 0

    @property
    def leader(self) -> Found | None:
        return self.best or self.fullest

    def placed(self, found: Found | None) -> Array:
        mask = np.zeros(len(self.wanted), bool)
        mask[unpack(found.genes if found else b"", records.Gene)["box"]] = True
        return mask

    def note(self, found: Found) -> bool:
        """Take note of a load, and say whether it is better than those before it."""
        if self.best and found.left == self.best.left and found.penalty > self.best.penalty - 1e-6:
            return False
        fuller = self.fullest is None or found < self.fullest
        if fuller:
            self.fullest = found
        if (self.best is None or found < self.best) and self._is_allowed(found):
            self.best = found
            return True
        return fuller

    def _missing(self, found: Found | None) -> int:
        placed = len(found.genes) // records.dtype(records.Gene).itemsize if found else 0
        return int(np.count_nonzero(self.wanted)) - placed

    def _is_allowed(self, found: Found) -> bool:
        if not self.whole_clients or not self._missing(found):
            return True
        boxes, placed = self.problem.boxes, self.placed(found)
        split = np.intersect1d(boxes["stop"][placed], boxes["stop"][self.wanted & ~placed])
        return bool(placed.any() and np.isin(split, boxes["stop"][boxes["pin"] != NONE]).all())

    def first(self, budget: int) -> Stage:
        if self.search.method == "steps":
            return Stage(Aim.STEPS, self.wanted, budget, self.earlier)
        if self.earlier and not self.overfull:
            evaluations = min(budget // 10 + 1, 2000 * self.search.islands)
            return Stage(Aim.MEND, self.wanted, evaluations, self.earlier)
        return self._fitting(budget)

    def _fitting(self, budget: int) -> Stage:
        share = 0.15 if self.overfull else 0.8 if self.search.fit_only else 0.6
        return Stage(Aim.FIT, self.wanted, max(1, int(share * budget)), self.earlier)

    def is_hopeless(self, stage: Stage, spent: int) -> bool:
        """Whether to give up loading everything, and keep the budget for the rest."""
        if self.choices is not None or stage.aim not in (Aim.FIT, Aim.STEPS):
            return False
        missing = self._missing(self.fullest)
        if stage.aim is Aim.STEPS:
            return self.whole_clients and missing > 0 and spent >= 0.9 * stage.evaluations
        return spent >= 0.3 * stage.evaluations and missing > 3 + 0.05 * len(self.wanted)

    def after(self, stage: Stage, improved: bool, remaining: int) -> Stage | None:
        """The stage that follows, or None at the end of the search."""
        if stage.aim is Aim.MEND and self._missing(self.fullest):
            return self._fitting(remaining)
        if self.fullest is None:
            # Nothing is legal yet, which only pinned stacks can bring about.
            return stage._replace(evaluations=remaining)
        if stage.aim in (Aim.FIT, Aim.STEPS) and self._missing(self.leader):
            if self.whole_clients and (trial := self._next_trial(self.fullest, remaining)):
                return trial
            if self.choices is not None and self.best is None:
                self.whole_clients, self.best = False, self.fullest
            if stage.aim is Aim.STEPS:
                return stage._replace(evaluations=remaining, earlier=b"")
            if not self.whole_clients:
                return Stage(Aim.SHED, self.wanted, max(1, remaining // 2), self.fullest.genes)
        if stage.aim is Aim.POLISH:
            self.fruitless = 0 if improved else self.fruitless + 1
        leader = self.best or self.fullest
        if self.search.fit_only or stage.aim is Aim.STEPS or leader.penalty < 1e-6:
            return None
        return self._next_cooling(leader, stage, remaining)

    def _next_cooling(self, leader: Found, stage: Stage, remaining: int) -> Stage | None:
        chosen = self.placed(leader)
        free = self.problem.boxes["pin"][chosen] == NONE
        if self.fruitless >= _FRUITLESS_COOLINGS or not free.any():
            return None
        longest = tuning.cooling_evaluations(int(chosen.sum()), self.search.islands)
        if self.earlier and stage.aim is not Aim.POLISH:
            # A given plan may be good already: refine it before it is melted down.
            evaluations = max(1, min(longest, remaining // 5))
            return Stage(Aim.POLISH, chosen, evaluations, leader.genes, cooled=0.6)
        evaluations = longest if remaining > 2 * longest else remaining
        return Stage(Aim.POLISH, chosen, evaluations, leader.genes)

    def _next_trial(self, fullest: Found, remaining: int) -> Stage | None:
        """Bisect the choices of clients, leaning toward those that leave few boxes."""
        loaded = self.placed(self.best).sum()
        if self.choices is None:
            untried = client_selection.choices(self.problem, self.wanted, self.placed(fullest))
        elif self.choices and loaded < self.choices[self.trial].sum():
            untried = self.choices[self.trial + 1 :]
        else:
            untried = self.choices[: self.trial]
        self.choices = [choice for choice in untried if choice.sum() > loaded]
        if self.search.method == "steps":
            # The little budget that is kept back goes to the surest choice.
            self.choices = self.choices[-1:] or ([self.placed(self.best)] if self.best else [])
        if not self.choices:
            return None
        self.trial = (len(self.choices) - 1) // 3
        chosen = self.choices[self.trial]
        if self.search.method == "steps":
            return Stage(Aim.STEPS, chosen, remaining, fullest.genes)
        return Stage(Aim.FIT, chosen, max(1, remaining // 8), fullest.genes)
