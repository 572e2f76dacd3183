import { siteUrl } from "./dom.js";

/** Narrows the item's CDOI, where the page shows one, to a page such as t7 or a time such as 001525. */
export function citePart(part) {
  const link = document.querySelector("[data-cdoi]");
  if (!link) return;
  link.textContent = link.dataset.cdoi + (part ? `.${part}` : "");
  link.href = siteUrl(`/cdoi/${link.textContent}`);
}
