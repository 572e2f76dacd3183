import { enableCaptions } from "./player/captions.js";
import { citeMoments } from "./player/citing.js";
import { enableControls } from "./player/controls.js";
import { enableFinding } from "./player/finding.js";
import { enableLayout } from "./player/layout.js";
import { enableLockScreen } from "./player/lock-screen.js";
import { keepPlace } from "./player/place.js";
import { Player } from "./player/player.js";
import { enablePreferences } from "./player/preferences.js";
import { enableSections } from "./player/sections.js";
import { Transcript } from "./player/transcript.js";
import { watchForTrouble } from "./player/trouble.js";
import { unstick } from "./player/unsticking.js";
import { countSeconds } from "./player/use.js";
import { enableAddingStop } from "./shared/adding-stop.js";
import { connectDialog } from "./shared/dialogs.js";
import { enhance } from "./shared/enhance.js";

enhance(() => {
  const player = new Player(document.querySelector(".player"), JSON.parse(document.getElementById("section").textContent));
  const transcript = new Transcript(player);

  enableControls(player, transcript, enableLayout(player, transcript));
  enablePreferences(player, transcript, enableCaptions(player));
  enableLockScreen(player, enableSections(player, connectDialog(player.root, "sections")));
  enableFinding(player, transcript);
  watchForTrouble(player);
  unstick(player);
  countSeconds(player);
  citeMoments(player);
  enableAddingStop(player.root, () => ({ at: player.section.number, t: Math.floor(player.time) }));
  keepPlace(player);
});
