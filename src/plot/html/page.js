// The controls, and the pointer.

/** @param {string} id @returns {HTMLElement} */
function element(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @type {Model} */
const model = JSON.parse(element("model").textContent ?? "");
/** @type {Settings} */
const settings = { alpha: 0, mode: "original", hidden: new Set([model.control ? "" : "control net", model.data ? "" : "data"]) };

/** @type {Viewer[]} */
const viewers = model.panels.map((panel) => {
  const box = element("panels").appendChild(document.createElement("div"));
  if (panel.title) box.appendChild(document.createElement("h2")).textContent = panel.title;
  const canvas = box.appendChild(document.createElement("canvas"));
  return { panel, canvas, azimuth: panel.view[0], elevation: panel.view[1], zoom: 1, pan: [0, 0], spots: [] };
});

function redraw() {
  viewers.forEach((viewer) => draw(viewer, settings));
}

/** A box for each track of the current mode, the control net and the data. */
function offerToggles() {
  const layers = model.panels.flatMap((panel) => panel.layers);
  const frames = layers.map((layer) => frameAt(layer, settings.mode, 0));
  const names = new Set(frames.flatMap((frame) => frame.tracks.map((track) => track.name)));
  if (layers.some((layer) => layer.sort === "shape" && layer.exact)) names.add("control net");
  if (layers.some((layer, i) => layer.sort === "shape" && frames[i].tracks[0].data.length)) names.add("data");
  element("toggles").replaceChildren(...[...names].map((name, index) => {
    const label = document.createElement("label");
    const box = Object.assign(document.createElement("input"), { type: "checkbox", name, checked: !settings.hidden.has(name) });
    box.style.accentColor = ["control net", "data"].includes(name) ? "#787878" : colourOf({ ...layers[0], index: null }, name, index % 3);
    box.oninput = () => (box.checked ? settings.hidden.delete(name) : settings.hidden.add(name));
    label.append(box, ` ${name}`);
    return label;
  }));
}

/** @param {Viewer} viewer @param {PointerEvent} event */
function hover(viewer, event) {
  /** @type {(spot: Spot) => number} */
  const distance = ({ pixel }) => Math.hypot(pixel[0] - event.offsetX, pixel[1] - event.offsetY) - 10 * pixel[2];
  const near = viewer.spots.filter(({ pixel }) => Math.hypot(pixel[0] - event.offsetX, pixel[1] - event.offsetY) < 16);
  const spot = near.sort((a, b) => distance(a) - distance(b)).at(0), tip = element("tip");
  Object.assign(tip, { hidden: !spot, textContent: spot?.describe() ?? "" });
  tip.style.left = `${Math.max(0, Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20))}px`;
  tip.style.top = `${Math.max(0, Math.min(event.clientY + 14, innerHeight - tip.offsetHeight - 4))}px`;
}

/** @param {Viewer} viewer */
function followPointer(viewer) {
  const { canvas, panel } = viewer;
  let last = [0, 0];
  canvas.onpointerdown = (event) => {
    canvas.setPointerCapture(event.pointerId);
    last = [event.clientX, event.clientY];
  };
  canvas.onpointerleave = () => (element("tip").hidden = true);
  canvas.onpointermove = (event) => {
    if (!canvas.hasPointerCapture(event.pointerId)) return hover(viewer, event);
    const moved = [event.clientX - last[0], event.clientY - last[1]];
    last = [event.clientX, event.clientY];
    viewer.azimuth -= moved[0] / 2;
    viewer.elevation = Math.max(-90, Math.min(90, viewer.elevation + moved[1] / 2));
    viewer.pan = viewer.pan.map((pan, axis) => pan + moved[axis]);
    element("tip").hidden = true;
    draw(viewer, settings);
  };
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    const zoom = Math.max(0.2, Math.min(200, viewer.zoom * Math.exp(-event.deltaY / 500)));
    Object.assign(viewer, { pan: viewer.pan.map((pan) => (pan * zoom) / viewer.zoom), zoom });
    draw(viewer, settings);
  }, { passive: false });
  canvas.ondblclick = () => draw(Object.assign(viewer, { azimuth: panel.view[0], elevation: panel.view[1], zoom: 1, pan: [0, 0] }), settings);
}

/** Reads the form, which a browser may have restored after a reload. */
function readControls() {
  const mode = /** @type {Mode} */ (new FormData(/** @type {HTMLFormElement} */ (element("controls"))).get("mode"));
  settings.alpha = /** @type {HTMLInputElement} */ (element("alpha")).valueAsNumber;
  element("level").textContent = settings.alpha.toFixed(2);
  if (mode !== settings.mode || !element("toggles").children.length) {
    settings.mode = mode;
    offerToggles();
  }
  redraw();
}

element("panels").style.gridTemplateColumns = `repeat(${model.columns}, 1fr)`;
element("advice").textContent =
  `Hover for values. Drag to ${model.panels.some((panel) => panel.solid) ? "turn" : "move"}, scroll to zoom, double-click to reset.`;
element("controls").oninput = readControls;
viewers.forEach(followPointer);
addEventListener("resize", redraw);
readControls();
