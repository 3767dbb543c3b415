"""Plan quality against CPU time, over several seeds, beside the paper's algorithm.

python scripts/bench_quality.py FOLDER --trips 20 --seeds 3 --evaluations 100000 3000000
"""

from search_runs import compare, parser_for, plan_all, read_folder


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--evaluations", type=int, nargs="*", default=[10**5, 10**6, 3 * 10**6])
    parser.add_argument("--paper", type=int, nargs="*", default=[10_000], help="its evaluations")
    arguments = parser.parse_args()
    trips, settings = read_folder(arguments)
    searches = {
        f"{preset}, {budget:,}": settings.with_search(preset=preset, evaluations=budget)
        for preset, budgets in (("paper", arguments.paper), ("daily", arguments.evaluations))
        for budget in budgets
    }
    runs = {name: plan_all(trips, search, arguments.seeds) for name, search in searches.items()}
    compare("Preset, evaluations", runs)


if __name__ == "__main__":
    main()
