// Which part of a page to show. A box is `[left, top, right, bottom]` in fractions of the page.

import { clamp } from "../shared/dom.js";

export const WHOLE = [0, 0, 1, 1];
// What is kept around the writing: always, and of the usual page.
const LEAST_MARGIN = 0.008;
const MARGIN = 0.016;

export const sizeOf = ([left, top, right, bottom]) => [right - left, bottom - top];

/** The size of window that holds the writing of nearly every page, from the written areas of some. */
export function usualWindow(areas) {
  // Writing up to all four edges is a plate or a cover.
  const sizes = areas.filter(Boolean).map(sizeOf).filter((size) => Math.min(...size) < 0.97);
  if (sizes.length < areas.length / 2 || !sizes.length) return [1, 1];
  return [0, 1].map((axis) => {
    const lengths = sizes.map((size) => size[axis]).sort((a, b) => b - a);
    return clamp(lengths[sizes.length > 3 ? 1 : 0] + 2 * MARGIN, 0.5, 1);
  });
}

/** The window, grown in its own shape until it holds `area`, so that the page still fills the leaf. */
export function grownToHold(area, size) {
  const growth = Math.max(1, ...sizeOf(area).map((length, axis) => (length + 2 * LEAST_MARGIN) / size[axis]));
  return size.map((length) => Math.min(1, length * growth));
}

/** The window, laid over the writing and grown where that would not fit in it. A blank page has no `area`. */
export function trimmed(area, size) {
  const [across, down] = [0, 1].map((axis) => {
    const [start, end] = area ? [area[axis], area[axis + 2]] : [0.5, 0.5];
    const length = Math.min(1, Math.max(size[axis], end - start + 2 * LEAST_MARGIN));
    // A few lines keep their place in the page, as far as the window allows.
    const isSparse = end - start < size[axis] * 0.8;
    const first = isSparse ? clamp((1 - length) / 2, end + MARGIN - length, start - MARGIN) : (start + end - length) / 2;
    return [clamp(first, 0, 1 - length), clamp(first, 0, 1 - length) + length];
  });
  return [across[0], down[0], across[1], down[1]];
}

/** The left (-1) or right (1) page of a box. */
export const halfOf = ([left, top, right, bottom], { at, overlap }, side) => (
  side < 0 ? [left, top, at + overlap, bottom] : [at - overlap, top, right, bottom]
);

/** The largest size of that shape, which is width over height, within a width and a height. */
export function fitted(shape, width, height) {
  const down = Math.min(height, width / shape);
  return [down * shape, down];
}
