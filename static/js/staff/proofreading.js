import { recall, remember } from "../shared/memory.js";
import { afterEdit, lineAt, nearestTo, placesByUnit } from "./text-places.js";

/** Magnifies the scan, and keeps what is marked on it in sight. */
export function enableProofreading(root) {
  const [pane, overlay, magnify] = [".proof-scan", ".proof-sheet svg", "[data-magnify]"].map((selector) => root.querySelector(selector));
  if (!overlay) return;

  function reveal() {
    const [mark, room] = [overlay.firstElementChild, pane].map((shown) => shown?.getBoundingClientRect());
    if (!mark) return;
    const beyond = (start, end) => (mark[start] < room[start] || mark[end] > room[end] ? (mark[start] + mark[end] - room[start] - room[end]) / 2 : 0);
    pane.scrollBy(beyond("left", "right"), beyond("top", "bottom"));
  }

  function resize() {
    root.classList.toggle("magnified", magnify.checked);
    reveal();
  }

  magnify.checked = recall("magnify-scan", false);
  magnify.addEventListener("change", () => {
    remember("magnify-scan", magnify.checked);
    resize();
  });
  resize();
  if (root.querySelector("textarea")) followCaret(root, overlay, reveal);
}

/** Marks the caret's line on the scan, and puts the caret where the scan is clicked. */
function followCaret(root, overlay, reveal) {
  const field = root.querySelector("textarea");
  const stored = JSON.parse(root.querySelector("script").textContent);
  let [text, places] = [stored.text, placesByUnit(stored.text, stored.characters)];

  function mark() {
    if (field.value !== text) [text, places] = [field.value, afterEdit(places, text, field.value)];
    const box = lineAt(places, text, field.selectionStart);
    overlay.textContent = "";
    if (!box) return;
    const rect = overlay.appendChild(document.createElementNS(overlay.namespaceURI, "rect"));
    const sizes = { x: box[0], y: box[1], width: box[2] - box[0], height: box[3] - box[1] };
    for (const [name, value] of Object.entries(sizes)) rect.setAttribute(name, value);
    reveal();
  }

  for (const name of ["input", "keyup", "click", "focus"]) field.addEventListener(name, mark);
  overlay.addEventListener("click", ({ clientX, clientY }) => {
    const { left, top, width, height } = overlay.getBoundingClientRect();
    const offset = nearestTo(places, (clientX - left) / width, (clientY - top) / height);
    if (offset < 0) return;
    field.setSelectionRange(offset, offset + (text.codePointAt(offset) > 0xffff ? 2 : 1));
    field.focus();
    mark();
  });
  mark();
}
