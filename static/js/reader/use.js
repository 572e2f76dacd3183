import { countUse } from "../shared/use.js";

/** Each page that the book rests on counts once in a reading. */
export function countPages(reader) {
  const [add, seen] = [countUse(reader.book.id), new Set()];
  reader.on("place", () => {
    const fresh = reader.index === reader.target ? reader.pages.filter((page) => !seen.has(page)) : [];
    for (const page of fresh) seen.add(page);
    if (fresh.length) add("pages", fresh.length);
  });
}
