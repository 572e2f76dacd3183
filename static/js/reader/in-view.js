/** The page that most of the stage shows, as `at`, and the part of it that is in sight, as `box`, unless that is all. */
export function inView({ spread, stage, framing, book, page: open }) {
  const seen = [...spread.querySelectorAll(".scan")].map((scan) => {
    const page = book.pageNamed(scan.closest(".page").dataset.page);
    const rectangles = [scan, scan.parentElement, stage].map((part) => part.getBoundingClientRect());
    const [left, top] = ["left", "top"].map((edge) => Math.max(...rectangles.map((each) => each[edge])));
    const [right, bottom] = ["right", "bottom"].map((edge) => Math.min(...rectangles.map((each) => each[edge])));
    const [{ x, y, width, height }] = rectangles;
    let box = [(left - x) / width, (top - y) / height, (right - x) / width, (bottom - y) / height];
    for (let turns = framing.rotations.get(page); turns; turns--) box = [box[1], 1 - box[2], box[3], 1 - box[0]];
    // Of two that show alike, the one that the address names.
    return { page, box, area: Math.max(0, right - left) * Math.max(0, bottom - top) * (page === open ? 1.1 : 1) };
  });
  const [most] = seen.sort((a, b) => b.area - a.area);
  if (!most) return { at: open.name };
  const isWhole = most.box[2] - most.box[0] > 0.98 && most.box[3] - most.box[1] > 0.98;
  return isWhole ? { at: most.page.name } : { at: most.page.name, box: most.box.map((edge) => edge.toFixed(4)).join() };
}
