// Finds where a wide picture is two pages: at the gutter of a spread, or the middle of an uncut leaf's frame.

import { boundsOf, shapesIn } from "./ink.js";

// As shares of the written width.
const LEAST_GUTTER = 0.025;
const OFF_CENTRE = 0.06;
const RULE_REACH = 0.05;
// Each half of a leaf shows the whole of its middle column, which has the title and the leaf's number.
const OVERLAP = 0.032;

/** Gives `{ at, overlap }` in fractions of the picture's width, or null for one page, a map or a table. */
export function foldOf(ink, shapes, bounds) {
  if (bounds.right - bounds.left < 0.95 * (bounds.bottom - bounds.top)) return null;
  const gutter = gutterIn(ink, bounds);
  const frame = frameAmong(shapes, bounds);
  const middle = frame && Math.round((frame.left + frame.right) / 2);
  const isLeaf = frame && rulesAcross(ink, frame, middle) === 0 && (hasMiddleColumn(ink, frame, middle) || isInColumns(ink, frame));
  const at = isLeaf ? middle : gutter;
  if (!at || (!isLeaf && frame && rulesAcross(ink, frame, at) > 0) || isOneDrawing(ink, bounds, at)) return null;
  return { at: at / ink.width, overlap: isLeaf ? (OVERLAP * (frame.right - frame.left)) / ink.width : 0 };
}

/** The middle of a clear band near the centre, if no other gap in the writing is nearly as wide. */
function gutterIn({ mask, width }, { left, top, right, bottom }) {
  const gaps = [];
  let start = null;
  for (let x = left; x < right; x++) {
    // Writing crosses a column of pixels many times; the binding's shadow or a running title once or twice.
    let crossings = 0;
    for (let y = top; y < bottom; y++) crossings += mask[y * width + x] && !mask[(y - 1) * width + x] ? 1 : 0;
    if (crossings <= 2) start = start ?? x;
    else if (start !== null) {
      const last = gaps[gaps.length - 1];
      // A shadow's ragged edge is no writing.
      if (last && start - last.end <= 0.008 * width) last.end = x;
      else if (start > left + 2) gaps.push({ start, end: x });
      start = null;
    }
  }
  const centre = width / 2;
  const reach = OFF_CENTRE * (right - left);
  const [widest, ...others] = gaps.sort((a, b) => b.end - b.start - (a.end - a.start));
  if (!widest || widest.start > centre + reach || widest.end < centre - reach) return null;
  const size = widest.end - widest.start;
  if (size < LEAST_GUTTER * (right - left) || others.filter((gap) => gap.end - gap.start > size * 0.6).length > 1) return null;
  return Math.round(Math.max(widest.start + Math.min(size / 2, reach), Math.min(widest.end - Math.min(size / 2, reach), centre)));
}

/** The bounds of the long rules, if they go round most of the writing and across its middle. A printed frame is often broken. */
function frameAmong(shapes, bounds) {
  const [across, down] = [bounds.right - bounds.left, bounds.bottom - bounds.top];
  const long = shapes.filter(({ left, top, right, bottom }) => right - left > across * 0.3 || bottom - top > down * 0.6);
  const frame = long.length ? boundsOf(long) : null;
  if (!frame || frame.right - frame.left < across * 0.75 || frame.bottom - frame.top < down * 0.6) return null;
  const middle = (frame.left + frame.right) / 2;
  return long.some(({ left, right }) => left < middle - across * 0.02 && right > middle + across * 0.02) ? frame : null;
}

/** Counts the level rules that cross `x` within the frame, as a table's do. */
function rulesAcross({ mask, width }, { left, top, right, bottom }, x) {
  const [reach, inset] = [Math.round(RULE_REACH * (right - left)), Math.round((bottom - top) * 0.05)];
  // The black mark in a leaf's middle column may join the rules of its two halves.
  const [beside, thick] = [Math.round(reach / 4), Math.round(inset / 4)];
  const isSolid = (y, way) => Array.from({ length: thick }, (_, step) => (y + way * step) * width + x).every((at) => mask[at - beside] && mask[at + beside]);
  const isFishTail = (y) => [-3, 0, 3].some((step) => isSolid(y + step, 1) || isSolid(y + step, -1));
  let [rules, last] = [0, -9];
  for (let y = top + inset; y < bottom - inset; y++) {
    let at = y * width + x - reach;
    while (at <= y * width + x + reach && (mask[at] || mask[at - width] || mask[at + width])) at++;
    if (at <= y * width + x + reach || isFishTail(y)) continue;
    rules += y - last > 2 ? 1 : 0;
    last = y;
  }
  return rules;
}

/** Whether an upright rule stands close on each side of the middle. */
function hasMiddleColumn({ mask, width }, { left, top, right, bottom }, middle) {
  const isRule = (x) => {
    let inked = 0;
    for (let at = top * width + x; at < bottom * width; at += width) inked += mask[at] || mask[at - 1] || mask[at + 1];
    return inked > (bottom - top) * 0.9;
  };
  const steps = Array.from({ length: Math.round(RULE_REACH * (right - left)) }, (_, step) => step + 3);
  return steps.some((step) => isRule(middle - step)) && steps.some((step) => isRule(middle + step));
}

/** Ink that is summed along the lines varies more than ink that is summed across them. */
function isInColumns({ mask, width }, frame) {
  const inset = Math.round((frame.bottom - frame.top) * 0.05);
  const [left, top] = [frame.left + inset, frame.top + inset];
  const [columns, rows] = [new Float32Array(frame.right - inset - left), new Float32Array(frame.bottom - inset - top)];
  for (let y = 0; y < rows.length; y++) {
    for (let x = 0; x < columns.length; x++) {
      columns[x] += mask[(top + y) * width + left + x] / rows.length;
      rows[y] += mask[(top + y) * width + left + x] / columns.length;
    }
  }
  return varianceOf(columns) > 2 * varianceOf(rows);
}

function varianceOf(values) {
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  return values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / values.length;
}

/** Whether both sides have strokes far larger than a character, once straight rules are taken out. */
function isOneDrawing({ mask, width, height }, bounds, fold) {
  const large = (bounds.bottom - bounds.top) * 0.14;
  const strokes = mask.slice();
  const eraseRuns = (start, step, length, beside) => {
    for (let place = 0, run = 0; place <= length; place++) {
      const at = start + place * step;
      if (place < length && (mask[at] || mask[at - beside] || mask[at + beside])) run++;
      else for (const isRule = run > large; run; run--) if (isRule) strokes[at - run * step] = 0;
    }
  };
  for (let x = 0; x < width; x++) eraseRuns(x, width, height, 1);
  for (let y = 0; y < height; y++) eraseRuns(y * width, 1, width, width);
  const drawn = shapesIn(strokes, width).filter(({ left, top, right, bottom }) => Math.min(right - left, bottom - top) > large);
  return drawn.some(({ left }) => left < fold - large) && drawn.some(({ right }) => right > fold + large);
}
