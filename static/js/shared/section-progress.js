import { element } from "./dom.js";
import { recentPlaces } from "./memory.js";

/** Shows in each list of sections how far this browser has got in each. */
export function showSectionProgress() {
  for (const list of document.querySelectorAll("[data-progress-of]")) {
    const { times = {}, finished = [] } = recentPlaces().find(({ id }) => id === list.dataset.progressOf) ?? {};
    for (const link of list.querySelectorAll("[data-section]")) {
      const number = Number(link.dataset.section);
      const isFinished = finished.includes(number);
      const share = isFinished ? 1 : Math.min(0.99, (times[number] ?? 0) / link.dataset.seconds);
      link.querySelector(".watched")?.remove();
      link.style.setProperty("--watched", `${share * 100}%`);
      if (share) link.lastElementChild.before(element("em", { class: "watched" }, isFinished ? list.dataset.done : `${Math.max(1, Math.floor(share * 100))}%`));
    }
  }
}
