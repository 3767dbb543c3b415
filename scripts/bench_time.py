"""Plans under a time limit, and from a --fit-only plan, against those at the default budget.

python scripts/bench_time.py FOLDER --trips 12 --times 1 4 16 [--ray]
"""

import statistics
import tempfile
import time
from contextlib import ExitStack, closing, nullcontext
from dataclasses import replace

from search_runs import parser_for, print_table, read_folder
from timed_runs import Silent

from cluster.ray_backend.connect import local_ray
from islands import solve
from islands.batch.engine import Engine, in_process
from islands.batch.options import RunOptions
from islands.batch.run_loop import plan_batch
from islands.model.run import Request
from islands.model.trip import Batch


def planned(request: Request, ray: bool, limit: float | None = None) -> tuple[float, float]:
    """The mean penalty, and the seconds from when the first worker was ready."""
    with ExitStack() as stack:
        engine: Engine
        if ray:
            from cluster.ray_backend.engine import RayEngine  # Only once Ray's environment is set.

            engine = stack.enter_context(closing(RayEngine(None, Silent().say)))
        else:
            engine = stack.enter_context(in_process(Silent()))
        while not engine.exchange([], request.settings.search.islands).workers:
            pass
        options = RunOptions(out=stack.enter_context(tempfile.TemporaryDirectory()), report=False)
        if limit:
            options = replace(options, seconds=limit, limit_text=str(limit))
        began = time.monotonic()
        run = plan_batch(request, options, lambda: nullcontext(engine), Silent())
        if not run.everything_loaded:
            raise SystemExit("A trip is not loaded in full, so penalties cannot be compared.")
        penalty = statistics.fmean(result.penalty for result in run.results.values())
        return penalty, time.monotonic() - began


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--times", type=float, nargs="*", default=[1, 4, 16])
    parser.add_argument("--ray", action="store_true")
    arguments = parser.parse_args()
    trips, settings = read_folder(arguments)
    settings = settings.with_search(seed=arguments.seed)
    request = Request(batch=Batch(trips=tuple(trips)), settings=settings)
    with local_ray() if arguments.ray else nullcontext():
        usual, seconds = planned(request, arguments.ray)
        starts = {
            trip.name: solve(trip, settings.with_search(fit_only=True)).plan for trip in trips
        }
        runs = {"default": (usual, seconds)}
        runs["from --fit-only"] = planned(replace(request, starts=starts), arguments.ray)
        for times in arguments.times:
            runs[f"{times:g} times as long"] = planned(request, arguments.ray, times * seconds)
    rows = ((name, f"{s:.0f}", f"{p:,.0f}", f"{p / usual:.3f}") for name, (p, s) in runs.items())
    print_table(("Run", "Seconds", "Penalty", "Of the default's"), rows)


if __name__ == "__main__":
    main()
