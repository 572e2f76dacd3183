const CONFIRM_MS = 4000;

/** Has staff's link 加入专题 say what is on the screen when it is chosen. `describe()` gives that, as arguments. */
export function enableAddingStop(root, describe) {
  const link = root.querySelector("[data-add-stop]");
  const update = () => {
    const item = new URLSearchParams(link.search).get("item");
    link.search = new URLSearchParams({ item, ...describe() });
  };
  for (const name of ["pointerdown", "click"]) link?.addEventListener(name, update);
  confirmAddedStop(root);
}

/** On coming back from the desk, the link says for a moment that the stop was added. A reload does not say it again. */
export function confirmAddedStop(root) {
  const link = root.querySelector("[data-add-stop]");
  if (!link || location.hash !== "#stop-added") return;
  history.replaceState(history.state, "", location.pathname + location.search);
  const label = link.textContent;
  link.setAttribute("aria-live", "polite");
  link.textContent = link.dataset.addStop;
  setTimeout(() => (link.textContent = label), CONFIRM_MS);
}
