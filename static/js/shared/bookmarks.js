// The bookmarks of every book, in this browser. Each is `{ page, place, label, chapter, note, quotation }`, where `page` is
// a name, which outlasts a corrected delivery.

import { namesRemembered, recall, remember } from "./memory.js";

/** An earlier release kept only the page's name. */
export const bookmarksOf = (id) => recall(`bookmarks:${id}`, []).map((mark) => (mark?.page ? mark : { page: String(mark) }));

export function saveBookmarks(id, marks) {
  return remember(`bookmarks:${id}`, [...marks].sort((a, b) => (a.page < b.page ? -1 : Number(a.page > b.page))));
}

export const booksWithBookmarks = () => namesRemembered("bookmarks:").filter((id) => bookmarksOf(id).length);

/** What it takes to list and cite a book without asking the server. */
export const sourceOf = (id) => recall(`source:${id}`, {});

export function rememberSource({ id, title, citation, readerUrl, base }) {
  if (sourceOf(id).citation !== citation) remember(`source:${id}`, { title, citation, readerUrl, base });
}

export const citationOf = ({ citation, readerUrl }, name, label) => (
  citation.replace("{pages}", () => label).replace("{address}", () => `${readerUrl}/${name}`)
);
