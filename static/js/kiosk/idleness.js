import { Modal } from "../shared/modal.js";
import { returnToRest } from "./visitor.js";

const READER_PATIENCE = 3;
const LONGEST_COUNTDOWN = 20;

/** Counts down at the end of a quiet spell, and then starts over. */
export function watchIdleness(navigation, connection) {
  const allowed = document.documentElement.dataset.idle * (document.querySelector(".reader, .screen-check") ? READER_PATIENCE : 1);
  const countdown = Math.min(LONGEST_COUNTDOWN, allowed / 3);
  const notice = new Modal(document.querySelector(".idle-notice"));
  const video = document.querySelector("video, audio");
  let last = performance.now();
  let played = 0;

  const active = () => (last = performance.now());
  for (const name of ["pointerdown", "pointermove", "keydown", "wheel", "input", "listening"]) {
    addEventListener(name, active, { capture: true, passive: true });
  }

  // The notice stays until the touch is over, so that the touch does nothing else.
  let touching = false;
  notice.layer.addEventListener("pointerdown", () => (touching = true));
  for (const name of ["pointerup", "pointercancel"]) notice.layer.addEventListener(name, () => (touching = false));
  notice.layer.addEventListener("click", () => notice.close());

  const timer = setInterval(() => {
    // A video that is moving counts. One that has stalled does not.
    if (video && !video.paused && video.currentTime !== played) active();
    played = video?.currentTime;
    if (connection.isWaitedFor()) active();
    const left = allowed - (performance.now() - last) / 1000;
    if (left <= 0) {
      clearInterval(timer);
      notice.close();
      returnToRest(navigation);
    } else if (left <= countdown) {
      notice.dialog.querySelector(".seconds").textContent = Math.ceil(left);
      if (!connection.isLost()) notice.open();
    } else if (notice.isOpen && !touching && performance.now() - last > 400) {
      notice.close();
    }
  }, 200);
}
