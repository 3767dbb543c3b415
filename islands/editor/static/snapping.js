// The lines that a footprint is drawn to. They help the hand; whether a place is legal is not
// decided here.

const GRID_MM = 10;
const NEAR_MM = 400;
const AXES = { x_mm: ["length_mm", "y_mm", "width_mm"], y_mm: ["width_mm", "x_mm", "length_mm"] };

/** Each gives `at`, the footprint's position along the axis, and `line`, where its guide goes. */
function stopsAlong(axis, shape, level) {
  const [size, cross, crossSize] = AXES[axis];
  const from = (line, pull = 1) => ({ at: line, line, pull });
  const upTo = (line, pull = 1) => ({ at: line - shape[size], line, pull });
  const stops = [from(0), upTo(level[size])];
  if (axis === "y_mm") {
    stops.push({ at: Math.floor((level[size] - shape[size]) / 2), line: level[size] / 2, pull: 1 });
  } else if (level.bridge_end_mm) {
    stops.push(from(level.bridge_end_mm));
  }
  for (const other of level.stacks) {
    const apart = Math.max(
      other[cross] - shape[cross] - shape[crossSize],
      shape[cross] - other[cross] - other[crossSize],
    );
    const [start, end] = [other[axis], other[axis] + other[size]];
    if (apart < 0) stops.push(from(end), upTo(start));
    // Lining up with a neighbour pulls less than touching one does.
    else if (apart < NEAR_MM) stops.push(from(start, 0.4), upTo(end, 0.4), from(end, 0.4));
  }
  return stops.filter(({ at }) => at >= 0 && at + shape[size] <= level[size]);
}

function nearest(axis, shape, level, reachMm) {
  const most = Math.max(0, level[AXES[axis][0]] - shape[AXES[axis][0]]);
  const wanted = Math.min(Math.max(shape[axis], 0), most);
  const distance = (stop) => Math.abs(stop.at - wanted);
  const within = stopsAlong(axis, shape, level).filter((one) => distance(one) <= reachMm * one.pull);
  within.sort((a, b) => b.pull - a.pull || distance(a) - distance(b));
  return within[0] ?? { at: Math.min(Math.round(wanted / GRID_MM) * GRID_MM, most) };
}

/** The place for a dragged shape, and the lines that it has snapped to. */
export function snap(shape, level, reachMm) {
  // Which stacks are ahead depends on the place across, and the other way round.
  const roughly = nearest("y_mm", shape, level, reachMm).at;
  const x = nearest("x_mm", { ...shape, y_mm: roughly }, level, reachMm);
  const y = nearest("y_mm", { ...shape, x_mm: x.at }, level, reachMm);
  return { x_mm: x.at, y_mm: y.at, lines: { x_mm: x.line, y_mm: y.line } };
}

/** The next position in a direction, for the arrow keys. */
export function nextStop(axis, direction, shape, level) {
  const ahead = stopsAlong(axis, shape, level)
    .filter(({ pull }) => pull === 1)
    .map(({ at }) => (at - shape[axis]) * direction)
    .filter((mm) => mm > 0);
  return shape[axis] + (ahead.length ? direction * Math.min(...ahead) : 0);
}
