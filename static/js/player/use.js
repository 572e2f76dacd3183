import { countUse } from "../shared/use.js";

/** Counts the seconds that really played. A jump is not watching. */
export function countSeconds(player) {
  const add = countUse(player.section.id);
  let last = 0;
  player.on("timeupdate", () => {
    const played = player.time - last;
    last = player.time;
    if (player.playing && played > 0 && played < 2) add("seconds", played);
  });
}
