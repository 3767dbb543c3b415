"""What `islands check` prints. Each finding starts with its trip, so that grep finds it."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from islands.model import warnings
from islands.model.check import Verdict
from islands.model.rules import label
from islands.model.terms import TERMS
from islands.model.trip import Box
from islands.report.audit import Audit
from islands.words import aligned, count, listing, whole

_SAME_POINTS = 1e-6


def penalties(audit: Audit) -> Iterator[str]:
    money = audit.settings.money
    rows = [
        (
            name,
            _standing(verdict),
            len(audit.loads[name].placed),
            len(verdict.left),
            money.figure(verdict.penalty),
        )
        for name, verdict in audit.verdicts.items()
    ]
    yield from _table(("trip", "plan", "placed", "left", money.heading()), rows, text_columns=2)
    terms = [verdict.terms for verdict in audit.verdicts.values()]
    sums = [(term, sum(trip[term] for trip in terms)) for term in TERMS] if terms else []
    total = [("total", sum(points for _, points in sums))] if terms else []
    figures = [(term, money.figure(points)) for term, points in sums + total]
    yield from _table(("term", money.heading("points")), figures)


def explanations(audit: Audit) -> Iterator[str]:
    money = audit.settings.money
    for name, verdict in audit.verdicts.items():
        for charge in verdict.dearest_first:
            cost = money.amount(charge.points) if money.used else f"{round(charge.points, 1):,.10g}"
            yield f"{name}: {charge.term} costs {cost}: {charge.text}"
        if verdict.charges:
            yield ""


def cautions(audit: Audit, *, each: bool) -> Iterator[str]:
    found = {name: warnings.of_load(load) for name, load in audit.loads.items()}
    if each:
        for name, own in found.items():
            yield from (f"{name}: warning: {one.kind.lower()}: {one.text}" for one in own)
    else:
        yield from warnings.digest(found)
    if any(found.values()):
        yield ""


def problems(audit: Audit) -> Iterator[str]:
    for name, verdict in audit.verdicts.items():
        if verdict.left:
            yield f"{name}: {count(len(verdict.left), 'box')} not placed: {_boxes(verdict.left)}"
    for trip in audit.matching.unplanned:
        yield f"{trip.name}: no plan for its {count(len(trip.boxes), 'box')}"
    for refusal in audit.matching.refused:
        effect = ", so its plan cannot be checked" * (refusal.trip in audit.matching.unjudged)
        for reason in refusal.reasons:
            yield f"{refusal.trip}: refused{effect}: {reason}"
    for name in audit.matching.unknown:
        yield f"{name}: has a plan, but is not in the order list"
    for name in audit.broken:
        for fault in audit.verdicts[name].faults:
            yield f"{name}: BREAKS {fault.rule}: {fault.text}"
            if any(label(box) not in fault.message for box in fault.boxes):
                yield f"{name}:     boxes: {_boxes(fault.boxes)}"


def summary(audit: Audit) -> str:
    matching, plans = audit.matching, len(audit.verdicts)
    left = sum(len(verdict.left) for verdict in audit.verdicts.values())
    facts = (
        (left, "box", "not placed"),
        (len(matching.unplanned), "trip", "without a plan"),
        (len(matching.refused), "trip", "refused"),
        (len(matching.unknown), "trip", "not in the order list"),
    )
    verdict = f"{plans - len(audit.broken):,} valid, {len(audit.broken):,} broken"
    others = [f"{count(number, noun)} {words}" for number, noun, words in facts if number]
    return "; ".join((f"{count(plans, 'plan')} checked: {verdict}", *others)) + "."


def comparison(this: Audit, other: Audit) -> Iterator[str]:
    """The trips whose plans differ in merit, then the terms of those that can be compared."""
    pairs = {
        name: (this.verdicts.get(name), other.verdicts.get(name))
        for name in this.verdicts | other.verdicts
    }
    outcomes = {name: _outcome(*pair) for name, pair in pairs.items()}
    rows = [
        (name, outcomes[name], *map(_merit, pair))
        for name, pair in pairs.items()
        if outcomes[name] != "equal"
    ]
    yield from _table(("trip", "this plan is", "this", "against"), rows, text_columns=2)
    alike = [(a, b) for a, b in pairs.values() if a and b and _comparable(a, b)]
    yield f"Over the {count(len(alike), 'trip')} with two valid plans for the same boxes:"
    points = [[v.terms | {"total": v.penalty} for v in pair] for pair in alike]
    header = ("term", "this", "against", "change", "trips better", "trips worse")
    terms = [_term_row(term, [(a[term], b[term]) for a, b in points]) for term in (*TERMS, "total")]
    yield from _table(header, terms)
    tally = Counter(outcomes.values())
    yield (
        f"This set is better on {count(tally['better'], 'trip')}, "
        f"worse on {tally['worse']:,} and equal on {tally['equal']:,}."
    )
    if unknown := other.matching.unknown:
        yield f"Only in the other set, and not in the order list: {listing(unknown)}."
    yield ""


def _comparable(a: Verdict, b: Verdict) -> bool:
    return a.valid and b.valid and a.left == b.left


def _has_other_boxes(verdict: Verdict | None) -> bool:
    """As a plan from before a cancellation has."""
    return verdict is not None and any(fault.rule == "identity" for fault in verdict.faults)


def _outcome(this: Verdict | None, other: Verdict | None) -> str:
    """A valid plan beats a broken or missing one; then fewer boxes left; then a lower penalty."""
    if _has_other_boxes(other):
        return "not comparable"
    a, b = ((0, len(v.left), v.penalty) if v and v.valid else (1, 0, 0) for v in (this, other))
    if a[:2] == b[:2] and abs(a[2] - b[2]) < _SAME_POINTS:
        return "equal"
    return "better" if a < b else "worse"


def _term_row(term: str, pairs: list[tuple[float, float]]) -> tuple[str | float, ...]:
    this, other = sum(a for a, _ in pairs), sum(b for _, b in pairs)
    better = sum(a < b - _SAME_POINTS for a, b in pairs)
    worse = sum(a > b + _SAME_POINTS for a, b in pairs)
    change = f"{round(this - other):+,}" if round(this - other) else "0"
    return term, this, other, change, better, worse


def _standing(verdict: Verdict) -> str:
    return "valid" if verdict.valid else "BROKEN"


def _merit(verdict: Verdict | None) -> str:
    if verdict is None:
        return "no plan"
    if _has_other_boxes(verdict):
        return "other boxes"
    left = f"{len(verdict.left):,} left, " if verdict.left else ""
    return left + whole(verdict.penalty) if verdict.valid else "BROKEN"


def _boxes(boxes: Iterable[Box]) -> str:
    return listing(map(label, boxes), most=12)


def _table(
    header: Sequence[str], rows: Sequence[Sequence[str | float]], text_columns: int = 1
) -> Iterator[str]:
    """Aligned lines and an empty one; nothing for no rows."""
    if not rows:
        return
    lines = [[c if isinstance(c, str) else whole(c) for c in row] for row in (header, *rows)]
    yield from aligned(lines, text_columns)
    yield ""
