/** Presses the control whose `data-keys` has the key, such as "a" or "Ctrl+Enter". A plain letter is left to a field. */
export function enableKeys() {
  const controls = [...document.querySelectorAll("[data-keys]")];
  let isLeaving = false;
  for (const name of ["pageshow", "stayed"]) addEventListener(name, () => (isLeaving = false));
  document.addEventListener("keydown", (event) => {
    const hasControl = event.ctrlKey || event.metaKey;
    if (event.altKey || event.isComposing || (!hasControl && event.target.closest("input:not([type=checkbox]), select, textarea"))) return;
    const key = `${hasControl ? "Ctrl+" : ""}${event.shiftKey ? "Shift+" : ""}${event.key}`.toLowerCase();
    const control = controls.find(({ dataset }) => dataset.keys.toLowerCase().split(" ").includes(key));
    if (!control) return;
    event.preventDefault();
    // A key that is held down must not accept the next page's suggestion unseen.
    if (event.repeat || isLeaving) return;
    isLeaving = true;
    control.click();
  });
}
