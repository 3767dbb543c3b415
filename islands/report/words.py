"""How numbers and lists are written on the pages."""

from collections import Counter
from collections.abc import Iterable

from islands.model.trip import Box


def whole(number: float) -> str:
    return f"{round(number):,}"


def kilos(kg: float) -> str:
    """A weight, with a decimal only where it is small enough for that to matter."""
    return f"{round(kg, 1):g}" if abs(kg) < 10 else whole(kg)


def metres(mm: float) -> str:
    return f"{mm / 1000:.2f}"


def count(number: int, noun: str) -> str:
    plural = noun + ("es" if noun.endswith("x") else "s")
    return f"{number:,} {noun if number == 1 else plural}"


def listing(items: Iterable[object], most: int = 8) -> str:
    """Such as "1, 2 and 3", or "1, 2 and 7 more"."""
    words = [str(item) for item in items]
    if len(words) > most:
        words[most - 1 :] = [f"{len(words) - most + 1:,} more"]
    return " and ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


def numbered(noun: str, numbers: Iterable[object]) -> str:
    """Such as "stop 3", or "stops 3 and 5"."""
    distinct = list(dict.fromkeys(numbers))
    return f"{noun}{'s' if len(distinct) > 1 else ''} {listing(distinct, most=16)}"


def box_names(boxes: Iterable[Box], most: int = 4) -> str:
    tally = Counter(box.name for box in boxes)
    return listing((name if n == 1 else f"{n} × {name}" for name, n in tally.items()), most)
