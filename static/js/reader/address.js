import { changeAddress } from "../shared/address.js";
import { citePart } from "../shared/citing.js";
import { pagesIn } from "./views.js";

/** Keeps the address on the open page without adding to the history. A reload comes back to the same half of it. */
export function followWithAddress(reader) {
  reader.part = history.state?.part ?? Number(new URLSearchParams(location.search).has("half"));
  reader.on("place", () => {
    const { name } = reader.page;
    changeAddress({ missing: null, half: null }, reader.book.base + name, { ...history.state, part: reader.part });
    pointLink(reader, "previous", -1);
    pointLink(reader, "next", 1);
    const number = Number(name.slice(1, 6));
    citePart(number && name[0].toLowerCase() + number);
  });
}

/** A turning button is a link too, which may be opened in another tab. */
function pointLink({ root, book, views, index, page }, action, step) {
  const [neighbour = page] = views[index + step] ? pagesIn(views[index + step]) : [];
  root.querySelector(`[data-action="${action}"]`).href = book.base + neighbour.name;
}
