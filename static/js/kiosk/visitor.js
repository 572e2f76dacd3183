import { siteUrl } from "../shared/dom.js";

const CHOICES = ["lang", "large", "low"];

/** A visitor's choice, in a cookie so that the next page is drawn with it from the start. */
export function choose(name, value) {
  document.cookie = `kiosk_${name}=${value}; path=/; samesite=lax${value ? "" : "; max-age=0"}`;
}

/** Forgets the search, places, volume, language and every other choice. True if the page was drawn with any. */
export function forget() {
  const chosen = document.cookie.includes("kiosk_");
  for (const name of CHOICES) choose(name, "");
  sessionStorage.clear();
  return chosen;
}

export function returnToRest(navigation) {
  document.querySelector("video, audio")?.pause();
  forget();
  navigation.open(siteUrl("/kiosk/"), forget);
}
