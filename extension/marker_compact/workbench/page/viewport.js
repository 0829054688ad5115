// Zooming and panning a canvas whose coordinates are millimetres.

/** @import {Box, Point} from "./types.js" */

const BORDER_PX = 44;
/** Under what is shown, for the buttons that float there. */
const FOOT_PX = 24;
const ZOOM_PER_WHEEL_PX = 0.002;
const ZOOM_PER_PINCH_PX = 0.01;
const WHEEL_LINE_PX = 16;
/** Millimetres to a pixel: from a notch that fills the screen to a whole roll. */
const FINEST = 0.02;
const COARSEST = 200;
/** A press that moves less than this is a click. */
const CLICK_PX = 4;

/**
 * @typedef {object} Gesture What happens between a press and its release.
 * @property {(at: Point, event: PointerEvent) => void} [move]
 * @property {(at: Point, event: PointerEvent) => void} [end]
 * @property {(at: Point) => void} [click] In place of `move` and `end`, if the pointer stayed.
 * @property {() => void} [cancel]
 */

export class Viewport {
  /** Millimetres to a pixel. */
  scale = 1;
  /** @type {Point} */ corner = [0, 0];
  /** @type {Box} */ content = [0, 0, 1000, 1000];
  side = "middle";
  /** The user has not zoomed or panned, so the view follows what is shown. */
  fitted = true;
  /** @type {(() => void) | null} Ends the gesture that is under way, with no effect. */
  abort = null;

  /**
   * @param {Element} canvas
   * @param {(at: Point, event: PointerEvent) => Gesture} onPress A gesture with no `move` pans.
   * @param {() => void} onView
   */
  constructor(canvas, onPress, onView) {
    this.canvas = /** @type {SVGSVGElement} */ (canvas);
    this.onView = onView;
    this.canvas.addEventListener("wheel", (event) => this.#wheel(event), { passive: false });
    this.canvas.addEventListener("pointerdown", (event) => {
      if (event.button > 1 || this.abort) return;
      this.#follow(event, event.button === 0 ? onPress(this.pointOf(event), event) : {});
    });
    new ResizeObserver(() => (this.fitted ? this.fit() : this.#apply())).observe(this.#frame);
  }

  get #frame() {
    return /** @type {HTMLElement} */ (this.canvas.parentElement);
  }

  /** @returns {Point} In pixels. */
  get size() {
    return [this.#frame.clientWidth, this.#frame.clientHeight];
  }

  /**
   * @param {MouseEvent} event
   * @returns {Point}
   */
  pointOf(event) {
    const { left, top } = this.#frame.getBoundingClientRect();
    return [this.corner[0] + (event.clientX - left) * this.scale, this.corner[1] + (event.clientY - top) * this.scale];
  }

  /**
   * @param {Point} point
   * @returns {Point}
   */
  pixelOf([x, y]) {
    return [(x - this.corner[0]) / this.scale, (y - this.corner[1]) / this.scale];
  }

  /**
   * @param {Box} box
   * @param {"middle" | "left"} side Where it stands in a view that is wider.
   */
  hold(box, side = "middle") {
    this.content = box;
    this.side = side;
    if (this.fitted && !this.abort) this.fit();
  }

  fit() {
    const [left, top, right, bottom] = this.content;
    const width = Math.max(this.size[0] - 2 * BORDER_PX, 1);
    const height = Math.max(this.size[1] - 2 * BORDER_PX - FOOT_PX, 1);
    this.scale = Math.max((right - left) / width, (bottom - top) / height, FINEST);
    this.fitted = true;
    const x = this.side === "left" ? left + (width * this.scale) / 2 : (left + right) / 2;
    this.centre([x, (top + bottom + FOOT_PX * this.scale) / 2]);
  }

  /** @param {Point} point Brought into view, if it is not. */
  reveal(point) {
    const isHidden = this.pixelOf(point).some((pixel, axis) => pixel < FOOT_PX || pixel > this.size[axis] - FOOT_PX);
    if (isHidden) this.centre(point);
  }

  /**
   * @param {number} factor Above 1 is closer.
   * @param {Point} [about]
   */
  zoom(factor, about) {
    const pixel = about ? this.pixelOf(about) : this.size.map((pixels) => pixels / 2);
    const scale = Math.min(Math.max(this.scale / factor, FINEST), COARSEST);
    const shrink = this.scale - scale;
    this.corner = [this.corner[0] + pixel[0] * shrink, this.corner[1] + pixel[1] * shrink];
    this.scale = scale;
    this.fitted = false;
    this.#apply();
  }

  /**
   * @param {number} right In pixels.
   * @param {number} down
   */
  pan(right, down) {
    this.corner = [this.corner[0] + right * this.scale, this.corner[1] + down * this.scale];
    this.fitted = false;
    this.#apply();
  }

  /** @param {Point} point */
  centre([x, y]) {
    this.corner = [x - (this.size[0] * this.scale) / 2, y - (this.size[1] * this.scale) / 2];
    this.#apply();
  }

  #apply() {
    if (!this.size[0]) return;
    this.canvas.setAttribute("viewBox", [...this.corner, ...this.size.map((pixels) => pixels * this.scale)].join(" "));
    this.onView();
  }

  /** @param {WheelEvent} event */
  #wheel(event) {
    event.preventDefault();
    const pixels = event.deltaMode ? WHEEL_LINE_PX : 1;
    const sideways = Math.abs(event.deltaX) > Math.abs(event.deltaY);
    if (sideways || event.shiftKey) return this.pan((sideways ? event.deltaX : event.deltaY) * pixels, 0);
    const rate = event.ctrlKey ? ZOOM_PER_PINCH_PX : ZOOM_PER_WHEEL_PX;
    this.zoom(Math.exp(-event.deltaY * pixels * rate), this.pointOf(event));
  }

  /**
   * @param {PointerEvent} press
   * @param {Gesture} gesture
   */
  #follow(press, gesture) {
    const listening = new AbortController();
    const options = { signal: listening.signal };
    let last = press;
    let moved = false;
    const finish = () => {
      listening.abort();
      this.abort = null;
    };
    this.abort = () => {
      finish();
      gesture.cancel?.();
    };
    /** @param {PointerEvent} event */
    const move = (event) => {
      moved ||= Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY) > CLICK_PX;
      if (!moved) return;
      if (gesture.move) gesture.move(this.pointOf(event), event);
      else this.pan(last.clientX - event.clientX, last.clientY - event.clientY);
      last = event;
    };
    /** @param {PointerEvent} event */
    const release = (event) => {
      finish();
      if (moved) gesture.end?.(this.pointOf(event), event);
      else gesture.click?.(this.pointOf(event));
    };
    this.canvas.setPointerCapture(press.pointerId);
    this.canvas.addEventListener("pointermove", move, options);
    this.canvas.addEventListener("pointerup", release, options);
    this.canvas.addEventListener("pointercancel", () => this.abort?.(), options);
  }
}

/**
 * The number that the pressed element, or one round it, has under a name.
 * @param {Event} event
 * @param {string} name
 */
export function pressed(event, name) {
  const value = /** @type {Element} */ (event.target).closest(`[data-${name}]`)?.getAttribute(`data-${name}`);
  return value ? Number(value) : null;
}

/**
 * A transform under which one unit is one pixel, whatever the zoom.
 * @param {Point} point
 * @param {Viewport} viewport
 */
export function inPixels([x, y], viewport) {
  return `translate(${x} ${y}) scale(${viewport.scale})`;
}

/** @param {Box} box */
export function rectangle([left, top, right, bottom]) {
  return { x: left, y: top, width: right - left, height: bottom - top };
}

/** @param {[Point, Point]} ends */
export function line([[x1, y1], [x2, y2]]) {
  return { x1, y1, x2, y2 };
}
