import { toast } from "../shared/dom.js";
import { pagesIn } from "./views.js";

const ASK_AGAIN_MS = 2500;
const MOST_ASKINGS = 40;

/** Marks the query's hits on the scans, and one of them as the current. `chosen` hears of that one and its page's answer. */
export class Hits {
  constructor(reader, texts, chosen) {
    Object.assign(this, { reader, texts, chosen });
    // For each page near the open ones, the server's answer, which has the boxes of each of its hits.
    this.found = new Map();
    // A page, and the index of a hit on it.
    this.current = null;
    this.needsRevealing = false;
    this.timer = null;
    this.askings = 0;
    reader.on("place", () => {
      this.askings = 0;
      this.update();
    });
    reader.on("shown", () => this.reveal());
  }

  /** For a new query. */
  restart() {
    this.found.clear();
    this.choose(null);
    this.update();
  }

  choose(page, index = 0) {
    this.current = page && { page, index };
    this.needsRevealing = true;
    this.mark();
  }

  /** The next views too, so that a leaf has its marks as it turns. */
  async update() {
    const { reader, texts } = this;
    const { query } = texts;
    clearTimeout(this.timer);
    if (!query) return;
    const near = [0, 1, -1].flatMap((step) => (reader.views[reader.index + step] ? pagesIn(reader.views[reader.index + step]) : []));
    for (const page of [...this.found.keys()]) if (!near.includes(page)) this.found.delete(page);
    const answers = await Promise.all(near.map(async (page) => {
      const answer = await texts.of(page);
      if (query !== texts.query) return null;
      this.found.set(page, answer ?? {});
      this.mark();
      return reader.pages.includes(page) ? answer : null;
    }));
    if (!answers.some((answer) => answer?.pending) || this.askings++ > MOST_ASKINGS) return;
    if (this.askings === 1) toast(reader.root, reader.book.words.locating, 4000);
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.update(), ASK_AGAIN_MS);
  }

  mark() {
    const { marks, page: asked, pages } = this.reader;
    const first = [asked, ...pages].find((page) => this.found.get(page)?.spans?.length);
    // Someone who turns by hand has left the current hit behind.
    if (first && !(this.current && (this.needsRevealing || pages.includes(this.current.page)))) {
      this.needsRevealing = !this.current && this.needsRevealing;
      this.current = { page: first, index: 0 };
    }
    for (const kind of ["hit", "current"]) marks.clear(kind, [...this.found.keys()]);
    for (const [page, { hits = [] }] of this.found) {
      const chosen = page === this.current?.page ? this.current.index : null;
      marks.set("hit", page, hits.filter((_, index) => index !== chosen).flat());
      marks.set("current", page, hits[chosen] ?? []);
    }
    this.reveal();
  }

  reveal() {
    const { reader } = this;
    if (!this.needsRevealing || !reader.pages.includes(this.current?.page) || !this.found.has(this.current.page)) return;
    if (!reader.pictures.imageOf(this.current.page) || reader.index !== reader.target) return;
    this.needsRevealing = false;
    this.chosen(this.current, this.found.get(this.current.page));
    reader.marks.reveal("current", this.current.page);
  }
}
