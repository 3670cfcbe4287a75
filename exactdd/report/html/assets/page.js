// The controls, and what they change.

const TURN = Math.PI / 18;

const data = JSON.parse(byId("data").textContent);
const camera = new Camera(data);
// `steps` are the numbers of the steps that the page has for this view, and `place` is an index of them.
// `axes` is the projection that the reader chose, if any.
const now = { view: null, tracks: [], steps: [], place: 0, states: [], marks: [], axes: undefined };

function chooseView(index, step) {
  now.view = data.views[index];
  byId("run").value = index;
  now.tracks = now.view.tracks.map((track) => data.tracks[track]);
  const isKept = (number) =>
    [0, data.last, now.view.parting].includes(number) || now.tracks.every((track) => hasStep(track, number));
  now.steps = Object.keys(data.steps).map(Number).filter(isKept);
  const lost = data.last + 1 - now.steps.length;
  const gaps = now.steps.flatMap((number, i) =>
    now.steps[i + 1] > number + 1 ? [`${number + 1} to ${now.steps[i + 1] - 1}`] : [],
  );
  showText(
    "left-out",
    lost
      ? `To keep the page small, it leaves out ${counted(lost, "step")}: ${gaps.join(", ")}.`
      : data.leftOut,
  );
  byId("explanation").textContent = now.view.text ?? "";
  byId("jump").hidden = now.view.parting === undefined;
  byId("slider").max = now.steps.length - 1;
  byId("stepper").hidden = now.steps.length === 1;
  byId("panels").replaceChildren(...now.tracks.map(panelOf));
  goTo(now.steps.findLastIndex((number) => number <= step));
}

function showText(id, text) {
  Object.assign(byId(id), { textContent: text ?? "", hidden: !text });
}

function panelOf(track) {
  const header = html("header", {}, html("h2", {}, track.title), html("span", { class: "tally" }));
  return html(
    "section",
    { class: "panel" },
    header,
    svg("svg", { role: "img" }),
    html("p", { class: "remark" }),
  );
}

function goTo(place) {
  now.place = Math.max(0, Math.min(now.steps.length - 1, place));
  const step = now.steps[now.place];
  const caption = data.steps[step];
  now.states = now.tracks.map((track) => stateAt(track, step));
  now.marks = now.view.marks.filter((mark) => mark.step === step);
  byId("step-title").textContent = byId("position").textContent = caption.title;
  byId("step-text").textContent = caption.text;
  byId("parted").hidden = step !== now.view.parting;
  byId("verdict").classList.toggle("here", step === now.view.parting);
  byId("slider").value = now.place;
  byId("slider").setAttribute("aria-valuetext", caption.title);
  // A button that was truly disabled would lose the keyboard's focus.
  for (const id of ["first", "back"]) byId(id).setAttribute("aria-disabled", now.place === 0);
  for (const id of ["next", "last"]) byId(id).setAttribute("aria-disabled", step === now.steps.at(-1));
  byId("step-list")
    .querySelectorAll("button")
    .forEach((button, i) => button.setAttribute("aria-current", i + 1 === step));
  now.states.forEach((state, i) => {
    const [header, picture, remark] = byId("panels").children[i].children;
    header.lastChild.textContent = tally(state);
    picture.setAttribute("aria-label", `${state.track.title}, ${caption.title}: ${tally(state)}`);
    Object.assign(remark, { textContent: remarkOf(state), hidden: !remarkOf(state) });
  });
  byId("tables").replaceChildren(...now.states.map((state, i) => listsOf(state, tabledMarks(i))));
  draw();
}

const marksOf = (panel) => now.marks.filter((mark) => mark.panel === panel);
// What one run has lost is in the table of the other.
const tabledMarks = (panel) =>
  now.marks.filter((mark) => mark.kind === "missing" || (mark.panel === panel && mark.kind !== "term"));

function draw() {
  const step = now.steps[now.place];
  const { plane, planeName, axes } = data.steps[step];
  const figures = (data.figures ?? []).filter((figure) => step === 0 || figure.step === step);
  const telling = [axes, now.view.axes, camera.chosen].find((it) => it?.length);
  camera.project(now.axes ?? telling);
  [...byId("projection").children].forEach((menu, place) => (menu.value = camera.chosen[place] ?? -1));
  camera.aim(now.states, now.marks);
  const used = now.states.flatMap((state, i) => {
    const picture = byId("panels").children[i].querySelector("svg");
    picture.setAttribute("class", `picture ${["line", "flat", "turns"][camera.dim - 1]}`);
    return [...new Picture(picture, camera).paint(state, marksOf(i), plane, i ? [] : figures)];
  });
  byId("legend").replaceChildren(...legendItems(new Set(used), planeName ?? "cutting plane"));
  byId("fit").value = camera.fit;
  byId("turning").hidden = byId("turn-keys").hidden = camera.dim < 3;
  writeAddress({
    run: data.views.length > 1 ? data.views.indexOf(now.view) + 1 : undefined,
    step,
    axes: now.axes?.map((axis) => axis + 1),
    show: camera.fit === "result" ? undefined : camera.fit,
  });
}

// Whatever the address does not name, or names wrongly, is as on first opening.
function followAddress() {
  const { run, step, axes, show } = readAddress();
  const isProjection =
    data.axes.length > 3 &&
    [2, 3].includes(axes?.length) &&
    new Set(axes.filter((axis) => data.axes[axis - 1])).size === axes.length;
  now.axes = isProjection ? axes.map((axis) => axis - 1) : undefined;
  camera.fit = [...byId("fit").options].some((option) => option.value === show) ? show : "result";
  chooseView(data.views[run - 1] ? run - 1 : (data.firstView ?? 0), step ?? 0);
}

function jump() {
  if (now.view.parting === undefined) return;
  goTo(now.steps.indexOf(now.view.parting));
  if (now.states[0].members.size > CROWD) look(() => Object.assign(camera, { fit: "detail", zoom: 1 }));
}

function look(change) {
  change();
  draw();
}

const ACTIONS = {
  first: () => goTo(0),
  back: () => goTo(now.place - 1),
  next: () => goTo(now.place + 1),
  last: () => goTo(Infinity),
  jump,
  "zoom-in": () => look(() => camera.zoomBy(1.5)),
  "zoom-out": () => look(() => camera.zoomBy(1 / 1.5)),
  "turn-left": () => look(() => camera.turn(-TURN, 0)),
  "turn-right": () => look(() => camera.turn(TURN, 0)),
  "turn-up": () => look(() => camera.turn(0, TURN)),
  "turn-down": () => look(() => camera.turn(0, -TURN)),
  reset: () => look(() => camera.reset()),
};
const KEYS = {
  ArrowLeft: "back",
  ArrowRight: "next",
  Home: "first",
  End: "last",
  j: "jump",
  J: "jump",
  "+": "zoom-in",
  "=": "zoom-in",
  "-": "zoom-out",
};
const SHIFTED_KEYS = {
  ArrowLeft: "turn-left",
  ArrowRight: "turn-right",
  ArrowUp: "turn-up",
  ArrowDown: "turn-down",
};

function listenToKeys() {
  document.addEventListener("keydown", (event) => {
    const action = (event.shiftKey && SHIFTED_KEYS[event.key]) || KEYS[event.key];
    // A table scrolls with the arrow keys, and the browser has its own use for the other modifiers.
    if (!action || event.ctrlKey || event.metaKey || event.altKey || event.target.closest(".scroll")) return;
    event.preventDefault();
    ACTIONS[action]();
  });
}

function listenToDrags() {
  const panels = byId("panels");
  let last = null;
  panels.addEventListener("pointerdown", (event) => {
    if (!event.isPrimary || event.button !== 0 || !event.target.closest(".turns")) return;
    panels.setPointerCapture(event.pointerId);
    last = event;
  });
  panels.addEventListener("pointermove", (event) => {
    if (last?.pointerId !== event.pointerId) return;
    look(() => camera.turn((event.clientX - last.clientX) / 120, (last.clientY - event.clientY) / 120));
    last = event;
  });
  for (const end of ["pointerup", "pointercancel"]) panels.addEventListener(end, () => (last = null));
}

// Two or three of the axes. Choosing one that is in use swaps the two.
function offerProjections() {
  const menus = ["First", "Second", "Third"].map((ordinal, side) => {
    const options = data.axes.map((axis, i) => html("option", { value: i }, axis.name));
    if (side === 2) options.push(html("option", { value: -1 }, "none"));
    const menu = html("select", { "aria-label": `${ordinal} axis`, autocomplete: "off" }, options);
    menu.addEventListener("change", () => {
      const rival = menus.find((other) => other !== menu && other.value === menu.value);
      if (rival)
        rival.value =
          camera.chosen[side] ?? data.axes.findIndex((_, i) => menus.every((it) => +it.value !== i));
      look(() => (now.axes = menus.map((it) => +it.value).filter((axis) => axis >= 0)));
    });
    return menu;
  });
  byId("projection").append(...menus);
  byId("projection").hidden = false;
}

function listSteps() {
  for (let step = 1; step <= data.last; step++) {
    const { title, text } = data.steps[step];
    const button = html("button", { type: "button" }, html("strong", {}, title), ` ${text}`);
    button.addEventListener("click", () => goTo(step));
    byId("step-list").append(html("li", {}, button));
    byId("step-list").hidden = false;
  }
}

byId("headline").textContent = data.headline;
byId("facts").append(...data.facts.flatMap(([name, text]) => [html("dt", {}, name), html("dd", {}, text)]));
byId("verdict").hidden = data.views[0].label === undefined;
byId("run").append(...data.views.map((view, i) => html("option", { value: i }, view.label ?? "")));
byId("run").addEventListener("change", (event) => chooseView(+event.target.value, now.steps[now.place]));
byId("slider").addEventListener("input", (event) => goTo(+event.target.value));
byId("fit").addEventListener("change", (event) =>
  look(() => Object.assign(camera, { fit: event.target.value, zoom: 1 })),
);
for (const [id, action] of Object.entries(ACTIONS)) byId(id).addEventListener("click", action);
window.addEventListener("resize", draw);
window.addEventListener("hashchange", followAddress);
listenToKeys();
listenToDrags();
if (data.axes.length > 3) offerProjections();
if (data.listsSteps) listSteps();
followAddress();
