import { cited } from "../shared/clipboard.js";
import { clamp, element, onAction, setChildren } from "../shared/dom.js";
import { withMarks } from "../shared/marks.js";
import { recall, remember } from "../shared/memory.js";
import { Panel } from "./panels.js";
import { rangeInText, reflow } from "./texts.js";

/** The open pages' recognised text: as each picture's alternative, and in a panel to read large or copy. */
export function enableTextView(reader, texts, quote) {
  const { book, root } = reader;
  const view = root.querySelector("#page-text");
  const panel = new Panel(root, "text", update);

  async function update() {
    const { pages, view: open } = reader;
    if (reader.index !== reader.target) return;
    const asked = texts.query;
    const found = await Promise.all(pages.map((page) => texts.of(page)));
    if (open !== reader.view || asked !== texts.query) return;
    pages.forEach((page, index) => {
      const image = reader.pictures.imageOf(page);
      if (image) image.alt = `${book.placeOf(page)} ${found[index]?.text ?? ""}`.trim();
    });
    // The views are made again as scans arrive. Writing the same text again would lose the selection and the place in it.
    const content = JSON.stringify([pages.map((page) => page.name), found]);
    if (!panel.isOpen || view.shown === content) return;
    view.shown = content;
    setChildren(view, ...pages.flatMap((page, index) => [heading(page, found[index]), paragraph(page, found[index]), ...cutting(found[index])]));
    view.dataset.citation = pages.length ? book.cite(pages) : "";
    scrollToHit();
  }

  let hit = null;
  function scrollToHit() {
    view.querySelector(".current")?.classList.remove("current");
    const current = [...view.children].find(({ page }) => page && page === hit?.page)?.querySelectorAll("mark")[hit.index];
    current?.classList.add("current");
    view.parentElement.scrollTop = ((current ?? view.querySelector("mark"))?.offsetTop ?? 0) - view.parentElement.clientHeight / 3;
  }

  function showHit(page, index) {
    hit = { page, index };
    if (panel.isOpen) scrollToHit();
  }

  const heading = (page, found) => element("h3", {}, book.placeOf(page) + (found?.machine_made ? ` · ${book.words.machineMade}` : ""));

  function paragraph(page, found) {
    if (found?.text) return Object.assign(element("p", {}, ...withMarks(reflow(found.text), found.spans)), { page, pageText: found.text });
    return element("p", { class: "muted" }, found ? book.words.noText : book.words.textFailed);
  }

  /** The printed line in which a 〓 of this page stands. */
  function cutting(found) {
    if (!found?.cutting) return [];
    const { url, width, height } = found.cutting;
    return [element("img", { class: "cutting", src: url, width, height, alt: book.words.cutting })];
  }

  /** Gives the page, its text, and the start and end of what is selected within one page's text; or null. */
  function selected() {
    const range = getSelection().rangeCount && getSelection().getRangeAt(0);
    const shown = range && String(range).trim() && [...view.children].find((child) => child.pageText && child.contains(range.startContainer));
    if (!shown) return null;
    const before = new Range();
    before.setStart(shown, 0);
    before.setEnd(range.startContainer, range.startOffset);
    const start = String(before).length;
    return [shown.page, shown.pageText, ...rangeInText(shown.pageText, start, start + String(range).length)];
  }

  function highlight() {
    view.shown = null;
    update();
  }

  let scale = recall("text-scale", 1);
  const resize = (factor) => {
    scale = clamp(scale * factor, 0.8, 2.6);
    view.style.setProperty("--text-scale", scale);
    if (factor !== 1) remember("text-scale", scale);
  };
  resize(1);
  onAction(root, "text-larger", () => resize(1.2));
  onAction(root, "text-smaller", () => resize(1 / 1.2));
  view.addEventListener("copy", (event) => {
    const words = String(getSelection()).trim();
    if (!words) return;
    event.clipboardData.setData("text/plain", cited(words, selected() ? book.cite([selected()[0]]) : view.dataset.citation));
    event.preventDefault();
  });

  // A tap on a button may clear the selection before its click arrives.
  const tools = root.querySelector(".text-tools");
  let [last, clearing] = [null, 0];
  document.addEventListener("selectionchange", () => {
    const found = tools && selected();
    clearTimeout(clearing);
    if (found) [last, tools.hidden] = [found, false];
    else if (tools) clearing = setTimeout(() => (tools.hidden = true), 400);
  });
  onAction(root, "quote-text", () => quote(last[0], reflow(last[1]).slice(last[2], last[3]).join("").trim()));
  reader.on("shown", update);
  return { panel, highlight, showHit, lastSelected: () => last };
}
