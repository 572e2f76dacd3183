import { changeAddress } from "../shared/address.js";
import { clock } from "../shared/clock.js";
import { fill, toast } from "../shared/dom.js";
import { recentPlaces, rememberPlace } from "../shared/memory.js";
import { showSectionProgress } from "../shared/section-progress.js";

// Less than this into a section is not worth coming back to, and more than this share of it is all of it.
const LEAST_SECONDS = 3;
const FINISHED_SHARE = 0.97;

/** Opens at `?t=`, or else where this browser left the section, and keeps that place up to date. */
export function keepPlace(player) {
  const { section, video } = player;
  const { id, title } = section;
  const { times = {}, finished = [] } = recentPlaces().find((place) => place.id === id) ?? {};
  let saved;
  player.forEachSection(() => {
    const time = times[section.number];
    saved = -9;
    showSectionProgress();
    if (section.start !== null) {
      player.seek(section.start);
    } else if (time > LEAST_SECONDS) {
      player.seek(time);
      toast(player.root, fill(player.words.resumed, clock(time)));
    }
  });
  if (location.hash === "#play") {
    // So that coming back to this page resumes, and does not start again.
    history.replaceState(null, "", section.start ? location.pathname + location.search : location.pathname);
    player.play();
  }

  player.on("timeupdate pause ended seeked", ({ type }) => {
    if (!video.played.length || (type === "timeupdate" && Math.abs(player.time - saved) < 1)) return;
    const { number } = section;
    saved = player.time;
    times[number] = video.ended ? 0 : Math.floor(saved);
    if (saved > section.seconds * FINISHED_SHARE && !finished.includes(number)) finished.push(number);
    const next = video.ended && section.following;
    const label = next ? next.name : `${section.name} ${clock(times[number])}`;
    rememberPlace({ id, title, times, finished, label, url: `${next ? next.url : section.url}#play` });
    // The moment that a link named is behind us, and a reload must not go back to it.
    if (new URLSearchParams(location.search).has("t")) changeAddress({ t: times[number] });
    if (type !== "timeupdate") showSectionProgress();
  });
}
