"""Plan truck loads with self-adaptive genetic islands."""

__version__ = "0.1.0"
