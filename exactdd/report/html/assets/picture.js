// Paints one panel in SVG, whose units are the pixels of the screen.

const MOST_LABELS = 150;
const CROWD = 25;
const MANY_EDGES = 400;
const LOUDNESS = { plain: 0, plus: 0, zero: 1, minus: 2, new: 1 };

class Picture {
  constructor(element, camera) {
    const { width, height } = element.getBoundingClientRect();
    Object.assign(this, { element, camera, width, height, ...camera.basis });
    this.em = parseFloat(getComputedStyle(element).fontSize);
    this.size = (this.em / 16) * (width < 450 ? 0.85 : 1);
    this.used = new Set();
    this.parts = [];
    this.labels = [];
    this.taken = [];
    const reach = (axis) => axis.reduce((sum, x) => sum + Math.abs(x), 0);
    const [across, down] = camera.dim === 3 ? [3.5, 2.5] : [6.5, 4.6];
    const fits = [(width - across * this.em) / reach(this.right), (height - down * this.em) / reach(this.up)];
    this.scale = Math.max(1, camera.dim === 1 ? fits[0] : Math.min(...fits)) / 2;
    this.middle =
      camera.dim === 2 ? [width / 2 + this.em, height / 2 - 0.6 * this.em] : [width / 2, height / 2];
  }

  // Returns the names of the markers and strokes that it used.
  paint(state, marks, plane, figures) {
    const { faces, segments, places } = shapeOf(state, this.camera);
    const isFront = (face) => face.isWhole || dot(face.normal, this.eye) > 0;
    const isBehind = (...members) => {
      const around = faces.filter((face) => members.every((member) => face.members.has(member)));
      return around.length > 1 && !around.some(isFront);
    };
    this.element.classList.toggle("dense", segments.length > MANY_EDGES);
    this.box();
    for (const face of faces) {
      const shade = face.isWhole
        ? 0.2
        : 0.3 + 0.24 * dot(face.normal, plus(scaled(this.right, 0.8), this.up, -0.6));
      this.path(face.corners, "face", true).setAttribute("fill-opacity", isFront(face) ? shade : 0.04);
    }
    if (plane) this.plane(this.camera.plane(plane));
    for (const { ends, paint, members, isEndless } of segments) {
      const depth = paint === "edge" && isBehind(...members) ? " behind" : "";
      this.path(ends, paint + depth);
      this.used.add(paint);
      const hasMarker = members.some((member) => places.get(member)?.at === ends[1]);
      if (isEndless && paint !== "edge removed") this.arrow(ends, depth, hasMarker ? 13 : 0);
    }
    for (const figure of figures) this.figure(figure);
    this.members(places, new Set(marks.map((mark) => mark.member)), isBehind);
    for (const mark of marks) this.mark(mark, state, places, marks.length > CROWD ? 0.6 : 1);
    this.element.replaceChildren(...this.parts, ...this.placedLabels());
    return this.used;
  }

  // In a crowd, those that take no part in the step stand back, and most of the far ones are left off.
  members(places, ringed, isBehind) {
    const loudness = (member) => (ringed.has(member.id) ? 3 : LOUDNESS[member.role]);
    const isOnView = ([member, { isFar, isOnEdge }]) =>
      !isFar ||
      loudness(member) ||
      places.size <= CROWD ||
      (isOnEdge && (member.artificial || member.direction));
    const onView = [...places].filter(isOnView).sort(([a], [b]) => loudness(a) - loudness(b));
    for (const [member, { at, isFar }] of onView) {
      const isQuiet = loudness(member) === 0;
      const size = isQuiet && places.size > CROWD ? 0.75 : 1;
      const marker = this.marker(markersOf(member, isFar), at, size, {
        "data-member": member.id,
        "data-role": member.role,
      });
      marker.append(svg("title", {}, `${member.name} ${member.text}`));
      if (isQuiet && !isFar && isBehind(member)) marker.setAttribute("opacity", 0.45);
      if (ringed.has(member.id)) {
        marker.prepend(svg("path", { d: circle(12), class: "halo" }));
        this.label(
          ["new", "plain"].includes(member.role)
            ? member.name
            : `${member.name} in ${ROLE_NAMES[member.role]}`,
          at,
          3,
          24,
        );
      } else if (member.name && !(isQuiet && onView.length > CROWD / 2 && places.size > CROWD)) {
        this.label(member.name, at, isQuiet ? 0 : 1, isFar || member.artificial ? 14 : isQuiet ? 6 : 8);
      }
    }
  }

  screen(p) {
    return [this.middle[0] + this.scale * dot(p, this.right), this.middle[1] - this.scale * dot(p, this.up)];
  }

  add(part) {
    this.parts.push(part);
    return part;
  }

  path(points, paint, isClosed = false) {
    const d = points.map((p, i) => (i ? "L" : "M") + this.screen(p).map((x) => x.toFixed(1))).join("");
    return this.add(svg("path", { d: d && isClosed ? `${d}Z` : d, class: paint }));
  }

  text(words, [x, y], paint) {
    return svg("text", { x, y, class: paint }, words);
  }

  box() {
    const { dim } = this.camera;
    const edges = boxEdges(dim).map((edge) => ({ ...edge, middle: mean(edge.ends) }));
    for (const { ends, middle } of edges) {
      const isNearest = dim === 3 && middle.every((x, i) => x * this.eye[i] >= 0);
      if (!isNearest) this.path(ends, "box");
    }
    // The scale of each axis stands along its lowest edge of the box, or its leftmost.
    for (let side = 0; side < dim; side++) {
      const isUpright = side === dim - 1 && dim > 1;
      const depth = (edge) => dot(edge.middle, isUpright ? this.right : this.up);
      this.axis(edges.filter((edge) => edge.axis === side).sort((a, b) => depth(a) - depth(b))[0], isUpright);
    }
  }

  axis({ axis: side, ends, middle }, isUpright) {
    const { camera, em } = this;
    const along = minus(...ends.map((end) => this.screen(end)));
    const length = Math.hypot(...along);
    const away = isUpright ? [-1, 0] : scaled([-along[1], along[0]], Math.sign(along[0]) / (length || 1));
    const gap = isUpright ? 0.4 : camera.dim === 1 ? 2 : 0.9;
    const [x, y] = plus(this.screen(middle), away, (gap + (isUpright ? 2.6 : 1.1 + Math.abs(away[0]))) * em);
    const name = [Math.max(0.8 * em, x), Math.min(this.height - 0.6 * em, y)];
    this.add(this.text(camera.axes[camera.chosen[side]].name, name, "axis"));
    this.taken.push([...name, 0.6 * em, 0.5 * em]);
    for (const { at, text } of camera.ticks(side, Math.min(7, length / (3 * em)))) {
      const spot = plus(this.screen(middle.map((old, i) => (i === side ? at : old))), away, gap * em);
      const wide = 0.25 * em * text.length;
      const room = [spot[0] - (isUpright ? wide : 0), spot[1], wide, 0.4 * em];
      if (!this.isFree(room)) continue;
      this.add(this.text(text, spot, isUpright ? "tick left" : "tick"));
      this.taken.push(room);
    }
  }

  // A room is its middle, half its width and half its height.
  isFree([x, y, wide, high]) {
    const isApart = ([u, v, w, h]) => Math.abs(x - u) >= wide + w - 1 || Math.abs(y - v) >= high + h - 1;
    return (
      x > wide && x < this.width - wide && y > high && y < this.height - high && this.taken.every(isApart)
    );
  }

  plane(plane) {
    const points = plane ? section(plane, this.camera.dim) : [];
    if (!points.length) return;
    this.used.add("plane");
    if (this.camera.dim === 3) return this.path(points, "plane", true);
    const half = this.camera.dim === 2 ? 1 : (1.4 * this.em) / this.scale;
    const box = [
      [-1, -half, 0],
      [1, -half, 0],
      [1, half, 0],
      [-1, half, 0],
    ];
    this.path(
      clippedPolygon(box, [{ normal: scaled(plane.normal, -1), level: -plane.level }]),
      "beyond",
      true,
    );
    this.path(this.camera.dim === 2 ? points : [-half, half].map((y) => [points[0][0], y, 0]), "plane trace");
  }

  figure(figure) {
    const { segments, fills, arrows } = outlineOf(figure, this.camera);
    for (const polygon of fills) this.path(polygon, `filling ${figure.kind}`, true);
    if (!segments.length && !arrows.length) return;
    // Segments that join are one line, so that its dashes run on.
    const spots = [...segments, ...arrows].map((ends) => ends.map((p) => `${this.screen(p).map((x) => x.toFixed(1))}`));
    const d = spots.map(([from, to], i) => `${from === spots[i - 1]?.[1] ? "" : `M${from}`}L${to}`).join("");
    this.add(svg("path", { d, class: `figure ${figure.kind}`, "data-figure": `${figure.kind} ${figure.shape}` }));
    this.used.add(`figure ${figure.kind}`);
    for (const ends of arrows) this.arrow(ends, "", 0);
  }

  arrow(ends, depth, setBack) {
    const [from, to] = ends.map((end) => this.screen(end));
    const angle = (Math.atan2(to[1] - from[1], to[0] - from[0]) * 180) / Math.PI;
    const transform = `translate(${to}) rotate(${angle}) scale(${this.size}) translate(${-setBack})`;
    this.add(svg("path", { d: ARROW, class: `arrow${depth}`, transform }));
    this.used.add("arrow");
  }

  marker(names, at, size, attributes) {
    for (const name of names) this.used.add(name);
    const [x, y] = this.screen(at);
    const half = (names.includes("ring") ? 17 : names.length > 1 ? 10 : 4) * this.size * size;
    this.taken.push([x, y, half, half]);
    const transform = `translate(${x.toFixed(1)},${y.toFixed(1)}) scale(${this.size * size})`;
    return this.add(svg("g", { transform, ...attributes }, markerPaths(names)));
  }

  mark(mark, state, places, size) {
    const isMember = mark.member !== undefined;
    const place = isMember ? places.get(state.members.get(mark.member)) : this.sharedPlace(mark, places);
    if (!place) return;
    const frame = !place.isFar || isMember || place.isShared ? null : mark.direction ? "direction" : "far";
    const names = [frame, mark.kind, mark.ring && "ring"].filter(Boolean);
    this.marker(names, place.at, size, {
      "data-mark": mark.kind ?? "ring",
      ...(isMember ? { "data-of": mark.member } : {}),
    });
    if (mark.says) this.label(mark.says, place.at, mark.ring ? 3 : 2, mark.ring ? 24 : 13, mark.kind);
  }

  // A mark follows the member that it coincides with to the border.
  sharedPlace(mark, places) {
    const shared = [...places].find(([member]) => isAt(member, mark));
    return shared ? { ...shared[1], isShared: true } : placeOf(mark, this.camera);
  }

  label(words, at, rank, gap, kind = "") {
    this.labels.push({ words, spot: this.screen(at), rank, gap: gap * this.size, kind });
  }

  // The most important first. A label that finds no free side is left to the table.
  placedLabels() {
    const sides = [
      [1, -1],
      [-1, -1],
      [1, 1],
      [-1, 1],
      [1.4, 0],
      [-1.4, 0],
      [0, -1.4],
      [0, 1.4],
    ];
    const placed = [];
    for (const { words, spot, rank, gap, kind } of this.labels
      .sort((a, b) => b.rank - a.rank)
      .slice(0, MOST_LABELS)) {
      const [wide, high] = scaled([0.26 * words.length, 0.42], this.em * (rank > 1 ? 1.15 : 1));
      const spots = sides.map(([x, y]) =>
        plus(spot, [x * 0.75 * gap + Math.sign(x) * wide, y * 0.75 * gap + Math.sign(y) * high]),
      );
      const free =
        spots.find((it) => this.isFree([...it, wide, high])) ??
        (rank === 3 ? spots[spot[0] < this.width / 2 ? 0 : 1] : null);
      if (!free) continue;
      this.taken.push([...free, wide + 3, high + 1]);
      placed.push(this.text(words, free, rank > 1 ? `label loud ${kind}` : "label"));
    }
    return placed;
  }
}
