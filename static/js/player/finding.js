import { setChildren, siteUrl } from "../shared/dom.js";
import { enableFinder } from "../shared/finder.js";
import { withMarks } from "../shared/marks.js";

/** Searches the transcript. The server does the matching, so that it folds text as every other search does. */
export function enableFinding(player, transcript) {
  const { root, section } = player;
  const form = root.querySelector(".find");
  let marked = [];
  const unring = () => root.querySelector(".found-here")?.classList.remove("found-here");

  enableFinder(form, {
    words: player.words,
    async search(query) {
      const response = await fetch(siteUrl(`/api/courses/${section.id}/${section.number}/find?expand=1&q=${encodeURIComponent(query)}`));
      return (await response.json()).items.map(({ cue, spans }) => ({ line: transcript.lines[cue], spans })).filter(({ line }) => line);
    },
    mark(hits) {
      unring();
      for (const { line } of marked) markLine(line, []);
      for (const { line, spans } of hits) markLine(line, spans);
      marked = hits;
      if (!hits.length) transcript.setWaiting(false);
    },
    first: (hits) => hits.findIndex(({ line }) => line.start >= player.time),
    visit({ line }) {
      unring();
      line.link.classList.add("found-here");
      transcript.setWaiting(true);
      transcript.scrollTo(line);
    },
  });
  player.on("sectionchange", () => {
    form.querySelector("input").value = "";
    form.querySelector("input").dispatchEvent(new Event("input"));
  });
}

/** Spans count through all its parts, with a line end between them. A part with a hit shows, whatever its language. */
function markLine({ parts }, spans) {
  let offset = 0;
  for (const part of parts) {
    const { length } = [...part.textContent];
    const own = spans.map(([start, end]) => [Math.max(0, start - offset), Math.min(length, end - offset)]).filter(([start, end]) => start < end);
    setChildren(part, ...withMarks(part.textContent, own));
    part.classList.toggle("has-hit", own.length > 0);
    offset += length + 1;
  }
}
