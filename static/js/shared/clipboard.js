import { element } from "./dom.js";

export async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    // Most libraries serve plain HTTP, where the clipboard API does not exist.
    const [focused, field] = [document.activeElement, element("textarea", { class: "offscreen", readonly: "" }, text)];
    // Outside a dialog or the full screen's element nothing can be selected, and yet the command reports success.
    (document.querySelector(".modal:not([hidden]) .dialog") ?? document.fullscreenElement ?? document.webkitFullscreenElement ?? document.body).append(field);
    field.focus({ preventScroll: true });
    field.select();
    const copied = document.activeElement === field && document.execCommand("copy");
    field.remove();
    focused?.focus({ preventScroll: true });
    return copied;
  }
}

export const cited = (words, citation) => `${words}\n——${citation}`;

/** Each button with `data-copy` copies the text of the element with that id, and its `data-citation` if it has one. */
export function enableCopying() {
  for (const button of document.querySelectorAll("[data-copy]")) {
    const label = button.querySelector("span");
    const usual = label.textContent;
    button.addEventListener("click", async () => {
      const source = document.getElementById(button.dataset.copy);
      const paragraphs = [...source.querySelectorAll("p:not(.muted)")];
      const words = (paragraphs.length ? paragraphs : [source]).map((part) => part.textContent).join("\n");
      const copied = await copy(source.dataset.citation ? cited(words, source.dataset.citation) : words);
      button.focus();
      if (!copied) return getSelection().selectAllChildren(source);
      label.textContent = button.dataset.done;
      setTimeout(() => (label.textContent = usual), 2000);
    });
  }
}
