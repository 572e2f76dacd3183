import { connectDialog } from "../shared/dialogs.js";
import { fill, keyIsTaken, modalIsOpen, onAction, toast } from "../shared/dom.js";
import { enableFullscreen } from "../shared/fullscreen.js";
import { markNarrowness } from "../shared/narrowing.js";
import { facesIn } from "./views.js";

const ZOOM_STEP = 1.6;
const PAN_STEP = 80;
const SCROLL_KEYS = { ArrowDown: 0.12, ArrowUp: -0.12, PageDown: 0.88, PageUp: -0.88, " ": 0.88 };

/** The buttons, the keys, the page number box, and the words that say where the reader is. */
export function enableControls(reader, contents) {
  const { root, book, zoom } = reader;
  const fullscreen = enableFullscreen(root);
  root.querySelectorAll(".bar").forEach(markNarrowness);
  const zoomIn = () => zoom.by(ZOOM_STEP, null, true);
  const zoomOut = () => zoom.by(1 / ZOOM_STEP, null, true);
  onAction(root, "previous", () => reader.step(-1));
  onAction(root, "next", () => reader.step(1));
  onAction(root, "zoom-in", zoomIn);
  onAction(root, "zoom-out", zoomOut);
  const rotate = () => {
    reader.framing.rotate(reader.page);
    reader.layOut();
  };
  onAction(root, "rotate", rotate);

  const keys = {
    ArrowRight: () => reader.step(reader.forward),
    ArrowLeft: () => reader.step(-reader.forward),
    ArrowDown: () => (zoom.active ? zoom.pan(0, -PAN_STEP) : reader.step(1)),
    ArrowUp: () => (zoom.active ? zoom.pan(0, PAN_STEP) : reader.step(-1)),
    "Shift+ArrowRight": () => zoom.pan(-PAN_STEP, 0),
    "Shift+ArrowLeft": () => zoom.pan(PAN_STEP, 0),
    PageDown: () => reader.step(1),
    PageUp: () => reader.step(-1),
    " ": () => reader.step(1),
    "Shift+ ": () => reader.step(-1),
    Home: () => reader.jumpTo(book.pages[0]),
    End: () => reader.jumpTo(book.pages[book.pages.length - 1]),
    "+": zoomIn,
    "=": zoomIn,
    "-": zoomOut,
    0: () => zoom.reset(),
    Escape: () => zoom.reset(),
    f: fullscreen,
    r: rotate,
  };
  // The last button outside a dialog that a pointer pressed. The focus stays on it, or comes back to it.
  let clicked = null;
  root.addEventListener("click", ({ target, detail }) => {
    if (!target.closest(".modal")) clicked = detail ? target.closest("button") : null;
  }, { capture: true });
  document.addEventListener("keydown", (event) => {
    if (event.key === "Tab" && !modalIsOpen()) clicked = null;
    const screens = reader.scroller.active && SCROLL_KEYS[event.shiftKey && event.key === " " ? "PageUp" : event.key];
    const action = screens ? () => reader.scroller.scrollBy(screens) : (event.shiftKey && keys[`Shift+${event.key}`]) || keys[event.key];
    // Space presses a button that the keyboard went to. In the text only the sideways arrows turn: the rest scroll it.
    const button = event.key === " " && event.target.closest?.("button");
    const local = (button && button !== clicked) ||
      (event.target.closest?.(".text-panel") && !/^Arrow(Left|Right)$/.test(event.key));
    if (!action || keyIsTaken(event) || local) return;
    if (event.key !== "Escape") event.preventDefault();
    if (button) button.blur();
    action();
  });

  root.querySelector(".go-to").addEventListener("submit", (event) => {
    event.preventDefault();
    const field = event.target.elements.printed;
    const typed = field.value.normalize("NFKC").replace(/^[\s第0]+(?=.)|[\s页頁]+$/g, "").toLowerCase();
    if (!typed) return field.focus();
    const { found, isOneOfSeveral } = book.findPrinted(typed, reader.page);
    if (!found && root.querySelector(".trial-dialog")) return reader.emit("end", 1);
    if (!found) return toast(root, fill(book.words.noSuchPage, typed));
    field.value = "";
    field.blur();
    reader.jumpTo(found);
    if (isOneOfSeveral) toast(root, fill(book.words.numberedAgain, `${contents.headingAt(found)} ${book.placeOf(found)}`.trim()), 4000);
  });

  const nextVolume = root.querySelector(".next-volume");
  const trialEnd = root.querySelector(".trial-dialog") && connectDialog(root, "trial");
  const sayPlace = () => {
    root.querySelector(".place").textContent = placeWords(reader);
    if (nextVolume) nextVolume.hidden = reader.index < reader.views.length - 1;
  };
  for (const name of ["place", "framed"]) reader.on(name, sayPlace);
  reader.on("end", (steps) => {
    if (steps > 0 && trialEnd) trialEnd.open();
    else if (steps > 0 && nextVolume) nextVolume.focus();
    else toast(root, steps > 0 ? book.words.last : book.words.first);
  });
}

function placeWords({ book, pages, view, forward }) {
  const part = view.single?.part;
  if (part !== undefined) return `${book.placeOf(pages[0])} · ${(part ? forward : -forward) < 0 ? book.words.leftHalf : book.words.rightHalf}`;
  if (!pages.length) return facesIn(view).find(({ gap }) => gap).gap.text;
  if (pages.every((page) => page.label === page.printed)) return fill(book.words.page, pages.map((page) => page.label).join("–"));
  return [...new Set(pages.map((page) => book.placeOf(page)))].join(" · ");
}
