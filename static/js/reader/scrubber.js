import { clamp } from "../shared/dom.js";

// A finger sweeps over hundreds of pages, and only those where it slows are worth rendering.
const PICTURE_PAUSE_MS = 90;

/** The slider through the book, which previews the page and chapter under a finger or the mouse. */
export function enableScrubber(reader, contents) {
  const { book, root } = reader;
  const slider = root.querySelector(".scrubber input");
  const preview = root.querySelector(".scrubber .preview");
  const [picture, place, chapter] = preview.children;
  let timer;
  let held = false;

  function showPreview(position) {
    const page = book.pages[position];
    const share = position / Math.max(1, book.pages.length - 1);
    const box = slider.getBoundingClientRect();
    preview.hidden = false;
    const margin = preview.offsetWidth / 2 + 4;
    const x = box.left + (reader.forward > 0 ? share : 1 - share) * box.width;
    preview.style.left = `${clamp(x, margin, innerWidth - margin) - box.left}px`;
    place.textContent = book.placeOf(page);
    chapter.textContent = contents.entryAt(page)?.title ?? "";
    clearTimeout(timer);
    timer = setTimeout(() => {
      picture.style.backgroundImage = page.version ? `url("${book.pictureUrl(page, "thumbnail")}")` : "none";
    }, PICTURE_PAUSE_MS);
  }

  function hidePreview() {
    held = false;
    preview.hidden = true;
  }

  slider.addEventListener("pointerdown", () => (held = true));
  slider.addEventListener("input", () => showPreview(slider.valueAsNumber));
  slider.addEventListener("change", () => {
    hidePreview();
    reader.goTo(book.pages[slider.valueAsNumber]);
  });
  slider.addEventListener("pointermove", (event) => {
    if (held || event.pointerType !== "mouse") return;
    const box = slider.getBoundingClientRect();
    // The thumb's centre stops half a thumb short of each end.
    const share = clamp((event.clientX - box.left - 8) / (box.width - 16), 0, 1);
    showPreview(Math.round((reader.forward > 0 ? share : 1 - share) * (book.pages.length - 1)));
  });
  for (const name of ["pointerup", "pointerleave", "pointercancel", "blur"]) slider.addEventListener(name, hidePreview);
  reader.on("place", () => {
    if (!held) slider.value = reader.page.position;
    slider.setAttribute("aria-valuetext", book.placeOf(reader.page));
  });
}
