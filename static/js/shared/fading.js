import { modalIsOpen } from "./dom.js";

const QUIET_MS = 4000;
// A tap's click comes a little after the finger has gone.
const CLICK_MS = 120;

/** Gives `root` the class `resting` after a quiet while, which fades its controls. Any touch or key brings them back. */
export function fadeWhenQuiet(root, mayRest = () => true) {
  let timer;
  const inUse = () => modalIsOpen() || document.querySelector("html:not(.by-pointer) .fading:focus-within, .go-to input:focus") ||
    (matchMedia("(hover: hover)").matches && root.querySelector(".fading:hover"));
  const wake = () => {
    root.classList.remove("resting");
    clearTimeout(timer);
    timer = setTimeout(() => (inUse() || !mayRest() ? wake() : root.classList.add("resting")), QUIET_MS);
  };
  // The touch that brings them back must not also press one: they were not there to be seen.
  let waking;
  document.addEventListener("pointerdown", () => {
    if (!root.classList.contains("resting")) return;
    clearTimeout(waking);
    root.classList.add("waking");
  }, { capture: true });
  for (const name of ["pointerup", "pointercancel"]) {
    addEventListener(name, () => (waking = setTimeout(() => root.classList.remove("waking"), CLICK_MS)), { capture: true });
  }
  document.addEventListener("keydown", wake);
  for (const name of ["pointerdown", "pointermove", "focusin"]) document.addEventListener(name, wake, { passive: true });
  wake();
  return wake;
}
