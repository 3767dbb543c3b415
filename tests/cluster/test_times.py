import time
from datetime import datetime

import pytest

from cluster.cli.times import parse_deadline, parse_duration
from islands.errors import InputError
from islands.words import duration_text


@pytest.mark.parametrize(
    ("text", "seconds"),
    [("90s", 90), ("20m", 1200), ("6H", 21600), ("1h30m", 5400), ("1.5 min", 90)],
)
def test_durations(text, seconds):
    assert parse_duration(text) == seconds


@pytest.mark.parametrize("text", ["", "90", "0s", "-5s", "5 days", "1h30", "1e9s"])
def test_a_duration_is_never_guessed(text):
    with pytest.raises(InputError, match="such as 90s"):
        parse_duration(text)


@pytest.fixture
def amsterdam(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3")
        time.tzset()
        yield
    time.tzset()


@pytest.mark.parametrize(
    ("now", "text", "hours"),
    [
        ("2030-01-10T22:00", "05:00", 7),
        ("2030-01-10T03:30", "5:00", 1.5),
        ("2030-03-30T22:00", "05:00", 6),
        ("2030-01-10T22:00", "2030-01-11T05:00Z", 8),
    ],
)
def test_a_deadline_is_the_next_such_time_also_when_the_clocks_change(amsterdam, now, text, hours):
    moment = datetime.fromisoformat(now)
    assert parse_deadline(text, moment).timestamp() - moment.timestamp() == hours * 3600


@pytest.mark.parametrize("text", ["25:00", "5", "five"])
def test_a_bad_deadline_is_named(text):
    with pytest.raises(InputError, match="--until"):
        parse_deadline(text, datetime(2030, 1, 1))


def test_durations_in_words():
    assert list(map(duration_text, (-1, 95, 600, 7500))) == ["0 s", "95 s", "10 min", "2 h 05 min"]
