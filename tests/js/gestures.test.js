import assert from "node:assert/strict";
import { test } from "node:test";
import { enableGestures } from "../../static/js/reader/gestures.js";

/**
 * A stage 1,000 wide with leaves 400 wide, whose reader only notes what it is asked. `send` takes an event's type
 * without "pointer", its x on the stage, its time, and anything else that it has.
 */
function stageWith(state = {}) {
  const asked = [];
  const note = (name, answer) => (...values) => {
    asked.push([name, ...values.map((value) => value.x ?? value)]);
    return answer;
  };
  const stage = Object.assign(new EventTarget(), {
    getBoundingClientRect: () => ({ left: 30, top: 0 }),
    setPointerCapture() {},
    closest: () => null,
  });
  const reader = {
    stage,
    size: { width: 1000 },
    two: true,
    forward: 1,
    view: { verso: {}, recto: {} },
    placeOf: () => ({ width: 400 }),
    retry: () => false,
    step: note("step"),
    take: note("take", !state.isAtEnd),
    release: note("release"),
    scroller: { active: false },
    turner: { move: note("move"), stop: note("stop") },
    zoom: { active: Boolean(state.isZoomed), x: 0, isAtEdge: () => Boolean(state.isAtEdge), pan: note("pan"), by: note("zoom"), toggle: note("toggle") },
    ...state,
  };
  enableGestures(reader);

  function send(type, x, time = 0, more = {}) {
    const event = new Event(type === "wheel" ? type : `pointer${type}`, { cancelable: true });
    Object.defineProperty(event, "timeStamp", { value: time });
    return stage.dispatchEvent(Object.assign(event, { clientX: x + 30, clientY: 300, pointerId: 1, width: 1, height: 1, button: 0 }, more));
  }
  function tap(x, time, more) {
    for (const type of ["down", "up"]) send(type, x, time, more);
    return asked;
  }
  function play(...events) {
    for (const event of events) send(...event);
    return asked;
  }
  return { reader, asked, send, tap, play };
}

const SECOND = { pointerId: 2 };

test("a tap near an outer edge turns that way, in the book's direction", () => {
  assert.deepEqual([215, 225, 775, 785].map((x) => stageWith().tap(x)), [[["step", -1]], [], [], [["step", 1]]]);
  assert.deepEqual(stageWith({ forward: -1 }).tap(215), [["step", 1]]);
});

test("a single page and a closed book have edges of their own", () => {
  for (const state of [{ two: false, view: { single: {} } }, { view: { verso: null, recto: {} } }]) {
    assert.deepEqual([605, 620].map((x) => stageWith(state).tap(x)), [[], [["step", 1]]]);
  }
});

test("two taps zoom if they are quick and close, and a third begins anew", () => {
  const taps = (...all) => {
    const stage = stageWith();
    for (const [x, time] of all) stage.tap(x, time);
    return stage.asked;
  };
  assert.deepEqual(taps([500, 0], [520, 300], [520, 400]), [["toggle", 520]]);
  assert.deepEqual(taps([500, 0], [500, 330]), []);
  assert.deepEqual(taps([500, 0], [545, 100]), []);
});

test("a tap that asks again for a failed page is not half of a double tap", () => {
  const { tap } = stageWith({ retry: () => true });
  tap(500, 0);
  assert.deepEqual(tap(500, 100), []);
});

test("a finger that trembles still taps, and one that is cancelled does not", () => {
  assert.deepEqual(stageWith().play(["down", 900], ["move", 893], ["up", 893]), [["step", 1]]);
  assert.deepEqual(stageWith().play(["down", 900], ["cancel", 900]), []);
});

test("a palm, another button and a link on the stage are ignored", () => {
  assert.deepEqual(stageWith().tap(900, 0, { width: 150 }), []);
  assert.deepEqual(stageWith().tap(900, 0, { button: 2 }), []);
  const { reader, tap } = stageWith();
  reader.stage.closest = () => ({});
  assert.deepEqual(tap(900), []);
});

test("a drag takes the leaf where it was pressed, and carries it", () => {
  assert.deepEqual(stageWith().play(["down", 800], ["move", 780], ["move", 700]), [["take", 1, 800], ["move", 780], ["move", 700]]);
  assert.deepEqual(stageWith({ forward: -1 }).play(["down", 800], ["move", 780])[0], ["take", -1, 800]);
});

test("an upright drag neither turns nor taps", () => {
  assert.deepEqual(stageWith().play(["down", 900], ["move", 903, 10, { clientY: 400 }], ["up", 903, 20, { clientY: 400 }]), []);
});

test("where there is no leaf to take, the drag asks once", () => {
  assert.deepEqual(stageWith({ isAtEnd: true }).play(["down", 800], ["move", 780], ["move", 700], ["up", 700]), [["take", 1, 800]]);
});

test("a release has the speed of its last moments, and none after a pause or when cancelled", () => {
  const ending = (last) => stageWith().play(["down", 800, 0], ["move", 700, 500], ["move", 660, 540], last).pop();
  assert.deepEqual(ending(["up", 650, 550]), ["release", -1]);
  assert.deepEqual(ending(["up", 660, 740]), ["release", 0]);
  assert.deepEqual(ending(["cancel", 650, 550]), ["release", 0]);
});

test("while zoomed, a drag pans and the edges do not turn", () => {
  assert.deepEqual(stageWith({ isZoomed: true }).play(["down", 800], ["move", 780], ["up", 780]), [["pan", -20, 0]]);
  assert.deepEqual(stageWith({ isZoomed: true }).tap(900), []);
});

test("a swipe against the edge of a zoomed page turns it, and a nudge does not", () => {
  const swipe = (to) => stageWith({ isZoomed: true, isAtEdge: true }).play(["down", 800], ["move", to], ["up", to]).filter(([name]) => name === "step");
  assert.deepEqual([swipe(700), swipe(900), swipe(770)], [[["step", 1]], [["step", -1]], []]);
});

test("a pinch zooms about its middle, and a third finger is ignored", () => {
  const third = { pointerId: 3 };
  const asked = stageWith().play(["down", 400], ["down", 500, 0, SECOND], ["down", 50, 0, third], ["move", 90, 0, third], ["move", 600, 0, SECOND]);
  assert.deepEqual(asked, [["pan", 50, 0], ["zoom", 2, 500]]);
});

test("the finger that is left of a pinch pans, and never turns", () => {
  const events = [["down", 900], ["down", 500, 0, SECOND], ["up", 500, 0, SECOND], ["move", 870], ["up", 870]];
  assert.deepEqual(stageWith({ isZoomed: true }).play(...events), [["pan", -30, 0]]);
  assert.deepEqual(stageWith().play(...events), []);
});

test("a second finger stops a turn that has barely begun, and not one well on its way", () => {
  for (const [progress, expected] of [[0.1, ["stop"]], [0.2, ["move", 780]]]) {
    const { reader, play } = stageWith();
    reader.turner.turn = { progress };
    assert.deepEqual(play(["down", 800], ["move", 780], ["down", 300, 0, SECOND]).pop(), expected);
  }
});

test("the wheel zooms alike by pixels, lines or a touchpad's pinch, and only so far at once", () => {
  const factor = (more) => stageWith().play(["wheel", 500, 0, more])[0][1];
  assert.ok(factor({ deltaY: -96 }) > 1 && factor({ deltaY: 96 }) < 1);
  assert.equal(factor({ deltaY: -3, deltaMode: 1 }), factor({ deltaY: -96 }));
  assert.equal(factor({ deltaY: -24, ctrlKey: true }), factor({ deltaY: -96 }));
  assert.equal(factor({ deltaY: -5000 }), factor({ deltaY: -240 }));
});

test("the scrolling view keeps its wheel and its drags for the browser", () => {
  const { send, play } = stageWith({ scroller: { active: true } });
  assert.ok(send("wheel", 500, 0, { deltaY: 96 }));
  assert.deepEqual(play(["down", 800], ["move", 700], ["up", 700]), []);
  assert.ok(!stageWith().send("wheel", 500, 0, { deltaY: 96 }));
});
