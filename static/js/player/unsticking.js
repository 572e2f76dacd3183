const PATIENCE_MS = 1000;
const SLACK_SECONDS = 0.2;

/**
 * Restarts a video that waits for data which it already has. WebKitGTK pauses when its buffer runs empty, and if the
 * buffer fills again before that pause is complete, it never goes on. A seek does not help, but playing anew does.
 */
export function unstick(player) {
  const { video } = player;
  let timer;

  function hasTheRest() {
    const { buffered, currentTime, duration } = video;
    const last = buffered.length - 1;
    return last >= 0 && buffered.start(last) <= currentTime && buffered.end(last) >= duration - SLACK_SECONDS;
  }

  video.addEventListener("waiting", () => {
    const waitedAt = video.currentTime;
    clearTimeout(timer);
    timer = setTimeout(() => {
      const isWaiting = !video.paused && !video.seeking && video.readyState < video.HAVE_FUTURE_DATA;
      if (!isWaiting || !hasTheRest()) return;
      // Once restarted it plays, but goes on saying that it waits.
      if (video.currentTime > waitedAt + SLACK_SECONDS) return video.dispatchEvent(new Event("playing"));
      video.pause();
      player.play();
    }, PATIENCE_MS);
  });
}
