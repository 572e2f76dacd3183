import assert from "node:assert/strict";
import { test } from "node:test";
import { curl, slice, strips } from "../../static/js/reader/curl.js";

const [WIDTH, HEIGHT] = [500, 700];

test("a leaf that has not moved lies flat", () => {
  assert.deepEqual(curl(WIDTH, HEIGHT, 600, { x: WIDTH, y: 600 }), { axis: { x: WIDTH, y: 600 }, normal: { x: 1, y: 0 }, radius: 0 });
});

test("the edge of the rolled paper comes to where it is carried", () => {
  const { axis, radius } = curl(WIDTH, HEIGHT, 350, { x: 200, y: 350 });
  const lyingBack = WIDTH - axis.x - Math.PI * radius;
  assert.ok(radius > 0 && Math.abs(axis.x - lyingBack - 200) < 1e-9);
});

test("however it is pulled, the roll does not cross the spine", () => {
  for (const grab of [0, 350, 700]) {
    for (let x = -900; x < WIDTH; x += 70) {
      for (let y = -400; y <= 1100; y += 100) {
        const { axis, normal } = curl(WIDTH, HEIGHT, grab, { x, y });
        for (const corner of [0, HEIGHT]) assert.ok(normal.x * -axis.x + normal.y * (corner - axis.y) < 1, `${[grab, x, y]}`);
      }
    }
  }
});

test("strips cover the paper without a gap, the front first", () => {
  for (const [radius, count] of [[0, 2], [5, 6], [40, 14]]) {
    const found = strips(radius, 900);
    assert.deepEqual(found.map(({ back }) => back), found.map((_, index) => index >= count / 2));
    assert.equal(found.length, count);
    found.slice(1).forEach((strip, index) => assert.ok(Math.abs(strip.from - found[index].to) + Math.abs(strip.start - found[index].end) < 1e-9));
  }
});

test("a slice keeps what is between two uprights", () => {
  const triangle = [{ x: 0, y: 0 }, { x: 10, y: 0 }, { x: 10, y: 10 }];
  assert.deepEqual(slice(triangle, 2, 5).map(({ x, y }) => `${x},${y}`).sort(), ["2,0", "2,2", "5,0", "5,5"]);
  assert.deepEqual(slice(triangle, 11, 12), []);
});
