import { clamp, element, lastIndexWhere, setChildren } from "../shared/dom.js";
import { pageBox } from "./spread.js";

const GAP = 8;
// A page is at most this many screens high, until it is magnified.
const TALLEST = 1.7;
// The page that crosses this share of the screen's height is the one being read.
const READING_LINE = 0.35;

/** The view with one page under another. Only the pages in sight, and one each way, are in the document. */
export class Scroller {
  constructor(reader) {
    this.reader = reader;
    this.column = element("div", { class: "column" });
    this.scale = 1;
    this.width = 0;
    // Where each view begins, and last where they end.
    this.tops = null;
    this.shown = [];
    // Where the script last scrolled to, which is not a person moving on.
    this.placedAt = null;
    reader.spread.addEventListener("scroll", () => this.active && this.scrolled(), { passive: true });
  }

  get active() {
    return this.reader.options.layout === "scroll";
  }

  /** The indexes of the views to show. */
  get near() {
    const { spread, index, views } = this.reader;
    const first = Math.max(0, this.indexAt(spread.scrollTop) - 1);
    const last = Math.min(views.length - 1, this.indexAt(spread.scrollTop + spread.clientHeight) + 1);
    const near = Array.from({ length: last - first + 1 }, (_, step) => first + step);
    return near.includes(index) ? near : [...near, index];
  }

  heightOf(index) {
    return this.tops[index + 1] - this.tops[index] - GAP;
  }

  indexAt(y) {
    return clamp(lastIndexWhere(this.tops, (top) => top <= y), 0, this.tops.length - 2);
  }

  /** How far the open view has scrolled past, as a share of its height. */
  get anchor() {
    const { spread, index } = this.reader;
    return this.tops ? (spread.scrollTop - this.tops[index]) / this.heightOf(index) : 0;
  }

  /** Keeps the same part of the same page in sight. */
  layOut(share) {
    const { spread, stage, views, size, framing, index } = this.reader;
    const oldWidth = this.width;
    stage.classList.toggle("scrolling", this.active);
    if (!this.active) {
      spread.removeAttribute("tabindex");
      this.tops = null;
      return spread.scrollTo(0, 0);
    }
    spread.tabIndex = 0;
    this.width = Math.round(Math.min(spread.clientWidth, size.height * TALLEST * framing.aspect) * this.scale);
    this.tops = [0];
    for (const { single } of views) {
      const height = this.width / (single.shape ?? 2.5);
      this.tops.push(this.tops[this.tops.length - 1] + Math.round(height) + GAP);
    }
    Object.assign(this.column.style, { width: `${this.width}px`, height: `${this.tops[views.length] - GAP}px` });
    if (!this.column.isConnected) setChildren(spread, this.column);
    if (this.width !== oldWidth) spread.scrollLeft = (spread.scrollWidth - spread.clientWidth) / 2;
    // Setting it would stop a fling, though nothing above had changed.
    const y = this.tops[index] + share * this.heightOf(index);
    if (Math.abs(y - spread.scrollTop) >= 1) this.place(y);
  }

  place(y) {
    this.reader.spread.scrollTop = y;
    this.placedAt = this.reader.spread.scrollTop;
  }

  goTo(index) {
    this.place(this.tops[index]);
  }

  /** Moves a little, and stays on the same page. */
  nudge(across, down) {
    this.reader.spread.scrollLeft += across;
    this.place(this.reader.spread.scrollTop + down);
  }

  scrollBy(screens) {
    this.reader.spread.scrollTop += screens * this.reader.size.height;
  }

  /** Keeps `point` of the stage over the same place of the page. */
  zoomBy(factor, point) {
    const { reader, reader: { spread, size } } = this;
    const { x, y } = point ?? { x: size.width / 2, y: 0 };
    const across = (spread.scrollLeft + x - this.column.offsetLeft) / this.width;
    const index = this.indexAt(spread.scrollTop + y);
    const down = (spread.scrollTop + y - this.tops[index]) / this.heightOf(index);
    this.scale = clamp(this.scale * factor, 1 / 1.6, reader.zoom.most);
    this.layOut(this.anchor);
    spread.scrollLeft = across * this.width + this.column.offsetLeft - x;
    this.place(this.tops[index] + down * this.heightOf(index) - y);
    reader.refresh();
  }

  scrolled() {
    const { reader } = this;
    const { scrollTop, clientHeight, scrollHeight } = reader.spread;
    const isAtEnd = scrollTop > 0 && scrollTop + clientHeight >= scrollHeight - 2;
    const index = isAtEnd ? reader.views.length - 1 : this.indexAt(scrollTop + Math.min(scrollTop, clientHeight * READING_LINE));
    if (scrollTop !== this.placedAt && index !== reader.index) {
      Object.assign(reader, { asked: null, target: index });
      reader.arrive(index);
    } else if (String(this.near) !== String(this.shown)) {
      reader.fetchPictures();
      reader.show();
    }
  }

  show() {
    const { views, pictures } = this.reader;
    this.shown = this.near;
    setChildren(this.column, ...this.shown.map((index) => {
      const box = pageBox(views[index].single, pictures, this.width, this.heightOf(index));
      box.style.top = `${this.tops[index]}px`;
      return box;
    }));
  }
}
