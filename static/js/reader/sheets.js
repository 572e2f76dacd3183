import { element } from "../shared/dom.js";
import { fitted, sizeOf } from "./cropping.js";
import { paintMarks } from "./marks.js";

// The four sides of a turn, and the two more that the turn the other way would need.
const MOST_SHEETS = 6;

/** Sides of leaves, each painted once at the size it is shown, so that a frame of a turn only copies or moves it. */
export class Sheets {
  constructor(style, pictures, marks) {
    this.style = style;
    this.pictures = pictures;
    this.marks = marks;
    // The most recently used is last.
    this.sheets = [];
  }

  /** `shown` is what `sideOf` gives, and may be null. `ghost` paints it as seen through the paper from behind. */
  canvasOf(shown, { width, height }, scale, ghost = false) {
    if (!shown) return null;
    const image = shown.face.page && this.pictures.imageOf(shown.face.page);
    const { page, gap, crop, turns } = shown.face;
    const key = [page ?? gap, String(crop), turns, shown.half, shown.bound, image ?? this.pictures.noticeFor(shown.face), width, height, scale, ghost,
      this.marks.of(shown.face.page)];
    const kept = this.sheets.find((sheet) => sheet.key.every((part, index) => part === key[index]));
    const sheet = kept ?? (this.sheets.length < MOST_SHEETS ? { canvas: element("canvas") } : this.sheets[0]);
    this.sheets = [...this.sheets.filter((other) => other !== sheet), sheet];
    if (!kept) {
      sheet.key = key;
      this.paint(sheet.canvas, shown, image, width, height, scale, ghost);
    }
    return sheet.canvas;
  }

  paint(canvas, shown, image, width, height, scale, ghost) {
    canvas.width = Math.max(1, Math.round(width * scale));
    canvas.height = Math.max(1, Math.round(height * scale));
    const pen = canvas.getContext("2d", { alpha: false });
    pen.scale(scale, scale);
    pen.fillStyle = this.style.getPropertyValue("--leaf");
    pen.fillRect(0, 0, width + 1, height + 1);
    if (ghost) {
      pen.globalAlpha = 0.1;
      pen.transform(-1, 0, 0, 1, width, 0);
    }
    if (image) drawFace(pen, image, shown.face, this.marks.of(shown.face.page), shown.half > 0 ? -width : 0, shown.half ? width * 2 : width, height);
    else this.write(pen, this.pictures.noticeFor(shown.face) ?? "", width, height);
    if (shown.bound) shadeBinding(pen, shown.bound, width, height);
  }

  write(pen, notice, width, height) {
    const size = parseFloat(this.style.fontSize) * 1.19;
    Object.assign(pen, { textAlign: "center", textBaseline: "middle", fillStyle: this.style.getPropertyValue("--leaf-ink") });
    pen.font = `${size}px ${this.style.getPropertyValue("--song")}`;
    notice.split("\n").forEach((line, index, lines) => {
      pen.fillText(line, width / 2, height / 2 + (index - (lines.length - 1) / 2) * size * 1.8, width * 0.8);
    });
  }
}

function drawFace(pen, image, { crop, turns, shape }, marks, left, width, height) {
  const size = fitted(shape, width, height);
  const [across, down] = turns % 2 ? size.reverse() : size;
  const [wide, high] = [across / sizeOf(crop)[0], down / sizeOf(crop)[1]];
  const place = [-across / 2 - crop[0] * wide, -down / 2 - crop[1] * high, wide, high];
  pen.save();
  pen.translate(left + width / 2, height / 2);
  pen.rotate((turns * Math.PI) / 2);
  pen.beginPath();
  pen.rect(-across / 2, -down / 2, across, down);
  pen.clip();
  pen.imageSmoothingQuality = "medium";
  pen.drawImage(image, ...place);
  if (marks) paintMarks(pen, marks, ...place);
  pen.restore();
}

function shadeBinding(pen, side, width, height) {
  const shade = side > 0 ? pen.createLinearGradient(0, 0, width, 0) : pen.createLinearGradient(width, 0, 0, 0);
  for (const [at, dark] of [[0, 0.26], [0.025, 0.08], [0.1, 0]]) shade.addColorStop(at, `rgba(0,0,0,${dark})`);
  pen.fillStyle = shade;
  pen.fillRect(side > 0 ? 0 : width * 0.9, 0, width * 0.1, height);
}
