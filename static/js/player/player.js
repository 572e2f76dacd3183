import { clamp } from "../shared/dom.js";

/** The video or audio element, with the few things that every part of the player asks of it. */
export class Player {
  constructor(root, section) {
    Object.assign(this, { root, section, words: section.words, wanted: null });
    this.video = root.querySelector("video, audio");
    this.video.controls = false;
    root.querySelector(".controls").hidden = false;
    // Phones ignore a seek until they know the video's length.
    this.on("loadedmetadata", () => this.wanted !== null && this.seek(this.wanted));
  }

  on(events, listener) {
    for (const name of events.split(" ")) this.video.addEventListener(name, listener);
  }

  /** Runs `listener` now, and whenever another section has taken this one's place. */
  forEachSection(listener) {
    this.on("sectionchange", listener);
    listener();
  }

  get time() {
    return this.wanted ?? this.video.currentTime;
  }

  get playing() {
    return !this.video.paused && !this.video.ended;
  }

  seek(seconds) {
    const time = clamp(seconds, 0, this.video.duration || this.section.seconds);
    this.wanted = this.video.readyState ? null : time;
    if (this.video.readyState) this.video.currentTime = time;
    this.video.dispatchEvent(new Event("timeupdate"));
  }

  play() {
    // A refusal to start by itself leaves the large play button showing, and a failure has its own notice.
    this.video.play().catch(() => {});
  }

  toggle() {
    if (this.playing) this.video.pause();
    else this.play();
  }
}
