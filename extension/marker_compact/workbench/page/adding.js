// Adding a rectangle by its measures.

import { html } from "./dom.js";
import { change } from "./model.js";
import { patternView } from "./pattern-canvas.js";
import { Refusal, send } from "./server.js";

/** @import {Pattern} from "./types.js" */

const FIELDS = [
  { name: "name", label: "Piece's name", placeholder: "such as Tie" },
  { name: "measures", label: "Measures", placeholder: "such as 8 x 50 cm" },
  { name: "cut", label: "Cut", placeholder: "1" },
];
const HINT = 'A rectangle, with its longer side on the grain. "Cut" takes a cut list: 2, or 1 on fold, or 2 lining.';

/**
 * What has been typed outlasts each drawing of the panel.
 * @type {Record<string, string>}
 */
let typed = {};
let problem = "";

/** @param {Pattern} pattern */
async function add(pattern) {
  try {
    await send("do/add_rectangle", { pattern: pattern.id, name: "", measures: "", cut: "", ...typed });
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    problem = error.message;
    return change({});
  }
  typed = {};
  problem = "";
  if (document.activeElement instanceof HTMLElement) document.activeElement.blur();
  change({});
  patternView.fit();
}

/** @param {Pattern} pattern */
export function addingSection(pattern) {
  const fields = FIELDS.map(({ name, label, placeholder }) => {
    const onchange = (/** @type {{target: HTMLInputElement}} */ { target }) => (typed[name] = target.value);
    const input = html("input", { type: "text", name, value: typed[name] ?? "", placeholder, spellcheck: "false", onchange });
    return html("label", { class: "field text", "data-key": name }, html("span", {}, label), input);
  });
  const onsubmit = (/** @type {SubmitEvent} */ event) => {
    event.preventDefault();
    add(pattern);
  };
  const form = html(
    "form",
    { onsubmit },
    html("p", { class: "hint" }, HINT),
    fields,
    problem && html("p", { class: "notice alert", role: "alert" }, problem),
    html("div", { class: "buttons", "data-key": "add" }, html("button", { type: "submit" }, "Add the piece")),
  );
  return html("details", { "data-key": "adding" }, html("summary", {}, "Add a piece by its measures"), form);
}
