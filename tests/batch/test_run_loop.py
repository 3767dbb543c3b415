"""What the run loop makes of the clock."""

import signal
import time
from contextlib import nullcontext
from dataclasses import replace

import pytest

from islands.batch import run_loop
from islands.batch.engine import InProcessEngine
from islands.batch.evaluation_budget import EvaluationBudget
from islands.batch.log import Log
from islands.batch.messages import Checkpoint, Failure, News
from islands.batch.options import RunOptions
from islands.model.run import Request
from islands.model.trip import Batch
from islands.synthetic import generate_day
from tests.building import boxes, searching, trip_of

REQUEST = Request(batch=Batch(trips=tuple(generate_day(4, seed=1))), settings=searching(1000))


def checkpoint(evaluations):
    return Checkpoint(attempt=0, search=None, evaluations=evaluations, seconds=1.0, done=False)


def test_what_an_earlier_run_did_is_not_taken_for_speed():
    """The time left is worked out from the progress since the first worker was ready."""
    budget = EvaluationBudget(
        REQUEST, {}, {one.name: checkpoint(900) for one in REQUEST.batch.trips}
    )
    at_first = budget.progress(News(workers=1), 0)
    assert len(budget.issue(News(workers=1, room=3), 0)) == 3
    assert budget.progress(News(evaluations=3 * 900), 0) == pytest.approx(at_first)
    assert budget.progress(News(evaluations=3 * 1000), 0) == pytest.approx(0.975)


def test_a_frozen_worker_is_not_waited_for_past_the_deadline(tmp_path):
    class Frozen(InProcessEngine):
        def exchange(self, tasks, islands_to_come):
            if tasks:
                signal.raise_signal(signal.SIGINT)
            return News(workers=1, room=1)

        def halt(self, seconds):
            waits.append(seconds)
            return News()

    waits, options = [], RunOptions(out=str(tmp_path), report=False, limit_text="a deadline")
    for left in (3, 3600):
        deadline = replace(options, deadline=time.time() + left)
        run_loop.plan_batch(REQUEST, deadline, lambda: nullcontext(Frozen()), Log())
    assert waits[0] < 1 < waits[1]


def test_a_hard_trip_says_how_to_use_workers_that_it_leaves_idle(tmp_path):
    class Large(InProcessEngine):
        def exchange(self, tasks, islands_to_come):
            return replace(super().exchange(tasks, islands_to_come), workers=40)

    class Heard(Log):
        def say(self, words):
            said.append(words)

    said, options = [], RunOptions(out=str(tmp_path), report=False)
    request = Request(
        batch=Batch(trips=REQUEST.batch.trips[:1]), settings=searching(1000, preset="hard")
    )
    run_loop.plan_batch(request, options, lambda: nullcontext(Large()), Heard())
    (advice,) = [words for words in said if "--islands" in words]
    assert "only 16 of the 40 workers busy. To use all, pass --islands 40" in advice


def test_late_news_leaves_no_checkpoint_of_a_trip_that_has_ended():
    earlier = News(ended={"a": Failure("")}, checkpoints=dict.fromkeys("bc", checkpoint(1)))
    news = earlier.followed_by(News(ended={"b": Failure("")}))
    assert (set(news.ended), set(news.checkpoints)) == ({"a", "b"}, {"c"})


def test_a_large_trip_counts_for_more_of_the_work_than_a_small_one():
    """The largest go first, so a count of trips would promise far too long a night."""
    trips = tuple(
        replace(trip_of(boxes(number, "carton", (400, 400, 400), 10)), name=f"{number} boxes")
        for number in (25, 200)
    )
    settings = searching(1000, grow_with_boxes=True)
    small, large = (settings.search.budget(number, stops=1) for number in (25, 200))
    assert large > 2 * small
    budget = EvaluationBudget(Request(batch=Batch(trips=trips), settings=settings), {}, {})
    (first,) = budget.issue(News(workers=1, room=1), 0)
    assert first.trip == "200 boxes"
    assert budget.progress(News(evaluations=500), 0) == pytest.approx(500 / (small + large))
    budget.give_up(first.trip, "a crash")
    assert budget.progress(News(), 0) == pytest.approx(large / (small + large))
