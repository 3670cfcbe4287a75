// Floats for drawing only. Points have three coordinates, and the box on view is [-1, 1] on each axis.

const plus = (p, q, times = 1) => p.map((x, i) => x + times * q[i]);
const minus = (p, q) => plus(p, q, -1);
const scaled = (p, factor) => p.map((x) => x * factor);
const dot = (p, q) => p.reduce((sum, x, i) => sum + x * q[i], 0);
const cross = (p, q) => [p[1] * q[2] - p[2] * q[1], p[2] * q[0] - p[0] * q[2], p[0] * q[1] - p[1] * q[0]];
const maxNorm = (p) => Math.max(...p.map(Math.abs));
const mean = (points) =>
  scaled(
    points.reduce((sum, p) => plus(sum, p)),
    1 / points.length,
  );
const pulledIn = (p, limit) => scaled(p, 1 / Math.max(1, maxNorm(p) / limit));
const isInBox = (p) => maxNorm(p) <= 1 + 1e-9;

// Each keeps the points with normal · p >= level.
const WALLS = [0, 1, 2].flatMap((axis) =>
  [1, -1].map((sign) => ({ normal: [0, 1, 2].map((i) => (i === axis ? sign : 0)), level: -1 })),
);
const slackOf = (p, side) => dot(side.normal, p) - side.level;

// Starts from the end nearer to the plane, since the digits of a far one would cancel.
function crossing(p, q, side) {
  const [near, far] = Math.abs(slackOf(p, side)) < Math.abs(slackOf(q, side)) ? [p, q] : [q, p];
  return plus(near, minus(far, near), slackOf(near, side) / (slackOf(near, side) - slackOf(far, side)));
}

function clippedSegment(p, q) {
  for (const wall of WALLS) {
    const [isPOut, isQOut] = [slackOf(p, wall) < 0, slackOf(q, wall) < 0];
    if (isPOut && isQOut) return null;
    if (isPOut) p = crossing(p, q, wall);
    else if (isQOut) q = crossing(p, q, wall);
  }
  return [p, q];
}

function clippedPolygon(polygon, sides = WALLS) {
  return sides.reduce(
    (corners, side) =>
      corners.flatMap((p, i) => {
        const q = corners[(i + 1) % corners.length];
        const isIn = slackOf(p, side) >= 0;
        return [...(isIn ? [p] : []), ...(isIn !== slackOf(q, side) >= 0 ? [crossing(p, q, side)] : [])];
      }),
    polygon,
  );
}

// Twice the area, times the unit normal.
function areaVector(polygon) {
  const spokes = polygon.map((p) => minus(p, polygon[0]));
  return spokes.slice(1).reduce((sum, spoke, i) => plus(sum, cross(spokes[i], spoke)), [0, 0, 0]);
}

// The hull of points in one plane, taken in the pair of coordinates that shows the most of it.
function planarHull(points) {
  const hulls = [
    [1, 2],
    [2, 0],
    [0, 1],
  ].map(([u, v]) => {
    const turn = (o, p, q) => (p[u] - o[u]) * (q[v] - o[v]) - (p[v] - o[v]) * (q[u] - o[u]);
    const chain = (sorted) => {
      const kept = [];
      for (const p of sorted) {
        while (kept.length > 1 && turn(kept.at(-2), kept.at(-1), p) <= 0) kept.pop();
        kept.push(p);
      }
      return kept.slice(0, -1);
    };
    const sorted = [...points].sort((p, q) => p[u] - q[u] || p[v] - q[v]);
    return [...chain(sorted), ...chain(sorted.reverse())];
  });
  const areas = hulls.map((hull, axis) => Math.abs(areaVector(hull)[axis]));
  return hulls[areas.indexOf(Math.max(...areas))];
}

// The corners and edges of the box, in as many dimensions as are on view.
function boxEdges(dim) {
  let corners = [[0, 0, 0]];
  const along = (axis, p, x) => p.map((old, i) => (i === axis ? x : old));
  for (let axis = 0; axis < dim; axis++)
    corners = corners.flatMap((p) => [-1, 1].map((x) => along(axis, p, x)));
  return corners.flatMap((p) =>
    p.flatMap((x, axis) => (x < 0 ? [{ axis, ends: [p, along(axis, p, 1)] }] : [])),
  );
}

// Where a plane meets the box: a polygon, a segment or a point, or nothing.
function section(plane, dim) {
  const points = boxEdges(dim)
    .filter(({ ends: [p, q] }) => slackOf(p, plane) >= 0 !== slackOf(q, plane) >= 0)
    .map(({ ends: [p, q] }) => crossing(p, q, plane));
  return dim === 3 ? planarHull(points) : points;
}
