import { siteUrl } from "../shared/dom.js";

const ASK_EVERY_MS = 4000;
const PATIENCE_MS = 8000;

/** A fetch that gives up on a network which swallows requests. A proxy's own error page counts as no answer. */
export async function reach(url, options = {}) {
  const response = await fetch(url, { signal: AbortSignal.timeout(PATIENCE_MS), ...options });
  if (response.status >= 500) throw new Error(response.statusText);
  return response;
}

/** Shows a calm notice while the server is away, and takes it down when it is back. */
export function watchConnection() {
  const notice = document.querySelector(".away-notice");
  const listeners = [];
  let failures = 0;

  function lost() {
    failures = Math.max(failures, 2);
    if (!notice.open) notice.showModal();
  }

  async function ask() {
    try {
      const { edition } = await (await reach(siteUrl("/kiosk/status"))).json();
      if (failures) dispatchEvent(new Event("online"));
      failures = 0;
      notice.close();
      for (const listener of listeners) listener(edition);
    } catch {
      // One lost request is not worth a notice.
      if (++failures > 1) lost();
    }
    setTimeout(ask, failures ? ASK_EVERY_MS / 4 : ASK_EVERY_MS);
  }

  notice.addEventListener("cancel", (event) => event.preventDefault());
  setTimeout(ask, ASK_EVERY_MS);
  return { lost, onAnswer: (listener) => listeners.push(listener) };
}
