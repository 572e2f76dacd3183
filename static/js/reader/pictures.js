import { element } from "../shared/dom.js";

// Pages that are fetched ahead, at a time. None is while an open page waits, since a phone's network is shared.
const AHEAD_AT_ONCE = 2;
// A picture may be stretched so much before a sharper one is fetched.
const STRETCH = { phone: 1.45, screen: 1.15, large: 1.15 };
// A picture that failed is asked for again after each of these, and from then on only when the reader asks.
const RETRY_SECONDS = [3, 10, 30, 60];

/** Fetches and decodes pages ahead, and lets go of those that are no longer near. */
export class Pictures {
  constructor(book, changed) {
    this.book = book;
    this.changed = changed;
    this.held = new Map();
    this.wanted = { open: [], ahead: [], pixelsOf: () => 0 };
    // As the server's page offers it, so that the picture which is on its way already is used.
    const source = document.querySelector(".spread source");
    this.firstSize = source && matchMedia(source.media).matches ? "phone" : "screen";
    // Chromium does not free an image element whose loading was abandoned, so those are used again.
    this.spare = [];
  }

  /** The sharpest picture of `page` that has arrived, if any. Its second `part` has a copy, since both may show at once. */
  imageOf(page, part = 0) {
    const held = this.held.get(page);
    if (!held?.image || !part) return held?.image ?? null;
    if (held.copy?.src !== held.image.src) held.copy = held.image.cloneNode();
    return held.copy;
  }

  hasFailed(page) {
    return Boolean(this.held.get(page)?.failed);
  }

  /** Holds just these pages, the most urgent first, each sharp enough to be `pixelsOf(page)` high. */
  keep(open, ahead, pixelsOf) {
    this.wanted = { open, ahead, pixelsOf };
    for (const [page, held] of this.held) {
      if (!open.includes(page) && !ahead.includes(page)) {
        held.abandon?.();
        this.held.delete(page);
      }
    }
    this.fetchWanted();
  }

  fetchWanted() {
    const { open, ahead, pixelsOf } = this.wanted;
    const isLoading = (page) => this.held.get(page)?.loading;
    for (const page of open) this.fetch(page, pixelsOf(page));
    if (open.some((page) => isLoading(page) && !this.imageOf(page))) return;
    for (const page of ahead) if (ahead.filter(isLoading).length < AHEAD_AT_ONCE) this.fetch(page, pixelsOf(page));
  }

  /** Resolves once the page has arrived or failed. A small size comes first. */
  fetch(page, pixels = 0) {
    if (!page.version) return Promise.resolve();
    if (!this.held.has(page)) this.held.set(page, { pixels: 0, failures: 0 });
    const held = this.held.get(page);
    held.pixels = pixels;
    if (!held.loading && !held.failed) {
      const size = this.nextSize(page, held);
      if (size) held.arrival = this.load(page, held, size);
    }
    return held.arrival;
  }

  nextSize(page, { image, size, pixels }) {
    if (!image) return this.firstSize;
    if (size === "full" || image.naturalHeight >= page.height || pixels <= image.naturalHeight * STRETCH[size]) return null;
    if (page.huge) return null; // It is never fetched whole. See `detail.js`.
    return size !== "large" && pixels <= 2300 && image.naturalHeight < 2000 ? "large" : "full";
  }

  async load(page, held, size) {
    const image = this.spare.pop() ?? element("img", { draggable: "false" });
    image.alt = this.book.placeOf(page);
    held.loading = true;
    const arrived = await new Promise((resolve) => {
      image.onload = () => resolve(true);
      image.onerror = () => resolve(false);
      held.abandon = () => {
        image.removeAttribute("src");
        resolve(false);
      };
      image.src = this.book.pictureUrl(page, size);
    });
    held.abandon = image.onload = image.onerror = null;
    // decode() may fail when memory is short, though the picture can be shown.
    if (arrived) await image.decode().catch(() => {});
    else this.spare.push(image);
    held.loading = false;
    if (this.held.get(page) !== held) return;
    if (!arrived && size === "phone" && !this.hasShownWebp) {
      // An old Safari has no WebP.
      this.firstSize = "screen";
      return this.load(page, held, "screen");
    }
    if (arrived) Object.assign(held, { image, size });
    else this.fail(held);
    this.hasShownWebp = this.hasShownWebp || (arrived && size === "phone");
    this.changed(page);
    this.fetchWanted();
  }

  fail(held) {
    held.failed = true;
    const seconds = RETRY_SECONDS[held.failures++];
    if (!seconds) return;
    setTimeout(() => {
      held.failed = false;
      this.fetchWanted();
    }, seconds * 1000);
  }

  /** Forgets failures, so that they are tried again. True if a page had no picture at all. */
  retry(pages) {
    const failed = pages.filter((page) => this.hasFailed(page));
    for (const page of failed) this.held.get(page).failed = false;
    return failed.some((page) => !this.imageOf(page));
  }

  /** The words that stand in for a face with no picture to show, if it has any. */
  noticeFor({ page, gap }) {
    if (gap) return gap.text;
    if (!page || this.imageOf(page)) return null;
    if (!page.version) return `${this.book.placeOf(page)}\n${this.book.words.damaged}`;
    return this.hasFailed(page) ? `${this.book.placeOf(page)}\n${this.book.words.failed}` : null;
  }
}
