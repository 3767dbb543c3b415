"""Plan quality against CPU time, over several seeds, beside the paper's algorithm.

python scripts/bench_quality.py FOLDER --trips 20 --seeds 3 --evaluations 100000 3000000
"""

from search_runs import compare, parser_for, plan_all, read_folder


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--evaluations", type=int, nargs="+", default=[10**5, 10**6, 3 * 10**6])
    arguments = parser.parse_args()
    trips, settings = read_folder(arguments)
    searches = {"paper, 10,000": settings.with_search(preset="paper")} | {
        f"daily, {budget:,}": settings.with_search(preset="daily", evaluations=budget)
        for budget in arguments.evaluations
    }
    runs = {name: plan_all(trips, search, arguments.seeds) for name, search in searches.items()}
    compare("Preset, evaluations", runs)


if __name__ == "__main__":
    main()
