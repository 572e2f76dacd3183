const QUIET_MS = 4000;

/** Gives `root` the class `resting` after a quiet while, which fades its controls. Any touch brings them back. */
export function fadeWhenQuiet(root, mayRest = () => true) {
  let timer;
  const inUse = () => root.querySelector(".fading :focus-visible, dialog[open]") ||
    (matchMedia("(hover: hover)").matches && root.querySelector(".fading:hover"));
  const wake = () => {
    root.classList.remove("resting");
    clearTimeout(timer);
    timer = setTimeout(() => (inUse() || !mayRest() ? wake() : root.classList.add("resting")), QUIET_MS);
  };
  for (const name of ["pointerdown", "pointermove", "focusin"]) root.addEventListener(name, wake, { passive: true });
  wake();
  return wake;
}
