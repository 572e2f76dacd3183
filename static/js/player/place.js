import { clock } from "../shared/clock.js";
import { fill, toast } from "../shared/dom.js";
import { recentPlaces, rememberPlace } from "../shared/memory.js";

// Less than this into a section is not worth coming back to.
const LEAST_SECONDS = 3;

/** Opens at `?t=`, or else where this browser left the section, and keeps that place up to date. */
export function keepPlace(player) {
  const { section, video } = player;
  const { id, title, number, following } = section;
  const earlier = recentPlaces().find((place) => place.id === id);
  const times = earlier?.times ?? {};
  if (section.start !== null) {
    player.seek(section.start);
  } else if (times[number] > LEAST_SECONDS) {
    player.seek(times[number]);
    toast(player.root, fill(player.words.resumed, clock(times[number])));
  }
  const playAtOnce = location.hash === "#play";
  if (playAtOnce) {
    // So that coming back to this page resumes, and does not start again.
    history.replaceState(null, "", section.start ? location.search : location.pathname);
    player.play();
  }

  let saved = -1;
  player.on("timeupdate pause ended", ({ type }) => {
    if (!video.played.length || (type === "timeupdate" && Math.abs(player.time - saved) < 2)) return;
    saved = player.time;
    times[number] = video.ended ? 0 : Math.floor(saved);
    const next = video.ended && following;
    const label = next ? next.name : `${section.name} ${clock(times[number])}`;
    rememberPlace({ id, title, times, label, url: `${next ? next.url : section.url}#play` });
  });
}
