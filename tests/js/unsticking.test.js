import assert from "node:assert/strict";
import { test } from "node:test";
import { unstick } from "../../static/js/player/unsticking.js";

/** What is done to a video of 32 seconds, which begins to wait at 25 and is then in `state`. */
function doneTo({ mock }, ranges, state = {}) {
  const later = mock.method(globalThis, "setTimeout", () => {});
  const buffered = { length: ranges.length, start: (index) => ranges[index][0], end: (index) => ranges[index][1] };
  const video = Object.assign(new EventTarget(), { buffered, currentTime: 25, duration: 32, readyState: 2, HAVE_FUTURE_DATA: 3 });
  const asked = [];
  video.pause = () => asked.push("pause");
  video.addEventListener("playing", () => asked.push("playing"));
  unstick({ video, play: () => asked.push("play") });
  video.dispatchEvent(new Event("waiting"));
  Object.assign(video, state);
  later.mock.calls[0].arguments[0]();
  later.mock.restore();
  return String(asked);
}

test("a video that waits though it has all the rest is restarted", (context) => {
  assert.equal(doneTo(context, [[0, 32]]), "pause,play");
  assert.equal(doneTo(context, [[0, 4], [20, 32]]), "pause,play");
});

test("one that moves while it says that it waits is announced as playing, and not interrupted", (context) => {
  assert.equal(doneTo(context, [[0, 32]], { currentTime: 26 }), "playing");
});

test("one that waits for the network is left to it", (context) => {
  for (const ranges of [[], [[0, 26]], [[0, 25], [30, 32]]]) assert.equal(doneTo(context, ranges), "");
});

test("one that has gone on, been paused or is seeking is left alone", (context) => {
  for (const state of [{ readyState: 4 }, { paused: true }, { seeking: true }]) assert.equal(doneTo(context, [[0, 32]], state), "");
});
