"""The best loads that a trip's search has found."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from islands.kernel import records
from islands.kernel.problem import Problem
from islands.kernel.records import NONE, Array, unpack


class Found(NamedTuple):
    """A legal load. Lower is better."""

    left: int
    penalty: float
    genes: bytes
    """Of the placed boxes, numbered as in the whole trip."""


@dataclass
class Standings:
    problem: Problem
    wanted: Array
    whole_clients: bool
    fullest: Found | None = None
    best: Found | None = None
    """The best load that splits no client, where that is the rule."""
    latest: Found | None = None

    @property
    def leader(self) -> Found | None:
        return self.best or self.fullest

    def placed(self, found: Found | None) -> Array:
        mask = np.zeros(len(self.wanted), bool)
        mask[unpack(found.genes if found else b"", records.Gene)["box"]] = True
        return mask

    def note(self, found: Found) -> bool:
        """Take note of a load, and say whether it is better than those before it."""
        self.latest = found
        if self.best and found.left == self.best.left and found.penalty > self.best.penalty - 1e-6:
            return False
        fuller = self.fullest is None or found < self.fullest
        if fuller:
            self.fullest = found
        if (self.best is None or found < self.best) and self._is_allowed(found):
            self.best = found
            return True
        return fuller

    def missing(self, found: Found | None) -> int:
        placed = len(found.genes) // records.dtype(records.Gene).itemsize if found else 0
        return int(np.count_nonzero(self.wanted)) - placed

    def _is_allowed(self, found: Found) -> bool:
        if not self.whole_clients or not self.missing(found):
            return True
        boxes, placed = self.problem.boxes, self.placed(found)
        split = np.intersect1d(boxes["stop"][placed], boxes["stop"][self.wanted & ~placed])
        return bool(placed.any() and np.isin(split, boxes["stop"][boxes["pin"] != NONE]).all())

    def split_clients(self) -> None:
        """Give up on whole clients, since not one can be loaded."""
        self.whole_clients, self.best = False, self.fullest
