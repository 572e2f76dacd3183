const FOCUSABLE = "a[href], button, input, select, summary, textarea";
const FOLDED = "details:not([open]) > :not(summary)";

/** A dialog over a dimmed page, which keeps the focus until it closes. Old iPhones have no dialog element. */
export class Modal {
  constructor(dialog, { dismissible = true, closed = () => {} } = {}) {
    this.dialog = dialog;
    this.layer = dialog.closest(".modal");
    this.closed = closed;
    this.opener = null;
    this.layer.addEventListener("keydown", (event) => event.key === "Tab" && this.wrapFocus(event));
    // At the document, since the focus falls out of a dialog whose focused control is removed.
    document.addEventListener("keydown", (event) => {
      if (!this.isOpen || event.key !== "Escape") return;
      event.preventDefault();
      event.stopPropagation();
      if (dismissible) this.close();
    }, { capture: true });
    document.addEventListener("focusin", ({ target }) => this.isOpen && !target.closest(".modal") && dialog.focus());
  }

  get isOpen() {
    return !this.layer.hidden;
  }

  open() {
    if (this.isOpen) return;
    this.opener = document.activeElement;
    this.layer.hidden = false;
    this.dialog.focus();
  }

  close() {
    if (!this.isOpen) return;
    this.layer.hidden = true;
    this.opener?.focus();
    this.opener = null;
    this.closed();
  }

  wrapFocus(event) {
    const controls = [...this.dialog.querySelectorAll(FOCUSABLE)].filter((control) => control.offsetWidth && !control.closest(FOLDED));
    if (event.shiftKey) controls.reverse();
    const leaving = event.target === controls[controls.length - 1] || event.target === this.dialog;
    if (!leaving) return;
    event.preventDefault();
    controls[0]?.focus();
  }
}
