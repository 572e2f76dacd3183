import { connectDialog } from "../shared/dialogs.js";
import { element, setChildren, siteUrl } from "../shared/dom.js";

/** Shares the open page by link or QR code, and saves or prints a run of pages where that is allowed. */
export function enableTakingAway(reader) {
  const { book, root } = reader;
  enablePrinting(reader);
  if (!root.querySelector(".share-dialog")) return;
  const form = root.querySelector(".page-run");
  const { dialog } = connectDialog(root, "share", () => {
    const { page } = reader;
    dialog.querySelector("#page-link").textContent = `${book.readerUrl}/${page.name}`;
    dialog.querySelector("#page-citation").textContent = book.cite([page]);
    dialog.querySelector("img").src = siteUrl(`/code/${book.id}.svg?at=${page.name}`);
    if (!form) return;
    offer(form.elements.from, book.pages, reader.pages[0] ?? page);
    offerEnds(reader.pages[reader.pages.length - 1]);
  });
  if (!form) return;

  function offer(select, pages, chosen) {
    setChildren(select, ...pages.map((page) => element("option", { value: page.name }, book.placeOf(page))));
    select.selectedIndex = Math.max(0, pages.indexOf(chosen));
  }

  function offerEnds(chosen) {
    const { position } = book.pageNamed(form.elements.from.value);
    offer(form.elements.to, book.pages.slice(position, position + Number(form.dataset.most)), chosen);
  }

  form.elements.from.addEventListener("change", () => offerEnds(book.pageNamed(form.elements.to.value)));
}

/** The browser's own Print gives the open pages. The server puts no list for them in a book that may not be copied. */
function enablePrinting(reader) {
  const sheets = document.querySelector(".printed-pages");
  if (!sheets) return;
  addEventListener("beforeprint", () => {
    const pages = reader.pages.filter((page) => reader.pictures.imageOf(page)).slice(0, sheets.dataset.most);
    setChildren(sheets, ...pages.map((page) => (
      element("figure", {}, reader.pictures.imageOf(page).cloneNode(), element("figcaption", {}, reader.book.cite([page])))
    )));
  });
  addEventListener("afterprint", () => setChildren(sheets));
}
