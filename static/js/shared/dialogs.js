import { onAction } from "./dom.js";

/** The dialog that the action of the same name opens. A tap outside closes it. */
export function connectDialog(root, name, opened = () => {}) {
  const dialog = root.querySelector(`.${name}-dialog`);
  onAction(root, name, () => {
    dialog.showModal();
    opened();
  });
  onAction(dialog, "close", () => dialog.close());
  dialog.addEventListener("click", (event) => event.target === dialog && dialog.close());
  return dialog;
}
