"""One island's generations: (μ,λ) selection with the self-adaptive SA3 mutation rate."""

import math

from islands.kernel.anneal import anneal, cool, is_solved, mutate
from islands.kernel.compiling import compiled, entry
from islands.kernel.construct import adopt, construct
from islands.kernel.genes import express, is_best, note_if_best, record
from islands.kernel.insertion import add_late_boxes
from islands.kernel.pairs import tabulate_alike, tabulate_pairs
from islands.kernel.paper import build, mutate_steps, random_steps
from islands.kernel.random import below, normal
from islands.kernel.records import FIT, NONE, STEPS, Gene, Member, Work
from islands.kernel.score import energy, is_legal, penalty
from islands.kernel.stacks import keep
from islands.kernel.tidy import tidy_best

_FORBIDDING_PRICE = 1e6

Population = list[Member]
Genomes = list[list[Gene]]
"""The parents come first, best first, and the offspring after them."""


@entry
def evolve(
    work: list[Work],
    members: Population,
    genomes: Genomes,
    until: int,
    cooled_from: float,
    cooled_to: float,
) -> None:
    """Run generations until the island's evaluations reach `until`.

    Meanwhile the cooling, which runs from 0 to 1 over a stage, covers the part given. It stops
    early when nothing is left to gain, or when the island stagnates.
    """
    w = work[0]
    island, method = w.island, w.method
    if not w.tabulated:
        tabulate_pairs(w)
        tabulate_alike(w)
        w.tabulated = True
    w.scoring = method.goal != FIT
    begun = island.evaluations
    if not island.started:
        _populate(w, members, genomes)
    generations = max(1, round((until - begun) / (method.improved * method.chain)))
    done = 0
    while island.evaluations < until and island.idle < method.patience and not is_solved(w):
        done += 1
        part = min(1.0, (done - 0.5) / generations)
        temperature = cool(w, cooled_from + part * (cooled_to - cooled_from))
        for child in range(method.parents, method.parents + method.offspring):
            _breed(w, members, genomes, child, temperature)
        _select(w, members, genomes)
        if method.goal != STEPS:
            end = min(until, begun + (until - begun) * done // generations)
            for parent in range(method.improved):
                share = (end - island.evaluations) // (method.improved - parent)
                _improve(w, members[parent], genomes[parent], temperature, share)
    if w.found and method.goal != STEPS:
        tidy_best(w)
    elif w.found:
        island.penalty = island.best.cost


@compiled
def adapted(w: Work, own_rate: float) -> float:
    """The SA3 update of the self-adaptive part of a rate."""
    odds = (1.0 - own_rate) / own_rate * math.exp(w.method.learning_rate * normal(w))
    return max(1e-12, min(0.5, 1.0 / (1.0 + odds)))


@compiled
def _populate(w: Work, members: Population, genomes: Genomes) -> None:
    """Make the first parents. An earlier plan, if there is one, waits in the last genome."""
    w.island.started = True
    w.side_bias = w.balance_bias = 0.0
    earlier = genomes[len(genomes) - 1]
    for parent in range(w.method.parents):
        member = members[parent]
        varied = parent > 0 and w.method.goal == FIT and not w.method.mending
        if earlier[0].area != NONE and w.method.mending and parent == 0:
            _mend(w, earlier, genomes[parent])
        elif earlier[0].area != NONE and not varied:
            adopt(w, earlier)
            note_if_best(w)
        elif w.method.goal != STEPS:
            construct(w, w.island.variant + parent)
            note_if_best(w)
        if w.method.goal == STEPS:
            random_steps(w, genomes[parent])
            _build(w, member, genomes[parent])
        else:
            _write_back(w, member, genomes[parent])
        w.island.evaluations += 1
    if w.island.best.rank > w.trip.boxes and not w.method.mending:
        # All overload an axle. The paper's building does not, so there is always a plan to show.
        random_steps(w, earlier)
        _build(w, members[len(members) - 1], earlier)
        w.island.evaluations += 1


@compiled
def _mend(w: Work, earlier: list[Gene], genes: list[Gene]) -> None:
    """Add to the earlier plan by the penalty, though the stage as a whole only asks what fits."""
    w.scoring = w.awaiting = True
    w.island.overload_price = _FORBIDDING_PRICE
    adopt(w, earlier)
    add_late_boxes(w)
    record(w, genes)
    w.scoring = w.awaiting = False
    w.island.overload_price = 0.0
    express(w, genes, 0)
    note_if_best(w)


@compiled
def _breed(w: Work, members: Population, genomes: Genomes, child: int, temperature: float) -> None:
    _copy(w, members, genomes, below(w, w.method.parents), child)
    member, genes = members[child], genomes[child]
    rate = 1.0 / w.trip.boxes
    if w.method.adaptive:
        member.own_rate = adapted(w, member.own_rate)
        rate += member.own_rate
    w.island.evaluations += 1
    w.island.idle += 1
    if w.method.goal == STEPS:
        mutate_steps(w, genes, rate)
        _build(w, member, genes)
    else:
        express(w, genes, member.setback_mm)
        mutate(w, rate, temperature)
        _write_back(w, member, genes)


@compiled
def _build(w: Work, member: Member, steps: list[Gene]) -> None:
    build(w, steps)
    member.rank = w.trip.boxes - w.now.boxes if is_legal(w) else w.trip.boxes + 1
    member.cost = penalty(w)
    if is_best(w):
        keep(w)
        note_if_best(w)


@compiled
def _improve(
    w: Work, member: Member, genes: list[Gene], temperature: float, evaluations: int
) -> None:
    express(w, genes, member.setback_mm)
    mean = anneal(w, temperature, w.island.evaluations + evaluations)
    member.luck = mean - energy(w)
    _write_back(w, member, genes)


@compiled
def _write_back(w: Work, member: Member, genes: list[Gene]) -> None:
    record(w, genes)
    member.rank, member.cost, member.setback_mm = 0, energy(w) + member.luck, w.now.setback_mm


@compiled
def _select(w: Work, members: Population, genomes: Genomes) -> None:
    """The best offspring become the parents. No parent survives."""
    first, beyond = w.method.parents, w.method.parents + w.method.offspring
    for parent in range(first):
        best = first
        for child in range(first + 1, beyond):
            one, other = members[child], members[best]
            if (one.rank, one.cost) < (other.rank, other.cost):
                best = child
        _copy(w, members, genomes, best, parent)
        members[best].rank = w.trip.boxes + 2


@compiled
def _copy(w: Work, members: Population, genomes: Genomes, source: int, target: int) -> None:
    members[target] = members[source]
    genes, copy = genomes[source], genomes[target]
    for at in range(w.trip.boxes):
        copy[at] = genes[at]
