"""The search's measured constants, and the kernel's `Method` record for a stage."""

import json
import os
import statistics
from typing import Any

import numpy as np

from islands.kernel import records
from islands.kernel.records import EITHER, FIT, INSERT, MOVE_SLOTS, SWAP, dtype
from islands.model.search_settings import Search
from islands.model.settings import Penalties, Settings

X: dict[str, Any] = {
    "hot": 20.0,
    "cold": 0.5,
    "fhot": 0.02,
    "fcold": 0.02,
    "chain": 5000,
    "fchain": 2000,
    "improved": 1,
    "k13": 1,
    "k0": 0.05,
    "k1": 1.0,
    "k2": 0.3,
    "k3": 0.3,
    "k4": 300,
    "k5": 0.5,
    "k6": 5,
    "k7": 0.02,
    "k8": 0.5,
    "k9": 0.002,
    "k10": 2,
    "k11": 0.002,
    "k12": 1000,
    "cycle": 1000,
    "fk9": 0.002,
    "fk10": 2,
    "fk11": 0.002,
    "m": [20, 25, 4, 8, 5, 1, 1, 1, 0, 8, 12, 2, 3, 3, 4, 1, 0.3],
    "fm": [25, 35, 10, 5, 3, 1, 0, 0, 2, 5, 5, 0, 3, 1, 1, 0.5, 0.5],
}
X.update(json.loads(os.environ.get("X", "{}")))


def start_own_rate(search: Search, boxes: int) -> float:
    """On a trip of a few boxes, 1/n alone is over the starting rate."""
    return max(search.start_rate - 1 / boxes, 1e-3 / boxes)


def penalty_scale(settings: Settings) -> float:
    """How much heavier the depot's weights are than the usual ones, by and large."""
    own, usual = settings.penalties.model_dump(), Penalties().model_dump()
    ratios = [weight / usual[term] for term, weight in own.items() if weight]
    return statistics.geometric_mean(ratios) if ratios else 1.0


def temperatures(goal: int, scale: float) -> tuple[float, float]:
    if goal == FIT:
        return X["fhot"], X["fcold"]
    return X["hot"] * scale, X["cold"] * scale


def method(search: Search, goal: int, boxes: int, patience: int) -> bytes:
    record = np.zeros((), dtype(records.Method))
    record["goal"], record["patience"], record["fit_only"] = goal, patience, search.fit_only
    record["parents"], record["offspring"] = search.parents, search.offspring
    record["adaptive"], record["learning_rate"] = search.rate == "sa3", search.learning_rate
    record["mutation"] = {"swap": SWAP, "insert": INSERT, "50/50": EITHER}[search.mutation]
    record["stack_indices"] = max(20, boxes // 6)
    f = "f" if goal == FIT else ""
    record["chain"], record["improved"] = X[f + "chain"], min(search.parents, X["improved"])
    record["knobs"] = [X.get(f"{f}k{k}", X.get(f"k{k}", 0)) for k in range(32)]
    shares = np.cumsum(X[f + "m"]) / sum(X[f + "m"])
    record["moves"] = np.searchsorted(shares, (np.arange(MOVE_SLOTS) + 0.5) / MOVE_SLOTS)
    return record.tobytes()
