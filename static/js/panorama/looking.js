import { keyIsTaken, onAction, prefersStillness } from "../shared/dom.js";

const KEY_PIXELS = 60;
const ZOOM_STEP = 1.3;
const GLIDE_MS = 250;
const ARROWS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const ZOOM_KEYS = { "+": ZOOM_STEP, "=": ZOOM_STEP, "-": 1 / ZOOM_STEP };

/** Dragging, pinching, the wheel, keys and buttons. */
export function enableLooking(root, canvas, gaze, redraw) {
  const fingers = new Map();
  let speed = [0, 0];
  let moved = 0;

  function look(across, down, factor = 1) {
    root.querySelector(".hint").hidden = true;
    gaze.drag(across, down);
    gaze.zoom(factor);
    redraw();
  }

  function glide(before) {
    requestAnimationFrame((now) => {
      if (fingers.size || Math.hypot(...speed) < 0.02) return;
      const passed = Math.max(0, now - before);
      speed = speed.map((part) => part * Math.exp(-passed / GLIDE_MS));
      look(speed[0] * passed, speed[1] * passed);
      glide(now);
    });
  }

  const span = () => {
    const [first, second] = fingers.values();
    return second ? Math.hypot(first.clientX - second.clientX, first.clientY - second.clientY) || 1 : 1;
  };
  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    fingers.set(event.pointerId, event);
    speed = [0, 0];
  });
  canvas.addEventListener("pointermove", (event) => {
    const last = fingers.get(event.pointerId);
    if (!last) return;
    const before = span();
    fingers.set(event.pointerId, event);
    const step = [event.clientX - last.clientX, event.clientY - last.clientY].map((part) => part / fingers.size);
    speed = step.map((part) => (fingers.size > 1 ? 0 : part / Math.max(16, event.timeStamp - last.timeStamp)));
    moved = event.timeStamp;
    look(...step, span() / before);
  });
  for (const name of ["pointerup", "pointercancel"]) {
    canvas.addEventListener(name, (event) => {
      fingers.delete(event.pointerId);
      if (event.timeStamp - moved < 80 && !prefersStillness()) glide(performance.now());
    });
  }
  // Until it has been chosen, the wheel scrolls the page past it.
  canvas.addEventListener("wheel", (event) => {
    if (!event.ctrlKey && document.activeElement !== canvas && !root.classList.contains("full")) return;
    event.preventDefault();
    look(0, 0, Math.exp(-event.deltaY / 600));
  }, { passive: false });
  root.addEventListener("keydown", (event) => {
    if (keyIsTaken(event) || event.target.matches("input") || !(event.key in ARROWS || event.key in ZOOM_KEYS)) return;
    event.preventDefault();
    look(...(ARROWS[event.key] ?? [0, 0]).map((part) => part * KEY_PIXELS), ZOOM_KEYS[event.key]);
  });
  onAction(root, "zoom-in", () => look(0, 0, ZOOM_STEP));
  onAction(root, "zoom-out", () => look(0, 0, 1 / ZOOM_STEP));
}
