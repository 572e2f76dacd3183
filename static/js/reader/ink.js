// Where a picture has ink. Its pixels are ImageData, at a height of some hundreds.

// Out of 255: ink is this much darker than the paper near it, or differs this much from the page's own paper.
const DARKER_THAN_NEAR = 34;
const UNLIKE_THE_PAPER = 75;
const BLOCK = 8;
// A row or column at the picture's edge that is this dark is the scanner's bed.
const BED = { level: 90, darkShare: 0.8, depth: 0.2 };

/** Gives `mask`, with 1 for each pixel of ink, and the levels of the `paper` and the `ink`. */
export function inkOf({ data, width, height }) {
  // The darkest channel, so that red notes and seals count.
  const levels = new Uint8Array(width * height);
  for (let at = 0; at < levels.length; at++) levels[at] = Math.min(data[at * 4], data[at * 4 + 1], data[at * 4 + 2]);
  const [left, top, right, bottom] = paperBounds(levels, width, height);
  const [paper, near] = [levelAt(levels, 0.65), lightestNear(levels, width, height)];
  const mask = new Uint8Array(levels.length);
  const inked = [];
  for (let y = top; y < bottom; y++) {
    const row = Math.floor(y / BLOCK) * near.across;
    for (let x = left; x < right; x++) {
      const level = levels[y * width + x];
      const around = Math.min(near.levels[row + Math.floor(x / BLOCK)], paper + 8);
      if (around - level <= DARKER_THAN_NEAR && Math.abs(paper - level) <= UNLIKE_THE_PAPER) continue;
      mask[y * width + x] = 1;
      inked.push(level);
    }
  }
  return { mask, width, height, paper, ink: inked.length ? levelAt(inked, 0.15) : 0 };
}

function levelAt(levels, share) {
  const counts = new Uint32Array(256);
  for (let at = 0; at < levels.length; at++) counts[levels[at]]++;
  let reached = 0;
  return counts.findIndex((count) => (reached += count) >= levels.length * share);
}

function lightestNear(levels, width, height) {
  const across = Math.ceil(width / BLOCK);
  const lightest = new Uint8Array(across * Math.ceil(height / BLOCK));
  for (let y = 0; y < height; y++) {
    const row = Math.floor(y / BLOCK) * across;
    for (let x = 0; x < width; x++) {
      const block = row + Math.floor(x / BLOCK);
      if (levels[y * width + x] > lightest[block]) lightest[block] = levels[y * width + x];
    }
  }
  return { levels: lightest, across };
}

function paperBounds(levels, width, height) {
  const isBed = (start, step, length) => {
    let dark = 0;
    for (let place = 0; place < length; place++) dark += levels[start + place * step] < BED.level;
    return dark > length * BED.darkShare;
  };
  const depth = (count, isDark) => {
    let deep = 0;
    while (deep < count * BED.depth && isDark(deep)) deep++;
    return deep && deep + 2;
  };
  return [
    depth(width, (x) => isBed(x, width, height)),
    depth(height, (y) => isBed(y * width, 1, width)),
    width - depth(width, (x) => isBed(width - 1 - x, width, height)),
    height - depth(height, (y) => isBed((height - 1 - y) * width, 1, width)),
  ];
}

/** The connected shapes of a mask, each as its bounds and its count of pixels. */
export function shapesIn(mask, width) {
  const unseen = mask.slice();
  const shapes = [];
  const waiting = [];
  for (let start = 0; start < unseen.length; start++) {
    if (!unseen[start]) continue;
    const shape = { left: width, top: Infinity, right: 0, bottom: 0, pixels: 0 };
    unseen[start] = 0;
    waiting.push(start);
    while (waiting.length) {
      const at = waiting.pop();
      const x = at % width;
      const y = (at - x) / width;
      if (x < shape.left) shape.left = x;
      if (x >= shape.right) shape.right = x + 1;
      if (y < shape.top) shape.top = y;
      if (y >= shape.bottom) shape.bottom = y + 1;
      shape.pixels++;
      for (let row = at - width; row <= at + width; row += width) {
        for (let next = x ? row - 1 : row; next <= (x < width - 1 ? row + 1 : row); next++) {
          if (next < 0 || !unseen[next]) continue;
          unseen[next] = 0;
          waiting.push(next);
        }
      }
    }
    shapes.push(shape);
  }
  return shapes;
}

export const boundsOf = (shapes) => shapes.reduce((all, shape) => ({
  left: Math.min(all.left, shape.left),
  top: Math.min(all.top, shape.top),
  right: Math.max(all.right, shape.right),
  bottom: Math.max(all.bottom, shape.bottom),
}));
