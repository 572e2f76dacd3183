import { element, fill, lastIndexWhere, prefersStillness, setChildren } from "../shared/dom.js";
import { Panel } from "./panels.js";

// A longer table starts folded to its top level.
const MOST_UNFOLDED = 300;

/** The table of contents: it follows the reading, turns to what is chosen, and folds. */
export class Contents {
  constructor(reader) {
    this.reader = reader;
    this.panel = new Panel(reader.root, "contents", () => this.scrollToCurrent(false));
    this.nav = this.panel.element.querySelector("nav");
    this.chosenAtFirst = /^#entry-(\d+)$/.exec(location.hash)?.[1] - 1;
    this.entries = this.byPage = [];
    const source = this.nav.querySelector("[data-source]")?.dataset.source;
    this.ready = source ? this.fetch(source) : this.take();

    this.nav.addEventListener("click", (event) => this.click(event));
    for (const button of this.panel.element.querySelectorAll("[data-level]")) {
      button.addEventListener("click", () => {
        this.foldTo(Number(button.dataset.level));
        this.mark();
      });
    }
    reader.stage.addEventListener("pointerdown", (event) => {
      if (!this.panel.isOpen || !this.panel.covers) return;
      event.stopImmediatePropagation();
      this.panel.set(false);
    }, { capture: true });
    reader.on("place", () => this.follow());
  }

  /** A long table waits for the first page, which it would otherwise hold up. */
  async fetch(source) {
    await new Promise((resolve) => setTimeout(resolve));
    await this.reader.pictures.fetch(this.reader.page);
    const html = await fetch(source).then((response) => (response.ok ? response.text() : "")).catch(() => "");
    const list = new DOMParser().parseFromString(html, "text/html").querySelector("ol.contents");
    if (!list) return addEventListener("online", () => this.fetch(source), { once: true });
    setChildren(this.nav, list);
    this.take();
    this.follow();
  }

  take() {
    this.entries = this.readEntries();
    // In page order, for tables that list an appendix or a plate out of its turn.
    this.byPage = this.entries.filter((entry) => entry.page).sort((a, b) => a.page.position - b.page.position);
    this.chosen = this.entries[this.chosenAtFirst];
    this.chosenOn = this.chosen?.page;
    this.foldTo(this.entries.length > MOST_UNFOLDED ? 1 : 99);
  }

  readEntries() {
    const { book } = this.reader;
    const above = [];
    return [...this.nav.querySelectorAll("li")].map((row) => {
      const [line, level] = [row.firstElementChild, Number(row.getAttribute("aria-level"))];
      const name = /(\w+)#/.exec(line.getAttribute("href"))?.[1];
      while (above.length && above[above.length - 1].level >= level) above.pop();
      const parent = above[above.length - 1];
      const entry = { row, line, level, parent, page: book.pageNamed(name), title: line.firstElementChild.textContent };
      if (parent && !parent.fold) {
        parent.fold = element("button", { type: "button", class: "fold", "aria-label": fill(book.words.fold, parent.title) });
        parent.row.append(parent.fold);
      }
      above.push(entry);
      return entry;
    });
  }

  /** The last entry that begins at or before a page. */
  entryAt(page) {
    return this.byPage[lastIndexWhere(this.byPage, (entry) => entry.page.position <= page.position)];
  }

  /** The title of the top-level entry that a page is in. */
  headingAt(page) {
    let entry = this.entryAt(page);
    while (entry?.parent) entry = entry.parent;
    return entry?.title ?? "";
  }

  /** For a search hit, whose entry only the server can tell where a page has several. */
  choose(index, page) {
    this.chosen = this.entries[index];
    this.chosenOn = page;
    this.follow();
  }

  click(event) {
    const row = event.target.closest("li");
    const entry = this.entries.find((candidate) => candidate.row === row);
    if (!entry || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    if (event.target === entry.fold) {
      entry.unfolded = !entry.unfolded;
      entry.foldedByHand = !entry.unfolded;
      this.showUnfolded();
      this.mark(false);
    } else if (entry.page) {
      this.current = this.chosen = entry;
      this.chosenOn = entry.page;
      this.mark(false);
      if (this.panel.covers) this.panel.set(false);
      this.reader.jumpTo(entry.page);
    } else if (this.reader.root.querySelector(".trial-dialog")) {
      this.reader.emit("end", 1);
    }
  }

  follow() {
    const { reader } = this;
    if (this.chosen && reader.asked === this.chosenOn && reader.index !== reader.target) return;
    if (!reader.pages.includes(this.chosenOn) || (reader.asked && reader.asked !== this.chosenOn)) this.chosen = null;
    const reached = reader.exact ? reader.page : (reader.pages[reader.pages.length - 1] ?? reader.page);
    const current = this.chosen ?? this.entryAt(reached);
    if (current === this.current) return;
    this.current = current;
    for (let entry = current?.parent; entry; entry = entry.parent) {
      if (!entry.unfolded && !entry.foldedByHand && !this.foldedByHand) this.needsShowing = entry.unfolded = true;
    }
    if (this.needsShowing) this.showUnfolded();
    this.mark();
  }

  foldTo(level) {
    // Once a person has chosen a level, reading on does not unfold what they folded.
    this.foldedByHand = this.foldedByHand !== undefined;
    for (const entry of this.entries) Object.assign(entry, { unfolded: entry.level < level, foldedByHand: false });
    for (const button of this.panel.element.querySelectorAll("[data-level]")) {
      button.setAttribute("aria-pressed", Number(button.dataset.level) === level);
    }
    this.showUnfolded();
  }

  showUnfolded() {
    this.needsShowing = false;
    for (const { row, parent, fold, unfolded } of this.entries) {
      const hidden = Boolean(parent) && (parent.row.hidden || !parent.unfolded);
      if (row.hidden !== hidden) row.hidden = hidden;
      fold?.setAttribute("aria-expanded", unfolded);
    }
  }

  /** Marks the current entry or, if that is folded away, the heading that holds it. */
  mark(scroll = true) {
    this.marked?.line.removeAttribute("aria-current");
    this.marked = this.current;
    while (this.marked?.row.hidden) this.marked = this.marked.parent;
    this.marked?.line.setAttribute("aria-current", "location");
    if (scroll) this.scrollToCurrent(true);
  }

  scrollToCurrent(smoothly) {
    if (!this.panel.isOpen || !this.marked) return;
    const { nav, marked: { row } } = this;
    const offset = row.offsetTop - nav.scrollTop;
    if (offset > row.offsetHeight && offset < nav.clientHeight - 2 * row.offsetHeight) return;
    const near = smoothly && Math.abs(offset) < 2 * nav.clientHeight && !prefersStillness();
    nav.scrollTo({ top: row.offsetTop - nav.clientHeight * 0.4, behavior: near ? "smooth" : "auto" });
  }
}
