import { element, pixelDensity, siteUrl } from "../shared/dom.js";
import { scansInView } from "./in-view.js";

const SETTLE_MS = 120;
// In the pixels that are sent. Edges are rounded to it, so that a small move asks for nothing new.
const GRID = 256;

/** Lays a sharp picture of just the part in sight over a scan that is too large to fetch whole, such as a map. */
export function sharpenDetails(reader) {
  const details = new Map();
  let timer;

  function lay() {
    for (const { scan, page } of details.size ? scansInView(reader) : []) {
      const shown = details.get(page)?.shown;
      if (shown && !scan.querySelector(".detail")) scan.firstElementChild.after(shown.isConnected ? shown.cloneNode() : shown);
    }
  }

  async function fetchDetail({ page, box, area }) {
    const shownShare = Math.sqrt((area * Math.min(pixelDensity(), 2) ** 2) / ((box[2] - box[0]) * page.width * (box[3] - box[1]) * page.height));
    if (shownShare * page.height <= reader.pictures.imageOf(page).naturalHeight * 1.15) return;
    const step = 2 ** Math.max(0, Math.floor(-Math.log2(shownShare) + 0.2));
    const [left, top, right, bottom] = box.map((edge, index) => {
      const side = index % 2 ? page.height : page.width;
      return Math.min(side, (index < 2 ? Math.floor : Math.ceil)(Math.max(0, edge * side) / GRID / step) * GRID * step);
    });
    const region = [left, top, right - left, bottom - top];
    const src = siteUrl(`/iiif/${reader.book.id}/image/${page.name}/${region}/${Math.ceil(region[2] / step)},/0/default.jpg`);
    if (details.get(page)?.src === src) return;
    const image = element("img", { class: "detail", src, alt: "", draggable: "false" });
    details.set(page, { ...details.get(page), src });
    const hasArrived = await image.decode().then(() => true, () => false);
    if (details.get(page)?.src !== src) return;
    ["left", "top", "width", "height"].forEach((name, index) => (image.style[name] = `${(region[index] / (index % 2 ? page.height : page.width)) * 100}%`));
    details.set(page, hasArrived ? { src, shown: image } : {});
    for (const old of reader.spread.querySelectorAll(`[data-page="${page.name}"] .detail`)) old.remove();
    lay();
  }

  function update() {
    const seen = scansInView(reader).filter(({ page, area }) => area && page.huge);
    for (const page of details.keys()) if (!seen.some((each) => each.page === page)) details.delete(page);
    seen.forEach(fetchDetail);
  }

  if (!reader.book.pages.some((page) => page.huge)) return;
  const soon = () => {
    clearTimeout(timer);
    timer = setTimeout(update, SETTLE_MS);
  };
  reader.on("shown", lay);
  for (const name of ["shown", "moved"]) reader.on(name, soon);
  for (const name of ["scroll", "transitionend"]) reader.spread.addEventListener(name, soon, { passive: true });
}
