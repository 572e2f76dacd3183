import { lastIndexWhere } from "../shared/dom.js";

/** A line's time plays from there, and the list follows the video unless someone is typing in it. */
export function enableSubtitleEditing(root) {
  const video = root.querySelector("video, audio");
  const rows = [...root.querySelectorAll("[data-start]")];
  for (const row of rows) {
    row.querySelector("button").addEventListener("click", () => {
      video.currentTime = Number(row.dataset.start) + 0.001;
      video.play().catch(() => {});
    });
    row.addEventListener("input", () => video.pause());
  }
  let current = null;
  video.addEventListener("timeupdate", () => {
    const reached = rows[lastIndexWhere(rows, (row) => row.dataset.start <= video.currentTime)];
    if (reached === current) return;
    current?.removeAttribute("aria-current");
    current = reached;
    current?.setAttribute("aria-current", "true");
    const list = current?.parentElement;
    if (list && !list.contains(document.activeElement)) list.scrollTop = current.offsetTop - list.clientHeight / 3;
  });
}
