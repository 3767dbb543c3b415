"""What each part of the genetic islands is worth, at equal evaluations.

python scripts/bench_islands.py FOLDER --trips 40 --seeds 3
"""

from typing import Any

from search_runs import compare, parser_for, plan_all, read_folder

ARRANGEMENTS: dict[str, dict[str, Any]] = {
    "default": {},
    "one parent, one offspring": {"parents": 1, "offspring": 1},
    "static rate": {"rate": "static"},
    "isolated islands": {"topology": "none", "when_all_stagnate": "reset"},
    "one population": {"islands": 1},
    "no shared stagnation": {"when_all_stagnate": "reset"},
}


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--seeds", type=int, default=4)
    parser.add_argument("--evaluations", type=int)
    parser.add_argument("--islands", type=int)
    parser.add_argument("--only", nargs="+", choices=ARRANGEMENTS, default=list(ARRANGEMENTS))
    arguments = parser.parse_args()
    trips, settings = read_folder(arguments)
    settings = settings.with_search(evaluations=arguments.evaluations, islands=arguments.islands)
    runs = {
        name: plan_all(trips, settings.with_search(**ARRANGEMENTS[name]), arguments.seeds)
        for name in arguments.only
    }
    compare("Arrangement", runs)


if __name__ == "__main__":
    main()
