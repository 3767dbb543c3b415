"""What Numba compiles: placing, scoring, mutating, improving and evolving.

`records` and `problem` describe the data and import no Numba, so a coordinator can use them.
"""
