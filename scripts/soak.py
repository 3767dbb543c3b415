"""Kill parts of a running cluster at random, and see that no plan changes and none is lost.

python scripts/soak.py FOLDER_OF_TRIPS [--kills 50] [--seed 0]

It needs root on Linux: the cluster is a head and two workers in network namespaces. The seed fixes
the order of the kills and the pauses between them. Whenever the batch is finished, its plans are
compared with those of an undisturbed run, and it begins again in a new folder.
"""

import argparse
import os
import random
import signal
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path

from testbed import RAY_ADDRESS, Host, Testbed, child_of, running_testbed, wait_for, why_unavailable
from timed_runs import Silent, read_request, timed_run

from islands.batch.engine import in_process
from islands.files.order_table import order_table
from islands.files.run import read
from islands.files.tables import csv_bytes
from islands.model.run import Run

VICTIMS = {"island actor": 5, "worker node": 1, "coordinator": 2, "driver": 2}
WORKING = "ray::IslandActor.perform"


class Night:
    """One batch, run again after each death of its driver."""

    def __init__(self, bed: Testbed, name: str, arguments: list[object]) -> None:
        self.bed, self.out = bed, bed.home / name
        self._command = ["solve", *arguments, "--out", self.out, "--address", RAY_ADDRESS]
        self._finished: set[str] = set()
        self._start()

    @property
    def over(self) -> bool:
        return self.process.poll() is not None

    def strike(self, victim: str, pause: float) -> bool:
        """False if the run was over first."""
        wait_for("work", lambda: self.over or self._busy())
        time.sleep(pause)
        hosts = self._busy()
        if self.over or not hosts:
            return False
        if victim == "island actor":
            return hosts[0].signal(signal.SIGKILL, WORKING) > 0
        if victim == "coordinator":
            return self.bed.head.signal(signal.SIGKILL, "ray::Coordinator") > 0
        if victim == "worker node":
            self.bed.remove_worker(hosts[0])
            self.bed.add_worker()
            return True
        os.kill(child_of(self.process.pid), signal.SIGKILL)
        self.process.wait()
        records = read.read_state(str(self.out))[1]
        finished = {trip for trip, record in records.items() if record.finished}
        if lost := self._finished - finished:
            sys.exit(f"Finished trips were lost: {sorted(lost)}")
        self._finished = finished
        self._start()
        return True

    def compare(self, undisturbed: Run) -> None:
        if self.process.wait(3600) not in (0, 3):
            sys.exit(self.out.with_suffix(".log").read_text())
        results = read.read_run(self.out).results
        for trip, due in undisturbed.results.items():
            got = results.get(trip)
            if not got or (got.plan, got.evaluations) != (due.plan, due.evaluations):
                sys.exit(f"Trip {trip} has {'another' if got else 'no'} plan.")

    def _busy(self) -> list[Host]:
        return [host for host in self.bed.workers if host.processes(WORKING)]

    def _start(self) -> None:
        with self.out.with_suffix(".log").open("a") as log:
            self.process = self.bed.start_islands(
                *self._command, "--no-report", stdout=log, stderr=subprocess.STDOUT
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--kills", type=int, default=50)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--trips", type=int, default=12)
    args = parser.parse_args()
    if reason := why_unavailable():
        sys.exit(reason)
    request, chance = read_request(args.folder, slice(args.trips)), random.Random(args.seed)
    victims = chance.choices(list(VICTIMS), list(VICTIMS.values()), k=args.kills)
    strikes = [(victim, chance.uniform(0, 1.5)) for victim in victims]
    with in_process(Silent()) as engine:
        undisturbed, _ = timed_run(request, engine)
    nights = 0
    with running_testbed() as bed:
        (bed.home / "boxes.csv").write_bytes(csv_bytes(order_table(request.batch.trips)))
        (bed.home / "depot.toml").write_bytes((args.folder / "depot.toml").read_bytes())
        for _ in range(2):
            bed.add_worker()
        while strikes:
            nights += 1
            night = Night(bed, f"night-{nights}", ["boxes.csv", "--config", "depot.toml"])
            while strikes and not night.over:
                if night.strike(*strikes[0]):
                    print(f"Killed: {strikes.pop(0)[0]}", flush=True)
            night.compare(undisturbed)
    tally = ", ".join(f"{victim} {count}" for victim, count in Counter(victims).items())
    print(f"{args.kills} kills ({tally}) in {nights} runs of {args.trips} trips: identical plans.")


if __name__ == "__main__":
    main()
