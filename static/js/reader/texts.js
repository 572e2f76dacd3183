const MOST_KEPT = 40;

/** OCR keeps the printed line ends. Blanking those of full lines lets the text flow, and moves no character. */
export function reflow(text) {
  const lines = text.split("\n");
  const lengths = lines.map((line) => line.length).sort((a, b) => a - b);
  const full = lengths[Math.floor(lengths.length * 0.75)];
  const indents = lines.map((line) => line.search(/\S/));
  // A note may be set in from the margin on every line of its page.
  const margin = Math.max(0, [...indents].sort((a, b) => a - b)[Math.floor(lines.length / 4)]);
  const runsOn = lines.map((line, index) => (
    full >= 18 && line.length >= full - 2 && indents[index + 1] >= 0 && indents[index + 1] <= margin && !/[\d０-９]$/.test(line)
  ));
  return lines.flatMap((line, index) => {
    const shown = [...line].map((character, place) => (runsOn[index - 1] && place < indents[index] ? "" : character));
    return [...shown, runsOn[index] ? (/[a-z,.]$/i.test(line) ? " " : "") : "\n"];
  }).slice(0, -1);
}

/** Turns a range of the reflowed text, as a browser counts it, into one of the text's own characters. */
export function rangeInText(text, start, end) {
  let reached = 0;
  const ends = reflow(text).map((shown) => (reached += shown.length));
  const [first, last] = [ends.findIndex((each) => each > start), ends.findIndex((each) => each >= Math.min(end, reached))];
  return [first < 0 ? ends.length : first, last + 1];
}

/** Fetches pages' text, with the hits of the present `query`. A failure gives undefined, and is not kept. */
export class Texts {
  constructor(book) {
    this.book = book;
    this.query = "";
    this.kept = new Map();
  }

  of(page) {
    return this.fetch(`${this.book.textUrl(page)}?expand=1&q=${encodeURIComponent(this.query)}`);
  }

  /** Also gives `characters`: for each, null or its box and the number of its line. */
  placed(page) {
    return this.fetch(`${this.book.textUrl(page)}?characters=1`);
  }

  fetch(address) {
    const { kept } = this;
    if (!kept.has(address)) {
      if (kept.size > MOST_KEPT) kept.delete(kept.keys().next().value);
      const reply = fetch(address).then((response) => (response.ok ? response.json() : Promise.reject()));
      // A page that is being recognised will soon have a better answer.
      reply.then((found) => found.pending && setTimeout(() => kept.delete(address), 1000), () => {});
      kept.set(address, reply.catch(() => void kept.delete(address)));
    }
    return kept.get(address);
  }
}

/** Gives one box for each line that the characters from `start` to before `end` cover. */
export function boxesOf(characters, start, end) {
  const lines = new Map();
  for (const [left, top, right, bottom, line] of (characters ?? []).slice(start, end).filter(Boolean)) {
    const box = lines.get(line) ?? [1, 1, 0, 0];
    lines.set(line, [Math.min(box[0], left), Math.min(box[1], top), Math.max(box[2], right), Math.max(box[3], bottom)]);
  }
  return [...lines.values()];
}
