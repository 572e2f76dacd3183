// Fingers and the mouse on the stage: drag to turn or pan, tap a side to turn, double-tap, pinch and wheel to zoom.
import { clamp } from "../shared/dom.js";

const SLOP = 8;
const DOUBLE_TAP_MS = 320;
// The share of the book's width, at each side, where a tap turns at once. The middle is left for double taps.
const TAP_ZONE = { one: 0.22, two: 0.15 };
const VELOCITY_MS = 100;
const PALM_PIXELS = 120;
// How far a finger must push a magnified page against its edge to turn it.
const PUSH_PIXELS = 56;

export function enableGestures(reader) {
  const { stage, zoom } = reader;
  const pointers = new Map();
  let mode = null;
  let trail = [];
  let lastTap = null;
  let pushedFrom = 0;

  const pointOf = (event) => {
    const box = stage.getBoundingClientRect();
    return { x: event.clientX - box.left, y: event.clientY - box.top, time: event.timeStamp };
  };
  const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

  stage.addEventListener("pointerdown", (event) => {
    if (reader.scroller.active) return void reader.retry();
    const palm = Math.max(event.width, event.height) > PALM_PIXELS;
    if (event.button || palm || event.target.closest("a, button") || pointers.size >= 2) return;
    // A second finger that lands while a leaf is well on its way is a stray one.
    if (mode === "turn" && reader.turner.turn?.progress > 0.15) return;
    stage.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, pointOf(event));
    if (pointers.size === 1) {
      [mode, trail] = ["press", [pointOf(event)]];
    } else {
      if (mode === "turn") reader.turner.stop();
      mode = "pinch";
    }
  });

  stage.addEventListener("pointermove", (event) => {
    const before = pointers.get(event.pointerId);
    if (!before) return;
    const point = pointOf(event);
    pointers.set(event.pointerId, point);
    if (mode === "pinch") return pinch(before, point, [...pointers].find(([id]) => id !== event.pointerId)[1]);
    if (mode === "press" && distance(point, trail[0]) > SLOP) beginDrag(trail[0], point);
    if (mode === "pan" || mode === "push") zoom.pan(point.x - before.x, point.y - before.y);
    if (mode === "turn") {
      trail = [...trail.filter(({ time }) => point.time - time < VELOCITY_MS), point];
      reader.turner.move(point);
    }
  });

  function beginDrag(start, point) {
    const across = point.x - start.x;
    pushedFrom = zoom.x;
    if (zoom.active) mode = Math.abs(across) > Math.abs(point.y - start.y) && zoom.isAtEdge(Math.sign(across)) ? "push" : "pan";
    else if (Math.abs(across) >= SLOP) mode = reader.take(-Math.sign(across) * reader.forward, start) ? "turn" : "spent";
  }

  function pinch(before, point, other) {
    zoom.pan((point.x - before.x) / 2, (point.y - before.y) / 2);
    const middle = { x: (point.x + other.x) / 2, y: (point.y + other.y) / 2 };
    zoom.by(Math.max(1, distance(point, other)) / Math.max(1, distance(before, other)), middle);
  }

  function lift(event) {
    if (!pointers.delete(event.pointerId)) return;
    const point = pointOf(event);
    const ended = event.type === "pointerup";
    if (mode === "turn") {
      const recent = trail.find(({ time }) => point.time - time < VELOCITY_MS);
      reader.release(ended && recent ? (point.x - recent.x) / Math.max(8, point.time - recent.time) : 0);
    } else if (mode === "push" && ended) {
      const across = point.x - trail[0].x;
      const isPushed = Math.abs(across) > Math.max(PUSH_PIXELS, Math.abs(point.y - trail[0].y)) && zoom.isAtEdge(Math.sign(across));
      if (isPushed && Math.abs(zoom.x - pushedFrom) < 2) reader.step(-Math.sign(across) * reader.forward);
    } else if (mode === "press" && ended && distance(point, trail[0]) <= SLOP) {
      tap(point);
    }
    mode = pointers.size ? (zoom.active ? "pan" : "spent") : null;
  }
  for (const name of ["pointerup", "pointercancel", "lostpointercapture"]) stage.addEventListener(name, lift);

  function tap(point) {
    const bookWidth = reader.placeOf(reader.index).width * (reader.two ? 2 : 1);
    const offset = point.x - reader.size.width / 2;
    const closed = reader.two && !reader.view.wide && !(reader.view.verso && reader.view.recto);
    if (!zoom.active && Math.abs(offset) > (closed ? bookWidth / 2 : bookWidth) * (0.5 - (reader.two && !closed ? TAP_ZONE.two : TAP_ZONE.one))) {
      return reader.step(Math.sign(offset) * reader.forward);
    }
    if (reader.retry()) return;
    const double = lastTap && point.time - lastTap.time < DOUBLE_TAP_MS && distance(point, lastTap) < 40;
    lastTap = double ? null : point;
    if (double) zoom.toggle(point);
  }

  // While pages scroll, the browser has the pointers. Its own pinch would only stretch the picture.
  let span = null;
  stage.addEventListener("touchmove", (event) => {
    if (!reader.scroller.active || event.touches.length !== 2) return;
    const [one, other] = [...event.touches].map(pointOf);
    if (event.cancelable) event.preventDefault();
    if (span) zoom.by(distance(one, other) / span, { x: (one.x + other.x) / 2, y: (one.y + other.y) / 2 });
    span = Math.max(1, distance(one, other));
  }, { passive: false });
  for (const name of ["touchend", "touchcancel"]) stage.addEventListener(name, () => (span = null));
  stage.addEventListener("dblclick", (event) => reader.scroller.active && zoom.toggle(pointOf(event)));

  stage.addEventListener("wheel", (event) => {
    if (reader.scroller.active && !event.ctrlKey) return;
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 32 : 1);
    // A touchpad's pinch arrives as a wheel with Ctrl, in much smaller steps.
    zoom.by(Math.exp(-clamp(pixels * (event.ctrlKey ? 4 : 1), -240, 240) / 400), pointOf(event));
  }, { passive: false });
}
