// The bar at the top, and the banners under it.

import { done, doneWords } from "./cut-step.js";
import { confirmed } from "./dialogs.js";
import { html } from "./dom.js";
import { showKeys, travel } from "./keys.js";
import { goTo, hasMarker, model, openQuestions } from "./model.js";
import { chooseFile } from "./opening.js";
import { act } from "./server.js";

/** @import {State} from "./types.js" */

const STEPS = /** @type {const} */ ([["pieces", "Pieces"], ["marker", "Marker"], ["cut", "Cut"]]);
const UNITS = [["cm", "cm"], ["mm", "mm"], ["m", "metres"], ["in", "inches"], ["yd", "yards"]];

let resumeSeen = false;

/**
 * @param {State} state
 * @param {boolean} working A pattern is on show.
 */
export function header(state, working) {
  const file = html("button", { class: "quiet file", title: "Open another file (Ctrl+O)", onclick: () => chooseFile() }, state.name);
  const brand = html("div", { class: "brand" }, html("img", { src: "page/icon.svg", alt: "" }), html("strong", {}, "Compact Marker"), working && file);
  const leave = state.destination.kind === "inkscape" && !state.finished && html("button", { class: "quiet", onclick: cancel }, "Cancel");
  return [brand, working && steps(), html("div", { class: "buttons" }, working && actions(state), leave, working && doneButton(state))];
}

function steps() {
  const open = openQuestions().length;
  const ofMarker = model.markers.questions.length;
  const buttons = STEPS.map(([step, title], number) =>
    html(
      "button",
      { "aria-current": step === model.step && "step", disabled: step === "cut" && !hasMarker(), onclick: () => goTo(step) },
      html("span", { class: "badge", "aria-hidden": true }, String(number + 1)),
      title,
      step === "pieces" && open > 0 && html("span", { class: "tag ask" }, `${open} open`),
      step === "marker" && ofMarker > 0 && html("span", { class: "tag ask" }, `${ofMarker} open`),
    ),
  );
  return html("nav", { "aria-label": "Steps" }, buttons);
}

/** @param {State} state */
function actions(state) {
  const searching = Boolean(model.activity?.searching);
  /**
   * @param {"undo" | "redo"} way
   * @param {string} words
   */
  const history = (way, words) => {
    const title = state[way] && `${words}: ${state[way]}`;
    return html("button", { class: "quiet", title, "data-repeats": true, disabled: !state[way] || searching, onclick: () => travel(way) }, words);
  };
  const onchange = (/** @type {{target: HTMLSelectElement}} */ { target }) => act("set_unit", { unit: target.value });
  const units = UNITS.map(([value, words]) => html("option", { value, selected: value === state.unit }, words));
  return [
    history("undo", "Undo"),
    history("redo", "Redo"),
    html("select", { "aria-label": "Unit", disabled: searching, onchange }, units),
    html("button", { class: "quiet", title: "?", onclick: showKeys }, "Keys"),
  ];
}

/** @param {State} state */
function doneButton(state) {
  return html("button", { id: "done", title: doneWords(state), disabled: model.activity?.searching, onclick: done }, "Done");
}

async function cancel() {
  const words = html("p", {}, "The drawing in Inkscape stays as it is. Your work here is kept until you come back.");
  if (!model.state?.undo || (await confirmed("Go back to Inkscape?", [words], "Leave the workbench"))) act("cancel");
}

/** @param {State} state */
export function banners(state) {
  if (state.finished) return [];
  const seen = () => {
    resumeSeen = true;
    goTo(model.step);
  };
  const startOver = async () => (await act("start_over")) && goTo("pieces");
  return [
    !model.connected &&
      html("p", { class: "banner alert" }, "The workbench has stopped. Your work is kept: start it again in the same way to go on."),
    state.unrecoverable && html("p", { class: "banner alert" }, state.unrecoverable),
    state.resumed &&
      !resumeSeen &&
      html(
        "p",
        { class: "banner" },
        "This is your unsaved work from last time.",
        html("button", { class: "link", onclick: startOver }, "Start over"),
        html("button", { class: "link", onclick: seen }, "Go on"),
      ),
  ];
}
