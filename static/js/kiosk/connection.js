import { siteUrl } from "../shared/dom.js";
import { GATEWAY_ERRORS } from "../shared/gateway.js";
import { Modal } from "../shared/modal.js";

const ASK_EVERY_MS = 4000;
const PATIENCE_MS = 8000;
// After longer than this, whoever was watching has gone.
const WAITING_MS = 10 * 60000;

/**
 * The server's answer as `{ url, text }`, or null if it is away. Only the network is inside the `try`, so that a fault
 * in a script is never taken for a lost server.
 */
export async function reach(url, options = {}) {
  const patience = new AbortController();
  const timer = setTimeout(() => patience.abort(), PATIENCE_MS);
  const request = fetch(url, { ...options, signal: patience.signal });
  try {
    const response = await request;
    return GATEWAY_ERRORS.includes(response.status) ? null : { url: response.url, text: await response.text() };
  } catch {
    return null;
  } finally {
    clearTimeout(timer);
  }
}

/** A value from the JSON at an address. Undefined if the server is away, or a login page answered for it. */
export async function reachValue(url, name) {
  const answer = await reach(url);
  try {
    return answer ? JSON.parse(answer.text)[name] : undefined;
  } catch {
    return undefined;
  }
}

/** Shows a calm notice while the server is away, and takes it down when it is back. */
export function watchConnection() {
  const notice = new Modal(document.querySelector(".away-notice"), { dismissible: false });
  const listeners = [];
  const video = document.querySelector("video, audio");
  let failures = 0;
  let lostAt = 0;
  let wasPlaying = false;

  function lost() {
    failures = Math.max(failures, 2);
    if (!notice.isOpen) [lostAt, wasPlaying] = [performance.now(), Boolean(video && !video.paused)];
    video?.pause();
    notice.open();
  }

  const isWaitedFor = () => notice.isOpen && performance.now() - lostAt < WAITING_MS;

  async function ask() {
    const edition = await reachValue(siteUrl("/kiosk/status"), "edition");
    if (edition) {
      if (failures) dispatchEvent(new Event("online"));
      failures = 0;
      if (notice.isOpen && wasPlaying && isWaitedFor()) video.play().catch(() => {});
      notice.close();
      for (const listener of listeners) listener(edition);
    } else if (++failures > 1) {
      // One lost request is not worth a notice.
      lost();
    }
    setTimeout(ask, failures ? ASK_EVERY_MS / 4 : ASK_EVERY_MS);
  }

  setTimeout(ask, ASK_EVERY_MS);
  return { lost, onAnswer: (listener) => listeners.push(listener), isLost: () => notice.isOpen, isWaitedFor };
}
