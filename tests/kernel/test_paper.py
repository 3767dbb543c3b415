"""The parts of the paper's algorithm, called one at a time."""

import numba
import numpy as np
import pytest

from islands import Settings
from islands.kernel import engine, records
from islands.kernel.evolve import adapted
from islands.kernel.paper import mutate_steps
from islands.kernel.records import BEHIND, INSERT, LEFT, RIGHT, SWAP, dtype, unpack
from islands.search.archipelago import Archipelago
from islands.search.island import run_epoch
from islands.search.prepare import Cargo
from tests.building import box, boxes, searching, trip_of

PALLETS = trip_of(boxes(30, "pallet", (1200, 800, 1000), 200, stops=3))


@numba.njit
def many_updates(work, rate, out):
    for at in range(len(out)):
        out[at] = adapted(work[0], rate)


@numba.njit
def mutated(work, steps, rate):
    mutate_steps(work[0], steps, rate)


@pytest.fixture
def work():
    record = engine.workspace(Cargo.of(PALLETS, Settings(), ()).problem)
    record["island"]["random"] = 1
    record["method"]["learning_rate"], record["method"]["stack_indices"] = 0.22, 20
    return record


def test_the_sa3_update_is_normal_in_the_log_odds(work):
    rates = np.zeros(40_000)
    many_updates(work.base, 0.05, rates)
    steps = (np.log(rates / (1 - rates)) - np.log(0.05 / 0.95)) / 0.22
    assert steps.mean() == pytest.approx(0, abs=0.02)
    assert steps.std() == pytest.approx(1, abs=0.02)
    shares = [(steps < limit).mean() for limit in (-2, -1, 0, 1, 2)]
    assert shares == pytest.approx([0.0228, 0.1587, 0.5, 0.8413, 0.9772], abs=0.007)


def test_the_sa3_update_stops_at_a_half(work):
    rates = np.zeros(10_000)
    many_updates(work.base, 0.5, rates)
    assert rates.max() == 0.5
    assert (rates == 0.5).mean() == pytest.approx(0.5, abs=0.02)


def mutations(work, kind, rate, times):
    work["method"]["mutation"] = kind
    for _ in range(times):
        steps = np.zeros(30, dtype(records.Gene))
        steps["box"], steps["area"], steps["index"] = np.arange(30), -1, -1
        mutated(work.base, steps, rate)
        assert sorted(steps["box"]) == list(range(30))
        yield steps


def test_steps_mutate_at_the_rate_in_three_equal_ways(work):
    changed = [
        [(s["area"] >= 0).sum(), (s["index"] >= 0).sum()] for s in mutations(work, SWAP, 0.03, 6000)
    ]
    assert np.mean(changed, axis=0) == pytest.approx([0.3, 0.3], abs=0.025)


@pytest.mark.parametrize(("kind", "most_common"), [(SWAP, {2}), (INSERT, set(range(2, 31)))])
def test_a_swap_moves_two_steps_and_an_insert_shifts_those_between(work, kind, most_common):
    orders = [steps["box"] for steps in mutations(work, kind, 0.0005, 20_000)]
    moved = [order[order != np.arange(30)] for order in orders if (order != np.arange(30)).any()]
    runs = sum(len(part) > 2 and (np.diff(part) == 1).sum() == len(part) - 2 for part in moved)
    assert sum(len(part) in most_common for part in moved) > 0.95 * len(moved) > 50
    assert runs > 0.8 * len(moved) if kind == INSERT else runs == 0


def first_report(trip, evaluations, **search):
    (epoch,) = Archipelago(trip, searching(10_000, preset="paper", **search)).epochs()
    return run_epoch(epoch._replace(evaluations=evaluations, samples=1))


def test_building_writes_the_place_found_back_into_the_step():
    unstackable = trip_of(boxes(30, "tall", (1200, 800, 2000), 200))
    report = first_report(unstackable, 40)
    for steps in unpack(report.island.genomes, records.Gene).reshape(5, 30):
        for area in (2 * BEHIND + LEFT, 2 * BEHIND + RIGHT):
            indices = steps["index"][steps["area"] == area]
            assert indices.tolist() == list(range(len(indices)))


def test_a_new_stack_lies_crosswise_against_the_wall_if_two_fit_abreast():
    for size, turned_width in (((1200, 800, 2000), 1200), ((1300, 800, 2000), 800)):
        (gene,) = unpack(first_report(trip_of([box("a", size)]), 40).found, records.Gene)
        assert gene["x_mm"] == 0
        assert gene["y_mm"] in (0, 2480 - turned_width)
        assert gene["crosswise"] == (turned_width == 1200)


def test_a_generation_is_lambda_evaluations_and_the_static_rate_is_one_in_n():
    report = first_report(PALLETS, 100, rate="static")
    assert report.evaluations == 5 + 3 * 35
    assert report.samples[-1].rate == 1 / 30
    assert first_report(PALLETS, 100, parents=1, offspring=10).evaluations == 1 + 10 * 10


def test_selection_keeps_no_parent_but_the_best_plan_is_kept_aside():
    (epoch,) = Archipelago(PALLETS, searching(10_000, preset="paper", learning_rate=0)).epochs()
    leaders, bests = [], []
    for _ in range(20):
        report = run_epoch(epoch._replace(evaluations=1, samples=1))
        epoch = epoch._replace(island=report.island)
        costs = unpack(report.island.members, records.Member)["cost"].tolist()
        assert not leaders or costs == sorted(costs)
        leaders.append(min(costs))
        bests.append(report.cost)
    assert (np.diff(leaders[1:]) > 0).any()
    assert bests == pytest.approx(np.minimum.accumulate(leaders))
