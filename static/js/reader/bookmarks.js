import { bookmarksOf, rememberSource, saveBookmarks } from "../shared/bookmarks.js";
import { connectDialog } from "../shared/dialogs.js";
import { element, fill, keyIsTaken, onAction, setChildren, toast } from "../shared/dom.js";

/** Bookmarks, each with a note and a quotation. Gives `quote(page, words)`, which marks a page with those words. */
export function enableBookmarks(reader, contents) {
  const { book, root } = reader;
  const modal = connectDialog(root, "bookmarks", list);
  const { dialog } = modal;
  const marks = () => bookmarksOf(book.id);
  const isHere = (mark) => reader.pages.some((page) => page.name === mark.page);

  function save(changed) {
    rememberSource(book);
    if (!saveBookmarks(book.id, changed)) toast(root, book.words.notKept, 5000);
    showRibbons();
  }

  function add(page, quotation = "") {
    const chapter = (reader.pages.includes(contents.chosenOn) && contents.chosen) || contents.entryAt(page);
    const mark = { page: page.name, part: reader.part, place: book.placeOf(page), label: page.label, chapter: chapter?.title, note: "", quotation };
    const plain = quotation && marks().find((other) => other.page === page.name && !other.quotation);
    save([...marks().filter((other) => JSON.stringify(other) !== JSON.stringify(plain)), { ...mark, note: plain?.note ?? "" }]);
  }

  function toggle() {
    const here = marks().filter(isHere);
    // A slip of the finger must not cost a note.
    if (here.some(({ note, quotation }) => note || quotation) && !modal.isOpen) modal.open();
    else if (here.length) save(marks().filter((mark) => !isHere(mark)));
    else add(reader.page);
    list();
  }

  function row(mark, index) {
    const page = book.pageNamed(mark.page);
    if (!page) return "";
    const place = book.placeOf(page);
    const open = element("button", { type: "button", class: "tool" },
      element("span", {}, place), element("span", { class: "muted small" }, mark.chapter ?? contents.entryAt(page)?.title));
    const drop = element("button", { type: "button", class: "tool", "aria-label": fill(book.words.remove, place) },
      dialog.querySelector('[data-action="close"] svg').cloneNode(true));
    const note = dialog.querySelector("template")?.content.firstElementChild.cloneNode(true);
    open.addEventListener("click", () => {
      modal.close();
      reader.jumpTo(page, { part: mark.part });
    });
    drop.addEventListener("click", () => {
      save(marks().filter((_, at) => at !== index));
      list();
    });
    if (note) note.value = mark.note ?? "";
    note?.addEventListener("input", () => save(marks().map((other, at) => (at === index ? { ...other, note: note.value } : other))));
    return element("li", {}, open, drop, mark.quotation ? element("blockquote", { lang: "zh" }, mark.quotation) : null, note);
  }

  function list() {
    if (!modal.isOpen) return;
    dialog.querySelector('[data-action="bookmark"]').textContent = marks().some(isHere) ? book.words.removeBookmark : book.words.addBookmark;
    setChildren(dialog.querySelector(".bookmarks"), ...marks().map(row));
  }

  function showRibbons() {
    const here = new Set(marks().filter(isHere).map(({ page }) => page));
    root.querySelector('[data-action="bookmarks"]').classList.toggle("marked", here.size > 0);
    for (const ribbon of reader.spread.querySelectorAll(".ribbon")) ribbon.remove();
    for (const name of here) reader.spread.querySelector(`[data-page="${name}"]`)?.append(element("span", { class: "ribbon" }));
  }

  onAction(root, "bookmark", toggle);
  document.addEventListener("keydown", (event) => event.key === "b" && !keyIsTaken(event) && toggle());
  reader.on("shown", showRibbons);
  return (page, words) => {
    add(page, words);
    modal.open();
    list();
  };
}
