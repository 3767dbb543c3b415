"""The way into the compiled code: one workspace a thread, loaded with a trip and an island."""

import threading
from typing import Any

import numpy as np

from islands.kernel import evolve as generations
from islands.kernel import records
from islands.kernel.problem import Problem
from islands.kernel.records import NONE, Array, dtype, unpack

evolve: Any = generations.evolve
"""As Python calls it: with NumPy records and arrays."""

_local = threading.local()


def workspace(problem: Problem) -> Array:
    """This thread's `Work` record, holding the trip. The next call overwrites it."""
    if not hasattr(_local, "work"):
        _local.work = np.zeros(1, dtype(records.Work))
    work: Array = _local.work[0]
    work["trip"] = unpack(problem.header, records.Header)[0]
    work["trip"]["boxes"] = len(problem.boxes)
    work["trip"]["free_boxes"] = np.count_nonzero(problem.boxes["pin"] == NONE)
    work["boxes"][: len(problem.boxes)] = problem.boxes
    work["carries"][: len(problem.carries)] = np.frombuffer(problem.carries, np.uint8)
    work["tabulated"] = work["found"] = False
    return work


def is_loaded() -> bool:
    return bool(evolve.signatures)


def load() -> None:
    from numba import from_dtype, types

    work, member, gene = (
        from_dtype(dtype(kind)) for kind in (records.Work, records.Member, records.Gene)
    )
    signature = work[::1], member[::1], gene[:, ::1], types.int64, types.float64, types.float64
    evolve.compile(signature)
