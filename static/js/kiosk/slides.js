import { prefersStillness } from "../shared/dom.js";

const LEAST_MS = 11000;
const MS_A_CHARACTER = 130;
const FADE_MS = 1400;
// A picture that would lose more than this to the frame's shape is not enlarged to fill it.
const MOST_OVERFLOW = 2.2;

/** Shows an exhibition's stops in turn. Only two pictures are held at a time. Gives `step(by)`. */
export function runSlides(screen) {
  const slides = [...screen.querySelectorAll(".slide")];
  const pictureOf = (slide) => slide.querySelector(".slide-picture > img");
  let [index, timer, turn] = [0, 0, 0];

  function load(slide) {
    const picture = pictureOf(slide);
    if (picture && !picture.hasAttribute("src")) picture.src = picture.dataset.src;
    return picture?.decode().catch(() => {});
  }

  function release(slide) {
    const picture = pictureOf(slide);
    slide.classList.remove("leaving");
    if (!picture?.hasAttribute("src")) return;
    picture.dataset.src = picture.src;
    picture.removeAttribute("src");
  }

  async function show(next) {
    const mine = ++turn;
    clearTimeout(timer);
    const [before, slide] = [slides[index], slides[(next + slides.length) % slides.length]];
    await load(slide);
    if (mine !== turn) return;
    index = slides.indexOf(slide);
    before.classList.replace("current", "leaving");
    slide.classList.replace("leaving", "current");
    slide.classList.add("current");
    const lasts = LEAST_MS + slide.querySelector(".slide-caption").textContent.length * MS_A_CHARACTER;
    if (pictureOf(slide) && !prefersStillness()) drift(pictureOf(slide), lasts + FADE_MS);
    const following = slides[(index + 1) % slides.length];
    timer = setTimeout(() => {
      for (const other of slides) if (other !== slide) release(other);
      load(following);
      timer = setTimeout(() => show(index + 1), lasts - FADE_MS);
    }, FADE_MS);
  }

  show(0);
  return (by) => show(index + by);
}

/** Fills the frame, and travels over what does not fit: from the top, or from the right, where columns begin. */
function drift(picture, duration) {
  const { clientWidth: width, clientHeight: height } = picture.parentElement;
  const [across, down] = ["width", "height"].map((name) => Number(picture.getAttribute(name)));
  const fitting = Math.min(width / across, height / down);
  const scale = Math.min(Math.max(width / across, height / down), fitting * MOST_OVERFLOW) * 1.06;
  const [spareAcross, spareDown] = [width - across * scale, height - down * scale];
  Object.assign(picture.style, { width: `${across * scale}px`, height: `${down * scale}px` });
  const from = [spareAcross < 0 ? spareAcross : spareAcross / 2, Math.max(0, spareDown / 2)];
  const to = [Math.max(0, spareAcross / 2), spareDown < 0 ? spareDown : spareDown / 2];
  picture.drifting?.cancel();
  picture.drifting = picture.animate([from, to].map(([x, y]) => ({ transform: `translate(${x}px, ${y}px)` })), { duration, easing: "ease-in-out", fill: "both" });
}
