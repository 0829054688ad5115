// Controls for the rows of the settings table.

import { toast } from "./dialogs.js";
import { html } from "./dom.js";
import { change, lays, model } from "./model.js";
import { Refusal, send } from "./server.js";

/** @import {Field} from "./types.js" */

/** As in 4, 4x or ×4. */
const COUNT = /^[x×]?\s*(\d{1,6})\s*[x×]?$/i;

/**
 * One that is no row of the settings table.
 * @param {string} label
 * @param {Field["kind"]} kind
 * @param {string} value
 * @returns {Field}
 */
export function plainField(label, kind, value, help = "") {
  return { name: label, label, help, kind, choices: [], group: "", value };
}

/**
 * @param {Field} field
 * @param {(text: string) => void} onSet
 * @param {string} [problem]
 */
export function control({ name, label, help, kind, choices, value }, onSet, problem) {
  const words = html("span", {}, label);
  const around = { class: `field ${kind}`, title: help, "data-key": name };
  const complaint = problem && html("small", { class: "problem", role: "alert" }, problem);
  if (kind === "switch") {
    const onchange = (/** @type {{target: HTMLInputElement}} */ { target }) => onSet(String(target.checked));
    return html("label", around, html("input", { type: "checkbox", checked: value === "true", onchange }), words, complaint);
  }
  const onchange = (/** @type {{target: HTMLInputElement}} */ { target }) => onSet(target.value);
  if (kind === "choice") {
    const options = choices.map(({ id, text }) => html("option", { value: id, selected: id === value }, text));
    return html("label", around, words, html("select", { onchange }, options), complaint);
  }
  const text = { type: "text", value, placeholder: "none", "aria-invalid": Boolean(problem) };
  return html("label", around, words, html("input", { ...text, spellcheck: "false", onchange }), complaint);
}

/**
 * A control whose text is kept on the page, until an export or a plan is asked for.
 * @param {string} form
 * @param {Field} field
 */
export function keptControl(form, field) {
  const typed = (model.typed[form] ??= {});
  return control({ ...field, value: typed[field.name] ?? field.value }, (text) => {
    if (text.trim()) typed[field.name] = text;
    else delete typed[field.name];
    change({});
  });
}

/**
 * A control that does an action. It shows the value that is used or, with its problem, a text that was refused.
 * @param {Field} field
 * @param {string} action
 * @param {Record<string, string>} owner What the field belongs to, as the action names that.
 */
export function setting(field, action, owner) {
  const key = keyOf(field, owner);
  const set = async (/** @type {string} */ text) => {
    try {
      await send(`do/${action}`, { ...owner, name: field.name, text });
      delete model.mistyped[key];
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (field.kind !== "text") toast(error.message, "refusal");
      else model.mistyped[key] = { text, problem: error.message };
    }
    change({});
    showUsedValue(key);
  };
  const wrong = model.mistyped[key];
  const element = control({ ...field, value: wrong?.text ?? field.value }, set, wrong?.problem);
  element.dataset.setting = key;
  return element;
}

/**
 * A field that still has the focus keeps what was typed, even where the server spells that as it did before.
 * @param {string} key
 */
function showUsedValue(key) {
  const field = document.activeElement;
  if (field instanceof HTMLInputElement && field.closest("label")?.dataset.setting === key) field.value = field.defaultValue;
}

/**
 * @param {Field} field
 * @param {Record<string, string>} owner
 */
function keyOf(field, owner) {
  return JSON.stringify([field.name, owner]);
}

/** A sentence for each setting whose field holds a text that was refused. */
export function mistypedTexts() {
  /**
   * @param {Field[]} fields
   * @param {Record<string, string>} owner
   * @param {string} whose
   */
  const problems = (fields, owner, whose) =>
    fields.flatMap((field) => {
      const wrong = model.mistyped[keyOf(field, owner)];
      return wrong ? [`${field.label}, for ${whose}: ${wrong.problem}`] : [];
    });
  return [
    ...model.patterns.patterns.flatMap(({ id, name, fields }) => problems(fields, { pattern: id }, name)),
    ...lays().flatMap(({ lay: { material }, fields }) => problems(fields, { material }, `the ${material}`)),
    ...problems(model.state?.search ?? [], {}, "the search"),
  ];
}

/**
 * A section that is closed until it is wanted. It says when something in it is wrong.
 * @param {string} title
 * @param {HTMLElement[]} controls
 */
export function folded(title, controls) {
  const wrong = controls.filter((each) => each.querySelector(".problem")).length;
  const summary = html("summary", {}, title, wrong > 0 && html("span", { class: "tag alert" }, `${wrong} to correct`));
  return controls.length > 0 && html("details", { "data-key": title }, summary, controls);
}

/**
 * @param {string} label What is counted, for those who cannot see the row.
 * @param {number} count
 * @param {number} least
 * @param {(counted: (before: number) => number) => void} onSet Given the way from the count that holds by then to the new one.
 */
export function stepper(label, count, least, onSet) {
  const onchange = (/** @type {{target: HTMLInputElement}} */ { target }) => {
    const typed = target.value.trim();
    const digits = COUNT.exec(typed.normalize("NFKC"))?.[1];
    const isCount = digits !== undefined && Number(digits) >= least;
    target.value = isCount ? digits : String(count);
    if (isCount) onSet(() => Number(digits));
    else toast(`${label}: "${typed}" is no whole number from ${least} up, so it stays ${count}. Type one, like 4.`, "refusal");
  };
  /**
   * @param {string} words
   * @param {number} more
   */
  const step = (words, more) => {
    const onclick = () => onSet((before) => Math.max(before + more, least));
    const properties = { "aria-label": `${label}: ${words}`, "data-repeats": true, disabled: count + more < least, onclick };
    return html("button", properties, more > 0 ? "+" : "−");
  };
  const field = html("input", { type: "text", inputmode: "numeric", "aria-label": label, value: count, onchange });
  return html("span", { class: "stepper" }, step("one fewer", -1), field, step("one more", 1));
}
