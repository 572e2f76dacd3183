import { element } from "../shared/dom.js";
import { WHOLE, grownToHold, halfOf, sizeOf, trimmed, usualWindow } from "./cropping.js";
import { lookAt } from "./written-area.js";

const LOOKING_HEIGHT = 560;
const SAMPLES = 5;
// A face this much wider than the usual one keeps its own shape.
const WIDER = 1.3;

/** How each page is shown: trimmed, as two halves, or on its side. The pictures and their addresses are never changed. */
export class Framing {
  constructor(reader) {
    this.reader = reader;
    this.looks = new Map();
    // Quarter turns clockwise, by page.
    this.rotations = new Map();
    this.window = null;
    this.sampling = null;
    this.pen = element("canvas").getContext("2d", { willReadFrequently: true });
  }

  /** What `lookAt` says of a page. Undefined until its picture has come. */
  lookOf(page) {
    const image = !this.looks.has(page) && this.reader.pictures.imageOf(page);
    if (image) this.looks.set(page, this.examine(image));
    return this.looks.get(page);
  }

  examine(image) {
    const { pen, pen: { canvas } } = this;
    const scale = Math.min(1, LOOKING_HEIGHT / image.naturalHeight, (3 * LOOKING_HEIGHT) / image.naturalWidth);
    [canvas.width, canvas.height] = [image.naturalWidth, image.naturalHeight].map((length) => Math.ceil(length * scale));
    pen.imageSmoothingQuality = "high";
    pen.drawImage(image, 0, 0, canvas.width, canvas.height);
    return lookAt(pen.getImageData(0, 0, canvas.width, canvas.height));
  }

  /** Learns the book's usual window from a few thumbnails. Resolves to whether it has just done so. */
  async learnWindow() {
    if (this.sampling || !this.trims) return false;
    const { book } = this.reader;
    const usual = book.pages.filter((page) => page.version && !page.wide);
    const chosen = new Set(Array.from({ length: SAMPLES }, (_, step) => usual[Math.floor(((step + 0.5) * usual.length) / SAMPLES)]));
    this.sampling = Promise.all([...chosen].filter(Boolean).map((page) => new Promise((resolve) => {
      const image = Object.assign(new Image(), { onload: () => resolve(this.examine(image)), onerror: () => resolve(null) });
      image.src = book.pictureUrl(page, "thumbnail");
    })));
    this.window = usualWindow((await this.sampling).filter(Boolean).map(({ area }) => area));
    return true;
  }

  get trims() {
    return this.reader.options.trim ?? (this.reader.book.trimming !== "never" && this.isNarrow);
  }

  get splits() {
    const { options, book, size } = this.reader;
    return options.split ?? (book.splitting !== "never" && this.isNarrow && size.height > size.width);
  }

  /** A phone either way up, or any upright screen. */
  get isNarrow() {
    return innerWidth <= innerHeight || innerHeight <= 500;
  }

  foldOf(page) {
    if (!this.splits || this.rotations.get(page) || !(page.width > page.height)) return null;
    const always = this.reader.book.splitting === "always" ? { at: 0.5, overlap: 0.02 } : null;
    return this.lookOf(page)?.fold ?? always;
  }

  /** A page's faces in reading order. Each has its `crop`, quarter `turns` and `shape`, and a half has its `part`. */
  facesOf(page, mayBeSplit) {
    const turns = this.rotations.get(page) ?? 0;
    const face = (crop, part) => {
      const [across, down] = sizeOf(crop);
      const shape = page.version ? ((across * page.width) / (down * page.height)) ** (turns % 2 ? -1 : 1) : this.aspect;
      return { page, crop, turns, part, shape, wide: page.wide || shape > this.aspect * WIDER };
    };
    const [crop, fold] = [this.cropOf(page), mayBeSplit && this.foldOf(page)];
    if (!fold) return [face(crop)];
    return [-1, 1].map((side, part) => face(halfOf(crop, fold, side * this.reader.forward), part));
  }

  cropOf(page) {
    if (!this.trims || !page.version) return WHOLE;
    const look = this.lookOf(page);
    const size = (!page.wide && this.window) || [0.75, 0.75];
    const area = look?.area;
    // A wide picture with writing on one side alone is one page.
    const isOneSided = area && this.splits && page.width > page.height && (area[2] < 0.54 || area[0] > 0.46);
    if (isOneSided) return trimmed(area, [size[0] / 2, size[1]]);
    if (!look && !this.window) return WHOLE;
    return trimmed(area, area && !page.wide && !this.foldOf(page) ? grownToHold(area, size) : size);
  }

  /** The usual leaf's width over its height. */
  get aspect() {
    const [across, down] = (this.trims && this.window) || [1, 1];
    return (this.reader.book.aspect * across) / down;
  }

  rotate(page) {
    this.rotations.set(page, ((this.rotations.get(page) ?? 0) + 1) % 4);
  }
}
