"""How time is shared out, on a simulated clock with searches of a known speed."""

from collections import defaultdict
from dataclasses import replace
from types import SimpleNamespace

import pytest

from islands.batch.checkpoint import Checkpoint
from islands.batch.messages import Failure, News, Outcome, Sealed
from islands.batch.time_budget import TimedAgenda, TimeLimit
from islands.model.plan import LeftBehind, Reason
from islands.model.result import MAX_HISTORY_ROWS, Progress, Result
from islands.model.run import Request
from islands.model.settings import Settings
from islands.model.trip import Batch, Box, Trip

SPEED, TICK = 500_000, 0.05
BOX = Box(stop=1, name="b", length_mm=800, width_mm=600, height_mm=500, weight_kg=10)


def trip(name, box=BOX):
    return Trip(name=name, boxes=tuple(replace(box, unit=unit) for unit in range(1, 21)))


def agenda_for(trips, records=None, settings=None, **limit):
    request = Request(batch=Batch(trips=tuple(trips)), settings=settings or Settings())
    return TimedAgenda(request, records or {}, {}, TimeLimit(**limit))


def outcome(task):
    name, budget = task.trip.name, task.settings.search.evaluations
    result = Result(
        trip=name,
        plan=(),
        left_behind=()
        if name.startswith("fits")
        else (LeftBehind(task.trip.boxes[0], Reason.NO_ROOM),),
        terms={"middle": 1000 / task.attempt},
        evaluations=budget,
        search_seconds=budget / SPEED,
        history=tuple(Progress(0, budget * n // 200, 0, 1, 0.1, 1, 0, 0) for n in range(200)),
    )
    return Outcome(name, Sealed(result), perfect=name == "fits perfectly")


def simulate(agenda, workers_at=lambda now: 2):
    """Returns when it ended, and each trip's searches as (when it ended, task)."""
    now, running, searches = 0.0, {}, defaultdict(list)
    while not agenda.done(now):
        workers, spent = workers_at(now), sum(seconds for _, seconds in running.values())
        news = News(workers=workers, room=max(0, 2 * workers - len(running)), seconds=spent)
        running |= {ticket.trip: (ticket.task.open(), 0.0) for ticket in agenda.issue(news, now)}
        now += TICK
        cores = min(2, workers / max(1, len(running)))
        for name, (task, seconds) in list(running.items()):
            running[name] = task, seconds + TICK * cores
            if running[name][1] * SPEED >= task.settings.search.evaluations:
                del running[name]
                agenda.accept(outcome(task))
                searches[name].append((now, task))
    return now, searches


def seconds(agenda, name=None):
    return sum(r.result.search_seconds for n, r in agenda.records.items() if name in (None, n))


@pytest.mark.parametrize("trips", [1, 3, 40])
def test_every_trip_has_a_plan_early_and_the_time_is_used(trips):
    agenda = agenda_for([trip(f"fits {n}") for n in range(trips)], seconds=100)
    ended, searches = simulate(agenda)
    assert ended == pytest.approx(100, abs=0.1)
    assert max(own[0][0] for own in searches.values()) < 10
    assert len(searches) == trips
    assert seconds(agenda) > 0.93 * 2 * 100
    for name, own in searches.items():
        assert [task.attempt for _, task in own] == list(range(1, len(own) + 1))
        budgets = [task.settings.search.evaluations for _, task in own]
        assert max(budgets) > sum(budgets) / 2, "most time goes into one long search"
        result = agenda.records[name].result
        assert (result.evaluations, result.penalty) == (sum(budgets), 1000 / len(own))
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
    agenda = agenda_for(trips, seconds=100)
    _, searches = simulate(agenda)
    assert seconds(agenda, "unfit") > 3 * seconds(agenda, "fits 0")
    assert seconds(agenda, "overfull") < 1.5 * seconds(agenda, "fits 0")
    assert len(searches["fits perfectly"]) == 1


def test_shares_follow_workers_that_join():
    agenda = agenda_for([trip(f"fits {n}") for n in range(40)], deadline=100)
    simulate(agenda, lambda now: 0 if now < 5 else 1 if now < 50 else 4)
    assert seconds(agenda) > 0.9 * (45 + 4 * 50)


def test_a_deadline_that_has_passed_still_gives_each_trip_one_plan():
    _, searches = simulate(agenda_for([trip(f"fits {n}") for n in range(9)], deadline=-1))
    assert [len(own) for own in searches.values()] == [1] * 9


def test_fit_only_spends_time_only_on_what_does_not_fit():
    settings = Settings().with_search(fit_only=True)
    agenda = agenda_for([trip("fits"), trip("unfit")], settings=settings, seconds=10)
    _, searches = simulate(agenda)
    assert len(searches["fits"]) == 1 < len(searches["unfit"])


def test_an_evaluation_budget_ends_the_run_before_its_time():
    agenda = agenda_for([trip("fits")], seconds=100, evaluations=1_000_000)
    assert simulate(agenda)[0] < 10
    assert agenda.records["fits"].result.evaluations == 1_000_000


def test_a_second_run_goes_on_from_the_records_of_the_first():
    first = agenda_for([trip("fits")], seconds=5)
    simulate(first)
    _, searches = simulate(agenda_for([trip("fits")], first.records, seconds=5))
    _, task = searches["fits"][0]
    assert task.attempt == first.records["fits"].attempt + 1
    assert not task.settings.search.fit_only


def test_a_trip_that_fails_in_the_quick_pass_gets_one_longer_try():
    agenda, news = agenda_for([trip("pinned")], deadline=-1), News(workers=1, room=2)
    budgets = []
    while not agenda.done(0):
        (ticket,) = agenda.issue(news, 0)
        budgets.append(ticket.task.open().settings.search.evaluations)
        agenda.give_up(Failure("pinned", "no plan"))
    assert len(budgets) == 2 and budgets[1] > 100 * budgets[0]
    assert agenda.failed == {"pinned": "no plan"}


@pytest.mark.parametrize(("attempts_later", "resumed"), [(1, True), (0, False)])
def test_only_a_checkpoint_of_the_next_search_is_taken_up(attempts_later, resumed):
    first = agenda_for([trip("fits")], seconds=5)
    simulate(first)
    search = SimpleNamespace(budget=9_000_000, evaluations=3_000_000, seconds=6.0, done=False)
    saved = {"fits": Checkpoint(first.records["fits"].attempt + attempts_later, search)}
    agenda = TimedAgenda(first.request, first.records, saved, TimeLimit(seconds=100))
    (ticket,) = agenda.issue(News(workers=1, room=2), 0)
    assert (ticket.state is not None) == resumed
    assert (ticket.most_seconds >= 18) == resumed
