/** The title, cover and controls that a phone shows while its screen is locked. */
export function enableLockScreen(player, open) {
  const session = navigator["mediaSession"];
  if (!session) return;
  const { section, video } = player;
  const handle = (action, handler) => {
    try {
      session.setActionHandler(action, handler);
    } catch {
      // This browser has no such control.
    }
  };
  handle("play", () => player.play());
  handle("pause", () => video.pause());
  handle("seekbackward", () => player.seek(player.time - 10));
  handle("seekforward", () => player.seek(player.time + 10));
  handle("seekto", ({ seekTime }) => player.seek(seekTime));
  player.forEachSection(() => {
    const artwork = section.artwork ? [{ src: section.artwork }] : [];
    session.metadata = new window["MediaMetadata"]({ title: section.heading, album: section.title, artist: section.author ?? section.title, artwork });
    handle("nexttrack", section.following ? () => open(section.following.url) : null);
  });
}
