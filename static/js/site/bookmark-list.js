import { bookmarksOf, booksWithBookmarks, citationOf, saveBookmarks, sourceOf } from "../shared/bookmarks.js";
import { element, onAction, setChildren, siteUrl } from "../shared/dom.js";
import { forgetPlace, recentPlaces } from "../shared/memory.js";

/** Lists what this browser is reading and has bookmarked, across all books, and exports that with citations. */
export function showBookmarks(root) {
  const words = root.dataset;

  /** A book whose bookmarks an earlier release made has no source until it is opened again. */
  function entryOf(id, title, mark) {
    const source = sourceOf(id);
    const url = mark.url ?? (source.base ?? siteUrl(`/books/${id}/read/`)) + mark.page + (mark.part ? "?half=1" : "");
    const citation = source.citation && mark.page ? citationOf(source, mark.page, mark.pages ?? mark.label ?? mark.page) : new URL(url, location).href;
    return { ...mark, title: source.title ?? title, place: mark.place ?? mark.label ?? mark.page, url, citation };
  }

  const reading = () => recentPlaces().map((place) => ({ ...entryOf(place.id, place.title, place), remove: () => forgetPlace(place.id) }));
  const marked = () => booksWithBookmarks().flatMap((id) => bookmarksOf(id).map((mark, index) => ({
    ...entryOf(id, recentPlaces().find((place) => place.id === id)?.title ?? id, mark),
    remove: () => saveBookmarks(id, bookmarksOf(id).filter((_, at) => at !== index)),
  }))).sort((a, b) => a.title.localeCompare(b.title, "zh"));
  const whereOf = ({ place, chapter }) => [place, chapter].filter(Boolean).join(" · ");

  function row(entry) {
    const remove = element("button", { type: "button", class: "button", "aria-label": `${words.remove} ${entry.title} ${entry.place}` }, words.remove);
    remove.addEventListener("click", () => {
      entry.remove();
      show();
    });
    return element("li", {},
      element("a", { href: entry.url }, element("strong", {}, entry.title), element("span", {}, whereOf(entry))),
      remove,
      entry.quotation ? element("blockquote", { lang: "zh" }, entry.quotation) : null,
      entry.note ? element("p", {}, entry.note) : null);
  }

  function show() {
    const lists = { reading: reading(), marked: marked() };
    for (const [name, entries] of Object.entries(lists)) {
      const section = root.querySelector(`[data-list="${name}"]`);
      section.hidden = !entries.length;
      setChildren(section.querySelector("ul"), ...entries.map(row));
    }
    const isEmpty = !lists.reading.length && !lists.marked.length;
    root.querySelector("[data-empty]").hidden = !isEmpty;
    root.querySelector('[data-action="export"]').hidden = isEmpty;
  }

  onAction(root, "export", () => {
    const block = (entry) => [`${entry.title} ${whereOf(entry)}`, entry.quotation && `“${entry.quotation}”`, entry.note, `——${entry.citation}`];
    const blocks = [...root.querySelectorAll("[data-list]:not([hidden])")].flatMap((section) => [
      `【${section.querySelector("h2").textContent}】`,
      ...({ reading, marked })[section.dataset.list]().map((entry) => block(entry).filter(Boolean).join("\n")),
    ]);
    // With a byte-order mark and these line ends, an old Notepad reads it rightly.
    const file = new Blob([`\ufeff${blocks.join("\n\n")}\n`.replace(/\n/g, "\r\n")], { type: "text/plain" });
    const link = root.appendChild(element("a", { href: URL.createObjectURL(file), download: `${root.querySelector("h1").textContent}.txt` }));
    link.click();
    link.remove();
  });
  addEventListener("pageshow", show);
  show();
}
