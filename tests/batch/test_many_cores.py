"""The dispatcher with more workers than a test machine has cores, on a simulated clock."""

import itertools

from islands.batch.messages import Inputs, Task
from islands.synthetic import generate_day
from scripts.simulated_cluster import Costs, Simulation, record, speed_up
from tests.building import searching

COSTS = Costs(rounds=0.003, epoch=0.001, trip=0.004)


def test_a_batch_keeps_a_hundred_cores_busy():
    (trip,) = generate_day(1, seed=1)
    rounds = record(Task.of(Inputs(trip, searching(20_000))))
    trace = [[0.05] * len(epochs) for epochs in rounds]
    assert Simulation(100, itertools.repeat(trace), COSTS).busy() > 0.9


def test_one_trip_keeps_a_core_busy_for_each_island_and_no_more():
    trace = [[0.5] * 16] * 15
    assert 15 < speed_up(trace, 16, COSTS) < 16
    assert 15 < speed_up(trace, 64, COSTS) < 16


def test_one_trip_shares_fewer_cores_among_its_islands():
    assert 3.8 < speed_up([[0.5] * 16] * 15, 4, COSTS) < 4
