// Drawing one panel on its canvas.

/** @typedef {{alpha: number, mode: Mode, hidden: Set<string>}} Settings */
/** @typedef {{panel: Panel, canvas: HTMLCanvasElement, azimuth: number, elevation: number, zoom: number,
 *   pan: number[], spots: Spot[]}} Viewer */
/** A place that can be hovered. @typedef {{pixel: number[], describe: () => string}} Spot */
/** From a point to its pixel and its nearness. @typedef {(point: number[]) => number[]} Projection */
/** @typedef {{pixels: number[][], nearness: number, stroke?: string, fill?: string, width?: number,
 *   dashes?: number[], dot?: number}} Stroke */

const PALETTE = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"];

/** @param {Layer} layer @param {string} name @param {number} track @returns {string} */
function colourOf(layer, name, track) {
  if (layer.index !== null) return PALETTE[layer.index % PALETTE.length];
  if (name === "crisp") return "#1A1A1A";
  return PALETTE[name.startsWith("left") ? 0 : name.startsWith("right") ? 1 : track];
}

/** @param {number} value @returns {string} */
function shown(value) {
  return String(Number(value.toPrecision(9)));
}

/** @param {number[]} range @returns {number[]} */
function ticksOf([low, high]) {
  const decade = 10 ** Math.floor(Math.log10((high - low) / 6));
  const step = decade * ([1, 2, 5].find((factor) => (high - low) / (factor * decade) <= 7) ?? 10);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.max(0, Math.floor(high / step) - first + 1) }, (_, i) => (first + i) * step);
}

/**
 * Sets up two axes and draws them.
 * @param {Viewer} viewer @param {CanvasRenderingContext2D} pen @param {number[]} size @returns {Projection}
 */
function flatAxes({ panel, zoom, pan }, pen, size) {
  const room = [size[0] - 90, size[1] - 60], widths = [0, 1].map((axis) => 1.1 * (panel.ranges[axis][1] - panel.ranges[axis][0]));
  let units = widths.map((width, axis) => width / room[axis] / zoom);
  if (panel.equal ?? (widths[0] < 12 * widths[1] && widths[1] < 12 * widths[0])) units = units.map(() => Math.max(...units));
  const middle = [0, 1].map((axis) => (panel.ranges[axis][0] + panel.ranges[axis][1]) / 2 + (axis ? pan[1] : -pan[0]) * units[axis]);
  /** @type {Projection} */
  const project = (point) => [80 + room[0] / 2 + (point[0] - middle[0]) / units[0], 10 + room[1] / 2 - (point[1] - middle[1]) / units[1], 0];
  for (const axis of [0, 1]) {
    pen.textAlign = axis ? "right" : "center";
    for (const tick of ticksOf([-0.5, 0.5].map((side) => middle[axis] + side * room[axis] * units[axis]))) {
      const [x, y] = project([tick, tick]);
      paint(pen, { pixels: axis ? [[80, y], [80 + room[0], y]] : [[x, 10], [x, 10 + room[1]]], nearness: 0, stroke: "#E2E2E2" });
      pen.fillText(shown(tick), axis ? 74 : x, axis ? y : room[1] + 24);
    }
  }
  pen.textAlign = "center";
  pen.fillText(panel.axes[0], 80 + room[0] / 2, size[1] - 14);
  pen.save();
  pen.rotate(-Math.PI / 2);
  pen.fillText(panel.axes[1], -10 - room[1] / 2, 10);
  pen.restore();
  pen.strokeStyle = "#1A1A1A";
  pen.beginPath();
  pen.rect(80, 10, room[0], room[1]);
  pen.stroke();
  pen.clip();
  return project;
}

/**
 * Sets up three axes, z upward, and draws the far walls.
 * @param {Viewer} viewer @param {CanvasRenderingContext2D} pen @param {number[]} size @returns {Projection}
 */
function solidAxes({ panel, azimuth, elevation, zoom }, pen, size) {
  const [a, e] = [azimuth, elevation].map((degrees) => (degrees * Math.PI) / 180), { sin, cos } = Math;
  const rows = [[-sin(a), cos(a), 0], [-sin(e) * cos(a), -sin(e) * sin(a), cos(e)], [cos(e) * cos(a), cos(e) * sin(a), sin(e)]];
  const scale = (zoom * Math.min(size[0] - 120, size[1] - 30)) / Math.hypot(...panel.sides) * 1.1;
  /** @type {Projection} */
  const project = (point) => {
    const boxed = panel.ranges.map(([low, high], axis) => ((point[axis] - low) / (high - low) - 0.5) * panel.sides[axis]);
    const [right, up, near] = rows.map((row) => row[0] * boxed[0] + row[1] * boxed[1] + row[2] * boxed[2]);
    return [size[0] / 2 + scale * right, size[1] / 2 - 10 - scale * up, near];
  };
  const far = panel.ranges.map((range, axis) => range[rows[2][axis] < 0 ? 1 : 0]);
  const near = panel.ranges.map((range, axis) => range[rows[2][axis] < 0 ? 0 : 1]);
  const left = panel.ranges.map((range, axis) => range[rows[0][axis] < 0 ? 1 : 0]);
  /** @type {(point: number[], axis: number, value: number) => number[]} */
  const moved = (point, axis, value) => point.map((own, k) => (k === axis ? value : own));
  pen.textAlign = "center";
  [[0, near[1], far[2]], [near[0], 0, far[2]], left].forEach((edge, axis) => {
    const range = panel.ranges[axis], [start, end] = range.map((value) => project(moved(edge, axis, value)));
    const length = Math.hypot(end[0] - start[0], end[1] - start[1]), normal = [(end[1] - start[1]) / length, (start[0] - end[0]) / length];
    const side = Math.sign((start[0] - size[0] / 2) * normal[0] + (start[1] - size[1] / 2) * normal[1]);
    /** @type {(text: string, value: number, distance: number) => void} */
    const label = (text, value, distance) => {
      const [x, y] = project(moved(edge, axis, value)), reach = side * (distance + (Math.abs(normal[0]) * pen.measureText(text).width) / 2);
      if (length > 40) pen.fillText(text, x + reach * normal[0], y + reach * normal[1]);
    };
    for (const tick of [...range, ...ticksOf(range)]) {
      const base = moved(far, axis, tick), [one, other] = [0, 1, 2].filter((k) => k !== axis).map((k) => moved(base, k, near[k]));
      paint(pen, { pixels: [one, base, other].map(project), nearness: 0, stroke: "#D8D8D8" });
    }
    paint(pen, { pixels: [start, end], nearness: 0, stroke: "#1A1A1A" });
    ticksOf(range).forEach((tick) => label(shown(tick), tick, 12));
    label(panel.axes[axis], (range[0] + range[1]) / 2, 30 + Math.abs(normal[0]) * pen.measureText(shown(ticksOf(range)[0] ?? 0)).width);
  });
  return project;
}

/** @param {CanvasRenderingContext2D} pen @param {Stroke} stroke */
function paint(pen, { pixels, stroke, fill, width, dashes, dot }) {
  pen.save();
  pen.beginPath();
  if (dot) pen.arc(pixels[0][0], pixels[0][1], dot, 0, 2 * Math.PI);
  else pixels.forEach(([x, y]) => pen.lineTo(x, y));
  if (fill) {
    pen.fillStyle = fill;
    pen.closePath();
    pen.fill();
  }
  if (stroke) {
    Object.assign(pen, { strokeStyle: stroke, lineWidth: width ?? 1, lineJoin: "round" });
    pen.setLineDash(dashes ?? []);
    pen.stroke();
  }
  pen.restore();
}

/** @param {number[][]} pixels @returns {number} */
function nearnessOf(pixels) {
  return pixels.reduce((sum, pixel) => sum + pixel[2], 0) / pixels.length;
}

/**
 * The faces of one track of a surface; the crisp one is opaque and shaded.
 * @param {number[][]} pixels @param {boolean[]} kept @param {number} columns @param {string | null} tint @returns {Stroke[]}
 */
function facesOf(pixels, kept, columns, tint) {
  const starts = pixels.map((_, k) => k).filter((k) => k + columns < pixels.length && (k + 1) % columns > 0 && kept[k]);
  return starts.map((k) => {
    const face = [k, k + columns, k + columns + 1, k + 1].map((corner) => pixels[corner]);
    const [u, v] = [0, 1].map((from) => face[from + 2].map((value, axis) => (value - face[from][axis]) * (axis === 2 ? 400 : 1)));
    const normal = [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]];
    const light = (Math.sign(normal[2]) * (-0.45 * normal[0] - 0.65 * normal[1] + 0.61 * normal[2])) / (Math.hypot(...normal) || 1);
    const fill = tint ? `${tint}38` : `hsl(45 12% ${48 + 42 * Math.max(0, light)}%)`;
    return { pixels: face, nearness: nearnessOf(face), fill, stroke: tint ? undefined : "#00000018" };
  });
}

/**
 * Everything that one layer shows, and its places to hover.
 * @param {Layer} layer @param {Settings} settings @param {Projection} project @param {Viewer} viewer @returns {Stroke[]}
 */
function strokesOf(layer, { alpha, mode, hidden }, project, viewer) {
  const { tracks, grades } = frameAt(layer, mode, alpha), dim = viewer.panel.solid ? 3 : 2;
  const visible = tracks.map((track, k) => ({ ...track, colour: colourOf(layer, track.name, k) })).filter(({ name }) => !hidden.has(name));
  /** @type {Stroke[]} */
  const strokes = [];
  /** @type {(head: string, pointOf: (track: Track) => number[]) => string} */
  const table = (head, pointOf) => [[layer.label, head].filter(Boolean).join(", "),
    ...visible.map((track) => `${track.name}: (${pointOf(track).slice(0, layer.sort === "number" ? 1 : dim).map(shown).join(", ")})`)].join("\n");
  const first = tracks[0].net, [params, columns] = first ? drawingParams(first) : [[], 1];
  const kept = params.map((at) => survives(grades.flatMap(({ net }) => (net ? [pointAt(net, at)[0]] : [])), alpha));
  const lines = visible.map(({ net }) => params.flatMap((at) => (net ? [project(pointAt(net, at))] : [])));
  visible.forEach(({ name, net, data, colour }, k) => {
    const pixels = lines[k], isSide = /^(left|right)/.test(name);
    pixels.forEach((pixel, i) => kept[i] && viewer.spots.push({
      pixel, describe: () => table(`${columns > 1 ? "u, v" : "t"} = ${params[i].map(shown).join(", ")}`, (track) => (track.net ? pointAt(track.net, params[i]) : [])),
    }));
    if (columns > 1) strokes.push(...facesOf(pixels, kept, columns, name === "crisp" && layer.index === null ? null : colour));
    for (let start = 0, i = 1; columns === 1 && i <= pixels.length; i++) {
      if (i < pixels.length && kept[i] === kept[start]) continue;
      if (kept[start]) strokes.push({ pixels: pixels.slice(start, i), nearness: 2, stroke: colour, width: isSide ? 1.3 : 2.2, dashes: isSide ? [6, 4] : [] });
      start = i;
    }
    for (let i = 1; columns === 1 && k > 0 && grades.length === 0 && i < pixels.length; i++) {
      const tint = isSide && name.startsWith("right") ? colour : visible[k - 1].colour;
      strokes.push({ pixels: [lines[k - 1][i - 1], lines[k - 1][i], pixels[i], pixels[i - 1]], nearness: -2, fill: `${tint}26` });
    }
    if (net && layer.exact && !isSide && !hidden.has("control net")) {
      const control = triples(net.points).map(project), width = controlCount(net, 1);
      control.forEach((pixel, i) => {
        const ends = [control[i + width], (i + 1) % width ? control[i + 1] : undefined];
        ends.forEach((end) => end && strokes.push({ pixels: [pixel, end], nearness: nearnessOf([pixel, end]) + 0.05, stroke: "#787878" }));
        strokes.push({ pixels: [pixel], nearness: pixel[2] + 0.3, dot: 3, fill: "#FFFFFF", stroke: "#787878" });
      });
    }
    if (layer.sort === "number") {
      const peak = project([tracks[tracks.length >> 1].data[0], 1]), foot = project([data[0], tracks.length > 1 ? alpha : 0]);
      strokes.push({ pixels: [foot, peak], nearness: 0, stroke: colour, width: name === "crisp" ? 1 : 2 });
      viewer.spots.push({ pixel: foot, describe: () => table("", (track) => track.data) });
    } else if (layer.sort === "points" || !hidden.has("data")) {
      triples(data).map(project).forEach((pixel, i) => {
        if (!survives(grades.map((grade) => grade.data[3 * i]), alpha) || (isSide && data.length > 1800)) return;
        strokes.push({ pixels: [pixel], nearness: pixel[2] + (columns > 1 ? 0.08 : 3), dot: (isSide ? 2 : 3.3) / (data.length > 900 ? 2.5 : 1), fill: colour });
        viewer.spots.push({ pixel, describe: () => table(`point ${i}`, (track) => track.data.slice(3 * i, 3 * i + 3)) });
      });
    }
  });
  return strokes;
}

/** @param {Viewer} viewer @param {Settings} settings */
function draw(viewer, settings) {
  const { canvas, panel } = viewer, size = [canvas.clientWidth, canvas.clientHeight];
  [canvas.width, canvas.height] = size.map((side) => Math.round(side * devicePixelRatio));
  const pen = canvas.getContext("2d");
  if (!pen) return;
  pen.scale(devicePixelRatio, devicePixelRatio);
  Object.assign(pen, { font: "12px system-ui, sans-serif", textBaseline: "middle", fillStyle: "#1A1A1A" });
  const project = (panel.solid ? solidAxes : flatAxes)(viewer, pen, size);
  viewer.spots = [];
  const strokes = panel.layers.flatMap((layer) => strokesOf(layer, settings, project, viewer));
  strokes.sort((a, b) => a.nearness - b.nearness).forEach((stroke) => paint(pen, stroke));
  panel.layers.filter((layer) => layer.label).forEach((layer, row) => {
    Object.assign(pen, { textAlign: "left", fillStyle: colourOf(layer, "crisp", 0) });
    pen.fillText(`■ ${layer.label}`, 90, 24 + 16 * row);
  });
}
