import assert from "node:assert/strict";
import { test } from "node:test";
import { between, place, sideOf, twoPagesFit } from "../../static/js/reader/geometry.js";

const STAGE = { width: 1400, height: 812 };
const [verso, recto] = [{ page: { name: "verso" } }, { page: { name: "recto" } }];
const foldOut = { page: {}, wide: true, shape: 1.5 };

test("two pages fit a wide stage, and not an upright one or a wide book", () => {
  assert.ok(twoPagesFit(STAGE, 0.7));
  assert.ok(!twoPagesFit({ width: 390, height: 844 }, 0.7));
  assert.ok(!twoPagesFit(STAGE, 1.4));
});

test("pairing may cost a page about a fifth of its height", () => {
  assert.deepEqual([790, 770].map((width) => twoPagesFit({ width, height: 1000 }, 0.5)), [true, false]);
});

test("an open book is centred, and as large as the tighter side allows", () => {
  assert.deepEqual(place({ verso, recto }, STAGE, 0.7, 1), { spine: 700, top: 6, width: 560, height: 800 });
  assert.deepEqual(place({ verso, recto }, { width: 712, height: 900 }, 0.7, 1), { spine: 356, top: 200, width: 350, height: 500 });
});

test("a closed book or a single page is centred, with its spine where the direction puts it", () => {
  const spines = (view) => [1, -1].map((forward) => place(view, STAGE, 0.7, forward).spine);
  assert.deepEqual(spines({ verso: null, recto }), [420, 980]);
  assert.deepEqual(spines({ verso, recto: null }), [980, 420]);
  assert.deepEqual(spines({ single: recto }), [420, 980]);
});

test("a fold-out keeps its own shape, as two leaves or as one", () => {
  assert.deepEqual(place({ wide: foldOut }, STAGE, 0.7, 1), { spine: 700, top: 6, width: 600, height: 800 });
  assert.deepEqual(place({ single: foldOut }, STAGE, 0.7, 1), { spine: 100, top: 6, width: 1200, height: 800 });
});

test("a stage with no room still gives a leaf a size", () => {
  const { width, height } = place({ verso, recto }, { width: 0, height: 0 }, 0.7, 1);
  assert.deepEqual([width, height], [1, 1]);
});

test("the recto is on the side that the book reads towards", () => {
  assert.deepEqual(sideOf({ verso, recto }, 1, 1), { face: recto, bound: 1 });
  assert.deepEqual(sideOf({ verso, recto }, 1, -1), { face: verso, bound: 1 });
  assert.deepEqual(sideOf({ verso, recto }, -1, -1), { face: recto, bound: -1 });
});

test("a lone page has no binding and nothing beside it, and a fold-out has halves", () => {
  assert.deepEqual([-1, 1].map((side) => sideOf({ verso: null, recto }, side, 1)), [null, { face: recto, bound: 0 }]);
  assert.deepEqual([-1, 1].map((side) => sideOf({ single: recto }, side, -1)), [{ face: recto }, null]);
  assert.deepEqual([-1, 1].map((side) => sideOf({ wide: foldOut }, side, 1).half), [-1, 1]);
});

test("between runs from one value to the other", () => {
  assert.deepEqual([0, 0.25, 1].map((share) => between(10, -10, share)), [10, 5, -10]);
});
