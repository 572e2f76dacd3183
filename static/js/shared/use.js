import { inKiosk, siteUrl } from "./dom.js";

const REPORT_MS = 30000;

/** Totals for the library's annual report. Returns `add(name, amount)`; the first call also counts one read. */
export function countUse(id) {
  let totals = null;
  let reads = isReturning() ? 0 : 1;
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
    if (isFirst) report();
    isFirst = false;
  };
}

/** A reload, or Back, goes on with the same read. */
const isReturning = () => ["reload", "back_forward"].includes(performance.getEntriesByType?.("navigation")[0]?.type);
