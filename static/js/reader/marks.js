const SVG = "http://www.w3.org/2000/svg";
// Later kinds lie over earlier ones. The colours multiply the scan's, as a highlighter's do.
const COLOURS = { hit: "#ffe27a", current: "#ff9f43", spoken: "#b9e3c6", selected: "#a9cdf7" };

/** What is marked on each page, as boxes in fractions of the page. */
export class Marks {
  constructor(reader) {
    this.reader = reader;
    // For each page, a list of `{ kind, box }` that is replaced and never changed.
    this.byPage = new Map();
    reader.on("shown", () => this.draw());
  }

  of(page) {
    return this.byPage.get(page) ?? null;
  }

  set(kind, page, boxes) {
    const kinds = Object.keys(COLOURS);
    const marks = [...(this.of(page) ?? []).filter((mark) => mark.kind !== kind), ...boxes.map((box) => ({ kind, box }))];
    marks.sort((a, b) => kinds.indexOf(a.kind) - kinds.indexOf(b.kind));
    if (JSON.stringify(marks) === JSON.stringify(this.of(page) ?? [])) return;
    if (marks.length) this.byPage.set(page, marks);
    else this.byPage.delete(page);
    this.draw();
  }

  /** Takes a kind off every page but those in `kept`. */
  clear(kind, kept = []) {
    for (const page of [...this.byPage.keys()]) if (!kept.includes(page)) this.set(kind, page, []);
  }

  draw() {
    const { spread, book } = this.reader;
    for (const old of spread.querySelectorAll(".marks")) old.remove();
    for (const image of spread.querySelectorAll(".page img:not(.detail)")) {
      const page = book.pageNamed(image.closest(".page").dataset.page);
      if (this.of(page)) image.after(layerOf(page, this.of(page)));
    }
  }

  /** Brings a page's mark into sight, where the page is split, is magnified or scrolls. */
  async reveal(kind, page) {
    const { reader, reader: { spread, stage, zoom, scroller } } = this;
    const box = this.of(page)?.find((mark) => mark.kind === kind)?.box;
    const { crop, part } = reader.view.single ?? {};
    const middle = box && (box[0] + box[2]) / 2;
    if (part !== undefined && reader.page === page && (middle < crop[0] || middle > crop[2])) await reader.goTo(page, 1 - part);
    const half = reader.view.single?.part ? '[data-part="1"]' : "";
    const mark = spread.querySelector(`[data-page="${page.name}"]${half} .marks .${kind}`)?.getBoundingClientRect();
    const room = stage.getBoundingClientRect();
    if (!mark) return;
    const beyond = (start, end) => (mark[start] < room[start] || mark[end] > room[end] ? (mark[start] + mark[end] - room[start] - room[end]) / 2 : 0);
    const [across, down] = [beyond("left", "right"), beyond("top", "bottom")];
    if (scroller.active) scroller.nudge(across, down);
    else if (zoom.active) zoom.pan(-across, -down);
  }
}

function layerOf({ width, height }, marks) {
  const layer = drawn("svg", { class: "marks", viewBox: `0 0 ${width} ${height}`, preserveAspectRatio: "none", "aria-hidden": true });
  for (const { kind, box: [left, top, right, bottom] } of marks) {
    const [x, y] = [left * width, top * height];
    layer.append(drawn("rect", { class: kind, x, y, width: right * width - x, height: bottom * height - y, fill: COLOURS[kind] }));
  }
  return layer;
}

function drawn(tag, attributes) {
  const made = document.createElementNS(SVG, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  return made;
}

/** The same on a turning leaf, whose picture is at that place of the canvas. */
export function paintMarks(pen, marks, x, y, width, height) {
  pen.globalCompositeOperation = "multiply";
  for (const { kind, box: [left, top, right, bottom] } of marks) {
    pen.fillStyle = COLOURS[kind];
    pen.fillRect(x + left * width, y + top * height, (right - left) * width, (bottom - top) * height);
  }
  pen.globalCompositeOperation = "source-over";
}
