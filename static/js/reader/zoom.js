import { clamp } from "../shared/dom.js";
import { facesIn, pagesIn } from "./views.js";

const BESIDE_WRITING = 16;

/** Magnifies the open view, as far as the scan's own pixels and a little beyond. */
export class Zoom {
  constructor(reader) {
    Object.assign(this, { reader, scale: 1, x: 0, y: 0 });
  }

  get active() {
    return this.scale > 1;
  }

  get most() {
    const { scroller, index } = this.reader;
    const shown = scroller.active ? scroller.heightOf(index) / scroller.scale : this.reader.placeOf(index).height;
    return Math.max(3, ...pagesIn(this.reader.view).map((page) => ((page.height ?? 0) / shown) * 1.25));
  }

  /** Multiplies the scale, keeping `point` of the stage where it is. */
  by(factor, point = null, glide = false) {
    if (this.reader.scroller.active) return this.reader.scroller.zoomBy(factor, point);
    if (this.reader.turner.turn) return;
    const { width, height } = this.reader.size;
    const { x, y } = point ?? { x: width / 2, y: height / 2 };
    const scale = clamp(this.scale * factor, 1, this.most);
    const change = scale / this.scale;
    this.set(scale < 1.005 ? 1 : scale, x - (x - this.x) * change, y - (y - this.y) * change, glide);
  }

  toggle(point) {
    const { scroller } = this.reader;
    const scale = scroller.active ? scroller.scale : this.scale;
    this.by(scale > 1 ? 1 / scale : 2.5, point, true);
  }

  pan(across, down) {
    this.set(this.scale, this.x + across, this.y + down, false);
  }

  /** Whether the page can go no farther that way (1 right, -1 left). */
  isAtEdge(way) {
    const { x } = this;
    this.pan(way * 4, 0);
    const hasMoved = Math.abs(this.x - x) > 1;
    this.set(this.scale, x, this.y, false);
    return !hasMoved;
  }

  /** Shows the corner at which the open page's writing begins. */
  toBeginning() {
    const { spread, stage, forward, framing, view } = this.reader;
    const [face] = facesIn(view).filter(({ page }) => page);
    this.pan(forward * 1e6, 1e6);
    const scan = face && !face.turns && spread.querySelector(`[data-page="${face.page.name}"] .scan`);
    const area = scan && framing.lookOf(face.page)?.area;
    if (!area) return;
    const [box, room] = [scan.getBoundingClientRect(), stage.getBoundingClientRect()];
    const edge = forward > 0 ? Math.max(area[0], face.crop[0]) : Math.min(area[2], face.crop[2]);
    const across = (forward > 0 ? room.left : room.right) + forward * BESIDE_WRITING - (box.left + edge * box.width);
    this.pan(across, room.top + BESIDE_WRITING - (box.top + area[1] * box.height));
  }

  reset() {
    if (this.active) this.set(1, 0, 0, false);
  }

  set(scale, x, y, glide) {
    const { reader } = this;
    const { view, size } = reader;
    const leaf = reader.placeOf(reader.index);
    const width = view.wide || (view.verso && view.recto) ? leaf.width * 2 : leaf.width;
    // The book may be moved until its edge meets the stage's, and stays centred while it is smaller.
    const within = (offset, room, length) => {
      const [centred, slack] = [(room * (1 - scale)) / 2, Math.max(0, (length * scale - room) / 2)];
      return clamp(offset, centred - slack, centred + slack);
    };
    Object.assign(this, { scale, x: within(x, size.width, width), y: within(y, size.height, leaf.height) });
    reader.spread.classList.toggle("gliding", glide);
    reader.spread.style.transform = this.active ? `translate(${this.x}px, ${this.y}px) scale(${scale})` : "";
    reader.stage.classList.toggle("zoomed", this.active);
    reader.fetchPictures();
    reader.emit("moved");
  }
}
