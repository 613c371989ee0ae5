// Drawing one panel on its canvas.
/* global frameAt, controlCount, pointAt, drawingGrid, triples, survives */
/* exported PALETTE, GREY, CONTROL_NET, DATA, colourOf, draw */

/** @typedef {CanvasRenderingContext2D} Pen */
/** @typedef {{alpha: number, mode: Mode, hidden: Set<string>, model: Model}} Settings */
/** @typedef {{width: number, height: number}} Size */
/** @typedef {{x: number, y: number}} Pixel */
/** @typedef {Pixel & {nearness: number}} Projected */
/** @typedef {(point: number[]) => Projected} Projection */
/** @typedef {{azimuth: number, elevation: number, zoom: number, pan: Pixel}} Camera */
/** @typedef {{panel: Panel, canvas: HTMLCanvasElement, camera: Camera, spots: Spot[]}} Viewer */

/**
 * A place that can be hovered.
 * @typedef {object} Spot
 * @property {[x: number, y: number, nearness: number]} pixel
 * @property {() => string} describe
 */

/**
 * A line, a polygon, or a disc around its one pixel.
 * @typedef {object} Shape
 * @property {Pixel[]} pixels
 * @property {number} [radius]
 * @property {string} [fill]
 * @property {string} [stroke]
 * @property {number} [width]
 * @property {number[]} [dashes]
 */

/** @typedef {Shape & {nearness: number}} Piece */

const PALETTE = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"];
const INK = "#1A1A1A";
const GREY = "#787878";
const FONT_SIZE = 12;
const CONTROL_NET = "control net";
const DATA = "data";

/**
 * @param {number | null} subject its place among overlaid subjects
 * @param {Role} role
 * @param {number} track
 */
function colourOf(subject, role, track) {
  if (subject !== null) return PALETTE[subject % PALETTE.length];
  if (role === "crisp") return INK;
  if (role === "core") return PALETTE[2];
  if (role === "left") return PALETTE[0];
  if (role === "right") return PALETTE[1];
  return PALETTE[track];
}

/** @param {number} value */
function shown(value) {
  return String(Number(value.toPrecision(9)));
}

/**
 * @param {number} low
 * @param {number} high
 */
function ticksOf(low, high) {
  const width = high - low;
  const decade = 10 ** Math.floor(Math.log10(width / 6));
  const factor = [1, 2, 5].find((factor) => width / (factor * decade) <= 7) ?? 10;
  const step = decade * factor;

  const first = Math.ceil(low / step);
  const count = Math.max(0, Math.floor(high / step) - first + 1);
  return Array.from({ length: count }, (_, i) => (first + i) * step);
}

/**
 * @param {Pen} pen
 * @param {Shape} shape
 */
function paint(pen, { pixels, radius, fill, stroke, width = 1, dashes = [] }) {
  pen.save();
  pen.beginPath();
  for (const { x, y } of pixels) {
    if (radius) pen.arc(x, y, radius, 0, 2 * Math.PI);
    else pen.lineTo(x, y);
  }

  if (fill) {
    pen.fillStyle = fill;
    pen.closePath();
    pen.fill();
  }
  if (stroke) {
    pen.strokeStyle = stroke;
    pen.lineWidth = width;
    pen.lineJoin = "round";
    pen.setLineDash(dashes);
    pen.stroke();
  }
  pen.restore();
}

/**
 * With its time, on an axis that spans only a few days.
 * @param {number} days since 1970
 * @param {number} span
 */
function shownDate(days, span) {
  const moment = new Date(Math.round(days * 1440) * 60000);
  if (Number.isNaN(moment.getTime())) return shown(days);
  const text = moment.toISOString();
  return span > 10 ? text.slice(0, 10) : `${text.slice(5, 10)} ${text.slice(11, 16)}`;
}

/** Two axes in a frame. */
class FlatAxes {
  /**
   * @param {Viewer} viewer
   * @param {Size} size
   * @param {number} em the size of the font
   */
  constructor({ panel, camera }, size, em) {
    this.labels = panel.axes;
    this.dated = panel.dated;
    this.em = em;
    const left = 6.7 * em;
    this.frame = { left, top: 10, width: size.width - left - 10, height: size.height - 5 * em };

    const [xWidth, yWidth] = panel.ranges.map(([low, high]) => 1.1 * (high - low));
    const areAlike = !panel.dated && xWidth < 12 * yWidth && yWidth < 12 * xWidth;
    const x = xWidth / this.frame.width / camera.zoom;
    const y = yWidth / this.frame.height / camera.zoom;
    const larger = Math.max(x, y);
    this.perPixel = (panel.equal ?? areAlike) ? { x: larger, y: larger } : { x, y };

    const [xMiddle, yMiddle] = panel.ranges.map(([low, high]) => (low + high) / 2);
    this.middle = {
      x: xMiddle - camera.pan.x * this.perPixel.x,
      y: yMiddle + camera.pan.y * this.perPixel.y,
    };
  }

  /** @type {Projection} */
  project = ([x, y]) => {
    const { frame, middle, perPixel } = this;
    return {
      x: frame.left + frame.width / 2 + (x - middle.x) / perPixel.x,
      y: frame.top + frame.height / 2 - (y - middle.y) / perPixel.y,
      nearness: 0,
    };
  };

  /**
   * Leaves the pen clipped to the frame.
   * @param {Pen} pen
   */
  draw(pen) {
    const { left, top, width, height } = this.frame;
    const [xLabel, yLabel] = this.labels;
    this.drawTicks(pen);

    pen.textAlign = "center";
    pen.fillText(xLabel, left + width / 2, top + height + 3 * this.em);
    pen.save();
    pen.rotate(-Math.PI / 2);
    pen.fillText(yLabel, -top - height / 2, this.em);
    pen.restore();

    pen.strokeStyle = INK;
    pen.beginPath();
    pen.rect(left, top, width, height);
    pen.stroke();
    pen.clip();
  }

  /** @param {Pen} pen */
  drawTicks(pen) {
    const { left, top, width, height } = this.frame;
    /** @type {(middle: number, span: number) => number[]} */
    const ticksAround = (middle, span) => ticksOf(middle - span / 2, middle + span / 2);
    /** @type {(from: Pixel, to: Pixel) => void} */
    const gridLine = (from, to) => paint(pen, { pixels: [from, to], stroke: "#E2E2E2" });

    pen.textAlign = "center";
    for (const tick of ticksAround(this.middle.x, width * this.perPixel.x)) {
      const { x } = this.project([tick, 0]);
      gridLine({ x, y: top }, { x, y: top + height });
      const days = width * this.perPixel.x;
      const text = this.dated ? shownDate(tick, days) : shown(tick);
      pen.fillText(text, x, top + height + 1.2 * this.em);
    }

    pen.textAlign = "right";
    for (const tick of ticksAround(this.middle.y, height * this.perPixel.y)) {
      const { y } = this.project([0, tick]);
      gridLine({ x: left, y }, { x: left + width, y });
      pen.fillText(shown(tick), left - 6, y);
    }
  }
}

/**
 * @param {number[]} point
 * @param {number} axis
 * @param {number} value
 */
function moved(point, axis, value) {
  return point.map((own, k) => (k === axis ? value : own));
}

/**
 * @param {number[]} a
 * @param {number[]} b
 */
function dot(a, b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/**
 * @param {number[]} a
 * @param {number[]} b
 */
function cross(a, b) {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

/** Three axes, z upward, with a grid on the far walls of their box. */
class SolidAxes {
  /**
   * @param {Viewer} viewer
   * @param {Size} size
   */
  constructor({ panel, camera }, size) {
    this.panel = panel;
    this.centre = { x: size.width / 2, y: size.height / 2 };

    const { sin, cos } = Math;
    const a = (camera.azimuth * Math.PI) / 180;
    const e = (camera.elevation * Math.PI) / 180;
    this.right = [-sin(a), cos(a), 0];
    this.up = [-sin(e) * cos(a), -sin(e) * sin(a), cos(e)];
    this.toward = [cos(e) * cos(a), cos(e) * sin(a), sin(e)];

    const room = Math.min(size.width - 120, 0.92 * size.height - 30);
    this.scale = ((camera.zoom * room) / Math.hypot(...panel.sides)) * 1.1;

    const { ranges } = panel;
    this.farCorner = ranges.map(([low, high], axis) => (this.toward[axis] < 0 ? high : low));
    this.nearCorner = ranges.map(([low, high], axis) => (this.toward[axis] < 0 ? low : high));
    this.leftCorner = ranges.map(([low, high], axis) => (this.right[axis] < 0 ? high : low));
  }

  /** @type {Projection} */
  project = (point) => {
    const inBox = this.panel.ranges.map(([low, high], axis) => {
      const share = (point[axis] - low) / (high - low);
      return (share - 0.5) * this.panel.sides[axis];
    });
    return {
      x: this.centre.x + this.scale * dot(this.right, inBox),
      y: this.centre.y - 10 - this.scale * dot(this.up, inBox),
      nearness: dot(this.toward, inBox),
    };
  };

  /** @param {Pen} pen */
  draw(pen) {
    const [, , floor] = this.farCorner;
    const frontCorner = moved(this.nearCorner, 2, floor);

    pen.textAlign = "center";
    for (const [axis, corner] of [frontCorner, frontCorner, this.leftCorner].entries()) {
      this.drawGrid(pen, axis);
      this.drawEdge(pen, axis, corner);
    }
  }

  /**
   * A line across both far walls at each tick, and at each end, of an axis.
   * @param {Pen} pen
   * @param {number} axis
   */
  drawGrid(pen, axis) {
    const [low, high] = this.panel.ranges[axis];
    const otherAxes = [0, 1, 2].filter((other) => other !== axis);

    for (const value of [low, high, ...ticksOf(low, high)]) {
      const bend = moved(this.farCorner, axis, value);
      const [start, end] = otherAxes.map((other) => moved(bend, other, this.nearCorner[other]));
      paint(pen, { pixels: [start, bend, end].map(this.project), stroke: "#D8D8D8" });
    }
  }

  /**
   * The edge that runs along an axis from a corner, with its labels.
   * @param {Pen} pen
   * @param {number} axis
   * @param {number[]} corner
   */
  drawEdge(pen, axis, corner) {
    const [low, high] = this.panel.ranges[axis];
    /** @param {number} value */
    const pixelAt = (value) => this.project(moved(corner, axis, value));
    const start = pixelAt(low);
    const end = pixelAt(high);
    paint(pen, { pixels: [start, end], stroke: INK });

    const length = Math.hypot(end.x - start.x, end.y - start.y);
    if (length <= 40) return;

    const normal = { x: (end.y - start.y) / length, y: (start.x - end.x) / length };
    const offset = { x: start.x - this.centre.x, y: start.y - this.centre.y };
    const outward = Math.sign(offset.x * normal.x + offset.y * normal.y);
    /** @param {string} text */
    const widthOutward = (text) => Math.abs(normal.x) * pen.measureText(text).width;
    /** @type {(text: string, value: number, gap: number) => void} */
    const label = (text, value, gap) => {
      const { x, y } = pixelAt(value);
      const distance = outward * (gap + widthOutward(text) / 2);
      pen.fillText(text, x + distance * normal.x, y + distance * normal.y);
    };

    const all = ticksOf(low, high);
    const stride = Math.ceil((all.length * 18) / length);
    const ticks = all.filter((_, index) => index % stride === 0);
    for (const tick of ticks) label(shown(tick), tick, 12);
    label(this.panel.axes[axis], (low + high) / 2, 30 + widthOutward(shown(ticks[0] ?? 0)));
  }
}

/** @param {Projected[]} pixels */
function meanNearness(pixels) {
  return pixels.reduce((sum, { nearness }) => sum + nearness, 0) / pixels.length;
}

/**
 * The colour of an opaque face, by how it is turned to the light.
 * @param {Projected[]} corners
 * @param {string | null} colour the script's, as #RRGGBB
 */
function shadeOf([a, b, c, d], colour) {
  const pixelsPerNearness = 400;
  const towardLight = [-0.45, -0.65, 0.61];
  /** @type {(from: Projected, to: Projected) => number[]} */
  const diagonal = (from, to) => [
    to.x - from.x,
    to.y - from.y,
    (to.nearness - from.nearness) * pixelsPerNearness,
  ];

  const normal = cross(diagonal(a, c), diagonal(b, d));
  const facing = Math.sign(normal[2]);
  const light = (facing * dot(towardLight, normal)) / (Math.hypot(...normal) || 1);
  if (!colour) return `hsl(45 12% ${48 + 42 * Math.max(0, light)}%)`;

  const shade = 0.55 + 0.45 * Math.max(0, light);
  /** @param {number} at */
  const channel = (at) => shade * (90 + 0.65 * parseInt(colour.slice(at, at + 2), 16));
  return `rgb(${[1, 3, 5].map(channel).join(" ")})`;
}

/**
 * A track that is not hidden.
 * @typedef {object} TrackLook
 * @property {string} colour
 * @property {boolean} isSide whether it lies to the left or right of the crisp one
 * @property {Projected[]} pixels of its net, at each of the drawing's parameters
 * @typedef {Track & TrackLook} ShownTrack
 */

/** Everything that one layer shows, and its places to hover. */
class LayerDrawing {
  /** @type {Piece[]} */
  pieces = [];
  /** @type {Spot[]} */
  spots = [];

  /**
   * @param {Layer} layer
   * @param {Panel} panel
   * @param {Settings} settings
   * @param {Projection} project
   */
  constructor(layer, panel, { alpha, mode, hidden }, project) {
    this.layer = layer;
    this.alpha = alpha;
    this.hidden = hidden;
    this.project = project;
    this.dimension = panel.solid ? 3 : 2;
    if (layer.sort === "number") this.dimension = 1;

    this.frames = layer[mode] ?? layer.original;
    this.frame = frameAt(layer, mode, alpha);
    const { params, columns } = drawingGrid(layer);
    this.params = params;
    this.columns = columns;
    this.isSurface = columns > 1;

    /** @type {(at: number[]) => (grade: Grade) => number} */
    const gradeAt = (at) => (grade) => (grade.net ? pointAt(grade.net, at)[0] : 0);
    /** Whether the cut keeps each of the parameters. */
    this.kept = params.map(
      (at, k) => layer.terrain?.[k] !== null && survives(this.frame.grades, gradeAt(at), alpha),
    );

    this.tracks = this.shownTracks();
    for (const [k, track] of this.tracks.entries()) this.addTrack(track, this.tracks[k - 1]);
  }

  /** @returns {ShownTrack[]} */
  shownTracks() {
    return this.frame.tracks.flatMap(({ name, role, net, data }, k) => {
      if (this.hidden.has(name)) return [];

      const colour = this.layer.colour ?? colourOf(this.layer.index, role, k);
      const isSide = role !== "crisp" && role !== "grade";
      const pixels = net ? this.params.map((at) => this.project(pointAt(net, at))) : [];
      return { name, role, net, data, colour, isSide, pixels };
    });
  }

  /**
   * @param {ShownTrack} track
   * @param {ShownTrack | undefined} previous
   */
  addTrack(track, previous) {
    const { layer, hidden } = this;
    this.addSpotsAlong(track);

    if (this.isSurface) {
      this.addFaces(track);
    } else {
      this.addCurve(track);
      if (previous && this.frame.grades.length === 0) this.addBand(previous, track);
    }

    const showsControl = layer.hasControl && !track.isSide && !hidden.has(CONTROL_NET);
    if (track.net && showsControl) this.addControlNet(track.net);

    if (layer.sort === "number") this.addNumber(track);
    else if (layer.sort === "points" || !hidden.has(DATA)) this.addData(track);
  }

  /**
   * @param {Projected} place
   * @param {() => string} describe
   */
  addSpot({ x, y, nearness }, describe) {
    this.spots.push({ pixel: [x, y, nearness], describe });
  }

  /**
   * A heading, and a line for each track.
   * @param {string} heading
   * @param {(track: Track) => number[]} pointOf
   */
  table(heading, pointOf) {
    const title = [this.layer.label, heading].filter(Boolean).join(", ");
    const rows = this.tracks.map((track) => {
      const coordinates = pointOf(track).slice(0, this.dimension);
      return `${track.name}: (${coordinates.map(shown).join(", ")})`;
    });
    return [title, ...rows].join("\n");
  }

  /** @param {number[]} at */
  tableAt(at) {
    const names = this.isSurface ? "u, v" : "t";
    const heading = `${names} = ${at.map(shown).join(", ")}`;
    return this.table(heading, ({ net }) => (net ? pointAt(net, at) : []));
  }

  /** @param {ShownTrack} track */
  addSpotsAlong({ pixels }) {
    for (const [i, pixel] of pixels.entries()) {
      if (this.kept[i]) this.addSpot(pixel, () => this.tableAt(this.params[i]));
    }
  }

  /**
   * The crisp track of a lone surface is opaque and shaded; others are tinted.
   * @param {ShownTrack} track
   */
  addFaces({ name, colour, pixels }) {
    const { columns } = this;
    const isOpaque = name === "crisp" && this.layer.index === null;

    for (let k = 0; k + columns < pixels.length; k++) {
      const endsRow = (k + 1) % columns === 0;
      if (endsRow || !this.kept[k]) continue;

      const corners = [k, k + columns, k + columns + 1, k + 1].map((index) => pixels[index]);
      const own = this.layer.colour ? null : this.layer.terrain?.[k];
      const tint = own && this.layer.index === null ? `${colour}12` : `${colour}38`;
      const fill = isOpaque ? (own ?? shadeOf(corners, this.layer.colour)) : tint;
      const nearness = meanNearness(corners);
      this.pieces.push({ pixels: corners, nearness, fill, stroke: isOpaque ? fill : undefined });
    }
  }

  /**
   * That of a line, as the script asked for it.
   * @param {boolean} isSide
   */
  lineStyle(isSide) {
    const width = (this.layer.width ?? 2.2) * (isSide ? 0.6 : 1);
    const own = this.layer.dashes?.map((length) => Math.max(length, 0.8) * width);
    return { width, dashes: isSide ? [6, 4] : own };
  }

  /**
   * A line for each run of parameters that the cut keeps.
   * @param {ShownTrack} track
   */
  addCurve({ colour, isSide, pixels }) {
    const style = this.lineStyle(isSide);

    let start = 0;
    for (let end = 1; end <= pixels.length; end++) {
      if (end < pixels.length && this.kept[end] === this.kept[start]) continue;

      if (this.kept[start]) {
        const run = pixels.slice(start, end);
        this.pieces.push({ pixels: run, nearness: 2, stroke: colour, ...style });
      }
      start = end;
    }
  }

  /**
   * Shades between neighbouring tracks, in the colour of the outer one.
   * @param {ShownTrack} from
   * @param {ShownTrack} to
   */
  addBand(from, to) {
    const outer = to.role === "right" || from.role === "crisp" ? to : from;
    const fill = `${outer.colour}26`;

    for (let i = 1; i < to.pixels.length; i++) {
      const pixels = [from.pixels[i - 1], from.pixels[i], to.pixels[i], to.pixels[i - 1]];
      this.pieces.push({ pixels, nearness: -2, fill });
    }
  }

  /** @param {Net} net */
  addControlNet(net) {
    const control = triples(net.points).map(this.project);
    const columns = controlCount(net, 1);
    /** @param {Projected[]} pixels */
    const addLeg = (...pixels) => {
      this.pieces.push({ pixels, nearness: meanNearness(pixels) + 0.05, stroke: GREY });
    };

    for (const [i, pixel] of control.entries()) {
      if (i + columns < control.length) addLeg(pixel, control[i + columns]);
      if ((i + 1) % columns > 0) addLeg(pixel, control[i + 1]);

      const nearness = pixel.nearness + 0.3;
      this.pieces.push({ pixels: [pixel], nearness, radius: 3, fill: "#FFFFFF", stroke: GREY });
    }
  }

  /**
   * One side of a membership function, from the cut up to the peak.
   * @param {ShownTrack} track
   */
  addNumber({ name, role, colour, data }) {
    const { tracks } = this.frame;
    const core = tracks.filter((track) => track.role === "core" || track.role === "crisp");
    const peaks = core.map((track) => this.project([track.data[0], 1]));
    if (role === "crisp") this.pieces.push({ pixels: peaks, nearness: 0, stroke: colour });

    let peak = this.project([data[0], 1]);
    if (role === "left") peak = peaks[0];
    if (role === "right") peak = peaks[peaks.length - 1];
    const foot = this.project([data[0], tracks.length > 1 ? this.alpha : 0]);

    // Only a number with curved sides has frames between the foot and the peak.
    const k = tracks.findIndex((track) => track.name === name);
    const bends = this.frames.flatMap((frame, stop) => {
      const level = stop / (this.frames.length - 1);
      const isBetween = tracks.length > 1 && level > this.alpha && level < 1;
      return isBetween ? [this.project([frame.tracks[k].data[0], level])] : [];
    });

    const style = name === "crisp" ? { width: 1 } : this.lineStyle(false);
    this.pieces.push({ pixels: [foot, ...bends, peak], nearness: 0, stroke: colour, ...style });
    this.addSpot(foot, () => this.table("", (track) => track.data));
  }

  /**
   * Among many points, dots are smaller; among more, the sides have none.
   * @param {ShownTrack} track
   */
  addData({ colour, isSide, data }) {
    const points = triples(data);
    if (isSide && points.length > 600) return;

    if (this.layer.sort === "points" && this.layer.dashes && !isSide) {
      const pixels = points.map(this.project);
      this.pieces.push({ pixels, nearness: 2, stroke: colour, ...this.lineStyle(false) });
    }

    const radius = (isSide ? 2 : 3.3) / (points.length > 300 ? 2.5 : 1);
    const lift = this.isSurface ? 0.08 : 3;
    for (const [i, point] of points.entries()) {
      if (!survives(this.frame.grades, (grade) => grade.data[3 * i], this.alpha)) continue;

      const pixel = this.project(point);
      /** @param {Track} track */
      const ownPoint = (track) => track.data.slice(3 * i, 3 * i + 3);
      this.pieces.push({ pixels: [pixel], nearness: pixel.nearness + lift, radius, fill: colour });
      this.addSpot(pixel, () => this.table(`point ${i}`, ownPoint));
    }
  }
}

/**
 * Clears the canvas, and gives it a pixel for each of the screen's.
 * @param {HTMLCanvasElement} canvas
 * @param {Size} size
 * @param {number} fontSize
 */
function freshPen(canvas, size, fontSize) {
  canvas.width = Math.round(size.width * devicePixelRatio);
  canvas.height = Math.round(size.height * devicePixelRatio);
  const pen = canvas.getContext("2d");
  if (!pen) return null;

  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = `${fontSize}px system-ui, sans-serif`;
  pen.textBaseline = "middle";
  pen.fillStyle = INK;
  return pen;
}

/**
 * @param {Pen} pen
 * @param {Layer[]} layers
 * @param {number} fontSize
 */
function drawLegend(pen, layers, fontSize) {
  const labelled = layers.filter((layer) => layer.label);
  pen.textAlign = "left";
  for (const [row, layer] of labelled.entries()) {
    pen.fillStyle = layer.colour ?? colourOf(layer.index, "crisp", 0);
    pen.fillText(`■ ${layer.label}`, 8 * fontSize, fontSize * (2 + 1.4 * row));
  }
}

/**
 * @param {Viewer} viewer
 * @param {Settings} settings
 */
function draw(viewer, settings) {
  const { canvas, panel } = viewer;
  const size = { width: canvas.clientWidth, height: canvas.clientHeight };
  const fontSize = settings.model.fontSize ?? FONT_SIZE;
  const pen = freshPen(canvas, size, fontSize);
  if (!pen) return;

  const axes = panel.solid ? new SolidAxes(viewer, size) : new FlatAxes(viewer, size, fontSize);
  axes.draw(pen);

  const drawings = panel.layers.map(
    (layer) => new LayerDrawing(layer, panel, settings, axes.project),
  );
  viewer.spots = drawings.flatMap((drawing) => drawing.spots);

  const pieces = drawings.flatMap((drawing) => drawing.pieces);
  pieces.sort((a, b) => a.nearness - b.nearness);
  for (const piece of pieces) paint(pen, piece);

  pen.textAlign = "left";
  for (const { at, text } of panel.names) {
    const { x, y } = axes.project(at);
    pen.fillText(text, x + 6, y - 8);
  }
  if (settings.model.legend) drawLegend(pen, panel.layers, fontSize);
}
