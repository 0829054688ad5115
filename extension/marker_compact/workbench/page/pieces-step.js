// Step 1: for each pattern, what was read, the questions, and the order.

import { addingSection } from "./adding.js";
import { offerNotice } from "./altering.js";
import { capital, counted, html } from "./dom.js";
import { folded, setting, stepper } from "./forms.js";
import { change, drawnPiece, goTo, model, openQuestions } from "./model.js";
import { chooseFile } from "./opening.js";
import { patternView } from "./pattern-canvas.js";
import { perspectiveButton } from "./perspective.js";
import { pieceEditor } from "./piece-editor.js";
import { questionCard, questionList } from "./questions.js";
import { act } from "./server.js";
import { boxCard, pageCard } from "./tool-canvas.js";
import { draftCard, hasDraft, toolButtons, toolInHand } from "./tools.js";
import { news, updateSection } from "./updating.js";

/** @import {DrawnPiece, Pattern, State} from "./types.js" */

/** @type {Record<string, string>} */
const TOOL_HINTS = {
  grain: "Drag along the grain, from the top of the garment to its hem.",
  fold: "Click the edge that lies on the fold.",
  lengthening: "Click the piece where it is to be lengthened or shortened.",
  blend: "Click the piece where the one size is to pass into the other.",
};
const IGNORED_LISTED = 60;
/** Of each side, in millimetres. What is smaller is a line or a word. */
const SMALLEST_PIECE = 8;

/** @param {Pattern} pattern */
function show({ id, questions }) {
  const question = questions.find(({ answered }) => !answered)?.id ?? null;
  change({ pattern: id, question, drawn: null, ignored: null, tool: null });
}

/**
 * @param {State} state
 * @param {Pattern} pattern
 */
export function piecesStep(state, pattern) {
  const chosen = drawnPiece();
  const open = openQuestions().length;
  const hint = TOOL_HINTS[model.tool ?? ""] ?? toolInHand()?.hint;
  const card = draftCard() ?? boxCard() ?? pageCard() ?? ignoredCard(pattern);
  const keys = Object.entries({ piece: "Piece", grain: "Grain", fold: "Fold", dimmed: "Not cut" });
  return {
    toolbar: [patternTabs(pattern), toolButtons(pattern)],
    overlay: [
      html("div", { class: "legend", "data-key": "legend" }, keys.map(([kind, words]) => html("span", { class: `key ${kind}` }, words))),
      questionCard(),
      hint && html("p", { class: "prompt" }, hint, html("kbd", {}, hasDraft() && model.mending.clicks.length ? "Enter" : "Esc")),
    ],
    panel: chosen ? [pieceEditor(chosen)] : overview(pattern),
    footer: card ? [card] : [
      state.problem && html("p", { class: "notice alert", "data-key": "problem" }, state.problem),
      chosen && offerNotice(),
      open > 0 && html("p", { class: "hint" }, `${counted(open, "question")} open: our guess holds for now.`),
      html("button", { class: "primary large", disabled: !state.cloths.length, onclick: () => goTo("marker") }, "Next: the marker"),
    ],
  };
}

/** @param {Pattern} shown */
function patternTabs(shown) {
  const { patterns } = model.patterns;
  const tabs = patterns.map((pattern) => {
    const open = pattern.questions.filter(({ answered }) => !answered).length;
    const tag = open > 0 && html("span", { class: "tag ask" }, `${open} open`);
    return html("button", { "aria-pressed": pattern === shown, onclick: () => show(pattern) }, pattern.name, tag);
  });
  const add = async () => (await chooseFile("pattern")) && show(model.patterns.patterns.at(-1) ?? shown);
  const adding = html("button", { "data-key": "add", onclick: add }, "Add another pattern");
  return html("div", { class: "tabs", role: "group", "aria-label": "Patterns" }, patterns.length > 1 && tabs, adding);
}

/** @param {Pattern} pattern */
function overview(pattern) {
  /**
   * @param {string} key
   * @param {string} title
   * @param {HTMLElement[]} rows
   */
  const section = (key, title, rows) => rows.length > 0 && html("section", { "data-key": key }, html("h2", {}, title), rows);
  const remove = html("button", { onclick: () => act("remove_pattern", { pattern: pattern.id }) }, `Take ${pattern.name} out`);
  return [
    news(),
    questionList(),
    section("order", "How many to make", orderRows(pattern)),
    section("pieces", counted(pattern.pieces.length, "piece"), pattern.pieces.map((piece) => pieceRow(piece, pattern))),
    addingSection(pattern),
    section("left out", "Left out", pattern.left_out.map(leftOutRow)),
    section("mends", "Set by hand", pattern.mends.map((mend) => mendRow(mend, pattern))),
    section("warnings", "Worth a look", pattern.warnings.map((text) => html("p", { class: "notice" }, text))),
    updateSection([pattern]),
    pattern.ignored.length > 0 && ignoredList(pattern),
    folded("How the file is read", [
      ...pattern.recognition.map((field) => setting(field, "set_recognition", { pattern: pattern.id })),
      ...pattern.fields.map((field) => setting(field, "set_reading", { pattern: pattern.id })),
      ...perspectiveButton(pattern),
    ]),
    model.patterns.patterns.length > 1 && html("section", { "data-key": "remove" }, remove),
  ];
}

/** @param {Pattern} pattern */
function orderRows({ id, sizes, order }) {
  return (sizes.length ? sizes : [""]).map((size) => {
    const count = order[size] ?? 0;
    const label = size ? `Size ${size}` : "Garments";
    const countNow = () => model.patterns.patterns.find((each) => each.id === id)?.order[size] ?? 0;
    const set = (/** @type {(before: number) => number} */ counted) =>
      act("set_order", () => ({ pattern: id, size, count: counted(countNow()) }));
    const only = () => act("set_order", { pattern: id, size, count: 1, alone: true });
    const alone = count > 0 && Object.keys(order).length === 1;
    return html(
      "div",
      { class: count ? "order wanted" : "order" },
      html("span", {}, label),
      size && !alone && html("button", { class: "link", onclick: only }, "Only this"),
      stepper(label, count, alone && model.patterns.patterns.length === 1 ? 1 : 0, set),
    );
  });
}

/**
 * @param {DrawnPiece} piece
 * @param {Pattern} pattern
 */
function pieceRow(piece, pattern) {
  const choose = () => {
    change({ drawn: piece.id, ignored: null, question: null });
    patternView.reveal(piece.middle);
  };
  const several = Object.keys(pattern.order).length > 1;
  const measures = piece.altered?.words ? `${piece.altered.measures}, ${piece.altered.words}` : piece.measures;
  return html(
    "button",
    { class: "row piece", onclick: choose },
    html("span", {}, html("strong", {}, piece.name, several && piece.size && ` (${piece.size})`), html("small", {}, piece.cut_list), html("small", {}, measures)),
    !piece.grain && html("span", { class: "tag" }, "no grain line"),
    html("span", { class: "more", "aria-hidden": true }, "›"),
  );
}

/** @param {Pattern["left_out"][number]} piece */
function leftOutRow({ id, name }) {
  const back = { class: "link", "aria-label": `Bring back ${name}`, onclick: () => act("bring_back", { piece: id }) };
  return html("div", { class: "order" }, html("span", {}, name), html("button", back, "Bring back"));
}

/**
 * @param {Pattern["mends"][number]} mend
 * @param {Pattern} pattern
 */
function mendRow({ id, text }, pattern) {
  const back = { class: "link", "aria-label": `Take back: ${text}`, onclick: () => act("take_back", { pattern: pattern.id, what: id }) };
  return html("div", { class: "order" }, html("span", {}, text), html("button", back, "Take back"));
}

/**
 * @param {Pattern["ignored"][number]} thing
 * @param {Pattern} pattern
 * @param {string} kind
 */
function makeButton({ name, box: [left, top, right, bottom] }, pattern, kind) {
  const onclick = () => act("make_piece", { pattern: pattern.id, box: [[left, top], [right, bottom]] });
  const properties = { class: kind, "aria-label": `Make ${name} a piece`, onclick };
  return Math.min(right - left, bottom - top) >= SMALLEST_PIECE && html("button", properties, "Make it a piece");
}

/** @param {Pattern} pattern */
function ignoredCard(pattern) {
  const thing = model.ignored === null ? null : pattern.ignored[model.ignored];
  if (!thing) return null;
  return html("div", { class: "draft", "data-key": "ignored" }, html("p", {}, `Not cut: ${thing.reason}.`), makeButton(thing, pattern, "primary"));
}

/** @param {Pattern} pattern */
function ignoredList(pattern) {
  const rows = [...pattern.ignored.entries()]
    .filter(([number]) => number < IGNORED_LISTED || number === model.ignored)
    .map(([number, thing]) => {
      const { name, reason, box } = thing;
      const show = () => {
        change({ ignored: number });
        patternView.reveal([(box[0] + box[2]) / 2, (box[1] + box[3]) / 2]);
      };
      const words = html("span", {}, html("span", { class: "clamped" }, name), html("small", {}, capital(reason)));
      const row = html("button", { class: "row", "aria-current": number === model.ignored, onclick: show }, words);
      return html("div", { class: "not-cut" }, row, makeButton(thing, pattern, "link"));
    });
  const summary = html("summary", {}, "Not cut", html("span", { class: "tag" }, String(pattern.ignored.length)));
  return html("details", { "data-key": "ignored" }, summary, rows);
}
