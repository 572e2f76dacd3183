import { citationOf } from "../shared/bookmarks.js";
import { fill, siteUrl } from "../shared/dom.js";

// A page this much wider than the usual one is a fold-out.
const FOLD_OUT = 1.3;

/** The pages of a book. `position` counts scans from 0, `name` is a file's, and `printed` is on the paper. */
export class Book {
  constructor({ id, title, direction, base, pages, gaps, hugePixels, words, citation, readerUrl, splitting, trimming }) {
    Object.assign(this, { id, title, direction, base, gaps, words, citation, readerUrl, splitting, trimming });
    this.pages = pages.map(([name, label, printed, version, width, height], position) => (
      { position, name, label, printed, version, width, height, huge: width * height > hugePixels }
    ));
    const sound = this.pages.filter((page) => page.version);
    const aspects = sound.map((page) => page.width / page.height).sort((a, b) => a - b);
    this.aspect = aspects[(aspects.length - 1) >> 1] ?? 0.7;
    for (const page of sound) page.wide = page.width / page.height > this.aspect * FOLD_OUT;
    this.positions = new Map(this.pages.map((page) => [page.name, page.position]));
  }

  /** 第 7 页 for a numbered page, and its name for any other. */
  placeOf(page) {
    return page.label === page.printed ? fill(this.words.page, page.label) : page.label;
  }

  pageNamed(name) {
    return this.pages[this.positions.get(name)];
  }

  /** The reference to a run of pages. */
  cite(pages) {
    const labels = [...new Set([pages[0].label, pages[pages.length - 1].label])];
    return citationOf(this, pages[0].name, labels.join("-"));
  }

  /** The text's page before the front matter's. Where each 卷 counts from 1, that in the numbering of `near`, or the closest. */
  findPrinted(typed, near) {
    let [numbering, last] = [0, 0];
    const numberings = this.pages.map(({ name, printed }) => {
      if (name[0] === "T" && /^\d+$/.test(printed ?? "")) [numbering, last] = [numbering + (printed < last), Number(printed)];
      return numbering;
    });
    const away = (page) => Math.abs(numberings[page.position] - numberings[near.position]);
    const printed = this.pages.filter((page) => page.printed?.toLowerCase() === typed).sort((a, b) => away(a) - away(b));
    const found = printed.find((page) => page.name[0] === "T") ??
      this.gaps.find(({ place, first, last }) => place === "T" && first <= typed && typed <= last) ??
      printed[0];
    return { found, isOneOfSeveral: numbering > 0 && Boolean(found?.name) };
  }

  pictureUrl(page, size) {
    return siteUrl(`/pictures/${this.id}/${page.name}/${page.version}/${size}.${size === "phone" ? "webp" : "jpg"}`);
  }

  textUrl(page) {
    return siteUrl(`/api/books/${this.id}/pages/${page.name}`);
  }
}
