import { inKiosk } from "./dom.js";

// What this browser remembers. Private windows and full disks may refuse, and reading goes on without it.

const MOST_PLACES = 200;

// A kiosk remembers only until its visitor leaves.
const storage = () => (inKiosk() ? sessionStorage : localStorage);

export function recall(name, fallback) {
  try {
    const value = JSON.parse(storage().getItem(`shuying:${name}`));
    return value !== null && value.constructor === fallback.constructor ? value : fallback;
  } catch {
    return fallback;
  }
}

/** False if the browser would not keep it. */
export function remember(name, value) {
  try {
    storage().setItem(`shuying:${name}`, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

/** What follows `prefix` in each name that begins with it. */
export function namesRemembered(prefix) {
  const start = `shuying:${prefix}`;
  try {
    return Object.keys(storage()).filter((key) => key.startsWith(start)).map((key) => key.slice(start.length));
  } catch {
    return [];
  }
}

/** Where this person last was in each item, latest first: `{ id, title, label, url }`. */
export const recentPlaces = () => recall("places", []);

export function rememberPlace(place) {
  remember("places", [place, ...recentPlaces().filter(({ id }) => id !== place.id)].slice(0, MOST_PLACES));
}

export function forgetPlace(id) {
  remember("places", recentPlaces().filter((place) => place.id !== id));
}
