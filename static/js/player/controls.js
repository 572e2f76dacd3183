import { clock } from "../shared/clock.js";
import { clamp, keyIsTaken, onAction } from "../shared/dom.js";
import { previewingSlider } from "../shared/slider.js";

/** The buttons, the seek bar and the keys. */
export function enableControls(player, transcript, layout) {
  const { root, video, section, words } = player;
  const skip = (seconds) => player.seek(player.time + seconds);
  const louder = (change) => Object.assign(video, { volume: clamp(video.volume + change, 0, 1), muted: false });
  const mute = () => (video.muted = !video.muted);
  onAction(root, "play", () => player.toggle());
  onAction(root, "rewind", () => skip(-10));
  onAction(root, "forward", () => skip(10));
  onAction(root, "mute", mute);
  root.querySelector(".ending").addEventListener("click", ({ target }) => target.closest('[data-action="replay"]') && player.play());

  const picture = root.querySelector(".picture");
  let wasResting = false;
  picture.addEventListener("pointerdown", (event) => {
    wasResting = event.pointerType !== "mouse" && root.matches(".immersed.resting");
  });
  // A touch that brings the controls back should not also pause.
  picture.addEventListener("click", (event) => wasResting || event.target.closest(".card-over") || player.toggle());

  const describe = (seconds) => {
    const second = Math.floor(Math.min(seconds, section.seconds) / section.previewStep) * section.previewStep;
    const address = video.getAttribute("src").replace(/video\.mp4.*/, `${second}.jpg`);
    return { picture: video.width && address, place: clock(seconds), words: transcript.lineAt(seconds)?.text };
  };
  const moveThumb = previewingSlider(root.querySelector(".seek"), describe, (seconds) => player.seek(seconds));
  player.on("sectionchange", () => (root.querySelector(".seek input").max = section.seconds));
  player.on("timeupdate sectionchange", () => {
    moveThumb(player.time);
    root.querySelector(".time span").textContent = clock(player.time);
  });

  const showState = () => {
    root.classList.toggle("playing", player.playing);
    root.querySelector('[data-action="play"]').setAttribute("aria-label", player.playing ? words.pause : words.play);
    root.querySelector(".starter").hidden = player.playing || video.ended;
    root.querySelector(".ending").hidden = !video.ended;
  };
  player.on("play pause ended seeked emptied", showState);
  showState();

  const keys = {
    " ": () => player.toggle(),
    k: () => player.toggle(),
    ArrowLeft: () => skip(-5),
    ArrowRight: () => skip(5),
    j: () => skip(-10),
    l: () => skip(10),
    ArrowUp: () => louder(0.1),
    ArrowDown: () => louder(-0.1),
    Home: () => player.seek(0),
    m: mute,
    f: layout.toggleFullscreen,
  };
  document.addEventListener("keydown", (event) => {
    const local = (event.key === " " && event.target.closest?.("button")) || (event.key.startsWith("Arrow") && event.target.matches?.(".volume"));
    if (!keys[event.key] || keyIsTaken(event) || local) return;
    event.preventDefault();
    keys[event.key]();
    layout.wake();
  });
}
