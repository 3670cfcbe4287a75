// What a state looks like inside the box, before it is turned: faces, segments, and a place for each member.

const ENDLESS = 1e6; // this many boxes away stands for infinity
const PAST = 0.14; // of half the box, which the picture's margin has room for

function shapeOf(state, camera) {
  const position = (member) => (member.direction ? camera.direction(member.at) : camera.point(member.at));
  const lines = state.track.lines
    .map((line) => camera.direction(line))
    .flatMap((line) => [line, scaled(line, -1)]);
  const segments = [];
  const exits = new Map(); // where an edge to a member outside the box leaves the box

  function addEdge(ends, paint) {
    const [from, to] = ends[0].direction ? [ends[1], ends[0]] : ends;
    if (from.direction) return;
    const start = position(from);
    const visible = clippedSegment(
      start,
      to.direction ? plus(start, position(to), ENDLESS + maxNorm(start)) : position(to),
    );
    if (!visible || maxNorm(minus(...visible)) === 0) return;
    segments.push({ ends: visible, paint, members: ends, isEndless: to.direction === true });
    // A direction's marker goes on the edge that the cut crosses, if there is one.
    const isCrossed = ends.some((end) => end.role === "new");
    [from, to].forEach((member, i) => {
      if (paint !== "edge cap" && (isCrossed || !exits.has(member))) exits.set(member, visible[i]);
    });
  }

  for (const ends of state.edges) {
    const isOnPlane =
      state.cut?.counts.minus > 0 && ends.every(({ role }) => role === "zero" || role === "new");
    addEdge(ends, ends.every((end) => end.artificial) ? "edge cap" : isOnPlane ? "edge on-plane" : "edge");
  }
  for (const ends of state.removed) addEdge(ends, "edge removed");
  for (const member of state.kept ?? []) {
    for (const line of member.direction ? [] : lines) {
      const visible =
        maxNorm(line) && clippedSegment(position(member), plus(position(member), line, ENDLESS));
      if (visible) segments.push({ ends: visible, paint: "edge", members: [member], isEndless: true });
    }
  }
  const places = new Map();
  for (const member of state.members.values()) {
    const place = placeOf(member, camera);
    if (place)
      places.set(
        member,
        place.isFar && exits.has(member) ? { at: exits.get(member), isFar: true, isOnEdge: true } : place,
      );
  }
  placeBeyond(places, [...state.edges, ...state.removed], position);
  return { segments, places, faces: facesOf(state, camera, position, lines) };
}

// A member that is reached only through another far one stands just past that one, so their order shows.
function placeBeyond(places, edges, position) {
  const isLoose = (member) => places.get(member)?.isFar && !places.get(member).isOnEdge;
  for (const [from, to] of edges.flatMap(([p, q]) => [[p, q], [q, p]])) {
    if (from.direction || !places.get(from)?.isOnEdge || !isLoose(to)) continue;
    if (!to.direction && maxNorm(position(to)) <= maxNorm(position(from))) continue;
    const way = to.direction ? position(to) : minus(position(to), position(from));
    places.set(to, { at: plus(places.get(from).at, way, PAST / maxNorm(way)), isFar: true });
  }
}

const isAt = (member, mark) => member.direction === mark.direction && member.at.every((x, i) => x === mark.at[i]);

// For a member or a mark. A direction that is projected away has no place.
function placeOf({ at, direction }, camera) {
  const p = direction ? camera.direction(at) : camera.point(at);
  if (direction) return maxNorm(p) ? { at: p, isFar: true } : null;
  return { at: p.map((x) => Math.max(-1, Math.min(1, x))), isFar: !isInBox(p) };
}

// The whole set where its picture is flat, and in 3D each facet. A 3D projection has only its edges.
function facesOf(state, camera, position, lines) {
  if (state.total || !state.kept?.length || camera.dim === 1 || (camera.dim === 3 && camera.axes.length > 3))
    return [];
  const onFacet = membersByFacet(state.kept, CAP);
  const isFlat =
    state.track.flat || [...onFacet.values()].some((members) => members.length === state.kept.length);
  const isWhole = camera.dim === 2 || (isFlat && (state.track.flat || !lines.length));
  const faces = [];
  for (const members of isWhole ? [state.kept] : onFacet.values()) {
    const points = members
      .filter((member) => !member.direction)
      .map((member) => pulledIn(position(member), ENDLESS));
    const ways = [...members.filter((member) => member.direction).map(position), ...lines];
    const far = points.length ? ways.map((way) => plus(mean(points), way, 10 * ENDLESS)) : [];
    const corners = clippedPolygon(planarHull([...points, ...far]));
    const area = areaVector(corners);
    if (maxNorm(area) > 1e-9)
      faces.push({
        corners,
        members: new Set(members),
        normal: scaled(area, 1 / Math.hypot(...area)),
        isWhole,
      });
  }
  const inside = faces.length ? insidePoint(state.kept, position) : null;
  for (const face of faces) {
    if (dot(face.normal, minus(inside, face.corners[0])) > 0) face.normal = scaled(face.normal, -1);
  }
  return faces;
}

// A positive combination of all the members, in which far ones count for little.
function insidePoint(members, position) {
  let [sum, weight] = [[0, 0, 0], 0];
  for (const member of members) {
    const share = 1 / Math.max(1, maxNorm(position(member)));
    sum = plus(sum, position(member), share);
    weight += member.direction ? 0 : share;
  }
  return scaled(sum, 1 / (weight || 1));
}
