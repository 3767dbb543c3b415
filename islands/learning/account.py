"""What `islands learn` says of a lesson."""

import math
from collections.abc import Iterator

import numpy as np

from islands.learning.amounts import KEYS, weights_of
from islands.learning.lesson import GUARDED, RANGE_SPREADS, Lesson
from islands.learning.pricing import Price, money_factor
from islands.model.settings import Settings
from islands.words import aligned, count


def account(old: Settings, new: Settings, lesson: Lesson, price: Price | None) -> Iterator[str]:
    scale = money_factor(old, lesson, price)
    rows = [("weight", "old", "new", "likely range")]
    notes = [""]
    for at, (key, was, now) in enumerate(zip(KEYS, weights_of(old), weights_of(new), strict=True)):
        likely = _range(scale * was * lesson.likeliest[at], lesson.spreads[at])
        rows.append((key, _figure(was, 4), _figure(now, 4), likely))
        notes.append(_note(lesson, at) if was else "switched off")
    for line, note in zip(aligned(rows, text_columns=1), notes, strict=True):
        yield f"{line}  {note}".rstrip()
    yield ""
    yield (
        f"Held out in turn, {lesson.better:,} of {count(lesson.plans, 'plan')} are explained "
        f"better by the learned weights than by the old, and {lesson.worse:,} worse."
    )
    if lesson.convincing:
        yield "The learned weights are better."
    else:
        yield "The learned weights are not better beyond chance, so the old ones stay."
    yield from _about_money(new, lesson, price)


def _figure(weight: float, digits: int) -> str:
    return np.format_float_positional(weight, digits, fractional=False, trim="-")


def _range(likeliest: float, spread: float | None) -> str:
    if spread is None:
        return "-"
    reach = math.exp(RANGE_SPREADS * spread)
    return f"{_figure(likeliest / reach, 2)} to {_figure(likeliest * reach, 2)}"


def _note(lesson: Lesson, at: int) -> str:
    factor, silent = lesson.factors[at] if lesson.convincing else 1, lesson.spreads[at] is None
    if KEYS[at] in GUARDED and factor > 1 and (silent or factor > lesson.likeliest[at] + 1e-9):
        return "raised to keep up with the others"
    if silent:
        return "kept: the plans say nothing"
    if KEYS[at] in GUARDED and lesson.likeliest[at] < 1:
        return "kept: it is never lowered"
    return f"times {_figure(factor, 2)}" if lesson.convincing else ""


def _about_money(new: Settings, lesson: Lesson, price: Price | None) -> Iterator[str]:
    if price:
        amount = f"{price.amount:g} {price.currency}".rstrip()
        yield f"All weights are now money, with {price.key} at {amount}."
        if lesson.spreads[KEYS.index(price.key)] is None:
            yield f"The plans say nothing of {price.key}, so the prices rest on its old value."
    elif new.money.used and lesson.convincing:
        yield "The weights are money, but no price was held fixed. Give --price to hold one."
