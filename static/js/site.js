import { confirmAddedStop } from "./shared/adding-stop.js";
import { enableCopying } from "./shared/clipboard.js";
import { enhance } from "./shared/enhance.js";
import { countUse } from "./shared/use.js";
import { showBookmarks } from "./site/bookmark-list.js";
import { showPlaces } from "./site/places.js";
import { enableSuggestions } from "./site/suggestions.js";
import { enableTabs } from "./site/tabs.js";

enhance(() => {
  confirmAddedStop(document);
  document.querySelectorAll("[data-suggest]").forEach(enableSuggestions);
  for (const form of document.querySelectorAll("[data-submit-on-change]")) {
    form.addEventListener("change", () => form.submit());
    // Back would show the choice that led away, over results that it does not apply to.
    addEventListener("pageshow", () => form.reset());
  }
  document.querySelectorAll("[data-tabs]").forEach(enableTabs);
  document.querySelectorAll("[data-bookmarks]").forEach(showBookmarks);
  for (const counted of document.querySelectorAll(".exhibition[data-use]")) countUse(counted.dataset.use)("pages", 0);
  enableCopying();
  showPlaces();
  // Back from the reader may show this page as it was left, with the old place.
  addEventListener("pageshow", showPlaces);
});
