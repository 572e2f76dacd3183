import { lastIndexWhere, onAction, prefersStillness } from "../shared/dom.js";

// A seek may land a hair before the time that was asked for.
const SLACK_SECONDS = 0.02;
const PAUSE_MS = 6000;
const SCROLL_KEYS = ["PageUp", "PageDown", "End", "Tab"];

/** The lines beside the video. They follow it until a person scrolls, and again after a pause. */
export class Transcript {
  constructor(player) {
    this.player = player;
    this.list = player.root.querySelector(".transcript");
    this.catchUp = player.root.querySelector(".catch-up");
    player.forEachSection(() => this.readLines());
    player.on("timeupdate", () => this.follow());
    this.list.addEventListener("click", (event) => {
      const line = this.lines.find(({ link }) => link.contains(event.target));
      if (!line || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      if (getSelection().isCollapsed) this.choose(line);
    });
    this.noticeScrolling();
    onAction(player.root, "catch-up", () => this.setWaiting(false));
  }

  /** A line's `parts` hold its words: one for each line of text where there are several languages. */
  readLines() {
    const { root, video } = this.player;
    this.lines = [...this.list.querySelectorAll("a")].map((link) => {
      const words = link.lastElementChild;
      const parts = words.children.length ? [...words.children] : [words];
      return { link, parts, start: Number(link.getAttribute("href").slice("?t=".length)), text: parts[0].textContent };
    });
    root.classList.toggle("no-subtitles", !this.lines.length);
    for (const { track } of video.querySelectorAll("track")) track.addEventListener("cuechange", () => this.follow());
    this.current = this.chosen = undefined;
    this.catchUp.hidden = true;
    this.list.scrollTop = 0;
  }

  /** A line that has none of them keeps what it has. */
  showLanguages(languages) {
    for (const { parts } of this.lines) {
      const wanted = parts.filter(({ lang }) => languages.includes(lang));
      for (const part of parts) part.classList.toggle("other-language", wanted.length > 0 && !wanted.includes(part));
    }
    if (this.current) this.scrollToCurrent();
  }

  noticeScrolling() {
    const resume = () => {
      const isBusy = !this.player.playing || !getSelection().isCollapsed;
      if (isBusy) this.pause = setTimeout(resume, PAUSE_MS);
      else this.setWaiting(false);
    };
    const wait = () => {
      if (this.list.scrollHeight <= this.list.clientHeight) return;
      this.setWaiting(true);
      this.pause = setTimeout(resume, PAUSE_MS);
    };
    for (const name of ["wheel", "touchmove"]) this.list.addEventListener(name, wait, { passive: true });
    this.list.addEventListener("keydown", ({ key }) => SCROLL_KEYS.includes(key) && wait());
    // Only the scroll bar is the list itself; everything else in it is a line.
    this.list.addEventListener("pointerdown", ({ target }) => target === this.list && wait());
  }

  lineAt(seconds) {
    return this.lines[lastIndexWhere(this.lines, ({ start }) => start <= seconds + SLACK_SECONDS)];
  }

  choose(line) {
    this.chosen = line;
    this.player.seek(line.start + 0.001);
    this.setWaiting(false);
  }

  follow() {
    const reached = this.lineAt(this.player.time);
    const current = this.chosen && this.chosen.start === reached?.start ? this.chosen : reached;
    if (current === this.current) return;
    this.current?.link.removeAttribute("aria-current");
    this.current = current;
    current?.link.setAttribute("aria-current", "true");
    this.scrollToCurrent();
  }

  setWaiting(waiting) {
    clearTimeout(this.pause);
    this.catchUp.hidden = !waiting;
    // A jump that is still being corrected would undo the person's own scrolling.
    if (waiting) cancelAnimationFrame(this.frame);
    this.scrollToCurrent();
  }

  scrollToCurrent() {
    if (this.catchUp.hidden && this.lines.length) this.scrollTo(this.current ?? this.lines[0]);
  }

  scrollTo({ link }, triesLeft = 3) {
    const { list } = this;
    const distance = link.getBoundingClientRect().top - list.getBoundingClientRect().top - list.clientHeight * 0.35;
    const near = Math.abs(distance) < list.clientHeight;
    list.scrollBy({ top: distance, behavior: near && triesLeft === 3 && !prefersStillness() ? "smooth" : "auto" });
    // After a long jump the lines around are laid out for the first time, and the place shifts.
    cancelAnimationFrame(this.frame);
    if ((!near || triesLeft < 3) && triesLeft) this.frame = requestAnimationFrame(() => this.scrollTo({ link }, triesLeft - 1));
  }
}
