// The dialog in which the four corners of a known rectangle are set on a photograph.

import { dialog, showDialog } from "./dialogs.js";
import { html, svg } from "./dom.js";

/** @import {Point, Rectangle} from "./types.js" */

const NAMES = ["Top left", "Top right", "Bottom right", "Bottom left"];
/** Where the corners start, as shares of the photograph's sides. */
const AT_FIRST = [[0.25, 0.25], [0.75, 0.25], [0.75, 0.75], [0.25, 0.75]];
/** Of the photograph's longer side. */
const HANDLE_SHARE = 0.022;
const LOUPE_SHARE = 0.05;
const FAST_PIXELS = 10;
/** @type {Record<string, Point>} */
const STEPS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/**
 * It stays open until `use` takes the rectangle, so that a refusal costs none of the corners.
 * @param {object} photograph
 * @param {string} photograph.address
 * @param {string} photograph.hint
 * @param {Rectangle | null} photograph.rectangle As it was set before.
 * @param {string} photograph.unit
 * @param {(rectangle: {corners: {at: Point}[], width: string, height: string}) => Promise<boolean>} use
 * @returns {Promise<boolean>} Whether it was taken.
 */
export async function askForRectangle({ address, hint, rectangle, unit }, use) {
  const image = new Image();
  image.src = address;
  await image.decode();
  /** @type {Point} */
  const size = [image.naturalWidth, image.naturalHeight];
  const corners = (rectangle?.corners ?? AT_FIRST.map(([x, y]) => [x * size[0], y * size[1]])).map(([x, y]) => /** @type {Point} */ ([x, y]));
  const [wide, high] = ["in", "yd"].includes(unit) ? ["8.5 in", "11 in"] : ["21 cm", "29.7 cm"];
  const width = sideField(rectangle?.width, wide);
  const height = sideField(rectangle?.height, high);
  const { stage, loupe } = cornerSetter(address, size, corners);
  const submit = /** @type {HTMLButtonElement} */ (html("button", { type: "submit", class: "primary" }, "Trace it"));
  return new Promise((resolve) => {
    const onsubmit = async (/** @type {SubmitEvent} */ event) => {
      event.preventDefault();
      Object.assign(submit, { disabled: true, textContent: "Tracing…" });
      const isTaken = await use({ corners: corners.map((at) => ({ at })), width: width.value, height: height.value });
      Object.assign(submit, { disabled: false, textContent: "Trace it" });
      if (!isTaken) return;
      resolve(true);
      dialog().close();
    };
    const beside = [
      html("p", {}, hint),
      loupe,
      html("p", { class: "hint" }, "The arrow keys move the last corner by one pixel."),
      html("label", { class: "field" }, html("span", { class: "side wide" }, "Top side"), width),
      html("label", { class: "field" }, html("span", { class: "side high" }, "Right side"), height),
      html("div", { class: "buttons" }, html("button", { onclick: () => dialog().close() }, "Go back"), submit),
    ];
    dialog().addEventListener("close", () => resolve(false), { once: true });
    showDialog("Set the corners of a known rectangle", html("form", { class: "photograph", onsubmit }, stage, html("div", {}, beside)));
  });
}

/**
 * @param {string | undefined} value
 * @param {string} example
 */
function sideField(value, example) {
  return /** @type {HTMLInputElement} */ (html("input", { type: "text", value, placeholder: `such as ${example}`, required: true }));
}

/**
 * The photograph with a handle on each corner, and a loupe on the last that moved. They change `corners` in place.
 * @param {string} address
 * @param {Point} size
 * @param {Point[]} corners
 */
function cornerSetter(address, size, corners) {
  const longer = Math.max(...size);
  const photograph = () => svg("image", { href: address, width: size[0], height: size[1] });
  const sideClasses = ["wide", "high", "", ""];
  const [sides, closeSides] = [0, 1].map(() => sideClasses.map((kind) => svg("line", { class: kind })));
  const handles = NAMES.map((name) => svg("circle", { r: longer * HANDLE_SHARE, tabindex: 0, role: "button", "aria-label": `${name} corner` }));
  const stage = /** @type {SVGSVGElement} */ (svg("svg", { class: "stage", viewBox: `0 0 ${size.join(" ")}` }, photograph(), sides, handles));
  const loupe = svg("svg", { class: "loupe", "aria-hidden": true }, photograph(), closeSides);

  /** @param {number} number The corner that the loupe shows. */
  const draw = (number) => {
    corners.forEach(([x1, y1], at) => {
      const [x2, y2] = corners[(at + 1) % corners.length];
      for (const side of [sides[at], closeSides[at]]) place(side, { x1, y1, x2, y2 });
      place(handles[at], { cx: x1, cy: y1 });
    });
    const reach = (longer * LOUPE_SHARE) / 2;
    loupe.setAttribute("viewBox", [corners[number][0] - reach, corners[number][1] - reach, 2 * reach, 2 * reach].join(" "));
  };
  /**
   * @param {number} number
   * @param {number[]} to
   */
  const move = (number, to) => {
    const [x, y] = to.map((each, axis) => Math.min(Math.max(each, 0), size[axis]));
    corners[number] = [x, y];
    draw(number);
  };
  const inPixels = (/** @type {PointerEvent} */ { clientX, clientY }) => new DOMPoint(clientX, clientY).matrixTransform(stage.getScreenCTM()?.inverse());

  handles.forEach((handle, number) => {
    handle.addEventListener("focus", () => draw(number));
    handle.addEventListener("pointerdown", (press) => {
      const [from, [x, y]] = [inPixels(press), corners[number]];
      handle.setPointerCapture(press.pointerId);
      handle.onpointermove = (event) => move(number, [x + inPixels(event).x - from.x, y + inPixels(event).y - from.y]);
    });
    handle.addEventListener("lostpointercapture", () => (handle.onpointermove = null));
    handle.addEventListener("keydown", (event) => {
      if (!(event.key in STEPS)) return;
      event.preventDefault();
      move(number, corners[number].map((each, axis) => each + STEPS[event.key][axis] * (event.shiftKey ? FAST_PIXELS : 1)));
    });
  });
  draw(0);
  return { stage, loupe };
}

/**
 * @param {Element} element
 * @param {Record<string, number>} numbers
 */
function place(element, numbers) {
  for (const [name, number] of Object.entries(numbers)) element.setAttribute(name, String(number));
}
