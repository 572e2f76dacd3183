import { changeAddress } from "../shared/address.js";
import { citePart } from "../shared/citing.js";

/** Keeps the address on the open page without adding to the history. A reload comes back to the same half of it. */
export function followWithAddress(reader) {
  reader.part = history.state?.part ?? Number(new URLSearchParams(location.search).has("half"));
  reader.on("place", () => {
    const { name } = reader.page;
    changeAddress({ missing: null, half: null }, reader.book.base + name, { ...history.state, part: reader.part });
    const number = Number(name.slice(1, 6));
    citePart(number && name[0].toLowerCase() + number);
  });
}
