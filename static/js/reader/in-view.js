/** Each scan in the document, with its `page`, the `box` of it that is in sight, and that box's `area` on the screen. */
export function scansInView({ spread, stage, framing, book }) {
  return [...spread.querySelectorAll(".scan")].map((scan) => {
    const page = book.pageNamed(scan.closest(".page").dataset.page);
    const rectangles = [scan, scan.parentElement, stage].map((part) => part.getBoundingClientRect());
    const [left, top] = ["left", "top"].map((edge) => Math.max(...rectangles.map((each) => each[edge])));
    const [right, bottom] = ["right", "bottom"].map((edge) => Math.min(...rectangles.map((each) => each[edge])));
    const [{ x, y, width, height }] = rectangles;
    let box = [(left - x) / width, (top - y) / height, (right - x) / width, (bottom - y) / height];
    for (let turns = framing.rotations.get(page); turns; turns--) box = [box[1], 1 - box[2], box[3], 1 - box[0]];
    return { scan, page, box, area: Math.max(0, right - left) * Math.max(0, bottom - top) };
  });
}

/** The page that most of the stage shows, as `at`, its `turns`, and the part of it that is in sight, as `box`, unless that is all. */
export function inView(reader) {
  // Of two that show alike, the one that the address names.
  const weight = ({ page, area }) => area * (page === reader.page ? 1.1 : 1);
  const [most] = scansInView(reader).sort((a, b) => weight(b) - weight(a));
  if (!most) return { at: reader.page.name };
  const isWhole = most.box[2] - most.box[0] > 0.98 && most.box[3] - most.box[1] > 0.98;
  const turns = reader.framing.rotations.get(most.page);
  return { at: most.page.name, ...(turns && { turns }), ...(!isWhole && { box: most.box.map((edge) => edge.toFixed(4)).join() }) };
}
