import { citePart } from "../shared/citing.js";
import { rememberPlace } from "../shared/memory.js";

/** Keeps the address on the open page without adding to the history, and remembers the place. */
export function followWithAddress(reader) {
  const { book } = reader;
  reader.on("place", () => {
    const url = book.base + reader.page.name;
    try {
      if (location.pathname !== url) history.replaceState(null, "", url + location.search);
    } catch {
      // Safari allows only so many changes in a while. The next one catches up.
    }
    const number = Number(reader.page.name.slice(1, 6));
    citePart(number && reader.page.name[0].toLowerCase() + number);
    if (reader.page.position) rememberPlace({ id: book.id, title: book.title, label: book.placeOf(reader.page), url });
  });
}
