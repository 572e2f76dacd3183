import { clamp, element, setChildren, siteUrl } from "../shared/dom.js";
import { reachValue } from "./connection.js";

const PINYIN = /[a-z]+$/;
const GAP = 12;

/** The on-screen keyboard. Letters go straight into the box, and a candidate replaces those that it stands for. */
export function enableKeyboard(resultsAreCurrent) {
  const keyboard = document.querySelector(".keyboard");
  const candidates = keyboard.querySelector(".candidates");
  const docked = document.querySelector("[data-live] input");
  let box = null;
  let pressed = Promise.resolve();
  let offered = Promise.resolve();

  function attach(input) {
    box = input;
    keyboard.hidden = !input;
    document.body.classList.toggle("typing", Boolean(input));
    if (!input) return;
    keyboard.classList.toggle("numeric", input.dataset.numeric === "true");
    if (!docked) standBy(input);
    offer();
  }

  /** Beside the box's panel if there is room, or else below the box, or above it. */
  function standBy(input) {
    const { left, right, top, bottom } = input.getBoundingClientRect();
    const { offsetWidth: width, offsetHeight: height, style } = keyboard;
    const room = (document.querySelector(".reader, .player") ?? document.body).getBoundingClientRect();
    const fitsBelow = bottom + GAP + height <= room.bottom;
    // Beside a panel it leaves that panel's results in sight.
    const panel = input.closest(".panel, .transcript-panel")?.getBoundingClientRect();
    const fitsBeside = panel && panel.left - width - GAP >= room.left;
    style.left = `${fitsBeside ? panel.left - width - GAP : clamp((left + right - width) / 2, room.left, innerWidth - width)}px`;
    style.top = `${Math.max(0, fitsBeside ? Math.min(top, room.bottom - height) : fitsBelow ? bottom + GAP : top - GAP - height)}px`;
    style.bottom = "auto";
  }

  function write(value) {
    box.value = value.slice(0, box.maxLength);
    box.scrollLeft = box.scrollWidth;
    box.dispatchEvent(new Event("input", { bubbles: true }));
  }

  function offer() {
    keyboard.dataset.typed = box.value;
    const { value } = box;
    const letters = PINYIN.exec(value)?.[0];
    if (!letters) return setChildren(candidates);
    offered = reachValue(siteUrl(`/api/candidates?q=${letters}`), "items").then((items) => {
      if (!items || box?.value !== value) return;
      const before = value.slice(0, -letters.length);
      setChildren(candidates, ...items.map(({ text, letters: used }) => (
        element("button", { type: "button", "data-result": before + text + letters.slice(used) }, text)
      )));
      candidates.scrollTo(0, 0);
    });
  }

  const commands = {
    clear: () => write(""),
    erase: () => write([...box.value].slice(0, -1).join("")),
    // As in any input method, the space bar takes the first candidate.
    space: async () => {
      await offered;
      if (!box) return;
      write((PINYIN.test(box.value) && candidates.firstElementChild?.dataset.result) || `${box.value} `);
    },
    done: async () => {
      await Promise.all([offered, resultsAreCurrent()]);
      if (!box) return;
      // Pinyin that has found a title stays. Where it has found nothing, the visitor meant the characters.
      const meant = PINYIN.test(box.value) && candidates.firstElementChild?.dataset.result;
      if (meant && !PINYIN.test(meant) && !document.querySelector("#results .card, #results .hit-group")) write(meant);
      box.form.dispatchEvent(new Event("submit", { bubbles: true, cancelable: true }));
      // Beside the results it hides none of them.
      if (docked && matchMedia("(orientation: landscape)").matches) return;
      box.blur();
      attach(null);
    },
  };

  // A key must not take the focus from the box.
  keyboard.addEventListener("mousedown", (event) => event.preventDefault());
  keyboard.addEventListener("click", ({ target }) => {
    const key = target.closest("button");
    if (!key) return;
    // In order, though the space bar may have to wait for its candidates.
    pressed = pressed.then(() => box && (commands[key.value] ? commands[key.value]() : write(key.dataset.result ?? box.value + key.value)));
  });

  for (const input of document.querySelectorAll("[data-local] input, .more-words input")) {
    input.dataset.numeric = input.getAttribute("inputmode") === "numeric";
    input.setAttribute("inputmode", "none");
    input.addEventListener("input", () => input === box && offer());
    for (const name of ["focus", "click"]) input.addEventListener(name, () => attach(input));
  }
  if (docked) {
    docked.form.after(keyboard);
    // On a lowered screen the keys push the results out of reach, so a page of results comes without them.
    const isLowered = document.documentElement.classList.contains("low") && matchMedia("(orientation: portrait)").matches;
    if (!(isLowered && docked.value)) attach(docked);
  } else {
    document.addEventListener("pointerdown", ({ target }) => target.closest(".keyboard, input") || attach(null));
  }
}
