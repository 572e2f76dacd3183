import { connectDialog } from "../shared/dialogs.js";
import { element, setChildren } from "../shared/dom.js";

/** Every page as a thumbnail. It exists only while it is open, and fetches only what scrolls near. */
export function enableGrid(reader) {
  const { book, root } = reader;
  const grid = root.querySelector(".page-grid");
  const modal = connectDialog(root, "grid", fill, empty);
  // Not loading="lazy": an old iPhone ignores that, and would fetch every page of the book.
  const nearing = new IntersectionObserver((entries) => {
    for (const { target } of entries.filter((entry) => entry.isIntersecting)) {
      nearing.unobserve(target);
      const page = book.pages[target.firstElementChild.value];
      target.querySelector(".thumbnail").append(picture(page));
    }
  }, { root: grid.parentElement, rootMargin: "100% 0px" });

  function fill() {
    setChildren(grid, ...book.pages.map(cell));
    const here = grid.children[reader.page.position].firstElementChild;
    here.scrollIntoView({ block: "center" });
    here.focus();
    for (const item of grid.children) nearing.observe(item);
  }

  function empty() {
    nearing.disconnect();
    setChildren(grid);
  }

  function cell(page) {
    const attributes = { type: "button", value: page.position, class: reader.pages.includes(page) ? "here" : null };
    return element("li", {}, element("button", attributes, element("span", { class: "thumbnail" }), page.label));
  }

  function picture(page) {
    if (!page.version) return element("span", { class: "no-picture" }, book.words.damaged);
    return element("img", { alt: "", draggable: "false", src: book.pictureUrl(page, "thumbnail") });
  }

  grid.addEventListener("click", (event) => {
    const button = event.target.closest("button");
    if (!button) return;
    modal.close();
    reader.jumpTo(book.pages[button.value]);
  });
}
