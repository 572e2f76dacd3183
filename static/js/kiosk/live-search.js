import { reach } from "./connection.js";

const PAUSE_MS = 150;

/** Brings the search page's results up to date with each key. Returns a function that waits until they are. */
export function enableLiveSearch() {
  const form = document.querySelector("[data-live]");
  if (!form) return () => {};
  let timer = null;
  let searching;
  let turn = 0;
  let shown = null;

  async function search() {
    const mine = ++turn;
    const filled = [...new FormData(form)].filter(([name, value]) => value || name === "q");
    const url = `${location.pathname}?${new URLSearchParams(filled)}`;
    // The same results again would be scrolled back to their top, under the visitor's hand.
    if (url === shown) return;
    const html = (await reach(url))?.text ?? "";
    const results = new DOMParser().parseFromString(html, "text/html").getElementById("results");
    if (!results || mine !== turn) return;
    document.getElementById("results").replaceWith(results);
    document.querySelector(".scroller").scrollTop = 0;
    history.replaceState(null, "", url);
    shown = url;
  }

  function searchNow() {
    clearTimeout(timer);
    timer = null;
    searching = search();
    return searching;
  }

  // Some of its boxes stand outside it.
  document.addEventListener("input", ({ target }) => {
    if (target.form !== form) return;
    clearTimeout(timer);
    timer = setTimeout(searchNow, PAUSE_MS);
  });
  form.addEventListener("submit", searchNow);
  return () => (timer === null ? searching : searchNow());
}
