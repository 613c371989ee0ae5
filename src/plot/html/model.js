// The model that the engine wrote into the page, and the splines in it.
"use strict";

/** @typedef {{degrees: number[], knots: number[][], points: number[], weights: number[]}} Net */
/** @typedef {{name: string, net: Net | null, data: number[]}} Track */
/** @typedef {{tracks: Track[], grades: Track[]}} Frame */
/** @typedef {"original" | "reduced" | "defuzzified"} Mode */
/** @typedef {{label: string | null, index: number | null, sort: string, exact: boolean,
 *   original: Frame[], reduced: Frame[] | null, defuzzified: Frame[] | null}} Layer */
/** @typedef {{title: string | null, solid: boolean, equal: boolean | null, ranges: number[][], sides: number[],
 *   axes: string[], view: number[], layers: Layer[]}} Panel */
/** @typedef {{panels: Panel[], columns: number, control: boolean, data: boolean}} Model */

/**
 * A layer at a level: between its two frames if it is linear in α, else the frame of that stop.
 * @param {Layer} layer @param {Mode} mode @param {number} alpha @returns {Frame}
 */
function frameAt(layer, mode, alpha) {
  const frames = layer[mode] ?? layer.original;
  if (frames.length > 2) return frames[Math.round(alpha * (frames.length - 1))];
  /** @type {(from: number[], to: number[]) => number[]} */
  const blend = (from, to) => from.map((value, i) => to[i] + (1 - alpha) * (value - to[i]));
  const tracks = frames[0].tracks.map(({ name, net, data }, k) => {
    const { net: peak, data: peakData } = frames[1].tracks[k];
    const blended = net && peak && {
      degrees: net.degrees,
      knots: net.knots.map((knots, axis) => blend(knots, peak.knots[axis])),
      points: blend(net.points, peak.points),
      weights: blend(net.weights, peak.weights),
    };
    return { name, net: blended, data: blend(data, peakData) };
  });
  return { tracks, grades: frames[0].grades };
}

/** @param {Net} net @param {number} axis @returns {number} */
function controlCount(net, axis) {
  return axis < net.degrees.length ? net.knots[axis].length - net.degrees[axis] - 1 : 1;
}

/**
 * The first control point that acts at t, and the basis functions from it on (Cox and de Boor).
 * @param {Net} net @param {number} axis @param {number} t @returns {[number, number[]]}
 */
function basisAt(net, axis, t) {
  if (axis >= net.degrees.length) return [0, [1]];
  const knots = net.knots[axis], degree = net.degrees[axis], count = controlCount(net, axis);
  let span = degree, high = count - 1;
  while (span < high) {
    const middle = (span + high + 1) >> 1;
    if (knots[middle] <= t && knots[middle] < knots[count]) span = middle;
    else high = middle - 1;
  }
  const values = [1];
  for (let level = 1; level <= degree; level++) {
    let carried = 0;
    for (let r = 0; r < level; r++) {
      const low = knots[span + r + 1 - level];
      const share = (values[r] * (t - low)) / (knots[span + r + 1] - low);
      values[r] += carried - share;
      carried = share;
    }
    values.push(carried);
  }
  return [span - degree, values];
}

/** @param {Net} net @param {number[]} params @returns {number[]} */
function pointAt(net, params) {
  const [firstU, alongU] = basisAt(net, 0, params[0]), [firstV, alongV] = basisAt(net, 1, params[1]);
  const sum = [0, 0, 0];
  let total = 0;
  alongU.forEach((u, i) => alongV.forEach((v, j) => {
    const index = (firstU + i) * controlCount(net, 1) + firstV + j;
    const weight = u * v * (net.weights[index] ?? 1);
    for (let axis = 0; axis < 3; axis++) sum[axis] += weight * net.points[3 * index + axis];
    total += weight;
  }));
  return sum.map((value) => value / total);
}

/**
 * The parameters to draw at, row by row, and the length of a row.
 * @param {Net} net @returns {[number[][], number]}
 */
function drawingParams(net) {
  const isCurve = net.degrees.length === 1;
  const along = net.degrees.map((degree, axis) => {
    const count = controlCount(net, axis), start = net.knots[axis][degree], end = net.knots[axis][count];
    if (isCurve && degree === 1 && count > 200) return net.knots[axis].slice(1, -1);
    const steps = isCurve ? Math.min(4000, Math.max(400, 8 * count)) : Math.min(48, Math.max(24, count));
    return Array.from({ length: steps + 1 }, (_, i) => start + ((end - start) * i) / steps);
  });
  if (isCurve) return [along[0].map((t) => [t]), 1];
  return [along[0].flatMap((u) => along[1].map((v) => [u, v])), along[1].length];
}

/** @param {number[]} flat @returns {number[][]} */
function triples(flat) {
  return Array.from({ length: flat.length / 3 }, (_, i) => flat.slice(3 * i, 3 * i + 3));
}

/** The intuitionistic cut. @param {number[]} grades μ and ν, or none @param {number} alpha @returns {boolean} */
function survives(grades, alpha) {
  return grades.length === 0 || alpha === 0 || (grades[0] >= alpha - 1e-12 && grades[1] <= 1 - alpha + 1e-12);
}
