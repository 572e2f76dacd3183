import { element, fill, onAction, setChildren, siteUrl, toast } from "../shared/dom.js";
import { enableFinder } from "../shared/finder.js";
import { Hits } from "./hits.js";
import { pagesIn } from "./views.js";

const MOST_TICKS = 400;

/** Searches this book, and marks what is found on the scrubber, in the contents, in the text and on the scans. */
export function enableFinding(reader, contents, texts, { panel, highlight, showHit }) {
  const { book, root } = reader;
  const form = root.querySelector(".find");
  const stepper = root.querySelector(".hit-stepper");
  const hits = new Hits(reader, texts, ({ page, index }, answer) => {
    contents.choose(answer.entries?.[index], page);
    showHit(page, index);
  });

  function markScrubber(pages) {
    const places = new Set(pages.map((page) => Math.round((page.position / Math.max(1, book.pages.length - 1)) * MOST_TICKS)));
    setChildren(root.querySelector(".ticks"), ...[...places].map((place) => {
      const tick = element("i");
      tick.style.left = `${(place / MOST_TICKS) * 100}%`;
      return tick;
    }));
  }

  function markContents(pages) {
    for (const marked of contents.nav.querySelectorAll("[data-hits]")) delete marked.dataset.hits;
    for (const page of pages) {
      // A heading counts its chapters' hits too, so that hits show while it is folded.
      for (let entry = contents.entryAt(page); entry; entry = entry.parent) {
        const { dataset } = entry.line.firstElementChild;
        dataset.hits = Number(dataset.hits ?? 0) + 1;
      }
    }
  }

  const finder = enableFinder(form, {
    words: book.words,
    async search(query) {
      await contents.ready;
      const response = await fetch(siteUrl(`/api/books/${book.id}/find?expand=1&counts=1&q=${encodeURIComponent(query)}`));
      const { items, counts } = await response.json();
      const each = items.flatMap((name, at) => Array.from({ length: counts[at] }, (_, index) => ({ page: book.pageNamed(name), index })));
      return each.filter(({ page }) => page);
    },
    mark(found, query) {
      const pages = found.map(({ page }) => page);
      markScrubber(pages);
      markContents(pages);
      texts.query = query;
      form.closest(".panel").classList.toggle("searching", Boolean(query));
      highlight();
      hits.restart();
      stepper.hidden = !pages.length;
      stepper.title = query;
    },
    first: (found) => found.findIndex(({ page }) => page.position >= (reader.pages[0] ?? reader.page).position),
    isStillAt: ({ page }) => pagesIn(reader.views[reader.target]).includes(page),
    visit({ page, index }) {
      hits.choose(page, index);
      if (!reader.pages.includes(page) || reader.target !== reader.index || reader.two) reader.jumpTo(page, { lookup: true });
    },
    arrivedAt: (found) => found.findIndex(({ page }) => page === reader.page),
  });
  onAction(stepper, "next-hit", () => finder.step(1));
  onAction(stepper, "previous-hit", () => finder.step(-1));
  onAction(root, "find", () => {
    panel.set(true);
    form.querySelector("input").focus();
  });
  const query = form.querySelector("input").value;
  // On a narrow screen the panel would cover the page that was asked for.
  if (query && matchMedia("(min-width: 1280px)").matches) {
    contents.panel.set(false);
    panel.set(true);
  } else if (query) {
    texts.query = query;
    texts.of(reader.page).then((found) => found?.boxes?.length || found?.pending || toast(root, fill(book.words.seeMatch, query), 6000));
  }
}
