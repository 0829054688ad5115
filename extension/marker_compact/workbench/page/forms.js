// Controls for the rows of the settings table.

import { toast } from "./dialogs.js";
import { html } from "./dom.js";
import { model } from "./model.js";
import { act } from "./server.js";

/** @import {Child} from "./dom.js" */
/** @import {Field} from "./types.js" */

/** As in 4, 4x or ×4. */
const COUNT = /^[x×]?\s*(\d{1,6})\s*[x×]?$/i;

/**
 * One that is no row of the settings table.
 * @param {string} label
 * @param {Field["kind"]} kind
 * @returns {Field}
 */
export function plainField(label, kind, help = "") {
  return { name: label, label, help, kind, choices: [], group: "", fallback: "" };
}

/**
 * @param {Field} field
 * @param {string | undefined} typed
 * @param {(text: string) => void} onSet
 * @param {string} [problem]
 */
export function control(field, typed, onSet, problem, placeholder = "none") {
  const value = typed ?? field.fallback;
  const label = html("span", {}, field.label);
  const around = { class: `field ${field.kind}`, title: field.help, "data-key": field.name };
  const complaint = problem && html("small", { class: "problem", role: "alert" }, problem);
  if (field.kind === "switch") {
    const onchange = (/** @type {{target: HTMLInputElement}} */ { target }) => onSet(String(target.checked));
    const box = html("input", { type: "checkbox", checked: value === "true", onchange });
    return html("label", around, box, label, complaint);
  }
  const onchange = (/** @type {{target: HTMLInputElement}} */ { target }) => onSet(target.value);
  if (field.kind === "choice") {
    const choices = field.choices.some(({ id }) => id === value) ? field.choices : [{ id: value, text: value }, ...field.choices];
    const options = choices.map(({ id, text }) => html("option", { value: id, selected: id === value }, text));
    return html("label", around, label, html("select", { onchange }, options), complaint);
  }
  const text = { type: "text", value, placeholder, "aria-invalid": Boolean(problem) };
  return html("label", around, label, html("input", { ...text, spellcheck: "false", onchange }), complaint);
}

/**
 * The control for one of the workbench's settings.
 * @param {Field} field
 */
export function setting(field) {
  const set = (/** @type {string} */ text) => act("set", { settings: { [field.name]: text } });
  const typed = model.state?.settings;
  return control(field, typed?.[field.name] ?? typed?.[field.follows ?? ""], set, model.state?.problems[field.name]);
}

/** @param {string} group */
export function settingsOf(group) {
  return model.state?.fields.filter((field) => field.group === group).map(setting) ?? [];
}

/**
 * A section that is closed until it is wanted. It says when something in it is set, or wrong.
 * @param {string} title
 * @param {string} group
 * @param {...(Child | Child[])} more
 */
export function foldedSettings(title, group, ...more) {
  const names = model.state?.fields.filter((field) => field.group === group).map(({ name }) => name) ?? [];
  const wrong = names.filter((name) => model.state?.problems[name]).length;
  const set = names.filter((name) => model.state?.settings[name]).length;
  const note = html("span", { class: wrong ? "tag alert" : "tag" }, wrong ? `${wrong} to correct` : `${set} set`);
  const summary = html("summary", {}, title, set > 0 && note);
  return names.length > 0 && html("details", { "data-key": group }, summary, settingsOf(group), ...more);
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
