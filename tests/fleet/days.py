"""Days of pallets that cannot be stacked, so that what fits is plain to see."""

from collections import Counter
from dataclasses import replace

from islands import read_trips
from tests.building import EURO, boxes, trip_of
from tests.support import checked_run


def pallets(count, stop=1, kg=300, region="", **more):
    extra = (("region", region),) if region else ()
    extra += (("must_go", "yes"),) if more.get("must_go") else ()
    more.setdefault("client", f"client {count}")
    return boxes(count, "pallet", (*EURO, 1800), kg, stop=stop, extra=extra, **more)


def trip(name, *orders, trailer="lorry"):
    return replace(trip_of(*orders, trailer=trailer), name=name)


def depot(van="", lorry="", name="van"):
    """A van has 6 places, and a lorry 12."""
    sizes = "width_mm = 2450\nheight_mm = 2400\npayload_kg = 9000"
    return (
        f"[trailers.{name}]\nlength_mm = 2450\n{sizes}\n{van}\n"
        f"[trailers.lorry]\nlength_mm = 4850\n{sizes}\n{lorry}\n"
    )


def whole_run(folder, trips):
    """The run, once each box is seen to be in one place, also by the order list that it wrote."""
    run = checked_run(folder)

    def tally(some):
        return Counter((box.client, box.name, box.weight_kg) for one in some for box in one.boxes)

    assert tally(run.batch.trips) == tally(trips)
    assert tuple(read_trips(f"{folder}/input.csv", run.settings)) == run.batch.trips
    return run


def trailers(folder="run"):
    return {one.name: one.trailer for one in checked_run(folder).batch.trips}
