// Step 1: what was read, the questions, and the order.

import { otherPatterns } from "./additions.js";
import { capital, counted, html } from "./dom.js";
import { foldedSettings, stepper } from "./forms.js";
import { change, goTo, model, openQuestions } from "./model.js";
import { patternView } from "./pattern-canvas.js";
import { pieceEditor } from "./piece-editor.js";
import { questionCard, questionList } from "./questions.js";
import { act } from "./server.js";

/** @import {DrawnPiece, Pattern} from "./types.js" */

const TOOL_HINTS = {
  shape: "Click the outline of the shape that is to be a piece.",
  grain: "Drag along the grain, from the top of the garment to its hem.",
  fold: "Click the edge that lies on the fold.",
};
const IGNORED_LISTED = 60;

export function toggleShapeTool() {
  change({ tool: model.tool === "shape" ? null : "shape", question: null });
}

/** @param {Pattern} pattern */
export function piecesStep(pattern) {
  const chosen = model.drawn === null ? undefined : pattern.pieces[model.drawn];
  const open = openQuestions().length;
  const hint = model.tool && model.tool !== "flaw" ? TOOL_HINTS[model.tool] : null;
  return {
    toolbar: [
      html(
        "div",
        { class: "legend" },
        html("span", { class: "key piece" }, "Piece"),
        html("span", { class: "key grain" }, "Grain"),
        html("span", { class: "key fold" }, "Fold"),
        html("span", { class: "key dimmed" }, "Not cut"),
      ),
      html("button", { "aria-pressed": model.tool === "shape", title: "A", onclick: toggleShapeTool }, "Make a shape a piece"),
    ],
    overlay: [questionCard(), hint && html("p", { class: "prompt" }, hint, html("kbd", {}, "Esc"))],
    panel: chosen ? [pieceEditor(chosen, model.drawn ?? 0)] : overview(pattern),
    footer: [
      open > 0 && html("p", { class: "hint" }, `${counted(open, "question")} open: our guess holds for now.`),
      html("button", { class: "primary large", disabled: Boolean(pattern.problem), onclick: () => goTo("marker") }, "Next: the marker"),
    ],
  };
}

/** @param {Pattern} pattern */
function overview(pattern) {
  return [
    pattern.problem && html("p", { class: "notice alert", "data-key": "problem" }, pattern.problem),
    questionList(),
    order(pattern),
    html(
      "section",
      { "data-key": "pieces" },
      html("h2", {}, counted(pattern.pieces.length, "piece")),
      pattern.pieces.map(pieceRow),
    ),
    otherPatterns(),
    pattern.warnings.length > 0 &&
      html(
        "section",
        { "data-key": "warnings" },
        html("h2", {}, "Worth a look"),
        pattern.warnings.map((text) => html("p", { class: "notice" }, text)),
      ),
    pattern.ignored.length > 0 && ignoredList(pattern),
    foldedSettings("How the file is read", "reading"),
  ];
}

/** @param {Pattern} pattern */
function order(pattern) {
  /**
   * @param {string} size
   * @param {(before: number) => number} counted
   */
  const set = (size, counted) => act("set_order", () => ({ size, count: counted(model.pattern?.order[size] ?? 0) }));
  const sizes = pattern.sizes.length ? pattern.sizes : [""];
  const rows = sizes.map((size) => {
    const count = pattern.order[size] ?? 0;
    const label = size ? `Size ${size}` : "Garments";
    const only = html("button", { class: "link", onclick: () => act("set_order", { size, count: 1, alone: true }) }, "Only this");
    const alone = count > 0 && Object.keys(pattern.order).length === 1;
    return html(
      "div",
      { class: count ? "order wanted" : "order" },
      html("span", {}, label),
      !alone && only,
      stepper(label, count, alone ? 1 : 0, (wanted) => set(size, wanted)),
    );
  });
  return html("section", { "data-key": "order" }, html("h2", {}, "How many to make"), rows);
}

/**
 * @param {DrawnPiece} piece
 * @param {number} number
 */
function pieceRow(piece, number) {
  const choose = () => {
    change({ drawn: number, ignored: null, question: null });
    patternView.reveal(piece.middle);
  };
  const several = Object.keys(model.pattern?.order ?? {}).length > 1;
  return html(
    "button",
    { class: "row piece", onclick: choose },
    html("span", {}, html("strong", {}, piece.name, several && piece.size && ` (${piece.size})`), html("small", {}, piece.cut_list)),
    !piece.grain && html("span", { class: "tag" }, "no grain line"),
    html("span", { class: "more", "aria-hidden": true }, "›"),
  );
}

/** @param {Pattern} pattern */
function ignoredList(pattern) {
  const rows = [...pattern.ignored.entries()]
    .filter(([number]) => number < IGNORED_LISTED || number === model.ignored)
    .map(([number, { name, reason, box }]) => {
      const show = () => {
        change({ ignored: number });
        patternView.reveal([(box[0] + box[2]) / 2, (box[1] + box[3]) / 2]);
      };
      const words = html("span", {}, html("span", { class: "clamped" }, name), html("small", {}, capital(reason)));
      return html("button", { class: "row", "aria-current": number === model.ignored, onclick: show }, words);
    });
  const summary = html("summary", {}, "Not cut", html("span", { class: "tag" }, String(pattern.ignored.length)));
  return html("details", { "data-key": "ignored" }, summary, rows);
}
