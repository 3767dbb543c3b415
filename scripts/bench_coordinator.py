"""How many cores one coordinator keeps busy, with a batch and with one hard trip.

python scripts/bench_coordinator.py FOLDER_OF_TRIPS

The CPU time of the coordinator and of the driver is measured on real Ray. Those costs and the
recorded epochs of real searches then go into a simulated cluster.
"""

import argparse
import time
from contextlib import closing
from pathlib import Path
from typing import Any

from simulated_cluster import Costs, most_cores, record, speed_up
from timed_runs import await_workers, read_request, timed_run

from cluster.ray_backend.connect import local_ray
from islands.batch.dispatch import Call
from islands.batch.messages import Inputs, News, Task
from islands.model.run import Request


def coordinator_seconds_per_step(request: Request, *, always_split: bool) -> float:
    import ray

    from cluster.ray_backend.coordinator import Coordinator
    from cluster.ray_backend.engine import RayEngine

    class Measured(Coordinator):
        def __init__(self, max_workers: int | None) -> None:
            super().__init__(max_workers, always_split=always_split)
            self.steps = 0

        async def _perform(self, call: Call, actor: Any) -> None:
            self.steps += sum(not always_split or step.epoch is not None for step in call.steps)
            await super()._perform(call, actor)

        async def reading(self) -> tuple[float, int]:
            return time.process_time(), self.steps

    def read() -> Any:
        return ray.get(engine.coordinator.reading.remote())

    with closing(RayEngine(2, print, Measured)) as engine:
        await_workers(engine, 2)
        # What it spends without any step does not grow with the cluster, and is taken off.
        (idle_from, _), began = read(), time.perf_counter()
        while time.perf_counter() < began + 4:
            engine.exchange([], 2)
        cpu_from, _ = read()
        idle_rate = (cpu_from - idle_from) / (time.perf_counter() - began)
        _, seconds = timed_run(request, engine)
        cpu_to, steps = read()
    return float((cpu_to - cpu_from - idle_rate * seconds) / steps)


def driver_seconds_per_trip(request: Request) -> float:
    """With all its threads, from the first task to the last result."""
    from cluster.ray_backend.engine import RayEngine

    readings = []

    class Measured(RayEngine):
        def exchange(self, tasks: list[Task], islands_to_come: int) -> News:
            readings.append(time.process_time())
            return super().exchange(tasks, islands_to_come)

    with closing(Measured(2, print)) as engine:
        await_workers(engine, 2)
        readings.clear()
        timed_run(request, engine)
    return (readings[-1] - readings[0]) / len(request.batch.trips)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--trips", type=int, default=10)
    args = parser.parse_args()
    request = read_request(args.folder, slice(args.trips))
    with local_ray(2):
        costs = Costs(
            rounds=coordinator_seconds_per_step(request, always_split=False),
            epoch=coordinator_seconds_per_step(request, always_split=True),
            trip=driver_seconds_per_trip(read_request(args.folder, slice(500), evaluations=20_000)),
        )
    tasks = [Task.of(Inputs(trip, request.settings)) for trip in request.batch.trips]
    traces = [trace for task in tasks if (trace := record(task))]
    epochs = [seconds for trace in traces for one_round in trace for seconds in one_round]
    print(f"A trip: {sum(epochs) / len(traces):.2f} s in {len(epochs) / len(traces):.0f} epochs")
    print(f"The coordinator: {costs.rounds * 1000:.2f} ms a step of whole rounds", end=", ")
    print(f"{costs.epoch * 1000:.2f} ms a split epoch")
    print(f"The driver: {costs.trip * 1000:.2f} ms a trip")
    alone = Costs(costs.rounds, costs.epoch, trip=0)
    print("Cores kept 90% busy:")
    print(f"  by the coordinator and the driver: {most_cores(traces, costs):,}")
    print(f"  by the coordinator alone: {most_cores(traces, alone):,}")
    hard = Task.of(Inputs(request.batch.trips[0], request.settings.with_search(preset="hard")))
    times = speed_up(record(hard), hard.islands, costs)
    print(f"One hard trip on {hard.islands} cores: {times:.1f} times as fast as on one")


if __name__ == "__main__":
    main()
