// The keyboard. One table both binds the keys and lists them.

import { done } from "./cut-step.js";
import { clearToast, dialog, showDialog } from "./dialogs.js";
import { html } from "./dom.js";
import { alter } from "./dragging.js";
import { markerView } from "./marker-canvas.js";
import { removeFlaw, search, showCloth, stop, toggleFlawTool, togglePin } from "./marker-step.js";
import { chosenMatch, removeMatch, toggleMatchTool } from "./matches.js";
import { change, goTo, hasMarker, laidPiece, lays, model, shownLay, shownPattern } from "./model.js";
import { chooseFile } from "./opening.js";
import { patternView } from "./pattern-canvas.js";
import { leaveOutChosen } from "./piece-editor.js";
import { showNextQuestion } from "./questions.js";
import { act } from "./server.js";
import { leaveOutBoxed, turnPage } from "./tool-canvas.js";
import { TOOLS, dropDraft, hasDraft, make, takeBackClick, toggleTool } from "./tools.js";

/** @import {Point} from "./types.js" */

export const ZOOM_STEP = 1.4;
const PAN_PX = 60;
const NUDGE_MM = 5;
const LONG_NUDGE_MM = 50;
/** @type {Record<string, Point>} */
const ARROWS = { arrowleft: [-1, 0], arrowright: [1, 0], arrowup: [0, -1], arrowdown: [0, 1] };

/** A field that is being typed in keeps these for its own text. */
const OF_TYPING = ["ctrl+z", "ctrl+y"];

/** @typedef {[shown: string, keys: string[], words: string, run: (event: KeyboardEvent) => unknown]} Binding */

/** @type {Record<string, Binding[]>} */
const BINDINGS = {
  Everywhere: [
    ["1 2 3", ["1", "2", "3"], "Go to a step", ({ key }) => goToStep(Number(key) - 1)],
    ["Ctrl+Z", ["ctrl+z"], "Undo", ({ shiftKey }) => travel(shiftKey ? "redo" : "undo")],
    ["Ctrl+Y", ["ctrl+y"], "Redo", () => travel("redo")],
    ["Ctrl+O", ["ctrl+o"], "Open a file", () => chooseFile()],
    ["Ctrl+S", ["ctrl+s"], "Done", done],
    ["+ −", ["+", "=", "-"], "Zoom", ({ key }) => view().zoom(key === "-" ? 1 / ZOOM_STEP : ZOOM_STEP)],
    ["0", ["0"], "Show it all", () => view().fit()],
    ["← ↑ → ↓", Object.keys(ARROWS), "Pan, or nudge the chosen piece", arrow],
    ["N", ["n"], "Next piece; with Shift, the one before", ({ shiftKey }) => chooseNext(shiftKey ? -1 : 1)],
    ["Esc", ["escape"], "Let go, or stop the search and keep", escape],
    ["?", ["?"], "These keys", showKeys],
  ],
  Pieces: [
    ["Q", ["q"], "Next open question", nextQuestion],
    ...Object.entries(TOOLS).map(([tool, { key, name }]) => /** @type {Binding} */ ([key.toUpperCase(), [key], name, () => toggleTool(tool)])),
    ["Enter", ["enter"], "Make what the tool shows", make],
    ["R", ["r"], "Turn the chosen page", ({ shiftKey }) => turnPage(shiftKey ? -1 : 1)],
    ["Del", ["delete", "backspace"], "This is not a piece; or take back the last click", remove],
  ],
  Marker: [
    ["S", ["s"], "Make the marker, or search further", () => search("nest")],
    ["T", ["t"], "Tighten", () => search("compact")],
    ["R", ["r"], "Turn, also while dragging", ({ shiftKey }) => alter({ turns: shiftKey ? -1 : 1 })],
    ["F", ["f"], "Flip, also while dragging", () => alter({ flips: 1 })],
    ["P", ["p"], "Pin or unpin", togglePin],
    ["M", ["m"], "Push others, or not; Shift for one drag", () => change({ push: !model.push })],
    ["X", ["x"], "Draw a flaw", toggleFlawTool],
    ["C", ["c"], "Match two pieces, on a stripe or plaid", toggleMatchTool],
    ["Del", ["delete", "backspace"], "Remove the chosen flaw or match", () => (model.flaw === null && chosenMatch() ? removeMatch() : removeFlaw())],
    ["L", ["l"], "Next material", nextLay],
  ],
};

function remove() {
  if (!hasDraft()) return leaveOutChosen();
  return model.mending.boxed.length ? leaveOutBoxed() : takeBackClick();
}

export function view() {
  return model.step === "pieces" ? patternView : markerView;
}

/** @param {number} number Counted from 0. */
function goToStep(number) {
  const step = /** @type {const} */ (["pieces", "marker", "cut"])[number];
  if (step !== "cut" || hasMarker()) goTo(step);
}

/** @param {"undo" | "redo"} way */
export function travel(way) {
  view().abort?.();
  model.mistyped = {};
  if (way === "undo" && hasDraft() && model.mending.clicks.length) return void takeBackClick();
  if (!model.activity?.searching) act(way, () => ({}));
}

/** @param {KeyboardEvent} event */
function arrow({ key, shiftKey }) {
  const [right, down] = ARROWS[key.toLowerCase()];
  const mm = shiftKey ? LONG_NUDGE_MM : NUDGE_MM;
  if (model.step === "marker" && laidPiece()) alter({ by: [right * mm, down * mm] });
  else view().pan(right * PAN_PX, down * PAN_PX);
}

/** @param {number} step */
function chooseNext(step) {
  const which = model.step === "pieces" ? "drawn" : "laid";
  const ids = (which === "drawn" ? shownPattern() : shownLay()?.lay)?.pieces.map(({ id }) => id) ?? [];
  const now = ids.indexOf(model[which]);
  if (ids.length) change({ [which]: ids.at(now < 0 && step < 0 ? -1 : (now + step) % ids.length), question: null });
}

function nextLay() {
  const materials = lays().map(({ lay }) => lay.material);
  showCloth(materials[(materials.indexOf(shownLay()?.lay.material ?? "") + 1) % materials.length]);
}

function nextQuestion() {
  showNextQuestion();
  /** @type {HTMLElement | null} */ (document.querySelector("#question .choice"))?.focus();
}

function escape() {
  clearToast();
  if (model.activity?.searching) return stop();
  if (view().abort) return view().abort?.();
  if (hasDraft()) return dropDraft();
  change(model.tool ? { tool: null, firstPoint: null } : { drawn: null, laid: null, flaw: null, match: null, ignored: null, question: null });
}

export function showKeys() {
  const tables = Object.entries(BINDINGS).map(([title, bindings]) => {
    const rows = bindings.map(([shown, , words]) => html("tr", {}, html("td", {}, html("kbd", {}, shown)), html("td", {}, words)));
    return html("section", {}, html("h3", {}, title), html("table", {}, rows));
  });
  const mouse = html("p", { class: "hint" }, "The wheel zooms. Drag the background to pan. On a Mac, Ctrl is ⌘.");
  showDialog("Keys", html("div", { class: "keys" }, tables), mouse);
}

/**
 * Esc takes back what was typed. In a dialog it does no more than that, unless nothing was typed.
 * @param {HTMLElement} field
 * @param {KeyboardEvent} event
 */
function leaveUnchanged(field, event) {
  if (field instanceof HTMLInputElement && isTypedIn(field)) {
    field.value = field.defaultValue;
    event.preventDefault();
  }
  if (dialog().open) return;
  field.blur();
  delete model.mistyped[field.closest("label")?.dataset.setting ?? ""];
  change({});
}

/** @param {HTMLElement} field */
function isTypedIn(field) {
  return field instanceof HTMLInputElement && field.value !== field.defaultValue;
}

/**
 * Enter presses the button that has the focus, but for that of the tool itself.
 * @param {KeyboardEvent} event
 */
function isForTheTool({ target }) {
  const pressable = /** @type {Element} */ (target).closest("button, summary");
  return hasDraft() && model.mending.clicks.length > 0 && (!pressable || pressable.closest(".tools") !== null);
}

/** @param {KeyboardEvent} event */
function keyDown(event) {
  const field = /** @type {HTMLElement | null} */ (/** @type {Element} */ (event.target).closest("input:not([type=checkbox]), select"));
  const withCtrl = event.ctrlKey || event.metaKey;
  const pressed = `${withCtrl ? "ctrl+" : ""}${event.key.toLowerCase()}`;
  if (field && pressed === "escape") return leaveUnchanged(field, event);
  if (dialog().open || event.altKey || model.state?.finished) return;
  if (field && (!withCtrl || (isTypedIn(field) && OF_TYPING.includes(pressed)))) return;
  if (pressed === "enter" && !isForTheTool(event)) return;
  if (!shownPattern() && pressed !== "ctrl+o") return;
  const ofStep = { pieces: BINDINGS.Pieces, marker: BINDINGS.Marker, cut: [] }[model.step];
  const usable = [...(model.activity?.searching ? [] : ofStep), ...BINDINGS.Everywhere];
  const binding = usable.find(([, keys]) => keys.includes(pressed));
  if (!binding) return;
  event.preventDefault();
  field?.blur(); // This sends what was typed, ahead of what the key asks for.
  binding[3](event);
}

export function bindKeys() {
  addEventListener("keydown", keyDown);
}
