"""The island's random stream: SplitMix64, whose whole state is one integer."""

import math

import numpy as np

from islands.kernel.compiling import compiled
from islands.kernel.records import Work

_STEP = np.uint64(0x9E3779B97F4A7C15)
_MIX_1 = np.uint64(0xBF58476D1CE4E5B9)
_MIX_2 = np.uint64(0x94D049BB133111EB)


@compiled
def _bits(w: Work) -> int:
    """32 random bits."""
    z = np.uint64(w.island.random) + _STEP
    w.island.random = z  # type: ignore[assignment]
    z = (z ^ (z >> np.uint64(30))) * _MIX_1
    z = (z ^ (z >> np.uint64(27))) * _MIX_2
    return np.int64(z >> np.uint64(32))  # type: ignore[return-value]


@compiled
def below(w: Work, limit: int) -> int:
    return (_bits(w) * limit) >> 32


@compiled
def uniform(w: Work) -> float:
    """Strictly between 0 and 1."""
    return (_bits(w) + 0.5) * 2.0**-32


@compiled
def chance(w: Work, probability: float) -> bool:
    return uniform(w) < probability


@compiled
def normal(w: Work) -> float:
    return math.sqrt(-2.0 * math.log(uniform(w))) * math.cos(2.0 * math.pi * uniform(w))


@compiled
def misses(w: Work, probability: float) -> int:
    """How many trials fail before one succeeds: a draw for each hit, not for each trial."""
    if probability >= 1.0:
        return 0
    return int(math.log(uniform(w)) / math.log1p(-probability))
