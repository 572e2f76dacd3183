import { inKiosk, siteUrl } from "./dom.js";

const REPORT_MS = 30000;

/** Totals for the library's annual report. Returns `add(name, amount)`; the first call of a visit also counts one read. */
export function countUse(id) {
  let totals = null;
  let reads = 0;
  let isFirst = true;

  function report() {
    if (!totals) return;
    const form = { id, kiosk: inKiosk(), reads, pages: totals.pages, seconds: Math.round(totals.seconds) };
    navigator.sendBeacon?.(siteUrl("/api/use"), new URLSearchParams(form));
    [totals, reads] = [null, 0];
  }

  setInterval(report, REPORT_MS);
  addEventListener("pagehide", report);
  document.addEventListener("visibilitychange", report);
  return (name, amount) => {
    totals = totals ?? { pages: 0, seconds: 0 };
    totals[name] += amount;
    if (isFirst) {
      reads = Number(isNewToThisVisit(id));
      report();
    }
    isFirst = false;
  };
}

/** A reload, Back or another section goes on with the same read. A kiosk forgets this when it rests. */
function isNewToThisVisit(id) {
  try {
    const isNew = !sessionStorage.getItem(`shuying:read:${id}`);
    sessionStorage.setItem(`shuying:read:${id}`, "1");
    return isNew;
  } catch {
    return true;
  }
}
