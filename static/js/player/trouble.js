import { onAction } from "../shared/dom.js";

const STALL_MS = 12000;

/** Says when the video has failed or stopped arriving, and tries again from the same moment. */
export function watchForTrouble(player) {
  const { root, video, words } = player;
  const notice = root.querySelector(".trouble");
  const spinner = root.querySelector(".waiting");
  const failure = !video.width || video.canPlayType('video/mp4; codecs="avc1.42E01E"') ? words.failed : words.noCodec;
  let timer;
  let lastTime = 0;

  function say(text) {
    clearTimeout(timer);
    timer = null;
    spinner.hidden = true;
    notice.hidden = !text;
    notice.querySelector("p").textContent = text;
  }

  player.on("timeupdate", () => (lastTime = video.readyState || player.wanted !== null ? player.time : lastTime));
  player.on("waiting", () => {
    spinner.hidden = !notice.hidden;
    timer = timer ?? setTimeout(() => say(words.stalled), STALL_MS);
  });
  player.on("playing", () => say(""));
  player.on("canplay pause", () => video.error || video.readyState < 3 || say(""));
  player.on("error", () => say(failure));
  if (video.error) say(failure);

  // A kiosk sends this too, when its server is back.
  addEventListener("online", () => notice.hidden || retry());
  onAction(root, "retry", retry);

  async function retry() {
    // A corrected delivery may have given the section a new video meanwhile.
    const still = await fetch(video.currentSrc || video.src, { method: "HEAD" }).then(({ status }) => status !== 404, () => true);
    if (!still) return location.replace(`?t=${lastTime}`);
    const time = lastTime;
    say("");
    video.load();
    player.seek(time);
    player.play();
  }
}
