import { connectDialog } from "../shared/dialogs.js";
import { recall, remember } from "../shared/memory.js";
import { fillTrack } from "../shared/slider.js";

/** Volume, speed, and the subtitles' size and language, which carry over from one section to the next. */
export function enablePreferences(player, transcript, chooseCaptions) {
  const { root, video } = player;
  const chosen = { volume: 1, speed: "1", captions: "1", ...recall("player", {}) };
  const slider = root.querySelector(".volume");
  const { dialog } = connectDialog(root, "options");

  function apply() {
    video.playbackRate = video.defaultPlaybackRate = Number(chosen.speed);
    root.style.setProperty("--captions", chosen.captions);
    root.querySelector(".caption").hidden = chosen.captions === "0";
    const offered = [...video.querySelectorAll("track")].map(({ srclang }) => srclang);
    const language = [chosen.language, document.documentElement.lang.slice(0, 2)].find((code) => [...offered, "all"].includes(code)) ?? offered[0];
    const languages = language === "all" ? offered : [language];
    chooseCaptions(languages);
    transcript.showLanguages(languages);
    for (const input of dialog.querySelectorAll("input")) input.checked = { ...chosen, language }[input.name] === input.value;
  }

  dialog.addEventListener("change", ({ target: { name, value } }) => {
    chosen[name] = value;
    remember("player", chosen);
    apply();
  });
  slider.addEventListener("input", () => Object.assign(video, { volume: slider.valueAsNumber, muted: false }));
  player.on("volumechange", () => {
    slider.value = video.muted ? 0 : video.volume;
    fillTrack(slider);
    root.querySelector('[data-action="mute"]').setAttribute("aria-pressed", video.muted || !video.volume);
    chosen.volume = video.volume;
    remember("player", chosen);
  });
  video.volume = chosen.volume;
  fillTrack(slider);
  player.forEachSection(apply);
}
