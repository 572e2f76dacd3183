import { siteUrl } from "../shared/dom.js";
import { recall, remember } from "../shared/memory.js";
import { reach } from "./connection.js";

const MOST_STEPS = 30;

/**
 * Every move between pages. A page is fetched before it is opened, so the browser never shows its error page,
 * and it replaces the last, so the browser has no history for a swipe to go back through. Back has its own trail.
 */
export function enableNavigation(connection) {
  const here = () => location.pathname + location.search + location.hash;
  const scroller = document.querySelector(".scroller") ?? document.querySelector("main#main");
  let waiting = null;
  let turn = 0;

  async function open(url, prepare = () => {}) {
    const mine = ++turn;
    const answer = await reach(url, { cache: "reload", headers: { "X-Kiosk-Ahead": "1" } });
    if (mine !== turn) return;
    waiting = answer ? null : [url, prepare];
    if (!answer) return connection.lost();
    prepare();
    const target = new URL(answer.url);
    target.hash = new URL(url, location.href).hash;
    // An address that differs only after its # would not be loaded again.
    if (target.pathname + target.search === location.pathname + location.search) target.hash = "";
    history.replaceState(null, "", location.pathname + location.search);
    location.replace(target);
  }

  /** Back leads to `from`, if that is given, and otherwise here. */
  function go(url, from = null) {
    const step = { url: from ?? here(), scrolled: scroller?.scrollTop ?? 0, atRest: !from && Boolean(document.querySelector(".rest")) };
    const samePage = new URL(url, location.href).pathname === location.pathname;
    open(url, () => samePage || remember("trail", [...recall("trail", []), step].slice(-MOST_STEPS)));
  }

  function back() {
    const trail = recall("trail", []).filter(({ atRest }) => !atRest);
    const step = trail.pop();
    open(step?.url ?? document.querySelector('[data-kiosk="home"]').href, () => {
      remember("trail", trail);
      remember("scrolled", step?.scrolled ?? 0);
    });
  }

  document.addEventListener("click", (event) => {
    const link = event.target.closest("a[href]");
    if (!link || event.defaultPrevented) return;
    event.preventDefault();
    if (link.origin === location.origin && link.pathname.startsWith(siteUrl("/kiosk/"))) go(link.href);
  });
  document.addEventListener("submit", (event) => event.preventDefault());
  connection.onAnswer(() => waiting && open(...waiting));
  if (scroller && recall("scrolled", 0)) scroller.scrollTop = recall("scrolled", 0);
  remember("scrolled", 0);
  return { go, back, open, reload: () => open(here()) };
}
