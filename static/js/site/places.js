import { element, fill, setChildren } from "../shared/dom.js";
import { recentPlaces } from "../shared/memory.js";
import { showSectionProgress } from "../shared/section-progress.js";

const SHOWN = 4;

/** Offers to continue where this browser left off: on the home page, and on an item's own. */
export function showPlaces() {
  const places = recentPlaces();
  showSectionProgress();
  const section = document.querySelector("[data-recent-places]");
  if (section) {
    section.hidden = !places.length;
    setChildren(section.querySelector("ul"), ...places.slice(0, SHOWN).map(({ title, label, url }) =>
      element("li", {}, element("a", { href: url }, element("strong", {}, title), element("span", {}, label)))));
  }
  const resume = document.querySelector("[data-resume]");
  const place = resume && places.find(({ id }) => id === resume.dataset.resume);
  if (place) {
    resume.href = place.url;
    resume.textContent = fill(resume.dataset.label, place.label);
    resume.hidden = false;
  }
}
