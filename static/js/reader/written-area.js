import { foldOf } from "./leaf-fold.js";
import { boundsOf, inkOf, shapesIn } from "./ink.js";

// Darker paper than this is a cover or a plate.
const LEAST_PAPER = 110;
// As shares of the picture's height: a character is larger than a speck, and the paper's own edge is a sliver.
const SPECK = 0.008;
const SLIVER = { thickness: 0.015, fromEdge: 0.025 };

/**
 * Looks at a page's pixels. Gives the `area` that holds all its writing, as `[left, top, right, bottom]` in fractions
 * of the page; the `fold`, if it is two pages; and the levels of its `paper` and `ink`. In doubt, the page is whole.
 */
export function lookAt(pixels) {
  const found = inkOf(pixels);
  const { width, height, paper, ink } = found;
  const shapes = paper < LEAST_PAPER ? [] : writingAmong(shapesIn(found.mask, width), width, height);
  if (!shapes.length) return { area: paper < LEAST_PAPER ? [0, 0, 1, 1] : null, fold: null, paper, ink };
  const bounds = boundsOf(shapes);
  const area = [bounds.left / width, bounds.top / height, bounds.right / width, bounds.bottom / height];
  return { area, fold: width > height ? foldOf(found, shapes, bounds) : null, paper, ink };
}

function writingAmong(shapes, width, height) {
  const [speck, near] = [height * SPECK, height * SLIVER.fromEdge];
  const sizeOf = ({ left, top, right, bottom }) => Math.max(right - left, bottom - top);
  const isSliver = ({ left, top, right, bottom }) => {
    const isAlong = (start, end, room, length) => (
      (end <= near || start >= room - near) && end - start < height * SLIVER.thickness && length > 4 * (end - start)
    );
    return isAlong(left, right, width, bottom - top) || isAlong(top, bottom, height, right - left);
  };
  const kept = shapes.filter((shape) => shape.pixels > 1 && !isSliver(shape));
  // The strokes of a small or faint character may each be a speck, but they stand together.
  const cellOf = ({ left, top }) => `${Math.floor(left / speck / 3)} ${Math.floor(top / speck / 3)}`;
  const crowds = new Map();
  for (const shape of kept) crowds.set(cellOf(shape), (crowds.get(cellOf(shape)) ?? 0) + 1);
  return kept.filter((shape) => sizeOf(shape) >= speck || crowds.get(cellOf(shape)) >= 3);
}
