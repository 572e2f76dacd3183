import { previewingSlider } from "../shared/slider.js";

/** The slider through the book, which previews the page and chapter. */
export function enableScrubber(reader, contents) {
  const { book, root } = reader;
  const describe = (position) => {
    const page = book.pages[Math.round(position)];
    return { picture: page.version && book.pictureUrl(page, "thumbnail"), place: book.placeOf(page), words: contents.entryAt(page)?.title };
  };
  const moveThumb = previewingSlider(root.querySelector(".scrubber"), describe, (position) => reader.jumpTo(book.pages[position]));
  reader.on("place", () => moveThumb(reader.page.position));
}
