import { connectDialog } from "../shared/dialogs.js";
import { onAction, toast } from "../shared/dom.js";

/** Sends a reader's correction of some words. Gives `suggest(page, text, start, end)`, which counts in code points. */
export function enableSuggesting({ root, book }, textView) {
  const form = root.querySelector(".suggestion");
  if (!form) return null;
  const modal = connectDialog(root, "suggest");
  const [input, problem, send] = ["input", ".problem", "button"].map((selector) => form.querySelector(selector));
  let chosen = null;

  function suggest(page, text, start, end) {
    const was = [...text].slice(start, end);
    if (was.length > input.maxLength) return toast(root, form.dataset.tooLong);
    chosen = { page, start, was: was.join("") };
    input.value = form.querySelector("blockquote").textContent = chosen.was.replace(/(\w)\n+(?=\w)/g, "$1 ").replace(/\n/g, "").trim();
    problem.textContent = "";
    modal.open();
    input.focus();
  }

  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    send.disabled = true;
    const body = JSON.stringify({ start: chosen.start, was: chosen.was, words: input.value });
    try {
      const response = await fetch(`${book.textUrl(chosen.page)}/suggestions`, { method: "POST", headers: { "Content-Type": "application/json" }, body });
      problem.textContent = response.ok ? "" : (await response.json()).detail;
    } catch {
      problem.textContent = form.dataset.failed;
    }
    send.disabled = false;
    if (problem.textContent) return;
    modal.close();
    toast(root, form.dataset.thanks, 5000);
  });

  onAction(root, "suggest-text", () => suggest(...textView.lastSelected()));
  return suggest;
}
