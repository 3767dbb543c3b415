"""What is said of a lesson."""

import pytest

from islands import Settings
from islands.learning.account import account
from islands.learning.amounts import KEYS
from islands.learning.lesson import Lesson
from islands.learning.pricing import Price, learned_settings


def by_key(usual, **given):
    return [given.get(key, usual) for key in KEYS]


LESSON = Lesson(
    factors=by_key(1, client_order=10, client_side=2, blocked=2),
    likeliest=by_key(1, client_order=30, client_side=2, blocked=2),
    spreads=by_key(None, client_order=0.2, client_side=0.7, blocked=0.2),
    plans=16,
    better=11,
    worse=3,
    score=3,
    edits=0,
    won_old=0,
    won_new=0,
    own_costs=by_key(100, tipping=1700),
    search_costs=by_key(100, tipping=20),
)


def told(lesson, price=None):
    old = Settings()
    price = price and Price.of(price, old)
    lines = list(account(old, learned_settings(old, lesson, price), lesson, price))
    return "\n".join(lines), {line.split()[0]: line for line in lines if line}


def test_a_refusal_explains_itself():
    said, rows = told(LESSON._replace(score=1.68))
    assert "11 of 16 plans" in said and "3 worse, and 2 the same" in said
    assert "1.6 times their margin of chance, and over 1.7 is needed" in said
    assert "outside its range" in rows["blocked"] and "outside" not in rows["client_side"]
    said, _ = told(LESSON._replace(edits=16))
    assert "No weights were found that explain the edits" in said and "are better" not in said


def test_the_limit_and_the_planners_risks_are_named():
    said, rows = told(LESSON)
    assert "times 10, the limit" in rows["client_order"] and "learn again" in said
    assert "never lowered" in rows["tipping"] and "limit" not in rows["blocked"]
    assert "far more tipping than the search does: 1,700 against 20" in said
    assert "far more axle_reserve" not in said


@pytest.mark.parametrize(
    ("key", "doubt"),
    [("client_order", "at the limit"), ("client_side", "a factor of 10"), ("twist", "say nothing")],
)
def test_an_unsure_price_gets_a_warning(key, doubt):
    assert doubt in told(LESSON, f"{key}=2")[1]["Every"]
    assert "Every" not in told(LESSON, "blocked=2")[1]
