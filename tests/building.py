"""Short ways to write down trips and plans."""

from islands import Box, Placement, Settings, Trip

EURO = (1200, 800)


def box(name, size=(*EURO, 1000), kg=100, stop=1, **more):
    length, width, height = size
    sizes = {"length_mm": length, "width_mm": width, "height_mm": height}
    return Box(stop=stop, name=name, weight_kg=kg, **sizes, **more)


def boxes(count, name, size, kg, stops=1, stop=1, **more):
    """Identical boxes, dealt evenly over some stops."""
    return [
        box(name, size, kg, stop + unit * stops // count, unit=unit + 1, **more)
        for unit in range(count)
    ]


def trip_of(*lines, trailer="standard"):
    return Trip(name="T", trailer=trailer, boxes=tuple(one for line in lines for one in line))


def stack(x, y, *column, z=0, turned=False):
    """Boxes from the bottom up, all with the same corner, each with its placement."""
    placed = []
    for one in column:
        name = f"{x},{y},{placed[0][1].z_mm if placed else z}"
        where = {"stack": name, "x_mm": x, "y_mm": y, "z_mm": z, "turned": turned}
        placed.append((one, Placement(stop=one.stop, box=one.name, unit=one.unit, **where)))
        z += one.height_mm
    return placed


def loaded(*stacks, trailer="standard"):
    """The trip and the plan that some stacks make."""
    placed = [pair for one in stacks for pair in one]
    return trip_of([one for one, _ in placed], trailer=trailer), [at for _, at in placed]


def searching(evaluations=100_000, leave="client", **search):
    return Settings(rules={"leave": leave}).with_search(evaluations=evaluations, **search)
