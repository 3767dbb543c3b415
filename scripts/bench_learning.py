"""How much of the gap to hidden weights is closed by learning from simulated planners.

python scripts/bench_learning.py FOLDER --sets 3 --judged 150

A planner is the search under hidden weights, at the settings' budget or a hundredth of it. Each
hidden weight is drawn evenly, on a log scale, from a fifth to five times the settings' own.
"""

import math
import time
from collections.abc import Sequence
from functools import partial

import numpy as np
from search_runs import parser_for, print_table, read_folder

from islands import Settings, Trip, solve
from islands.batch.engine import in_process
from islands.batch.log import Log
from islands.learning.amounts import KEYS, Array, amounts, weights_of, with_weights
from islands.learning.examples import Example, Screening
from islands.learning.learn import learn
from islands.learning.lesson import RANGE_SPREADS, Lesson
from islands.model.load import Load

PLANNERS = {"full budget": 1.0, "a hundredth": 0.01}


def searching(settings: Settings, factors: Array, evaluations: float, seed: int) -> Settings:
    weighted = with_weights(settings, weights_of(settings) * factors)
    grow = settings.search.grow_with_boxes
    return weighted.with_search(evaluations=round(evaluations), grow_with_boxes=grow, seed=seed)


def lesson_from(trips: Sequence[Trip], settings: Settings, planner: Settings, seed: int) -> Lesson:
    screening, log = Screening(settings), Log()
    screening.take(Example(trip, solve(trip, planner).plan) for trip in trips)
    began = time.process_time()
    lesson = learn(screening.usable, settings, partial(in_process, log), log, seed=seed)
    log.say(f"Learned in {time.process_time() - began:.0f} CPU-s: {lesson}")
    return lesson


def planned(trips: Sequence[Trip], settings: Settings) -> Array:
    """Each trip's amounts, which are NaN if boxes are left."""
    loads = (Load(trip, solve(trip, settings).plan, settings) for trip in trips)
    return np.array([amounts(load) * (math.nan if load.left else 1) for load in loads])


def closed(penalties: Array) -> str:
    """Of the gap between the first column and the last, with a bootstrap's standard error."""
    draws = np.random.default_rng(0).integers(len(penalties), size=(2000, len(penalties)))
    old, new, hidden = np.vstack([penalties.sum(axis=0), penalties[draws].sum(axis=1)]).T
    shares = (old - new) / (old - hidden)
    low, high = np.percentile(shares[1:], [16, 84])
    return f"{shares[0]:.0%} ± {50 * (high - low):.0f}"


def about(lesson: Lesson, hidden: Array) -> tuple[str, str]:
    """The held-out test, and the ranges that hold the hidden weight. Only ratios can be known."""
    spreads = np.array(lesson.spreads, float)
    errors = np.log(lesson.likeliest / hidden)[~np.isnan(spreads)]
    inside = abs(errors - errors.mean()) <= RANGE_SPREADS * spreads[~np.isnan(spreads)]
    verdict = "taken" if lesson.convincing else "refused"
    return f"{lesson.better} of {lesson.plans}, {verdict}", f"{inside.sum()} of {len(inside)}"


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--sets", type=int, default=3, help="of hidden weights, besides the old")
    parser.add_argument("--plans", type=int, default=30, help="to learn from, other ones each set")
    parser.add_argument("--judged", type=int, default=150, help="further trips, to judge on")
    parser.add_argument("--judge-evaluations", type=int, default=300_000)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    trips, settings = read_folder(arguments)
    seed, taught = arguments.seed, arguments.plans * (arguments.sets + 1)
    if len(trips) < taught + arguments.judged:
        parser.error(f"this needs {taught + arguments.judged} trips")
    random, ones = np.random.default_rng(seed), np.ones(len(KEYS))
    hiddens = [*5 ** random.uniform(-1, 1, (arguments.sets, len(KEYS))), ones]

    def judged(factors: Array) -> Array:
        judge = searching(settings, factors, arguments.judge_evaluations, seed)
        return planned(trips[taught : taught + arguments.judged], judge)

    under_old, rows = judged(ones), []
    for number, hidden in enumerate(hiddens):
        drawn = hidden is not ones
        under_hidden = judged(hidden) if drawn else under_old
        for name, share in PLANNERS.items():
            planner = searching(settings, hidden, share * settings.search.evaluations, seed + 1)
            own = trips[number * arguments.plans :][: arguments.plans]
            lesson = lesson_from(own, settings, planner, seed)
            under_new = judged(np.array(lesson.factors)) if lesson.convincing else under_old
            plans = np.stack([under_old, under_new, under_hidden], axis=1)
            penalties = plans @ (weights_of(settings) * hidden)
            penalties = penalties[~np.isnan(penalties).any(axis=1)]
            means = (f"{mean:,.0f}" for mean in penalties.mean(axis=0))
            figures = len(penalties), *means, closed(penalties) if drawn else ""
            label = f"set {number + 1}" if drawn else "the old"
            rows.append((label, name, *figures, *about(lesson, hidden)))
            Log().say(str(rows[-1]))
    header = "Hidden weights", "Planner", "Trips", "Old", "Learned", "Hidden", "Gap closed"
    print_table((*header, "Better when held out", "Ranges that hold"), rows)
    print(f"{time.process_time() / 60:.0f} CPU-minutes.")


if __name__ == "__main__":
    main()
