// Books for the tests, written as their pages' file names.

import { Book } from "../../static/js/reader/book.js";

/** "A1 T2 T2.1* Z1": a `.1` is an inset, a `*` a fold-out and a `!` a damaged scan. Only T pages are numbered. */
export function bookOf(names, gaps = []) {
  const pages = names.split(" ").map((short) => {
    const [, place, number, inset = "", mark] = /^([A-Z])(\d+)(?:\.(\d))?([*!]?)$/.exec(short);
    const printed = place === "T" && !inset ? number : null;
    const size = { "": [700, 1000], "*": [1500, 1000], "!": [null, null] }[mark];
    return [`${place}${number.padStart(5, "0")}_${inset.padStart(2, "0")}`, printed ?? short, printed, mark === "!" ? null : "v1", ...size];
  });
  const book = new Book({ id: "b", direction: "ltr", pages, gaps, words: { page: "第 %s 页" } });
  names.split(" ").forEach((short, index) => (book.pages[index].short = short.replace(/[*!]/, "")));
  return book;
}
