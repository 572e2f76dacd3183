import { clamp, pixelDensity } from "../shared/dom.js";
import { sizeOf } from "./cropping.js";
import { Framing } from "./framing.js";
import { place, twoPagesFit } from "./geometry.js";
import { Marks } from "./marks.js";
import { Pictures } from "./pictures.js";
import { Scroller } from "./scroller.js";
import { showSpread } from "./spread.js";
import { Turner } from "./turner.js";
import { facesIn, onePageViews, pagesIn, twoPageViews } from "./views.js";
import { Zoom } from "./zoom.js";

// Views held ready, by their distance from the open one, the most urgent first.
const NEARBY = [0, 1, 2, -1, 3, -2];
const JUMP_WAIT_MS = 350;

/**
 * Which view is open, and how to get to another. Everything else listens: "place" when the reading has moved,
 * "shown" when the open pages were drawn again, "jump" before it leaves for another part of the book, and "end" when
 * there is no page to turn to.
 */
export class Reader {
  constructor(root, book, position, options) {
    Object.assign(this, { root, book, options, listeners: {} });
    this.stage = root.querySelector(".stage");
    this.spread = root.querySelector(".spread");
    this.pictures = new Pictures(book, (page) => this.pictureArrived(page));
    this.framing = new Framing(this);
    this.marks = new Marks(this);
    this.scroller = new Scroller(this);
    this.turner = new Turner(this);
    this.zoom = new Zoom(this);
    // The page that the address names, and whether a person asked for that very page.
    this.page = book.pages[position];
    this.exact = true;
    // Which half of the page, if it is split.
    this.part = 0;
  }

  on(name, listener) {
    this.listeners[name] = [...(this.listeners[name] ?? []), listener];
  }

  emit(name, detail) {
    for (const listener of this.listeners[name] ?? []) listener(detail);
  }

  get view() {
    return this.views[this.index];
  }

  get pages() {
    return pagesIn(this.view);
  }

  get forward() {
    return this.options.direction === "rtl" ? -1 : 1;
  }

  placeOf(index) {
    return place(this.views[index], this.size, this.framing.aspect, this.forward);
  }

  open() {
    this.layOut();
    addEventListener("online", () => this.retry());
    new ResizeObserver(() => {
      if (this.stage.clientWidth !== this.size.width || this.stage.clientHeight !== this.size.height) this.layOut();
    }).observe(this.stage);
  }

  layOut() {
    this.turner.stop();
    if (this.views && this.target !== this.index) this.settleOn(this.target);
    this.root.dataset.direction = this.options.direction;
    this.size = { width: this.stage.clientWidth, height: this.stage.clientHeight };
    this.two = this.options.layout === "auto" && twoPagesFit(this.size, this.book.aspect);
    this.zoom.reset();
    this.divide();
    this.refresh();
    this.emit("laid-out");
  }

  /** Divides the book into views, by what is now known of its pages, and stays at the same place. Only at rest. */
  divide() {
    const gap = this.views && !this.pages.length && facesIn(this.view).find((face) => face.gap).gap;
    const anchor = this.scroller.anchor;
    this.views = (this.two ? twoPageViews : onePageViews)(this.book, (page) => this.framing.facesOf(page, !this.two));
    this.index = this.target = this.indexOf(gap || this.page, this.part);
    this.needsDividing = false;
    this.scroller.layOut(anchor);
    if (this.pictures.imageOf(this.page)) this.framing.learnWindow().then((isNew) => isNew && this.reframe());
  }

  /** For when more is known of how pages should be shown. A turn that is under way ends first. */
  reframe() {
    this.needsDividing = true;
    if (this.turner.turn || this.target !== this.index) return;
    this.divide();
    this.fetchPictures();
    this.show();
    this.emit("framed");
  }

  /** The view that has a gap, or a page: its last `part` if it has no such one. */
  indexOf(wanted, part = 0) {
    const first = this.views.findIndex((view) => facesIn(view).some(({ page, gap }) => page === wanted || gap === wanted));
    return part && this.views[first + 1]?.single?.part ? first + 1 : first;
  }

  /** Turns by `steps` from wherever the turns already asked for will end, so that none is dropped. */
  step(steps) {
    if (this.turner.hold) return;
    const target = clamp(this.target + steps, 0, this.views.length - 1);
    if (target === this.target) return this.emit("end", steps);
    this.asked = null;
    this.head(target);
  }

  /** Leaves for another part of the book. A `lookup` is a search hit, which is not where the reading has got to. */
  jumpTo(wanted, { part = 0, lookup = false } = {}) {
    if (!this.turner.hold && !this.pages.includes(wanted)) this.emit("jump", { lookup });
    return this.goTo(wanted, part);
  }

  /** Opens a page, or the notice of a gap, in one turn. */
  async goTo(wanted, part = 0) {
    if (this.turner.hold) return;
    Object.assign(this, { asked: wanted.name ? wanted : null, askedPart: part });
    const target = (this.target = this.indexOf(wanted, part));
    const { views } = this;
    const arrivals = pagesIn(views[target]).map((page) => this.pictures.fetch(page));
    await Promise.race([Promise.all(arrivals), new Promise((resolve) => setTimeout(resolve, JUMP_WAIT_MS))]);
    if (this.target !== target || this.views !== views) return;
    if (this.needsDividing && !this.turner.turn) this.divide();
    this.head(this.indexOf(wanted, part));
  }

  head(target) {
    this.target = target;
    if (this.scroller.active) {
      if (target !== this.index) this.scroller.goTo(target);
      return this.arrive(target);
    }
    this.fetchPictures();
    if (this.turner.turn) return;
    if (target === this.index) return this.arrive(target);
    // A magnified leaf does not turn: the next page takes its place, at the same size.
    if (this.zoom.active) {
      this.arrive(target);
      return this.zoom.toBeginning();
    }
    const oneByOne = !this.asked && Math.abs(target - this.index) <= 3;
    this.turner.play(oneByOne ? this.index + Math.sign(target - this.index) : target);
  }

  /** Takes hold of the next (1) or previous (-1) leaf. False if there is none. */
  take(steps, point) {
    if (this.turner.turn || this.target !== this.index) {
      // A quick second swipe finishes the first.
      this.turner.stop();
      this.arrive(this.target);
    }
    if (!this.views[this.index + steps]) {
      this.emit("end", steps);
      return false;
    }
    this.asked = null;
    this.turner.take(this.index + steps, point);
    return true;
  }

  release(velocity) {
    if (this.turner.hold) this.target = this.turner.release(velocity);
  }

  arrive(index) {
    this.settleOn(index);
    if (this.needsDividing && this.target === index) this.divide();
    this.refresh();
    if (this.target !== this.index) this.head(this.target);
  }

  settleOn(index) {
    const [moved, isBackwards] = [index !== this.index, index < this.index];
    this.index = index;
    const asked = this.pages.includes(this.asked) ? this.asked : null;
    if (!moved && !asked) return;
    this.exact = Boolean(asked);
    // Coming back into a page that is not yet known to be split, the reading is at its end.
    this.part = this.view.single?.part ?? (asked ? this.askedPart : Number(isBackwards));
    const beforeGap = () => this.book.pages[Math.max(0, facesIn(this.view).find(({ gap }) => gap).gap.before - 1)];
    this.page = asked ?? this.pages[0] ?? beforeGap();
    this.pictures.retry(this.pages);
  }

  refresh() {
    this.fetchPictures();
    this.show();
    this.emit("place");
  }

  show() {
    if (this.scroller.active) this.scroller.show();
    else showSpread(this.spread, this.view, this.placeOf(this.index), this.forward, this.pictures);
    this.turner.preparation.start();
    this.emit("shown");
  }

  pictureArrived(page) {
    const { framing } = this;
    if (!framing.looks.has(page) && this.pictures.imageOf(page) && (framing.trims || framing.splits)) this.reframe();
    if (this.spread.querySelector(`[data-page="${page.name}"]`)) this.show();
    else this.turner.preparation.start();
    if (this.turner.hold) this.turner.draw();
  }

  fetchPictures() {
    const { scroller } = this;
    const indexes = [this.index, this.turner.turn?.to, ...(scroller.active ? scroller.near : []), ...NEARBY.map((distance) => this.target + distance)];
    const density = Math.min(pixelDensity(), 2);
    const heights = new Map();
    for (const index of indexes.filter((each) => this.views[each])) {
      const height = scroller.active ? scroller.heightOf(index) : this.placeOf(index).height;
      for (const { page, crop, turns, shape } of facesIn(this.views[index]).filter((face) => face.page && !heights.has(face.page))) {
        const shown = height * (turns % 2 ? shape : 1) * (index === this.index ? this.zoom.scale : 1);
        heights.set(page, (shown / sizeOf(crop)[1]) * density);
      }
    }
    const open = [this.index, this.turner.turn?.to, this.target].flatMap((index) => (this.views[index] ? pagesIn(this.views[index]) : []));
    this.pictures.keep(open, [...heights.keys()].filter((page) => !open.includes(page)), (page) => heights.get(page));
  }

  /** Asks again for open pages that failed to load. False if none had. */
  retry() {
    const failed = this.pictures.retry(this.pages);
    if (failed) this.refresh();
    return failed;
  }
}
