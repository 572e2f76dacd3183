import { changeAddress } from "../shared/address.js";
import { setChildren } from "../shared/dom.js";

const PARTS = "[data-of-section]";

/**
 * Opens another section within this page. Loading its own would leave full screen, and would not play on a phone whose
 * screen is off. Gives `open(url)`.
 */
export function enableSections(player, dialog) {
  const { root, video } = player;
  let turn = 0;

  async function open(url) {
    const mine = ++turn;
    const html = await fetch(url).then((reply) => reply.text(), () => null);
    if (mine !== turn) return;
    if (html === null) return video.dispatchEvent(new Event("error"));
    const page = new DOMParser().parseFromString(html, "text/html");
    const next = page.querySelector(video.tagName);
    if (!next || !page.getElementById("section")) return location.replace(url);
    dialog.close();
    const fresh = [...page.querySelectorAll(PARTS)];
    root.querySelectorAll(PARTS).forEach((part, index) => setChildren(part, ...fresh[index].childNodes));
    for (const name of ["width", "height", "src"]) if (next.hasAttribute(name)) video.setAttribute(name, next.getAttribute(name));
    document.title = page.title;
    Object.assign(player.section, JSON.parse(page.getElementById("section").textContent));
    player.wanted = null;
    changeAddress({ t: null, q: null }, player.section.url);
    video.dispatchEvent(new Event("sectionchange"));
    player.play();
  }

  root.addEventListener("click", (event) => {
    const link = event.target.closest("a[data-section]");
    if (!link || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    open(link.href);
  });
  // A listener is not looking at the screen.
  player.on("ended", () => video.tagName === "AUDIO" && player.section.following && open(player.section.following.url));
  return open;
}
