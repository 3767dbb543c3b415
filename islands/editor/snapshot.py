"""A run's folder at one moment, as the editor needs it."""

import hashlib
import json
from dataclasses import dataclass
from typing import Self

from islands.errors import InputError, IslandsError
from islands.files.names import safe_name
from islands.files.plan_input import changed_by_hand, plans_of_run
from islands.files.run import codec, read
from islands.files.run.edits import Lapse, read_edits
from islands.files.run.revisions import Chain, read_chains
from islands.model.load import Load
from islands.model.on_truck import chores
from islands.model.plan import Plan, Reasons, reasons_of
from islands.model.run import Origin, Record, Request, Run
from islands.model.trip import Trip


class OrdersChangedError(IslandsError):
    """A later run has changed the trip that a page shows."""


@dataclass(frozen=True, kw_only=True)
class Snapshot:
    request: Request
    records: dict[str, Record]
    """The search's own results."""
    run: Run
    chains: dict[str, Chain]
    origin: Origin
    lapsed: dict[str, Lapse]
    by_hand: dict[str, Plan]
    """The plans that somebody has changed in placements.csv. It is empty for deleted rows."""
    unreadable: bool
    """Whether such changes have left that file unreadable."""

    @classmethod
    def of(cls, folder: str) -> Self:
        request, records = read.read_state(folder)
        failed = read.require_run(folder).get("failed_trips", {})
        edits = read_edits(folder, request)
        run = read.assemble(request, records, failed, edits)
        try:
            in_file = plans_of_run(folder, run, run.batch, run.settings)
        except InputError:
            in_file = None
        return cls(
            request=request,
            records=records,
            run=run,
            chains=read_chains(folder),
            origin=read.read_origin(folder),
            lapsed=edits.lapsed,
            by_hand={} if in_file is None else changed_by_hand(run, in_file),
            unreadable=in_file is None,
        )

    def trip(self, name: str, base: str | None = None) -> Trip:
        """With the `base` of an edit, it must still have that edit's boxes."""
        trip = next((one for one in self.run.batch.trips if one.name == name), None)
        if base is not None and (trip is None or not self.has_boxes_of(trip, base)):
            raise OrdersChangedError(
                f"a later run in this folder has changed trip {name}, or is planning it again. "
                "Reload the page; your changes are kept as a draft"
            )
        if trip is None:
            raise InputError(f"the run has no plan for trip {name}")
        return trip

    def load(self, trip: Trip, plan: Plan) -> Load:
        return Load(trip, plan, self.run.settings)

    def plan(self, trip: Trip) -> Plan:
        return self.run.results[trip.name].plan

    def reasons(self, trip: Trip) -> Reasons:
        return reasons_of(self.run.results[trip.name].left_behind)

    def chores(self, trip: Trip, plan: Plan) -> list[str]:
        """What `plan` asks of the boxes that are on the truck, by any account still in force."""
        loads = [self.load(trip, one) for one in (self.by_hand.get(trip.name, ()), self.plan(trip))]
        if lapse := self.lapsed.get(trip.name):
            saved = lapse.revision
            loads.append(Load(saved.trip, saved.result.plan, saved.settings))
        return list(chores(loads, trip, plan).values())

    def chain(self, trip: Trip) -> Chain:
        return self.chains.get(safe_name(trip.name), Chain())

    def base(self, trip: Trip) -> str:
        """A mark that changes with the trip's boxes, and then with its saved plan."""
        return self._orders_mark(trip) + _mark(sorted(codec.PLACEMENTS.encode(self.plan(trip))))

    def has_boxes_of(self, trip: Trip, base: str) -> bool:
        return base.startswith(self._orders_mark(trip))

    def is_saved(self, name: str, base: str) -> bool:
        """Whether the plan with that mark is still the one to load."""
        return self.base(self.trip(name)) == base

    def _orders_mark(self, trip: Trip) -> str:
        return _mark([trip.trailer, sorted(codec.PLANNED_BOXES.encode(trip.boxes))])


def _mark(content: object) -> str:
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()[:16]
