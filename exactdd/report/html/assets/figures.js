// What a check draws over its set: levels, boxes, balls, rays and a second set.

const CIRCLE_STEPS = 72;

// Segments, and polygons to fill, inside the box on view. `arrows` are segments that go on for ever.
function outlineOf(figure, camera) {
  const { segments = [], fills = [], arrows = [] } = OUTLINES[figure.shape](figure, camera);
  const clipped = (lines) => lines.map((ends) => clippedSegment(...ends)).filter(Boolean);
  return { segments: clipped(segments), fills, arrows: clipped(arrows) };
}

const sidesOf = (polygon) => polygon.map((p, i) => [p, polygon[(i + 1) % polygon.length]]);
// On a line, a bar across it stands for a point.
const barAt = ([x]) => [-0.04, 0.04].map((y) => [x, y, 0]);

const OUTLINES = {
  level({ plane }, camera) {
    const seen = plane && camera.plane(plane);
    const points = seen ? section(seen, camera.dim) : [];
    if (camera.dim === 3) return { segments: sidesOf(points), fills: points.length ? [points] : [] };
    return { segments: !points.length ? [] : [camera.dim === 2 ? points : barAt(points[0])] };
  },

  box({ low, high }, camera) {
    const [from, to] = [low, high].map((end) => camera.point(end));
    const corner = (signs) => signs.map((sign, i) => (sign > 0 ? to[i] : from[i]));
    const edges = boxEdges(camera.dim).map(({ ends }) => ends.map(corner));
    return { segments: camera.dim === 1 ? [barAt(from), barAt(to)] : edges };
  },

  // Axes may differ in scale, so a ball has a radius for each. It is drawn as a circle in each pair.
  ball({ at, radii }, camera) {
    const centre = camera.point(at);
    const spokes = camera
      .picked(radii)
      .map((r, axis) => [0, 1, 2].map((i) => (i === axis ? r / camera.radius : 0)));
    if (camera.dim === 1) return { segments: [-1, 1].map((way) => barAt(plus(centre, spokes[0], way))) };
    const angles = Array.from({ length: CIRCLE_STEPS }, (_, i) => (2 * Math.PI * i) / CIRCLE_STEPS);
    const circles = sidesOf(spokes)
      .slice(0, camera.dim === 2 ? 1 : 3)
      .map(([u, v]) => angles.map((angle) => plus(plus(centre, u, Math.cos(angle)), v, Math.sin(angle))));
    return { segments: circles.flatMap(sidesOf) };
  },

  ray({ at, along }, camera) {
    const [start, way] = [camera.point(at), camera.direction(along)];
    return { arrows: maxNorm(way) ? [[start, plus(start, way, ENDLESS)]] : [] };
  },

  set({ track }, camera) {
    const { segments, faces, places } = shapeOf(stateAt(track, 0), camera);
    const spots = [...places.values()].filter(({ isFar }) => !isFar).map(({ at }) => [at, at]);
    return { segments: [...segments.map(({ ends }) => ends), ...spots], fills: faces.map((it) => it.corners) };
  },
};
