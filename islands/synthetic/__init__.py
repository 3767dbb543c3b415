"""Synthetic days of hardware-store deliveries, for examples, tests and benchmarks."""

from islands.synthetic.day import generate_day, generate_trip

__all__ = ["generate_day", "generate_trip"]
