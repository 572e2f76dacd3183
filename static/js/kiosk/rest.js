import { siteUrl } from "../shared/dom.js";
import { countUse } from "../shared/use.js";
import { runSlides } from "./slides.js";
import { forget } from "./visitor.js";

const WANDER_MS = 25000;
const SWIPE_PIXELS = 15;
// A fresh page brings other covers, and gives back whatever memory the browser has gathered.
const RENEW_MS = 15 * 60000;

/** The resting screen: it keeps moving, wakes at a touch, and takes up new deliveries and releases. */
export function rest(screen, connection, navigation) {
  const renew = () => navigation.open(siteUrl("/kiosk/") + (/^\?exhibition=\d+/.exec(location.search)?.[0] ?? ""));
  let woken = false;
  if (forget()) renew();
  const step = screen.matches(".on-show") && runSlides(screen);
  screen.addEventListener("click", (event) => {
    woken = true;
    const link = event.target.closest("a");
    if (!link) return navigation.go(screen.dataset.wake);
    if (!link.matches(".slide")) return;
    event.preventDefault();
    if (link.dataset.use) countUse(link.dataset.use)("pages", 0);
    navigation.go(link.href, link.dataset.back);
  });
  // A swipe makes no click.
  let landed = null;
  screen.addEventListener("pointerdown", (event) => (landed = event));
  screen.addEventListener("pointerup", ({ clientX, clientY, pointerType }) => {
    const [across, down] = [clientX - landed?.clientX, clientY - landed?.clientY];
    if (pointerType === "mouse" || !(Math.hypot(across, down) > SWIPE_PIXELS)) return;
    if (step && Math.abs(across) > Math.abs(down)) return step(-Math.sign(across));
    woken = true;
    navigation.go(screen.dataset.wake);
  });
  connection.onAnswer((edition) => {
    if (!woken && (edition !== screen.dataset.edition || performance.now() > RENEW_MS)) renew();
  });
  setInterval(() => {
    for (const part of screen.children) {
      part.style.setProperty("--across", `${(Math.random() - 0.5) * 20}vw`);
      part.style.setProperty("--down", `${(Math.random() - 0.5) * 3}vh`);
    }
  }, WANDER_MS);
}
