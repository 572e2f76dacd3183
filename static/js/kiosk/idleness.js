import { returnToRest } from "./visitor.js";

const READER_PATIENCE = 3;
const LONGEST_COUNTDOWN = 20;

/** Counts down at the end of a quiet spell, and then starts over. */
export function watchIdleness(navigation) {
  const allowed = document.documentElement.dataset.idle * (document.querySelector(".reader") ? READER_PATIENCE : 1);
  const countdown = Math.min(LONGEST_COUNTDOWN, allowed / 3);
  const notice = document.querySelector(".idle-notice");
  const video = document.querySelector("video");
  let last = performance.now();
  let played = 0;

  const active = () => (last = performance.now());
  for (const name of ["pointerdown", "pointermove", "keydown", "wheel", "input"]) {
    addEventListener(name, active, { capture: true, passive: true });
  }

  // The notice stays until the touch is over, so that the touch does nothing else.
  let touching = false;
  notice.addEventListener("pointerdown", () => (touching = true));
  for (const name of ["pointerup", "pointercancel"]) notice.addEventListener(name, () => (touching = false));
  notice.addEventListener("click", () => notice.close());

  const timer = setInterval(() => {
    // A video that is moving counts. One that has stalled does not.
    if (video && !video.paused && video.currentTime !== played) active();
    played = video?.currentTime;
    const left = allowed - (performance.now() - last) / 1000;
    if (left <= 0) {
      clearInterval(timer);
      notice.close();
      returnToRest(navigation);
    } else if (left <= countdown) {
      notice.querySelector(".seconds").textContent = Math.ceil(left);
      if (!document.querySelector(".idle-notice[open], .away-notice[open]")) notice.showModal();
    } else if (notice.open && !touching && performance.now() - last > 400) {
      notice.close();
    }
  }, 200);
}
