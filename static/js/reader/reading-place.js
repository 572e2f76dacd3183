import { rememberSource } from "../shared/bookmarks.js";
import { fill, onAction } from "../shared/dom.js";
import { recentPlaces, rememberPlace } from "../shared/memory.js";

// Someone who reads on so many views from a search hit is now reading there.
const VIEWS_TO_SETTLE = 3;

/** Remembers where the reading has got to, which looking something up does not change, and offers the way back from a jump. */
export function keepReadingPlace(reader) {
  const { book, root } = reader;
  const button = root.querySelector('[data-action="return"]');
  const [name, half] = recentPlaces().find(({ id }) => id === book.id)?.url.split("/").pop().split("?") ?? [];
  const saved = book.pageNamed(name);
  const isElsewhere = saved && saved !== reader.page;
  let wayBack = isElsewhere ? { page: saved, part: half ? 1 : 0 } : null;
  // While looking something up: the page that it was found on, and how many views it takes to settle there.
  let lookup = null;
  if (isElsewhere && !location.hash) lookup = { page: reader.page, views: new URLSearchParams(location.search).has("q") ? VIEWS_TO_SETTLE : 1 };

  reader.on("jump", ({ lookup: isLookup }) => {
    // From hit to hit, the way back still leads to the reading.
    if (!(isLookup && lookup && wayBack)) wayBack = { page: reader.page, part: reader.part };
    lookup = isLookup ? { page: null, views: VIEWS_TO_SETTLE } : null;
  });

  reader.on("place", () => {
    if (reader.index !== reader.target) return;
    if (lookup) lookup.page = lookup.page ?? reader.page;
    if (lookup && Math.abs(reader.index - reader.indexOf(lookup.page)) >= lookup.views) lookup = null;
    button.hidden = !wayBack || reader.pages.includes(wayBack.page);
    if (wayBack) button.querySelector("span").textContent = fill(book.words.backTo, book.placeOf(wayBack.page));
    if (lookup || !(reader.page.position || reader.part)) return;
    const { page } = reader;
    const url = book.base + page.name + (reader.part ? "?half=1" : "");
    rememberPlace({ id: book.id, title: book.title, label: book.placeOf(page), url, page: page.name, pages: page.label });
    rememberSource(book);
  });

  onAction(root, "return", () => reader.jumpTo(wayBack.page, { part: wayBack.part }));
}
