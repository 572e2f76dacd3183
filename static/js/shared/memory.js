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

export function remember(name, value) {
  try {
    storage().setItem(`shuying:${name}`, JSON.stringify(value));
  } catch {
    // Nothing is remembered, then.
  }
}

/** Where this person last was in each item, latest first: `{ id, title, label, url }`. */
export const recentPlaces = () => recall("places", []);

export function rememberPlace(place) {
  remember("places", [place, ...recentPlaces().filter(({ id }) => id !== place.id)].slice(0, MOST_PLACES));
}
