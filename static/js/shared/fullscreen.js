import { onAction } from "./dom.js";

/** Full screen for `target`. Where a phone allows none, the class `full` still lets it fill the window. */
export function enableFullscreen(target, changed = () => {}) {
  const current = () => document.fullscreenElement ?? document.webkitFullscreenElement;
  const show = (full) => {
    target.classList.toggle("full", full);
    target.querySelector('[data-action="fullscreen"]').setAttribute("aria-pressed", full);
    changed();
  };
  const toggle = async () => {
    const entering = !target.classList.contains("full");
    show(entering);
    try {
      if (entering) await (target.requestFullscreen ?? target.webkitRequestFullscreen).call(target);
      else if (current()) await (document.exitFullscreen ?? document.webkitExitFullscreen).call(document);
    } catch {
      // The class alone must do.
    }
  };
  onAction(target, "fullscreen", toggle);
  for (const name of ["fullscreenchange", "webkitfullscreenchange"]) {
    document.addEventListener(name, () => show(current() === target));
  }
  document.addEventListener("keydown", (event) => event.key === "Escape" && !current() && show(false));
  return toggle;
}
