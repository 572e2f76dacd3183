import { setChildren, siteUrl } from "../shared/dom.js";
import { enableFinder } from "../shared/finder.js";
import { withMarks } from "../shared/marks.js";

/** Searches the transcript. The server does the matching, so that it folds text as every other search does. */
export function enableFinding(player, transcript) {
  const { root, section } = player;
  const form = root.querySelector(".find");
  if (!form) return;
  let marked = [];
  const unring = () => root.querySelector(".found-here")?.classList.remove("found-here");

  enableFinder(form, {
    nothing: player.words.noMatch,
    async search(query) {
      const response = await fetch(siteUrl(`/api/courses/${section.id}/${section.number}/find?expand=1&q=${encodeURIComponent(query)}`));
      return (await response.json()).items.map(({ cue, spans }) => ({ line: transcript.lines[cue], spans })).filter(({ line }) => line);
    },
    mark(hits) {
      unring();
      for (const { line } of marked) line.link.lastElementChild.textContent = line.text;
      for (const { line, spans } of hits) setChildren(line.link.lastElementChild, ...withMarks(line.text, spans));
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
}
