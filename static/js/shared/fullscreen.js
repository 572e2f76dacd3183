import { inKiosk, onAction } from "./dom.js";

/** Full screen for `target`. Where a phone allows none, the class `full` still lets it fill the window. */
export function enableFullscreen(target, changed = () => {}) {
  // A kiosk's Home and Back must stay on the screen.
  const filling = inKiosk() ? document.documentElement : target;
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
      if (entering) await (filling.requestFullscreen ?? filling.webkitRequestFullscreen).call(filling);
      else if (current()) await (document.exitFullscreen ?? document.webkitExitFullscreen).call(document);
    } catch {
      // The class alone must do.
    }
  };
  onAction(target, "fullscreen", toggle);
  for (const name of ["fullscreenchange", "webkitfullscreenchange"]) {
    document.addEventListener(name, () => show(current() === filling));
  }
  document.addEventListener("keydown", (event) => event.key === "Escape" && !current() && show(false));
  return toggle;
}
