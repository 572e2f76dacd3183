import { watchConnection } from "./kiosk/connection.js";
import { watchIdleness } from "./kiosk/idleness.js";
import { enableKeyboard } from "./kiosk/keyboard.js";
import { enableLiveSearch } from "./kiosk/live-search.js";
import { lockDown } from "./kiosk/lockdown.js";
import { enableNavigation } from "./kiosk/navigation.js";
import { enableRail } from "./kiosk/rail.js";
import { rest } from "./kiosk/rest.js";
import { enhance } from "./shared/enhance.js";

enhance(() => {
  const resting = document.querySelector(".rest");
  const connection = watchConnection();
  const navigation = enableNavigation(connection);

  lockDown();
  enableRail(navigation);
  enableKeyboard(enableLiveSearch());
  if (resting) rest(resting, connection, navigation);
  else watchIdleness(navigation, connection);
});
