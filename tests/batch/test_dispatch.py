import pickle
import random

import pytest

from islands.batch import worker as performing
from islands.batch.checkpoint import (
    Checkpoint,
    _seal,
    decode_checkpoint,
    encode_checkpoint,
)
from islands.batch.dispatch import MOST_TRIES, Schedule
from islands.batch.messages import Failure, Sealed, State, Task, Ticket, Turn
from islands.batch.worker import perform
from islands.errors import InputError
from islands.model.settings import Settings
from islands.search.solve import solve
from islands.synthetic import generate_day

TRIPS = generate_day(4, seed=1)
SETTINGS = Settings().with_search(evaluations=20_000, islands=3)


def ticket(trip, **more):
    return Ticket(trip=trip.name, islands=3, task=Sealed(Task(trip, SETTINGS)), **more)


def schedule_of(trips, workers, **options):
    schedule = Schedule(**options)
    schedule.workers = workers
    for trip in trips:
        schedule.add(ticket(trip))
    return schedule


def travelled(value):
    return pickle.loads(pickle.dumps(value))


def run(schedule, chance=None, is_lost=lambda call: False):
    """Calls end in a random order, and get either no time or plenty. Returns the ends by trip."""
    chance, calls, ended = chance or random.Random(0), [], {}
    while calls := calls + schedule.assign(schedule.workers - len(calls)):
        call = calls.pop(chance.randrange(len(calls)))
        if is_lost(call):
            schedule.lose(call)
        else:
            answers = perform(travelled(call.jobs), chance.choice((0, 0, 0, 9)))
            schedule.complete(call, travelled(answers), 0.001)
        ended |= {end.trip: end for end in schedule.news(states=False).ended}
    return ended


def essence(result):
    return result.plan, result.terms, result.evaluations, result.history


@pytest.fixture(scope="module")
def alone():
    return {trip.name: essence(solve(trip, SETTINGS)) for trip in TRIPS}


@pytest.mark.parametrize(("workers", "turns"), [(1, True), (3, True), (20, True), (2, False)])
def test_plans_do_not_depend_on_workers_order_or_losses(alone, workers, turns):
    chance = random.Random(workers)
    schedule = schedule_of(TRIPS, workers, turns=turns)
    ended = run(schedule, chance, lambda call: chance.random() < 0.1)
    assert {name: essence(end.result.open()) for name, end in ended.items()} == alone


def test_one_trip_is_spread_over_idle_workers():
    schedule = schedule_of(TRIPS[:1], workers=5)
    (opening,) = schedule.assign(5)
    schedule.complete(opening, perform(opening.jobs, 9), 0.001)
    calls = schedule.assign(5)
    assert [isinstance(job, Turn) for call in calls for job in call.jobs] == [False] * 3
    assert len(calls) == 3


def test_a_round_of_short_epochs_is_dealt_out_evenly():
    settings = SETTINGS.with_search(islands=16, evaluations=200_000)
    schedule = schedule_of([], workers=2)
    schedule.add(Ticket(trip="one", islands=16, task=Sealed(Task(TRIPS[0], settings))))
    hands = []
    while calls := schedule.assign(2):
        hands.append([len(call.jobs) for call in calls])
        for call in calls:
            schedule.complete(call, perform(call.jobs, 9), 0.001 * len(call.jobs))
    assert hands[-2] == [8, 8]


def test_short_jobs_share_a_call_and_the_trips_in_flight_stay_bounded():
    schedule = schedule_of([], workers=2)
    assert schedule.news(states=False).room == 4
    day, sizes = generate_day(60, seed=2), []
    quick = Settings().with_search(evaluations=50)
    while day or schedule.islands:
        for _ in range(min(len(day), schedule.news(states=False).room)):
            trip = day.pop()
            schedule.add(Ticket(trip=trip.name, islands=1, task=Sealed(Task(trip, quick))))
        for call in schedule.assign(2):
            sizes.append(len(call.jobs))
            schedule.complete(call, perform(call.jobs, 9), 0.001 * len(call.jobs))
    assert sizes[0] == 1 < max(sizes)
    assert sum(sizes) == 60
    assert schedule.news(states=False).room <= 256


def test_a_trip_that_keeps_killing_its_worker_fails_alone(alone):
    poison, losses = TRIPS[0].name, []

    def is_lost(call):
        hit = any(item.flight.ticket.trip == poison for item in call.items)
        losses.append(hit)
        return hit

    ended = run(schedule_of(TRIPS, workers=1), is_lost=is_lost)
    assert ended.pop(poison) == Failure(poison, "its search keeps crashing: its process died")
    assert sum(losses) == MOST_TRIES
    assert all(essence(end.result.open()) == alone[name] for name, end in ended.items())
    assert len(ended) == 3


@pytest.mark.parametrize(
    ("error", "reason"),
    [
        (InputError("bad pins"), "bad pins"),
        (KeyError(1), "its search keeps crashing: KeyError: 1"),
    ],
)
def test_an_exception_ends_only_its_trip(monkeypatch, error, reason):
    conclude = performing.conclude

    def faulty(trip, *rest):
        if trip == TRIPS[1]:
            raise error
        return conclude(trip, *rest)

    monkeypatch.setattr(performing, "conclude", faulty)
    ended = run(schedule_of(TRIPS[:2], workers=1))
    assert ended[TRIPS[1].name] == Failure(TRIPS[1].name, reason)
    assert ended[TRIPS[0].name].result.open().plan


def test_an_overdue_call_gets_more_time_at_its_next_try():
    schedule = schedule_of(TRIPS[:1], workers=1)
    (first,) = schedule.assign(1)
    allowed = first.overdue_seconds
    schedule.lose(first, overdue=True)
    (second,) = schedule.assign(1)
    assert second.suspect
    assert second.overdue_seconds > 2 * allowed


def test_a_search_ends_when_its_seconds_are_spent():
    (outcome,) = perform([Turn(ticket(TRIPS[0], most_seconds=1e-9), searching=True)], 9)
    assert 0 < outcome.result.open().evaluations < SETTINGS.search.evaluations


def half_way(trip):
    state = None
    while not (state and state.evaluations > 8_000):
        (state,) = perform([Turn(ticket(trip, state=state), searching=True)], 0)
    return Checkpoint(0, state.archipelago)


def test_a_search_goes_on_from_its_checkpoint_to_the_same_plan(alone):
    trip = TRIPS[0]
    state = State.of(decode_checkpoint(encode_checkpoint(half_way(trip))).archipelago)
    (outcome,) = perform([Turn(ticket(trip, state=state), searching=True)], 99)
    assert essence(outcome.result.open()) == alone[trip.name]


def test_a_checkpoint_that_is_damaged_or_from_other_code_is_ignored(monkeypatch):
    content = encode_checkpoint(half_way(TRIPS[0]))
    assert decode_checkpoint(content[:-1]) is None
    assert decode_checkpoint(b"") is None
    monkeypatch.setattr("islands.batch.checkpoint._code_digest", lambda: b"newer")
    assert decode_checkpoint(content) is None


def test_a_checkpoint_cannot_call_a_function(capsys):
    class Talker:
        def __reduce__(self):
            return print, ("called",)

    body = pickle.dumps(Checkpoint(0, Talker()))
    assert decode_checkpoint(_seal(body) + body) is None
    assert capsys.readouterr().out == ""
