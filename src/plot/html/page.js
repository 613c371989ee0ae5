// The controls, and the pointer.
/* global PALETTE, frameAt, clamp, GREY, CONTROL_NET, DATA, colourOf, draw */
/* global model: off -- the name is ours, though some browsers have one like it */

/** How many pixels from the pointer a spot may lie. */
const HOVER_RADIUS = 16;

/** @param {string} id */
function element(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @type {Model} */
const model = JSON.parse(element("model").textContent ?? "");
/** @type {Settings} */
const settings = { alpha: 0, mode: "original", hidden: new Set(model.hidden), model };
const viewers = model.panels.map(addViewer);

/**
 * @param {Panel} panel
 * @returns {Camera}
 */
function firstCamera(panel) {
  const [azimuth, elevation] = panel.view;
  return { azimuth, elevation, zoom: 1, pan: { x: 0, y: 0 } };
}

/**
 * @param {Panel} panel
 * @returns {Viewer}
 */
function addViewer(panel) {
  const box = element("panels").appendChild(document.createElement("div"));
  if (panel.title) {
    const heading = box.appendChild(document.createElement("h2"));
    heading.textContent = panel.title;
  }

  const canvas = box.appendChild(document.createElement("canvas"));
  if (model.size) {
    const [width, height] = model.size;
    const rows = Math.ceil(model.panels.length / model.columns);
    canvas.style.aspectRatio = `${width / model.columns} / ${height / rows}`;
    canvas.style.maxHeight = "none";
    Object.assign(element("panels").style, { maxWidth: `${width}px`, margin: "auto" });
  }
  return { panel, canvas, camera: firstCamera(panel), spots: [] };
}

function redraw() {
  for (const viewer of viewers) draw(viewer, settings);
}

/** What can be hidden: each track of the current mode, the control net and the data. */
function toggleNames() {
  const layers = model.panels.flatMap((panel) => panel.layers);
  /** @param {Layer} layer */
  const tracksOf = (layer) => frameAt(layer, settings.mode, 0).tracks;
  const names = new Set(layers.flatMap(tracksOf).map((track) => track.name));

  const shapes = layers.filter((layer) => layer.sort === "shape");
  if (shapes.some((shape) => shape.hasControl)) names.add(CONTROL_NET);
  if (shapes.some((shape) => tracksOf(shape)[0].data.length > 0)) names.add(DATA);
  return [...names];
}

/**
 * @param {string} name
 * @param {number} index
 */
function makeToggle(name, index) {
  const layers = model.panels.flatMap((panel) => panel.layers);
  const tracks = layers.flatMap((layer) => frameAt(layer, settings.mode, 0).tracks);
  const track = tracks.find((own) => own.name === name);

  const box = document.createElement("input");
  box.type = "checkbox";
  box.name = name;
  box.checked = !settings.hidden.has(name);
  box.style.accentColor = track ? colourOf(null, track.role, index % PALETTE.length) : GREY;
  box.oninput = () => {
    if (box.checked) settings.hidden.delete(name);
    else settings.hidden.add(name);
  };

  const label = document.createElement("label");
  label.append(box, ` ${name}`);
  return label;
}

/**
 * The spot nearest the pointer, where one in front counts as a little nearer.
 * @param {Spot[]} spots
 * @param {PointerEvent} event
 */
function spotUnder(spots, event) {
  let best = null;
  let bestScore = Infinity;
  for (const spot of spots) {
    const [x, y, nearness] = spot.pixel;
    const distance = Math.hypot(x - event.offsetX, y - event.offsetY);
    const score = distance - 10 * nearness;
    if (distance < HOVER_RADIUS && score < bestScore) {
      best = spot;
      bestScore = score;
    }
  }
  return best;
}

/**
 * @param {Viewer} viewer
 * @param {PointerEvent} event
 */
function hover(viewer, event) {
  const spot = spotUnder(viewer.spots, event);
  const tip = element("tip");
  tip.hidden = !spot;
  tip.textContent = spot?.describe() ?? "";

  const rightmost = innerWidth - tip.offsetWidth - 20;
  tip.style.left = `${clamp(event.clientX + 14, 0, rightmost)}px`;
  const lowest = innerHeight - tip.offsetHeight - 4;
  tip.style.top = `${clamp(event.clientY + 14, 0, lowest)}px`;
}

function hideTip() {
  element("tip").hidden = true;
}

/**
 * Turns a solid panel, and moves a flat one.
 * @param {Camera} camera
 * @param {Pixel} by
 */
function drag(camera, by) {
  camera.azimuth -= by.x / 2;
  camera.elevation = clamp(camera.elevation + by.y / 2, -90, 90);
  camera.pan.x += by.x;
  camera.pan.y += by.y;
}

/**
 * Zooms about the middle of the panel.
 * @param {Camera} camera
 * @param {WheelEvent} event
 */
function zoomBy(camera, event) {
  const zoom = clamp(camera.zoom * Math.exp(-event.deltaY / 500), 0.2, 200);
  camera.pan.x *= zoom / camera.zoom;
  camera.pan.y *= zoom / camera.zoom;
  camera.zoom = zoom;
}

/** @param {Viewer} viewer */
function followPointer(viewer) {
  const { canvas, panel } = viewer;
  let last = { x: 0, y: 0 };

  canvas.onpointerdown = (event) => {
    canvas.setPointerCapture(event.pointerId);
    last = { x: event.clientX, y: event.clientY };
  };
  canvas.onpointerleave = hideTip;
  canvas.onpointermove = (event) => {
    if (!canvas.hasPointerCapture(event.pointerId)) return hover(viewer, event);

    drag(viewer.camera, { x: event.clientX - last.x, y: event.clientY - last.y });
    last = { x: event.clientX, y: event.clientY };
    hideTip();
    draw(viewer, settings);
  };

  /** @param {WheelEvent} event */
  const onWheel = (event) => {
    event.preventDefault();
    zoomBy(viewer.camera, event);
    draw(viewer, settings);
  };
  canvas.addEventListener("wheel", onWheel, { passive: false });

  canvas.ondblclick = () => {
    viewer.camera = firstCamera(panel);
    draw(viewer, settings);
  };
}

/** Reads the form, which a browser may have restored after a reload. */
function readControls() {
  const slider = /** @type {HTMLInputElement} */ (element("alpha"));
  settings.alpha = slider.valueAsNumber;
  element("level").textContent = settings.alpha.toFixed(2);

  const form = /** @type {HTMLFormElement} */ (element("controls"));
  const mode = /** @type {Mode} */ (new FormData(form).get("mode"));
  const toggles = element("toggles");
  if (mode !== settings.mode || toggles.children.length === 0) {
    settings.mode = mode;
    toggles.replaceChildren(...toggleNames().map(makeToggle));
  }

  redraw();
}

function start() {
  if (!model.control) settings.hidden.add(CONTROL_NET);
  if (!model.data) settings.hidden.add(DATA);

  const dragging = model.panels.some((panel) => panel.solid) ? "turn" : "move";
  const advice = `Hover for values. Drag to ${dragging}, scroll to zoom, double-click to reset.`;
  element("advice").textContent = advice;
  element("panels").style.gridTemplateColumns = `repeat(${model.columns}, 1fr)`;

  element("controls").oninput = readControls;
  for (const viewer of viewers) followPointer(viewer);
  addEventListener("resize", redraw);
  readControls();
}

start();
