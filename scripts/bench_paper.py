"""The paper's experiment: five configurations at 10,000 evaluations, as its Tables I to III.

    python scripts/bench_paper.py FOLDER [--against PLACEMENTS]

Boxes are left one by one, as the paper counts them. Table II needs plans to compare with.
"""

from typing import Any

from search_runs import parser_for, plan_all, print_table, read_folder

from islands import Result, Settings, Trip, check
from islands.files.placements import read_placements
from islands.model.first_release import on_nine_terms

CONFIGURATIONS: dict[str, dict[str, Any]] = {
    "Static": {"rate": "static"},
    "(1,10)": {"parents": 1, "offspring": 10},
    "50/50": {},
    "Insert": {"mutation": "insert"},
    "Swap": {"mutation": "swap"},
}
OBJECTIVES = {
    "ClientSide": ["client_side"],
    "ClientOrder": ["client_order"],
    "StackHeight": ["stack_height"],
    "WeightBalance": ["weight_balance"],
    "UnderBridge": ["under_bridge"],
    "StackPlus": ["stack_plus"],
    "StackMinus": ["stack_minus"],
    "StackPattern": ["stack_plus", "stack_minus"],
}


def boxes_not_placed(runs: dict[str, list[Result]], boxes: int) -> None:
    left = [[len(one.left_behind) for one in run] for run in runs.values()]
    rows: list[list[object]] = [
        ["Incomplete loadings", *(sum(map(bool, counts)) for counts in left)],
        ["% boxes not placed", *(f"{100 * sum(counts) / boxes:.3f}" for counts in left)],
    ]
    print_table(["Table I", *runs], rows)


def improvements(
    runs: dict[str, list[Result]], trips: list[Trip], settings: Settings, source: str
) -> None:
    plans = read_placements(source)
    given = {t.name: check(t, plans[t.name], settings).terms for t in trips if t.name in plans}

    def wins(run: list[Result], terms: list[str]) -> int:
        compared = (one for one in run if one.trip in given)
        return sum(sum(given[one.trip][t] - one.terms[t] for t in terms) > 1e-6 for one in compared)

    rows = [
        [name, *(wins(run, terms) for run in runs.values())] for name, terms in OBJECTIVES.items()
    ]
    print_table(["Table II", *runs], rows)


def stagnations(runs: dict[str, list[Result]]) -> None:
    resets = [[sum(row.resets for row in one.history) for one in run] for run in runs.values()]
    stagnating = [sum(map(bool, counts)) for counts in resets]
    each = (sum(counts) / max(1, some) for counts, some in zip(resets, stagnating, strict=True))
    rows: list[list[object]] = [
        ["Stagnating runs", *stagnating],
        ["Stagnations a run", *(f"{n:.1f}" for n in each)],
    ]
    print_table(["Table III", *runs], rows)


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--against", metavar="PLACEMENTS")
    arguments = parser.parse_args()
    trips, settings = read_folder(arguments)
    settings = on_nine_terms(settings)
    by_box = settings.rules.model_copy(update={"leave": "box"})
    settings = settings.model_copy(update={"rules": by_box}).with_search(preset="paper")
    runs = {
        name: plan_all(trips, settings.with_search(**changes))[0]
        for name, changes in CONFIGURATIONS.items()
    }
    boxes_not_placed(runs, sum(len(trip.boxes) for trip in trips))
    if arguments.against:
        improvements(runs, trips, settings, arguments.against)
    stagnations(runs)


if __name__ == "__main__":
    main()
