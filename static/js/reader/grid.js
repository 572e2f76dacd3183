import { connectDialog } from "../shared/dialogs.js";
import { element } from "../shared/dom.js";

/** Every page as a thumbnail. It exists only while it is open, and fetches only what scrolls near. */
export function enableGrid(reader) {
  const { book, root } = reader;
  const grid = root.querySelector(".page-grid");
  const dialog = connectDialog(root, "grid", () => {
    grid.replaceChildren(...book.pages.map(cell));
    const here = grid.children[reader.page.position].firstElementChild;
    here.scrollIntoView({ block: "center" });
    here.focus({ preventScroll: true });
  });

  function cell(page) {
    const picture = page.version
      ? element("img", { loading: "lazy", alt: "", draggable: "false", src: book.pictureUrl(page, "thumbnail") })
      : element("span", { class: "no-picture" }, book.words.damaged);
    const attributes = { type: "button", value: page.position, class: reader.pages.includes(page) ? "here" : null };
    return element("li", {}, element("button", attributes, picture, page.label));
  }

  dialog.addEventListener("close", () => dialog.open || grid.replaceChildren());
  grid.addEventListener("click", (event) => {
    const button = event.target.closest("button");
    if (!button) return;
    dialog.close();
    reader.goTo(book.pages[button.value]);
  });
}
