import { cited, copy } from "../shared/clipboard.js";
import { keyIsTaken, onAction, toast } from "../shared/dom.js";
import { boxesOf, reflow } from "./texts.js";

// In characters' sizes. A press that is farther from any of them turns the page as ever.
const REACH = 0.8;

/** Selecting text on the scan. It is a mode, so that a drag across the print still turns the page at other times. */
export function enableSelecting(reader, texts, suggest, quote) {
  const { root, stage, book, marks } = reader;
  const button = root.querySelector('[data-action="select"]');
  if (!button) return;
  const tools = root.querySelector(".selection-tools");
  const placed = new Map();
  let isOn = false;
  // Its page, the character pressed, and the one reached. `pointer` is set while the drag lasts.
  let selection = null;

  async function fetchPlaces() {
    const shown = [...reader.spread.querySelectorAll("[data-page]")].map((box) => book.pageNamed(box.dataset.page));
    const answers = await Promise.all(shown.map((page) => texts.placed(page)));
    placed.clear();
    shown.forEach((page, index) => answers[index]?.characters && placed.set(page, answers[index]));
    return answers;
  }

  /** Gives the character of a page that is nearest to a pointer, and its distance in its own size. */
  function nearest(page, { clientX, clientY }) {
    const distanceTo = (frame) => {
      const { left, top, right, bottom } = frame.getBoundingClientRect();
      return Math.hypot(Math.max(left - clientX, 0, clientX - right), Math.max(top - clientY, 0, clientY - bottom));
    };
    const [frame] = [...reader.spread.querySelectorAll(`[data-page="${page.name}"] .scan-window`)].sort((a, b) => distanceTo(a) - distanceTo(b));
    if (!frame || !placed.has(page)) return null;
    const box = frame.firstElementChild.getBoundingClientRect();
    let [x, y, width, height] = [clientX - box.left, clientY - box.top, box.width, box.height];
    for (let turns = reader.framing.rotations.get(page); turns; turns--) [x, y, width, height] = [y, width - x, height, width];
    let best = null;
    placed.get(page).characters.forEach((place, index) => {
      if (!place) return;
      const [left, top, right, bottom] = [place[0] * width, place[1] * height, place[2] * width, place[3] * height];
      const away = Math.hypot(Math.max(left - x, 0, x - right), Math.max(top - y, 0, y - bottom));
      if (!best || away < best.away) best = { page, index, away, sizes: away / Math.max(right - left, bottom - top) };
    });
    return best;
  }

  function select(chosen) {
    selection = chosen;
    marks.clear("selected", chosen ? [chosen.page] : []);
    if (chosen) marks.set("selected", chosen.page, boxesOf(chosen.answer.characters, ...rangeOf(chosen)));
    tools.hidden = !chosen || "pointer" in chosen;
  }

  stage.addEventListener("pointerdown", (event) => {
    if (!isOn || event.button || event.target.closest("a, button")) return;
    if (selection && "pointer" in selection) return event.stopImmediatePropagation();
    const pressed = [...placed.keys()].map((page) => nearest(page, event)).find((found) => found?.sizes < REACH);
    if (!pressed) return select(null);
    event.stopImmediatePropagation();
    stage.setPointerCapture(event.pointerId);
    select({ page: pressed.page, answer: placed.get(pressed.page), from: pressed.index, to: pressed.index, pointer: event.pointerId });
  }, { capture: true });
  stage.addEventListener("pointermove", (event) => {
    if (selection?.pointer === event.pointerId) select({ ...selection, to: nearest(selection.page, event)?.index ?? selection.to });
  });
  for (const name of ["pointerup", "pointercancel"]) {
    stage.addEventListener(name, (event) => {
      if (selection?.pointer !== event.pointerId) return;
      delete selection.pointer;
      select(selection);
    });
  }

  const selectedWords = () => reflow(selection.answer.text).slice(...rangeOf(selection)).join("").trim();

  async function copySelection() {
    const isCopied = await copy(cited(selectedWords(), book.cite([selection.page])));
    toast(root, isCopied ? book.words.copied : book.words.notCopied);
  }

  onAction(root, "copy-selection", copySelection);
  onAction(root, "quote-selection", () => quote(selection.page, selectedWords()));
  onAction(root, "suggest-selection", () => suggest(selection.page, selection.answer.text, ...rangeOf(selection)));
  onAction(root, "select", async () => {
    isOn = !isOn;
    button.setAttribute("aria-pressed", isOn);
    stage.classList.toggle("selecting", isOn);
    select(null);
    if (!isOn) return;
    const answers = await fetchPlaces();
    const isComing = answers.some((answer) => answer?.pending);
    toast(root, placed.size ? book.words.dragToSelect : isComing ? book.words.locating : book.words.noPlaces, 4000);
    if (isOn && !placed.size && !isComing) button.click();
  });
  document.addEventListener("keydown", (event) => {
    const isCopy = event.key === "c" && (event.ctrlKey || event.metaKey);
    if (selection && isCopy && getSelection().isCollapsed && !event.target.closest?.("input, textarea")) copySelection();
    else if (isOn && event.key === "Escape" && !keyIsTaken(event)) button.click();
  });
  reader.on("shown", () => {
    if (selection && !reader.spread.querySelector(`[data-page="${selection.page.name}"]`)) select(null);
    if (isOn) fetchPlaces();
  });
  stage.addEventListener("pointerup", () => isOn && !placed.size && fetchPlaces());
}

const rangeOf = ({ from, to }) => [Math.min(from, to), Math.max(from, to) + 1];
