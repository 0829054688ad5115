// The pattern as it was drawn, with what was understood of it on top.

import { alteredOutline } from "./altering.js";
import { byId, svg, update } from "./dom.js";
import { change, drawnPiece, model, shownPattern } from "./model.js";
import { followQuestion, placeQuestionCard, questionRings, showQuestion } from "./questions.js";
import { act } from "./server.js";
import { markSign, toolGesture, toolLayer, toolSigns } from "./tool-canvas.js";
import { toolInHand } from "./tools.js";
import { Viewport, inPixels, line, pressed, rectangle } from "./viewport.js";

/** @import {Box, DrawnPiece, Pattern, Point} from "./types.js" */
/** @import {Gesture} from "./viewport.js" */

const NAME_LETTER_PX = 6.8;
const NAME_PADDING_PX = 14;
const PLATE_PX = 20;
const LONGEST_NAME = 24;
/** A piece that is smaller on the screen shows its name only while it is chosen. */
const SMALLEST_NAMED_PX = 26;
const MEASURES_PX = 16;

const canvas = byId("pattern");
const ink = svg("g");
const outlines = svg("g");
const signs = svg("g");
const sketch = svg("g");
/** Far out, a line is thinner than a pixel and so is pale. While the tools are used it has to be seen. */
const stronger = svg("filter", { id: "stronger" }, svg("feComponentTransfer", {}, svg("feFuncA", { type: "linear", slope: 3.5 })));
canvas.append(stronger, ink, outlines, signs, sketch);

export const patternView = new Viewport(canvas, press, drawSigns);

/** @type {Pattern | null} */
let drawn = null;
let picture = "";

export function drawPattern() {
  const pattern = shownPattern();
  if (!pattern) return;
  if (pattern !== drawn) {
    drawn = pattern;
    // Pages are moved in a view that holds still.
    patternView.fitted = model.tool !== "page" && (patternView.fitted || (picture !== pattern.picture && !toolInHand()));
    picture = pattern.picture;
    update(
      ink,
      svg("rect", { class: "sheet", ...rectangle(pattern.view) }),
      svg("image", { id: "ink-picture", href: `picture.svg?pattern=${encodeURIComponent(pattern.id)}&${picture}`, preserveAspectRatio: "none", ...rectangle(pattern.box) }),
      svg("path", { class: "veil", d: pattern.veil }),
    );
    patternView.hold(pattern.view);
  }
  update(outlines, pattern.ignored.map(ignoredBox), largestFirst(pattern.pieces).map(outline), pattern.pieces.map(alteredOutline), foldChoices(), toolLayer(pattern));
  canvas.dataset.tool = model.tool ?? "";
  canvas.classList.toggle("mending", Boolean(toolInHand()));
  canvas.classList.toggle("bare", !pattern.pieces.length);
  followQuestion(patternView);
  drawSigns();
}

/** @param {Box} box */
function area([left, top, right, bottom]) {
  return (right - left) * (bottom - top);
}

/**
 * So that a piece which lies on another can be clicked.
 * @param {DrawnPiece[]} pieces
 */
function largestFirst(pieces) {
  return [...pieces].sort((one, other) => area(other.box) - area(one.box));
}

/**
 * @param {Pattern["ignored"][number]} thing
 * @param {number} number
 */
function ignoredBox({ name, reason, box }, number) {
  const kind = number === model.ignored ? "ignored chosen" : "ignored";
  const tip = svg("title", {}, `${name}: ${reason}`);
  return svg("rect", { class: kind, "data-ignored": number, ...rectangle(box) }, tip);
}

/** @param {DrawnPiece} piece */
function outline(piece) {
  return svg(
    "g",
    { class: piece.id === model.drawn || (model.tool === "box" && model.mending.boxed.includes(piece.id)) ? "drawn chosen" : "drawn", "data-drawn": piece.id },
    svg("title", {}, `${piece.name}: ${piece.cut_list}`),
    svg("path", { d: piece.path }),
    piece.folds.map((ends) => svg("line", { class: "fold", ...line(ends) })),
    piece.grain && svg("line", { class: "grain", ...line(piece.grain) }),
  );
}

function foldChoices() {
  const edges = model.tool === "fold" ? (drawnPiece()?.edges ?? []) : [];
  return edges.map((ends, number) => svg("line", { class: "edge", "data-edge": number, ...line(ends) }));
}

/** Names, arrowheads and rings keep their size on the screen, so they follow each zoom. */
function drawSigns() {
  const pattern = shownPattern();
  if (!pattern) return;
  const named = pattern.pieces.filter((piece) => piece.id === model.drawn || isLegible(piece));
  update(signs, named.flatMap(pieceSigns), namePlates(named), questionRings(patternView), toolSigns(pattern, patternView));
  placeQuestionCard(patternView);
}

/** @param {DrawnPiece} piece */
function isLegible({ box }) {
  return Math.sqrt(area(box)) / patternView.scale > SMALLEST_NAMED_PX;
}

/**
 * @param {Point} point
 * @param {[Point, Point]} ends
 */
function along(point, [[x1, y1], [x2, y2]]) {
  return `${inPixels(point, patternView)} rotate(${(Math.atan2(y2 - y1, x2 - x1) * 180) / Math.PI})`;
}

/**
 * A plate that would cover another is left out until the view is closer. The chosen piece and the largest go first.
 * @param {DrawnPiece[]} pieces
 */
function namePlates(pieces) {
  const chosen = drawnPiece();
  /** @type {Box[]} */
  const taken = [];
  return [...(chosen ? [chosen] : []), ...largestFirst(pieces)].map((piece) => {
    const name = piece.name.length > LONGEST_NAME ? `${piece.name.slice(0, LONGEST_NAME - 1)}…` : piece.name;
    const width = name.length * NAME_LETTER_PX + NAME_PADDING_PX;
    const [left, top, right] = piece.box;
    const place = /** @type {Point} */ ([(left + right) / 2, top]);
    const [x, y] = patternView.pixelOf(place);
    /** @type {Box} */
    const plate = [x - width / 2, y, x + width / 2, y + PLATE_PX];
    const hasRoom = (right - left) / patternView.scale > piece.measures.length * NAME_LETTER_PX * 0.8;
    const inLarger = pieces.some((other) => isLargerSize(other, piece) && overlap(other.box, piece.box));
    if ((inLarger && piece !== chosen) || taken.some((other) => overlap(other, plate))) return null;
    taken.push(plate);
    return svg(
      "g",
      { class: "name", transform: inPixels(place, patternView) },
      svg("rect", { x: -width / 2, y: -14, width, height: PLATE_PX, rx: PLATE_PX / 2 }),
      svg("text", { y: -4 }, name),
      (hasRoom || piece === chosen) && svg("text", { class: "measures", y: MEASURES_PX }, (piece.altered ?? piece).measures),
    );
  });
}

/**
 * @param {DrawnPiece} other
 * @param {DrawnPiece} piece
 */
function isLargerSize(other, piece) {
  return other.name === piece.name && other.size !== piece.size && area(other.box) > area(piece.box);
}

/** @param {DrawnPiece} piece */
function pieceSigns(piece) {
  const folds = piece.folds.map(([from, to]) => {
    const middle = /** @type {Point} */ ([(from[0] + to[0]) / 2, (from[1] + to[1]) / 2]);
    const upright = /** @type {[Point, Point]} */ (from[0] < to[0] - 1 || from[1] > to[1] + 1 ? [from, to] : [to, from]);
    return svg("text", { class: "fold-word", transform: along(middle, upright) }, "FOLD");
  });
  const head = piece.grain && svg("path", { class: "head", d: "M2 0-9-5v10z", transform: along(piece.grain[1], piece.grain) });
  const { marks } = toolInHand() ? piece : (piece.altered ?? piece); // The tools work on what is drawn.
  return [...folds, head, ...marks.map((mark) => markSign(mark, patternView))];
}

/**
 * @param {Box} one
 * @param {Box} other
 */
function overlap(one, other) {
  return one[0] < other[2] && other[0] < one[2] && one[1] < other[3] && other[1] < one[3];
}

/**
 * @param {Point} at
 * @param {PointerEvent} event
 * @returns {Gesture}
 */
function press(at, event) {
  const { tool, drawn: piece } = model;
  if (tool === "grain") return grainGesture(at);
  if (tool === "lengthening" || tool === "blend") return { click: () => useTool("move_line", { piece, kind: tool, through: at }) };
  if (toolInHand()) return toolGesture(at, event, patternView, sketch);
  const edge = pressed(event, "edge");
  if (edge !== null) return { click: () => useTool("set_fold", { piece, edge: drawnPiece()?.edges[edge] }) };
  const question = pressed(event, "question");
  if (question !== null) return { click: () => showQuestion(question) };
  const chosen = /** @type {Element} */ (event.target).closest("[data-drawn]")?.getAttribute("data-drawn") ?? null;
  const ignored = pressed(event, "ignored");
  return { click: () => change({ drawn: chosen, ignored, question: null, tool: null }) };
}

/**
 * @param {string} action
 * @param {object} values
 */
async function useTool(action, values) {
  if (await act(action, values)) change({ tool: null });
  update(sketch);
}

/**
 * @param {Point} tail
 * @returns {Gesture}
 */
function grainGesture(tail) {
  return {
    move: (head) => update(sketch, svg("line", { class: "grain", ...line([tail, head]) })),
    end: (head) => useTool("draw_grain", { piece: model.drawn, line: [tail, head] }),
    cancel: () => update(sketch),
  };
}
