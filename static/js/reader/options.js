import { connectDialog } from "../shared/dialogs.js";
import { recall, remember } from "../shared/memory.js";

/** Someone who scrolls one book, or reads it by night, is given the next in the same way. */
export function savedOptions(book) {
  const layout = recall("scrolling", false) ? "scroll" : "auto";
  return { direction: book.direction, layout, ...recall(`options:${book.id}`, {}), night: recall("night", false) };
}

/** Lets a person overrule what was told from the scans, or choose how pages are shown. */
export function enableOptions(reader) {
  const { options, framing, stage } = reader;
  const key = `options:${reader.book.id}`;
  const { dialog } = connectDialog(reader.root, "options", () => {
    const now = { ...options, split: framing.splits, trim: framing.trims };
    for (const input of dialog.querySelectorAll("input")) input.checked = input.type === "radio" ? now[input.name] === input.value : now[input.name];
  });
  dialog.addEventListener("change", ({ target: { name, type, value, checked } }) => {
    options[name] = type === "radio" ? value : checked;
    if (name === "night") remember(name, checked);
    else remember(key, { ...recall(key, {}), [name]: options[name] });
    if (name === "layout") remember("scrolling", value === "scroll");
    if (name === "night" || name === "clearer") reader.show();
    else reader.layOut();
  });
  reader.on("shown", () => {
    const look = options.clearer && framing.lookOf(reader.page);
    stage.classList.toggle("night", options.night);
    stage.classList.toggle("toned", Boolean(options.night || options.clearer));
    if (look || !options.clearer) stage.style.setProperty("--clearer", look ? stretching(look) : "brightness(1)");
  });
}

/** A filter that makes this page's paper white and its ink black. `contrast` alone would bleach faded ink. */
function stretching({ paper, ink }) {
  const white = Math.max(paper - 6, 60) / 255;
  const black = Math.min(ink / 255, white - 0.18);
  return `grayscale(0.6) brightness(${(1 / (white + black)).toFixed(2)}) contrast(${((white + black) / (white - black)).toFixed(2)})`;
}
