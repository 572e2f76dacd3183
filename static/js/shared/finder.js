import { changeAddress } from "./address.js";
import { inKiosk, onAction } from "./dom.js";

const PAUSE_MS = 250;

/**
 * A box that finds within what is open, with a count and next and previous. `search(query)` resolves to the hits
 * and `mark(hits, query)` shows them; `visit(hit)` goes to one, and `first(hits)` says which comes next from here.
 * `isStillAt(hit)` says whether that is still the place to step from. `arrivedAt(hits)` says which is showing already
 * when the address brought the query. Whatever has `data-count` shows the count too.
 */
export function enableFinder(form, { search, mark, visit, first, words, isStillAt = () => true, arrivedAt = () => -1 }) {
  const [input, output] = [form.querySelector("input"), form.querySelector("output")];
  let hits = [];
  let index = -1;
  let asked = null;
  let timer;
  let finding = Promise.resolve();

  function count(text) {
    for (const place of [output, ...document.querySelectorAll("[data-count]")]) place.textContent = text;
  }

  function go(to) {
    if (!hits.length) return;
    index = (to + hits.length) % hits.length;
    count(`${index + 1} / ${hits.length}`);
    visit(hits[index]);
  }

  function find() {
    clearTimeout(timer);
    asked = input.value.trim();
    finding = showHits(asked);
    return finding;
  }

  async function showHits(query) {
    const found = query ? await search(query).catch(() => null) : [];
    if (query !== asked) return;
    if (!found) asked = null;
    [hits, index] = [found ?? [], -1];
    const isStillPinyin = inKiosk() && /[a-z]$/.test(query) && document.activeElement === input;
    count(found ? hits.length || (query && !isStillPinyin ? words.noMatch : "") : words.searchFailed);
    changeAddress({ q: query || null });
    mark(hits, query);
  }

  async function step(by) {
    if (input.value.trim() !== asked) find();
    // A step taken before the answer has come belongs to the new hits.
    await finding;
    go(index >= 0 && isStillAt(hits[index]) ? index + by : Math.max(0, first(hits)) + Math.min(by, 0));
  }

  input.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(find, PAUSE_MS);
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    step(1);
  });
  onAction(form, "next-hit", () => step(1));
  onAction(form, "previous-hit", () => step(-1));
  form.hidden = false;
  input.value = new URLSearchParams(location.search).get("q") ?? "";
  if (input.value) {
    find().then(() => {
      if (index < 0) index = arrivedAt(hits);
      if (index >= 0) count(`${index + 1} / ${hits.length}`);
    });
  }
  return { step };
}
