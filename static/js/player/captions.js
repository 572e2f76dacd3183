import { element, setChildren } from "../shared/dom.js";

/**
 * Subtitles over the picture, in a size of our choosing. Where a phone takes the video over, its own show instead.
 * Gives `choose(languages)`.
 */
export function enableCaptions(player) {
  const { root, video } = player;
  const caption = root.querySelector(".caption");
  let languages = [];
  let isNative = false;
  const tracks = () => [...video.querySelectorAll("track")].map(({ track }) => track);

  function show() {
    const shown = tracks().filter(({ mode }) => mode === "hidden");
    const lines = shown.flatMap(({ activeCues, language }) => [...(activeCues ?? [])].map((cue) => element("span", { lang: language }, cue.getCueAsHTML())));
    setChildren(caption, ...lines.flatMap((line, index) => [index ? "\n" : "", line]));
  }

  function handOver(native) {
    isNative = native;
    for (const track of tracks()) track.mode = !languages.includes(track.language) ? "disabled" : native ? "showing" : "hidden";
    show();
  }

  for (const name of ["webkitbeginfullscreen", "x5videoenterfullscreen", "enterpictureinpicture"]) {
    video.addEventListener(name, () => handOver(true));
  }
  for (const name of ["webkitendfullscreen", "x5videoexitfullscreen", "leavepictureinpicture"]) {
    video.addEventListener(name, () => handOver(false));
  }
  document.addEventListener("fullscreenchange", () => handOver((document.fullscreenElement ?? null) === video));
  player.forEachSection(() => {
    for (const source of video.querySelectorAll("track")) {
      source.track.addEventListener("cuechange", show);
      source.addEventListener("load", () => handOver(isNative));
    }
  });
  return (chosen) => {
    languages = chosen;
    handOver(isNative);
  };
}
