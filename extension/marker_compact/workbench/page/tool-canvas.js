// What the tools draw on the pattern, and their gestures there.

import { counted, html, svg, update } from "./dom.js";
import { change, lays, model, shownPattern } from "./model.js";
import { act } from "./server.js";
import { click, dropDraft, toolInHand } from "./tools.js";
import { inPixels, pressed, rectangle } from "./viewport.js";

/** @import {Box, Mark, Pattern, Point} from "./types.js" */
/** @import {Gesture, Viewport} from "./viewport.js" */

/** How near to a line a click must be to mean that line. */
const PICK_PX = 8;
const DOT_PX = 4;
const GAP_RING_PX = 11;

/** @param {Pattern} pattern */
export function toolLayer(pattern) {
  const { draft, tile } = model.mending;
  if (model.tool === "page") {
    return pattern.tiles.map(({ index, box }) => svg("rect", { class: index === tile ? "tile chosen" : "tile", "data-tile": index, ...rectangle(box) }));
  }
  if (!toolInHand() || !draft) return [];
  return [
    ...draft.outlines.map((d) => svg("path", { class: "draft-outline", d })),
    svg("path", { class: "draft-line", d: draft.lines }),
    ...draft.bridges.map((points) => svg("path", { class: "bridge", d: `M${points.join(" ")}` })),
  ];
}

/**
 * Those that keep their size on the screen.
 * @param {Pattern} pattern
 * @param {Viewport} viewport
 */
export function toolSigns(pattern, viewport) {
  const { draft } = model.mending;
  if (model.tool === "page") {
    return pattern.tiles.map(({ box, number }) => svg("text", { class: "tile-number", x: 14, y: 12, transform: inPixels([box[0], box[1]], viewport) }, String(number)));
  }
  if (!toolInHand() || !draft) return [];
  /**
   * @param {string} kind
   * @param {Point} at
   * @param {number} r
   */
  const circle = (kind, at, r) => svg("circle", { class: kind, r, transform: inPixels(at, viewport) });
  return [
    ...draft.points.map((at) => circle("draft-point", at, DOT_PX)),
    ...draft.bridges.map(([from, to]) => circle("bridge", [(from[0] + to[0]) / 2, (from[1] + to[1]) / 2], GAP_RING_PX)),
    ...draft.added.map((mark) => markSign(mark, viewport, "added")),
    ...draft.removed.map(({ ends }) => svg("path", { class: "bridge", d: "M-7-7 7 7M-7 7 7-7", transform: inPixels(ends[0], viewport) })),
  ];
}

/**
 * @param {Mark} mark
 * @param {Viewport} viewport
 */
export function markSign({ role, ends: [[x, y], [tipX, tipY]] }, viewport, kind = "") {
  const at = inPixels([x, y], viewport);
  if (role === "drill" || (x === tipX && y === tipY)) return svg("circle", { class: `mark ${role} ${kind}`, r: 3, transform: at });
  return svg("path", { class: `mark ${role} ${kind}`, d: "M0-3 8 0 0 3z", transform: `${at} rotate(${(Math.atan2(tipY - y, tipX - x) * 180) / Math.PI})` });
}

/**
 * @param {Point} at
 * @param {PointerEvent} event
 * @param {Viewport} viewport
 * @param {Element} sketch Where to draw while the pointer is down.
 * @returns {Gesture}
 */
export function toolGesture(at, event, viewport, sketch) {
  if (model.tool === "box") return boxGesture(at, sketch);
  if (model.tool === "page") return pageGesture(at, pressed(event, "tile"), sketch);
  const drafts = [...viewport.canvas.querySelectorAll(".draft-outline")].map((each) => /** @type {SVGPathElement} */ (each));
  const isInDraft = drafts.some((path) => path.isPointInFill(new DOMPoint(...at)));
  return { click: () => click(at, PICK_PX * viewport.scale, event.shiftKey, isInDraft) };
}

/**
 * @param {Point} start
 * @param {Element} sketch
 * @returns {Gesture}
 */
function boxGesture(start, sketch) {
  /** @type {(end: Point) => Box} */
  const to = ([x, y]) => [Math.min(start[0], x), Math.min(start[1], y), Math.max(start[0], x), Math.max(start[1], y)];
  return {
    move: (end) => update(sketch, svg("rect", { class: "selecting", ...rectangle(to(end)) })),
    end: (end, { shiftKey }) => {
      const [left, top, right, bottom] = to(end);
      const held = shownPattern()?.pieces.filter(({ box }) => left <= box[0] && top <= box[1] && box[2] <= right && box[3] <= bottom) ?? [];
      update(sketch);
      change({ mending: { ...model.mending, boxed: [...new Set([...(shiftKey ? model.mending.boxed : []), ...held.map(({ id }) => id)])] } });
    },
    click: dropDraft,
    cancel: () => update(sketch),
  };
}

/** What can be done with the pieces in the box. */
export function boxCard() {
  const pieces = (shownPattern()?.pieces ?? []).filter(({ id }) => model.mending.boxed.includes(id)).map(({ id }) => ({ piece: id }));
  if (model.tool !== "box" || !pieces.length) return null;
  const give = async (/** @type {Event} */ event) => {
    event.preventDefault();
    if (await act("set_material", { pieces, text: model.mending.text })) dropDraft();
  };
  const type = (/** @type {{target: HTMLInputElement}} */ { target }) => (model.mending.text = target.value);
  const materials = lays().map(({ lay }) => html("option", { value: lay.material }));
  return html(
    "form",
    { class: "draft", id: "draft", "data-key": "boxed", "aria-label": "Box select", onsubmit: give },
    html("p", { role: "status" }, counted(pieces.length, "piece")),
    html("button", { onclick: leaveOutBoxed }, "Leave them out"),
    html("label", {}, "Material", html("input", { type: "text", list: "known-materials", value: model.mending.text, oninput: type })),
    html("datalist", { id: "known-materials" }, materials),
    html("button", { type: "submit" }, "Cut them from it"),
  );
}

export async function leaveOutBoxed() {
  if (await act("leave_out_many", { pieces: model.mending.boxed.map((piece) => ({ piece })) })) dropDraft();
}

/**
 * The page's own picture goes with the pointer.
 * @param {Point} start
 * @param {number | null} index
 * @param {Element} sketch
 * @returns {Gesture}
 */
function pageGesture(start, index, sketch) {
  const tile = shownPattern()?.tiles.find((each) => each.index === index);
  if (!tile) return { click: dropDraft };
  const [left, top, right, bottom] = tile.box;
  const choose = () => change({ mending: { ...model.mending, tile: index } });
  return {
    move: ([x, y]) => {
      const place = rectangle([left + x - start[0], top + y - start[1], right + x - start[0], bottom + y - start[1]]);
      const picture = svg("svg", { ...place, viewBox: [left, top, right - left, bottom - top].join(" "), opacity: 0.8 }, svg("use", { href: "#ink-picture" }));
      update(sketch, svg("rect", { class: "tile held", ...place }), picture);
    },
    end: async (end) => {
      choose();
      await act("move_page", { pattern: shownPattern()?.id, tile: index, way: [start, end] });
      update(sketch);
    },
    click: choose,
    cancel: () => update(sketch),
  };
}

/** @param {number} quarters Clockwise. */
export function turnPage(quarters) {
  const { tile } = model.mending;
  if (model.tool === "page" && tile !== null) act("move_page", () => ({ pattern: shownPattern()?.id, tile, way: [[0, 0], [0, 0]], quarters }));
}

export function pageCard() {
  const tile = shownPattern()?.tiles.find(({ index }) => index === model.mending.tile);
  if (model.tool !== "page" || !tile) return null;
  /** @type {[string, number][]} */
  const turns = [["Turn left", -1], ["Turn right", 1], ["Upside down", 2]];
  return html(
    "div",
    { class: "draft", id: "draft", "data-key": "page" },
    html("p", { role: "status" }, `Page ${tile.number}`),
    turns.map(([words, quarters]) => html("button", { "data-repeats": true, onclick: () => turnPage(quarters) }, words)),
  );
}
