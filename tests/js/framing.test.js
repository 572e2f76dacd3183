import assert from "node:assert/strict";
import { test } from "node:test";
import { grownToHold, halfOf, trimmed, usualWindow } from "../../static/js/reader/cropping.js";
import { lookAt } from "../../static/js/reader/written-area.js";

const [WIDTH, HEIGHT] = [720, 560];

/** A wide picture of yellowed paper. `draw` is given `block(left, top, width, height, colour)`. */
function look(draw) {
  const data = new Uint8ClampedArray(WIDTH * HEIGHT * 4).fill(225);
  draw((left, top, width, height, colour = [40, 40, 40]) => {
    for (let y = top; y < top + height; y++) for (let x = left; x < left + width; x++) data.set(colour, (y * WIDTH + x) * 4);
  });
  return lookAt({ data, width: WIDTH, height: HEIGHT });
}

function character(block, x, y, colour) {
  for (const step of [0, 6, 12]) block(x, y + step, 14, 2, colour);
  block(x + 6, y, 2, 14, colour);
}

function write(block, left, right, pitch) {
  for (let x = left; x < right - 14; x += pitch) for (let y = 130; y < 480; y += 20) character(block, x, y);
}

function frame(block) {
  for (const y of [120, 500]) block(100, y, 523, 3);
  for (const x of [100, 620]) block(x, 120, 3, 383);
}

function leaf(block) {
  frame(block);
  for (const x of [346, 374]) block(x, 120, 2, 383);
  write(block, 110, 340, 28);
  write(block, 384, 615, 28);
}

const near = (found, expected) => assert.ok(Math.abs(found - expected) < 0.01, `${found} is not ${expected}`);

test("an uncut leaf folds in the middle of its frame, and each half shows the middle column", () => {
  const { area, fold } = look(leaf);
  [100 / WIDTH, 120 / HEIGHT, 623 / WIDTH, 503 / HEIGHT].forEach((edge, index) => near(area[index], edge));
  assert.ok(halfOf(area, fold, -1)[2] >= 374 / WIDTH && halfOf(area, fold, 1)[0] <= 346 / WIDTH);
  near(fold.at, 361 / WIDTH);
});

test("a leaf in tiers folds, though its fish tail joins two rules", () => {
  assert.ok(look((block) => {
    leaf(block);
    for (const y of [246, 386]) for (const x of [100, 376]) block(x, y, 246, 1);
    block(346, 240, 30, 20);
  }).fold);
});

test("a spread folds at its gutter", () => {
  near(look((block) => [[90, 330], [400, 640]].forEach(([left, right]) => write(block, left, right, 16))).fold.at, 0.5);
});

test("a table, a map and one wide page stay whole", () => {
  const table = (block) => {
    leaf(block);
    for (const y of [246, 386]) block(100, y, 523, 1);
  };
  const map = (block) => {
    leaf(block);
    for (let x = 105; x < 615; x++) block(x, Math.round(310 + 150 * Math.sin(x / 70)), 3, 4);
  };
  assert.deepEqual([table, map, (block) => write(block, 90, 640, 28)].map((draw) => look(draw).fold), [null, null, null]);
});

test("a red note in the margin is writing, and specks and the scanner's bed are not", () => {
  const { area } = look((block) => {
    leaf(block);
    character(block, 500, 30, [215, 120, 110]);
    block(30, 540, 2, 2);
    block(0, 0, 12, HEIGHT, [10, 10, 10]);
  });
  [100 / WIDTH, 30 / HEIGHT, 623 / WIDTH, 503 / HEIGHT].forEach((edge, index) => near(area[index], edge));
});

test("pages of a book share one window, and no writing is ever outside it", () => {
  let seed = 7;
  const chance = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  const size = usualWindow([[0.1, 0.2, 0.8, 0.9], [0.2, 0.2, 0.9, 0.9], null, [0.1, 0.2, 0.4, 0.9]]);
  near(size[0], 0.732);
  for (let trial = 0; trial < 500; trial++) {
    const [across, down] = [0, 1].map(() => [chance(), chance()].sort((a, b) => a - b));
    const area = [across[0], down[0], across[1], down[1]];
    const crop = trimmed(area, trial % 2 ? size : grownToHold(area, size));
    assert.ok([0, 1].every((axis) => crop[axis] >= 0 && crop[axis] <= area[axis] && crop[axis + 2] >= area[axis + 2] && crop[axis + 2] <= 1 + 1e-9));
    if (across[1] - across[0] < 0.7 && down[1] - down[0] < 0.7) near(crop[2] - crop[0], size[0]);
  }
});
