import subprocess
import sys
from pathlib import Path

import islands

EXAMPLE = Path(__file__).parents[1] / "configs" / "example-day.csv"


def test_read_solve_and_check_need_neither_ray_nor_typer():
    program = f"""
import sys, islands
settings = islands.Settings().with_search(evaluations=20_000)
trip = islands.read_trips({str(EXAMPLE)!r}, settings)[0]
result = islands.solve(trip, settings)
verdict = islands.check(trip, result.plan, settings)
print(result.status, verdict.valid, abs(verdict.penalty - result.penalty) < 1e-6)
print(sorted({{"ray", "typer", "cluster"}} & set(sys.modules)))
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stdout == "complete True True\n[]\n", done.stderr


def test_every_public_name_resolves():
    assert [getattr(islands, name).__name__ for name in islands.__all__] == islands.__all__
