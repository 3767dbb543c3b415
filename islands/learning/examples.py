"""Planners' plans, and which of them there is something to learn from."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field, replace

from islands.model.load import Load
from islands.model.plan import Plan
from islands.model.rules import Fault, find_faults
from islands.model.settings import Settings
from islands.model.trip import Trip
from islands.words import count, listing

_OFTEN_PLANS, _OFTEN_SHARE = 2, 0.05


@dataclass(frozen=True, slots=True)
class Example:
    trip: Trip
    plan: Plan
    before: Plan = ()
    """The search's plan, if the planner made this one by editing it."""


@dataclass
class Screening:
    """Sorts examples into those that can be used, and those that are set aside."""

    settings: Settings
    usable: list[Example] = field(default_factory=list)
    """Each with only the boxes that it loads, and nothing pinned or locked."""
    seen: int = 0
    broken: int = 0
    by_rule: dict[str, list[str]] = field(default_factory=dict)
    by_reason: dict[str, list[str]] = field(default_factory=dict)
    """With `by_rule`, the names of the trips that are set aside."""
    forbidden: Counter[str] = field(default_factory=Counter)
    """For each way of stacking that the groups forbid, the plans that have it."""
    _layouts: set[Hashable] = field(default_factory=set)

    def take(self, examples: Iterable[Example]) -> None:
        for example in examples:
            self.seen += 1
            load = Load(example.trip, example.plan, self.settings)
            if faults := list(find_faults(load)):
                self.broken += 1
                for rule in sorted({fault.rule for fault in faults}):
                    self.by_rule.setdefault(rule, []).append(example.trip.name)
                self.forbidden.update(sorted(set(filter(None, map(_stacking, faults)))))
            elif reason := self._why_useless(example, load):
                self.by_reason.setdefault(reason, []).append(example.trip.name)
            else:
                self._layouts.add(_layout(load))
                trip = replace(example.trip, boxes=tuple(one.box for one in load.placed))
                self.usable.append(Example(trip, _freed(example.plan), _freed(example.before)))

    def _why_useless(self, example: Example, load: Load) -> str:
        if not load.placed:
            return "nothing is loaded"
        if example.before:
            before = Load(example.trip, example.before, self.settings)
            if set(before.left) != set(load.left):
                return "the edit changed what stays behind"
            if any(find_faults(before)):
                return "the plan before the edit breaks a rule"
        if _layout(load) in self._layouts:
            return "copies of one trip and plan count once"
        return ""

    def lines(self) -> Iterator[str]:
        yield f"{len(self.usable):,} of {count(self.seen, 'plan')} can be learned from."
        if self.broken:
            yield f"Set aside for breaking a rule: {count(self.broken, 'plan')}."
        for rule, trips in sorted(self.by_rule.items(), key=lambda item: -len(item[1])):
            yield f"  {rule}: {count(len(trips), 'plan')} ({listing(trips, 4)})"
        for reason, trips in self.by_reason.items():
            yield f"Set aside since {reason}: {count(len(trips), 'plan')} ({listing(trips, 4)})."
        for stacking, plans in self.forbidden.most_common():
            if plans >= max(_OFTEN_PLANS, _OFTEN_SHARE * self.seen):
                yield f"In {count(plans, 'plan')}, {stacking}. Learning never changes a rule."


def _layout(load: Load) -> Hashable:
    """The same for a fixed round on any day, whatever its trip, boxes and clients are called."""
    return load.trip.trailer, frozenset(
        (replace(one.box, name="", unit=1, client="", extra=()), one.base, one.placement.z_mm)
        for one in load.placed
    )


def _stacking(fault: Fault) -> str:
    if fault.rule not in ("group", "weight"):
        return ""
    low, high = (box.group for box in fault.boxes)
    if fault.rule == "group":
        return f'{high} stands on {low}. If that is safe, add "{high}" to groups.{low}.carries'
    return f"a heavier box stands on {low}. If that is safe, set groups.{low}.carries_heavier"


def _freed(plan: Plan) -> Plan:
    return tuple(replace(at, pinned=False, locked=False) for at in plan)
