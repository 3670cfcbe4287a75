// One shape for each meaning, so that nothing rests on colour.

const circle = (r) => `M${-r},0a${r},${r} 0 1 0 ${2 * r},0a${r},${r} 0 1 0 ${-2 * r},0`;
const STAR = "M0,-9.5L2.6,-3.4L9,-2.9L4.1,1.4L5.6,7.7L0,4.3L-5.6,7.7L-4.1,1.4L-9,-2.9L-2.6,-3.4Z";
const ARROW = "M0,0L-12,5L-9,0L-12,-5Z";

// In the order of the legend.
const MARKERS = {
  plain: { path: circle(3.6), paint: "frame", meaning: "vertex" },
  plus: { path: circle(4.5), paint: "solid", meaning: "V⁺ inside" },
  zero: { path: "M0,-8L8,0L0,8L-8,0Z", paint: "solid", meaning: "V⁰ on the plane" },
  minus: { path: "M-5,-5L5,5M-5,5L5,-5", paint: "stroke", meaning: "V⁻ cut off" },
  new: { path: STAR, paint: "solid", meaning: "new" },
  artificial: { path: "M-10,-10H10V10H-10Z", paint: "frame", meaning: "artificial, on the cap" },
  direction: { path: "M0,-14L13,9H-13Z", paint: "frame", meaning: "direction" },
  far: { path: circle(15), paint: "frame dashed", meaning: "beyond the box" },
  missing: { path: "M0,12L10.5,-7H-10.5Z", paint: "thin", meaning: "missing" },
  wrong: { path: "M-9,-9L9,9M-9,9L9,-9", paint: "thin", meaning: "wrong" },
  redundant: { path: "M0,-11L11,0L0,11L-11,0Z", paint: "thin", meaning: "redundant" },
  merged: { path: "M-10,0H10M0,-10V10", paint: "thin", meaning: "merged" },
  term: { path: circle(9), paint: "thin", meaning: "part of the witness" },
  claimed: { path: "M-7,-7L7,7M-7,7L7,-7", paint: "stroke", meaning: "claimed" },
  exact: { path: circle(8), paint: "stroke", meaning: "exact" },
  witness: { path: "M-7,-7H7V7H-7Z", paint: "stroke", meaning: "witness" },
  ring: { path: circle(18), paint: "stroke", meaning: "look here" },
};
// In the order of the tables.
const ROLE_NAMES = { minus: "V⁻", zero: "V⁰", new: "new", plus: "V⁺", plain: "" };
const STROKES = {
  "edge removed": "removed edge",
  "edge cap": "edge of the cap",
  "figure claimed": "as claimed",
  "figure exact": "as it is",
  "figure witness": "ray of the set",
  "figure second": "second set",
};

const markerPaths = (names) =>
  names.map((name) => svg("path", { d: MARKERS[name].path, class: `${name} ${MARKERS[name].paint}` }));
const icon = (...parts) =>
  svg("svg", { class: "icon", viewBox: "-14 -14 28 28", "aria-hidden": "true" }, ...parts);

// From the outermost to the innermost.
function markersOf(member, isFar = false) {
  const frames = [
    isFar && !member.direction && "far",
    member.artificial && "artificial",
    member.direction && "direction",
  ];
  return [...frames.filter(Boolean), member.role];
}

// `used` has the names of the markers and strokes that the pictures hold.
function legendItems(used, planeName) {
  const item = (picture, meaning) => html("li", {}, icon(picture), meaning);
  const stroke = (paint) => svg("path", { d: "M-12,0H12", class: paint });
  return [
    ...Object.keys(MARKERS)
      .filter((name) => used.has(name))
      .map((name) =>
        item(
          svg(
            "g",
            ["ring", "far", "direction"].includes(name) ? { transform: "scale(0.7)" } : {},
            markerPaths([name]),
          ),
          MARKERS[name].meaning,
        ),
      ),
    ...(used.has("arrow")
      ? [item(svg("path", { d: ARROW, class: "arrow", transform: "translate(6)" }), "goes on for ever")]
      : []),
    ...(used.has("plane") || used.has("edge on-plane") ? [item(stroke("edge on-plane"), planeName)] : []),
    ...Object.keys(STROKES)
      .filter((paint) => used.has(paint))
      .map((paint) => item(stroke(paint), STROKES[paint])),
  ];
}
