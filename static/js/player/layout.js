import { onAction } from "../shared/dom.js";
import { fadeWhenQuiet } from "../shared/fading.js";
import { enableFullscreen } from "../shared/fullscreen.js";
import { markNarrowness } from "../shared/narrowing.js";

/** Full screen, and whether the transcript stands beside the picture. Each way of viewing keeps its own choice. */
export function enableLayout(player, transcript) {
  const { root, video } = player;
  const shallow = matchMedia("(max-height: 500px)");
  const immersed = () => Boolean(video.width) && (root.classList.contains("full") || shallow.matches);
  const withTranscript = new Map([[false, true], [true, false]]);

  function show() {
    const open = withTranscript.get(immersed());
    root.classList.toggle("immersed", immersed());
    root.classList.toggle("no-transcript", !open);
    root.querySelector('[data-action="transcript"]')?.setAttribute("aria-expanded", open);
    transcript.scrollToCurrent();
  }

  player.forEachSection(() => video.width && root.style.setProperty("--shape", video.width / video.height));
  measureRoom(root.querySelector(".picture"));
  markNarrowness(root.querySelector(".controls"));
  onAction(root, "transcript", () => {
    withTranscript.set(immersed(), !withTranscript.get(immersed()));
    show();
  });
  shallow.addEventListener("change", show);
  show();
  const wake = fadeWhenQuiet(root, () => player.playing);
  player.on("pause ended", wake);
  return { toggleFullscreen: enableFullscreen(root, show), wake };
}

/** The video and its subtitles are sized from the room that they have. */
function measureRoom(picture) {
  new ResizeObserver(() => {
    picture.style.setProperty("--room-width", `${picture.clientWidth}px`);
    picture.style.setProperty("--room-height", `${picture.clientHeight}px`);
    picture.classList.add("shaped");
  }).observe(picture);
}
