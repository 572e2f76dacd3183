import { clamp } from "../shared/dom.js";

// The tangent of half the angle that the canvas's diagonal spans.
const SPREAD = { usual: 1.45, least: 0.25, most: 2.2 };

/** Where the viewer looks, in radians, and how widely. */
export class Gaze {
  constructor(canvas) {
    Object.assign(this, { canvas, yaw: 0, pitch: 0, spread: SPREAD.usual });
  }

  /** The distance, in CSS pixels, from the eye to the plane of the canvas. */
  get distance() {
    return Math.hypot(this.canvas.clientWidth, this.canvas.clientHeight) / 2 / this.spread;
  }

  /** So that what is under a finger near the middle stays under it. */
  drag(across, down) {
    this.yaw = (this.yaw - across / this.distance) % (2 * Math.PI);
    this.pitch = clamp(this.pitch + down / this.distance, -Math.PI / 2, Math.PI / 2);
  }

  zoom(factor) {
    this.spread = clamp(this.spread / factor, SPREAD.least, SPREAD.most);
  }
}
