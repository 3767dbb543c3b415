"""How time is shared out, on a simulated clock with searches of a known speed."""

from collections import defaultdict
from dataclasses import replace
from types import SimpleNamespace

import pytest

from islands.batch.messages import Checkpoint, News, Outcome, Pickled
from islands.batch.time_budget import TimeBudget, TimeLimit
from islands.model.plan import LeftBehind, Reason
from islands.model.result import MAX_HISTORY_ROWS, Progress, Result
from islands.model.run import Request
from islands.model.settings import Settings
from islands.model.trip import Batch, Box, Trip

SPEED, TICK = 500_000, 0.05
BOX = Box(stop=1, name="b", length_mm=800, width_mm=600, height_mm=500, weight_kg=10)


def trip(name, box=BOX):
    return Trip(name=name, boxes=tuple(replace(box, unit=unit) for unit in range(1, 21)))


def budget_for(trips, records=None, settings=None, **limit):
    request = Request(batch=Batch(trips=tuple(trips)), settings=settings or Settings())
    return TimeBudget(request, records or {}, {}, TimeLimit(**limit))


def search_of(task):
    return task.inputs.open()[1].search


def outcome(task):
    name, evaluations = task.trip, search_of(task).evaluations
    result = Result(
        trip=name,
        plan=(),
        left_behind=()
        if name.startswith("fits")
        else (LeftBehind(task.inputs.open()[0].boxes[0], Reason.NO_ROOM),),
        terms={"middle": 1000 / task.attempt},
        evaluations=evaluations,
        search_seconds=evaluations / SPEED,
        history=tuple(Progress(0, evaluations * n // 200, 0, 1, 0.1, 1, 0, 0) for n in range(200)),
    )
    return Outcome(Pickled(result), perfect=name == "fits perfectly")


def simulate(budget, workers_at=lambda now: 2):
    """Returns when it ended, and each trip's searches as (when it ended, task)."""
    now, running, searches = 0.0, {}, defaultdict(list)
    while not budget.done(now):
        workers, spent = workers_at(now), sum(seconds for _, seconds in running.values())
        news = News(workers=workers, room=max(0, 2 * workers - len(running)), seconds=spent)
        running |= {task.trip: (task, 0.0) for task in budget.issue(news, now)}
        now += TICK
        cores = min(2, workers / max(1, len(running)))
        for name, (task, seconds) in list(running.items()):
            running[name] = task, seconds + TICK * cores
            if running[name][1] * SPEED >= search_of(task).evaluations:
                del running[name]
                budget.accept(name, outcome(task))
                searches[name].append((now, task))
    return now, searches


def seconds(budget, name=None):
    return sum(r.result.search_seconds for n, r in budget.records.items() if name in (None, n))


@pytest.mark.parametrize("trips", [1, 3, 40])
def test_every_trip_has_a_plan_early_and_the_time_is_used(trips):
    budget = budget_for([trip(f"fits {n}") for n in range(trips)], seconds=100)
    ended, searches = simulate(budget)
    assert ended == pytest.approx(100, abs=0.1)
    assert max(own[0][0] for own in searches.values()) < 10
    assert len(searches) == trips
    assert seconds(budget) > 0.93 * 2 * 100
    for name, own in searches.items():
        assert [task.attempt for _, task in own] == list(range(1, len(own) + 1))
        sizes = [search_of(task).evaluations for _, task in own]
        assert max(sizes) > sum(sizes) / 2, "most time goes into one long search"
        result = budget.records[name].result
        assert (result.evaluations, result.penalty) == (sum(sizes), 1000 / len(own))
        assert len(result.history) <= MAX_HISTORY_ROWS
        assert sum(row.resets for row in result.history) == 200 * len(own)


def test_time_goes_to_trips_that_could_still_fit():
    hopeless = trip("overfull", replace(BOX, weight_kg=2000))
    trips = [
        trip("unfit"),
        hopeless,
        trip("fits perfectly"),
        *(trip(f"fits {n}") for n in range(9)),
    ]
    budget = budget_for(trips, seconds=100)
    _, searches = simulate(budget)
    assert seconds(budget, "unfit") > 3 * seconds(budget, "fits 0")
    assert seconds(budget, "overfull") < 1.5 * seconds(budget, "fits 0")
    assert len(searches["fits perfectly"]) == 1


def test_shares_follow_workers_that_join():
    budget = budget_for([trip(f"fits {n}") for n in range(40)], deadline=100)
    simulate(budget, lambda now: 0 if now < 5 else 1 if now < 50 else 4)
    assert seconds(budget) > 0.9 * (45 + 4 * 50)


def test_a_deadline_that_has_passed_still_gives_each_trip_one_plan():
    _, searches = simulate(budget_for([trip(f"fits {n}") for n in range(9)], deadline=-1))
    assert [len(own) for own in searches.values()] == [1] * 9


def test_fit_only_spends_time_only_on_what_does_not_fit():
    settings = Settings().with_search(fit_only=True)
    budget = budget_for([trip("fits"), trip("unfit")], settings=settings, seconds=10)
    _, searches = simulate(budget)
    assert len(searches["fits"]) == 1 < len(searches["unfit"])


def test_an_evaluation_budget_ends_the_run_before_its_time():
    budget = budget_for([trip("fits")], seconds=100, evaluations=1_000_000)
    assert simulate(budget)[0] < 10
    assert budget.records["fits"].result.evaluations == 1_000_000


def test_a_second_run_goes_on_from_the_records_of_the_first():
    first = budget_for([trip("fits")], seconds=5)
    simulate(first)
    _, searches = simulate(budget_for([trip("fits")], first.records, seconds=5))
    _, task = searches["fits"][0]
    assert task.attempt == first.records["fits"].attempt + 1
    assert not search_of(task).fit_only


def test_a_trip_that_fails_in_the_quick_pass_gets_one_longer_try():
    budget, news = budget_for([trip("pinned")], deadline=-1), News(workers=1, room=2)
    sizes = []
    while not budget.done(0):
        (task,) = budget.issue(news, 0)
        sizes.append(search_of(task).evaluations)
        budget.give_up("pinned", "no plan")
    assert len(sizes) == 2 and sizes[1] >= 100 * sizes[0]
    assert budget.failed == {"pinned": "no plan"}


@pytest.mark.parametrize(("attempts_later", "resumed"), [(1, True), (0, False)])
def test_only_a_checkpoint_of_the_next_search_is_taken_up(attempts_later, resumed):
    first = budget_for([trip("fits")], seconds=5)
    simulate(first)
    search = SimpleNamespace(evaluations=1, seconds=6.0, seconds_to_go=12.0, done=False, pace=None)
    saved = {"fits": Checkpoint.of(first.records["fits"].attempt + attempts_later, search)}
    budget = TimeBudget(first.request, first.records, saved, TimeLimit(seconds=100))
    (task,) = budget.issue(News(workers=1, room=2), 0)
    assert (task.checkpoint is not None) == resumed
    assert (task.pace.seconds == 12) == resumed
