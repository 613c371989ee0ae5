// The model that the engine wrote into the page, and the splines in it.
/* exported frameAt, controlCount, pointAt, clamp, drawingGrid, triples, survives */
"use strict";

/**
 * A spline.
 * @typedef {object} Net
 * @property {number[]} degrees one for a curve, two for a surface
 * @property {number[][]} knots
 * @property {number[]} points x, y and z of each control point, row by row
 * @property {number[]} weights empty if all are 1
 */

/** @typedef {"left" | "core" | "crisp" | "right" | "grade"} Role */
/** @typedef {{name: string, role: Role, net: Net | null, data: number[]}} Track */

/**
 * A grade that the cut goes by.
 * @typedef {object} Grade
 * @property {boolean} floor whether it must reach α, or else leave room for α
 * @property {number} power to which its kind's rule raises it
 * @property {Net | null} net
 * @property {number[]} data
 */

/** @typedef {{tracks: Track[], grades: Grade[]}} Frame */
/** @typedef {"original" | "reduced" | "defuzzified"} Mode */

/**
 * One subject, with its frames from α = 0 to 1 in each mode.
 * @typedef {object} Layer
 * @property {string | null} label
 * @property {number | null} index its place among overlaid subjects
 * @property {string | null} colour this and the next two are the script's, if it gave them
 * @property {number[] | null} dashes in line widths
 * @property {number | null} width of the crisp line
 * @property {"number" | "points" | "shape"} sort
 * @property {boolean} hasControl whether its nets are the shape's own control points
 * @property {number[][] | null} params where a shape is drawn, along each axis
 * @property {(string | null)[] | null} terrain the colour of each face of a survey, if it is drawn
 * @property {Frame[]} original
 * @property {Frame[] | null} reduced
 * @property {Frame[] | null} defuzzified
 */

/**
 * @typedef {object} Panel
 * @property {string | null} title
 * @property {boolean} solid
 * @property {boolean | null} equal
 * @property {[low: number, high: number][]} ranges
 * @property {number[]} sides of the box around a solid scene
 * @property {string[]} axes their labels
 * @property {boolean} dated whether x is in days since 1970
 * @property {[azimuth: number, elevation: number]} view
 * @property {Layer[]} layers
 * @property {{at: number[], text: string}[]} names labels beside points
 */

/**
 * @typedef {object} Model
 * @property {Panel[]} panels
 * @property {number} columns
 * @property {boolean} control whether control nets show at first
 * @property {boolean} data whether data show at first
 * @property {string[]} hidden the tracks that do not
 * @property {boolean} legend
 * @property {number | null} fontSize in pixels
 * @property {[width: number, height: number] | null} size
 */

/**
 * A layer at a level: between its two frames if it is linear in α, else the
 * frame of that stop.
 * @param {Layer} layer
 * @param {Mode} mode
 * @param {number} alpha
 * @returns {Frame}
 */
function frameAt(layer, mode, alpha) {
  const frames = layer[mode] ?? layer.original;
  if (frames.length > 2) return frames[Math.round(alpha * (frames.length - 1))];

  const [foot, peak] = frames;
  const tracks = foot.tracks.map((track, k) => blendTracks(track, peak.tracks[k], alpha));
  return { tracks, grades: foot.grades };
}

/**
 * @param {Track} foot at α = 0
 * @param {Track} peak at α = 1
 * @param {number} alpha
 * @returns {Track}
 */
function blendTracks(foot, peak, alpha) {
  /** @type {(from: number[], to: number[]) => number[]} */
  const blend = (from, to) => from.map((value, i) => to[i] + (1 - alpha) * (value - to[i]));
  /** @type {(from: Net, to: Net) => Net} */
  const blendNets = (from, to) => ({
    degrees: from.degrees,
    knots: from.knots.map((knots, axis) => blend(knots, to.knots[axis])),
    points: blend(from.points, to.points),
    weights: blend(from.weights, to.weights),
  });

  const net = foot.net && peak.net && blendNets(foot.net, peak.net);
  return { ...foot, net, data: blend(foot.data, peak.data) };
}

/**
 * @param {Net} net
 * @param {number} axis
 */
function controlCount(net, axis) {
  if (axis >= net.degrees.length) return 1;
  return net.knots[axis].length - net.degrees[axis] - 1;
}

/**
 * The index of the knot that starts the span of t.
 * @param {Net} net
 * @param {number} axis
 * @param {number} t
 */
function spanAt(net, axis, t) {
  const knots = net.knots[axis];
  const count = controlCount(net, axis);

  let low = net.degrees[axis];
  let high = count - 1;
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (knots[middle] <= t && knots[middle] < knots[count]) low = middle;
    else high = middle - 1;
  }
  return low;
}

/**
 * The first control point that acts at t, and the basis functions from it on
 * (Cox and de Boor).
 * @param {Net} net
 * @param {number} axis
 * @param {number} t
 * @returns {{first: number, values: number[]}}
 */
function basisAt(net, axis, t) {
  if (axis >= net.degrees.length) return { first: 0, values: [1] };
  const knots = net.knots[axis];
  const degree = net.degrees[axis];
  const span = spanAt(net, axis, t);

  const values = [1];
  for (let level = 1; level <= degree; level++) {
    let carried = 0;
    for (let r = 0; r < level; r++) {
      const low = knots[span + r + 1 - level];
      const high = knots[span + r + 1];
      const share = (values[r] * (t - low)) / (high - low);
      values[r] += carried - share;
      carried = share;
    }
    values.push(carried);
  }
  return { first: span - degree, values };
}

/**
 * @param {Net} net
 * @param {number[]} params t, or u and v
 */
function pointAt(net, [u, v]) {
  const alongU = basisAt(net, 0, u);
  const alongV = basisAt(net, 1, v);
  const columns = controlCount(net, 1);

  const sum = [0, 0, 0];
  let total = 0;
  for (let i = 0; i < alongU.values.length; i++) {
    for (let j = 0; j < alongV.values.length; j++) {
      const index = (alongU.first + i) * columns + alongV.first + j;
      const weight = alongU.values[i] * alongV.values[j] * (net.weights[index] ?? 1);
      for (let axis = 0; axis < 3; axis++) sum[axis] += weight * net.points[3 * index + axis];
      total += weight;
    }
  }
  return sum.map((value) => value / total);
}

/**
 * @param {number} value
 * @param {number} low
 * @param {number} high
 */
function clamp(value, low, high) {
  return Math.max(low, Math.min(high, value));
}

/**
 * The parameters to draw at, row by row. A curve has one column.
 * @param {Layer} layer
 * @returns {{params: number[][], columns: number}}
 */
function drawingGrid(layer) {
  const [alongU = [], alongV] = layer.params ?? [];
  if (!alongV) return { params: alongU.map((t) => [t]), columns: 1 };

  const params = alongU.flatMap((u) => alongV.map((v) => [u, v]));
  return { params, columns: alongV.length };
}

/** @param {number[]} flat */
function triples(flat) {
  return Array.from({ length: flat.length / 3 }, (_, i) => flat.slice(3 * i, 3 * i + 3));
}

/**
 * The cut by grades.
 * @param {Grade[]} grades
 * @param {(grade: Grade) => number} valueOf
 * @param {number} alpha
 */
function survives(grades, valueOf, alpha) {
  const rounding = 1e-12;
  /** @param {Grade} grade */
  const passes = (grade) => {
    if (grade.floor) return valueOf(grade) >= alpha - rounding;
    return valueOf(grade) <= (1 - alpha ** grade.power) ** (1 / grade.power) + rounding;
  };
  return alpha === 0 || grades.every(passes);
}
