import assert from "node:assert/strict";
import { afterEach, beforeEach, mock, test } from "node:test";
import { Pace } from "../../static/js/reader/pace.js";

const MINUTE = 60000;
let now;

beforeEach(() => {
  const stored = new Map();
  now = Date.UTC(2024, 0);
  globalThis.document = { documentElement: { classList: { contains: () => false } } };
  const value = { getItem: (key) => stored.get(key) ?? null, setItem: (key, text) => stored.set(key, text) };
  Object.defineProperty(globalThis, "localStorage", { value, configurable: true });
  for (const clock of [Date, performance]) mock.method(clock, "now", () => now);
});
afterEach(() => mock.restoreAll());

function after(frames) {
  const pace = new Pace();
  for (const frame of frames) pace.noteFrame(frame);
  return pace;
}

function rehearsed(costs) {
  const pace = new Pace();
  pace.rehearse(() => (now += costs.shift()));
  return { isSlow: pace.isSlow, left: costs.length };
}

test("thirty frames a second is not slow, however long it lasts", () => {
  assert.ok(!after(Array(200).fill(34)).isSlow);
});

test("one hiccup decides nothing, nor do two that are far apart", () => {
  assert.ok(!after([16, 16, 900, ...Array(5).fill(16), 900, 16]).isSlow);
});

test("a run of slow frames is slow, and very slow ones tell sooner", () => {
  assert.ok(!after(Array(5).fill(40)).isSlow);
  assert.ok(after(Array(6).fill(40)).isSlow);
  now += 60 * MINUTE;
  assert.ok(after([200, 200]).isSlow);
});

test("the next page remembers it for ten minutes", () => {
  after([200, 200]);
  now += 9 * MINUTE;
  assert.ok(new Pace().isSlow);
  now += MINUTE;
  assert.ok(!new Pace().isSlow);
});

test("a clock that is set back does not keep it slow", () => {
  const pace = after([200, 200]);
  now -= 60 * MINUTE;
  assert.ok(!pace.isSlow);
});

test("a rehearsal condemns only after two slow frames, and paints no more than it must", () => {
  assert.deepEqual(rehearsed([70, 500]), { isSlow: false, left: 1 });
  assert.deepEqual(rehearsed([500, 70]), { isSlow: false, left: 0 });
  assert.deepEqual(rehearsed([80, 80]), { isSlow: true, left: 0 });
  assert.deepEqual(rehearsed([10]), { isSlow: true, left: 1 });
});
