// Which box is on view, on which axes, and from where. All the pictures share one camera.

const MARGIN = 1.15;
const WIDEST = 30; // in a wider box, the result would be a dot
const SMALLEST_RADIUS = 1e-7; // the page's coordinates have ten decimals

class Camera {
  // `between` is a plane that parts two sets, if there is one.
  constructor({ axes, rays, between }) {
    Object.assign(this, { axes, rays, between });
    this.chosen = [0, 1, 2].slice(0, axes.length);
    this.reset();
  }

  get dim() {
    return this.chosen.length;
  }

  project(chosen) {
    if (`${chosen}` === `${this.chosen}`) return;
    this.chosen = chosen;
    this.face();
  }

  reset() {
    this.face();
    this.zoom = 1;
    this.fit = "result";
  }

  // An unbounded set is seen from outside, against its rays, and a little askew.
  face() {
    const away = this.rays.reduce((sum, ray) => minus(sum, this.picked(ray)), [0, 0, 0]);
    const isOpen = maxNorm(away) > 0.01;
    this.yaw = isOpen ? Math.atan2(away[1], away[0]) + 0.25 : 0.42;
    this.pitch = isOpen && away[2] < 0 ? -0.42 : 0.27;
    // Seen across that plane, one set would hide the gap.
    const [x, y] = this.between ? this.picked(this.between.normal) : [0, 0];
    if (x || y) this.yaw = Math.atan2(y, x) + Math.PI / 2 + 0.2;
  }

  turn(right, up) {
    this.yaw -= right;
    this.pitch = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, this.pitch - up));
  }

  zoomBy(factor) {
    this.zoom = Math.max(1e-6, Math.min(1e4, this.zoom * factor));
  }

  picked(vector) {
    return [0, 1, 2].map((i) => (i < this.dim ? vector[this.chosen[i]] : 0));
  }

  // Sets the box for one step, from the states and marks of its panels.
  aim(states, marks) {
    const isTrue = (member) => !member.direction && !member.artificial;
    const [first, last] = [states[0], states.at(-1)].map((state) =>
      [...state.members.values()].filter(isTrue),
    );
    let points = [];
    if (this.fit === "result") points = this.widened(first, this.focus(states[0], marks));
    if (this.fit === "step") points = (first.length ? first : last).map((member) => this.picked(member.at));
    if (this.fit === "detail") points = this.detail(states[0], first, marks);
    this.centre = [0, 0, 0];
    this.radius = MARGIN;
    if (points.length) {
      const [low, high] = [Math.min, Math.max].map((end) =>
        [0, 1, 2].map((i) => end(...points.map((p) => p[i]))),
      );
      this.centre = mean([low, high]);
      this.radius = maxNorm(minus(high, this.centre)) * 1.4 || MARGIN;
    }
    this.radius = Math.max(this.radius / this.zoom, SMALLEST_RADIUS);
  }

  // The result's box is widened to hold what is ringed, and a cut that would lie wholly outside it.
  widened(vertices, focus) {
    const made = vertices.filter(({ role }) => role === "new").map(({ at }) => this.picked(at));
    const nearest = made.sort((p, q) => maxNorm(p) - maxNorm(q)).slice(0, 1);
    const wanted = [...nearest, ...(focus && !focus.artificial ? [this.picked(focus.at)] : [])];
    const outside = wanted.filter((p) => MARGIN < maxNorm(p) && maxNorm(p) <= WIDEST);
    return outside.length ? [...outside, ...boxEdges(this.dim).flatMap(({ ends }) => ends)] : [];
  }

  // The point that is ringed in the first panel, if any.
  focus(state, marks) {
    const ringed = marks.filter((mark) => mark.ring && mark.panel === 0);
    return ringed.map((mark) => state.members.get(mark.member) ?? mark).find((it) => it.at && !it.direction);
  }

  // What is ringed, with the vertices nearest to it, or else the vertices at the cut.
  detail(state, vertices, marks) {
    const focus = this.focus(state, marks);
    if (!focus || focus.artificial) {
      return vertices
        .filter(({ role }) => role !== "plus" && role !== "plain")
        .map(({ at }) => this.picked(at));
    }
    const middle = this.picked(focus.at);
    const gaps = vertices.map(({ at }) => maxNorm(minus(this.picked(at), middle))).sort((a, b) => a - b);
    const reach = gaps[Math.min(8, gaps.length - 1)] ?? 0;
    return [-reach, reach].map((shift) => plus(middle, this.picked(focus.at.map(() => shift))));
  }

  point(at) {
    return scaled(minus(this.picked(at), this.centre), 1 / this.radius);
  }

  direction(at) {
    const picked = this.picked(at);
    return scaled(picked, 1 / (maxNorm(picked) || 1));
  }

  // A plane has a picture only if it is parallel to every axis that is projected away.
  plane({ normal, level }) {
    if (normal.some((x, axis) => x !== 0 && !this.chosen.includes(axis))) return null;
    const picked = this.picked(normal);
    return { normal: picked, level: (level - dot(picked, this.centre)) / this.radius };
  }

  get basis() {
    if (this.dim < 3) return { right: [1, 0, 0], up: [0, 1, 0], eye: [0, 0, 1] };
    const right = [-Math.sin(this.yaw), Math.cos(this.yaw), 0];
    const eye = [...scaled([right[1], -right[0]], Math.cos(this.pitch)), Math.sin(this.pitch)];
    return { right, up: cross(eye, right), eye };
  }

  // Round values along one side of the box, each with its place in [-1, 1].
  ticks(side, most) {
    const axis = this.axes[this.chosen[side]];
    if (axis.radius === undefined || most < 1) return [];
    const [middle, half] = [axis.centre + axis.radius * this.centre[side], axis.radius * this.radius];
    if (!(half > Math.abs(middle) * 1e-13)) return [];
    const decade = 10 ** Math.floor(Math.log10((2 * half) / most));
    const gap = decade * [1, 2, 5, 10].find((times) => times * decade * most >= 2 * half * 0.999);
    const ticks = [];
    for (let count = Math.ceil((middle - half) / gap); count * gap <= middle + half; count++) {
      const value = Number((count * gap).toPrecision(15));
      const [plain, short] = [String(value), value.toExponential()];
      ticks.push({ at: (value - middle) / half, text: plain.length > short.length + 1 ? short : plain });
    }
    return ticks;
  }
}
