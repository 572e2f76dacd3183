import { reach } from "./connection.js";

const PAUSE_MS = 150;

/** Brings the search page's results up to date with each key. Returns a function that waits until they are. */
export function enableLiveSearch() {
  const form = document.querySelector("[data-live]");
  if (!form) return () => {};
  let timer = null;
  let searching;
  let turn = 0;

  async function search() {
    const mine = ++turn;
    const url = `${location.pathname}?q=${encodeURIComponent(form.elements.q.value)}`;
    const html = (await reach(url))?.text ?? "";
    const results = new DOMParser().parseFromString(html, "text/html").getElementById("results");
    if (!results || mine !== turn) return;
    document.getElementById("results").replaceWith(results);
    document.querySelector(".scroller").scrollTop = 0;
    history.replaceState(null, "", url);
  }

  function searchNow() {
    clearTimeout(timer);
    timer = null;
    searching = search();
    return searching;
  }

  form.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(searchNow, PAUSE_MS);
  });
  form.addEventListener("submit", searchNow);
  return () => (timer === null ? searching : searchNow());
}
