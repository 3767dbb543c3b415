"""Lengths of time and times of day, as users write and read them."""

import re
from datetime import datetime, time, timedelta

from islands.errors import InputError

_UNIT_SECONDS = {"h": 3600, "m": 60, "s": 1}
_PART = re.compile(r"(\d+(?:\.\d+)?) ?(h|min|m|s) ?")


def parse_duration(text: str) -> float:
    """Seconds, from text such as 90s, 20m, 6h or 1h30m."""
    tidy = text.strip().lower()
    seconds = sum(float(number) * _UNIT_SECONDS[unit[0]] for number, unit in _PART.findall(tidy))
    if _PART.sub("", tidy) or not 0 < seconds <= 366 * 86400:
        raise InputError(f"--time-limit takes a time such as 90s, 20m, 6h or 1h30m, not {text!r}")
    return seconds


def parse_deadline(text: str, now: datetime) -> datetime:
    """The next time that the local clock shows HH:MM, or a full date and time.

    `now` is local time without a zone, so that a night in which the clocks change comes out right.
    """
    try:
        if clock := re.fullmatch(r"(\d\d?):(\d\d)(?::(\d\d))?", text.strip()):
            hour, minute, second = (int(part or 0) for part in clock.groups())
            moment = datetime.combine(now, time(hour, minute, second))
            return (moment if moment > now else moment + timedelta(days=1)).astimezone()
        return datetime.fromisoformat(text.strip()).astimezone()
    except ValueError:
        raise InputError(
            f"--until takes a time such as 05:00 or 2030-01-31T05:00+01:00, not {text!r}"
        ) from None
