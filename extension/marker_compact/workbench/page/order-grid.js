// What a plan is to cut, as a grid of colours and sizes or from a spreadsheet, and the rolls that it is cut from.

import { html } from "./dom.js";
import { change, model } from "./model.js";
import { chooseFile } from "./opening.js";
import { act } from "./server.js";

/** @import {Spreadsheet} from "./types.js" */

const MOST_COLOURS = 100;

/** @param {{pattern: string, file: Spreadsheet | null}} order */
export function orderFields({ pattern, file }) {
  const { patterns } = model.patterns;
  const { name, sizes } = patterns.find(({ id }) => id === pattern) ?? { name: "", sizes: [] };
  return html(
    "div",
    { role: "group", "aria-label": name, "data-key": pattern },
    patterns.length > 1 && html("h3", {}, name),
    file
      ? [taken("The order is", file), link("Type it instead", () => act("forget_order", { pattern }))]
      : [grid(pattern, sizes.length ? sizes : [""]), link("Take it from a spreadsheet (.xlsx or CSV)", () => chooseFile("order", pattern))],
  );
}

/** @param {Spreadsheet | null} file */
export function rollFields(file) {
  return html(
    "div",
    { "data-key": "\nrolls" },
    file
      ? [taken("The rolls are", file), link("Plan with no list of rolls", () => act("forget_rolls"))]
      : link("Cut it from a list of rolls (.xlsx or CSV)", () => chooseFile("rolls")),
  );
}

/**
 * @param {string} subject
 * @param {Spreadsheet} file
 */
function taken(subject, { name, account }) {
  return html("p", {}, `${subject} in ${name}. `, html("small", {}, account));
}

/**
 * @param {string} words
 * @param {() => unknown} onclick
 */
function link(words, onclick) {
  return html("button", { class: "link", onclick }, words);
}

/**
 * It always ends with an empty row, for the next colour.
 * @param {string} pattern
 * @param {string[]} sizes
 */
function grid(pattern, sizes) {
  const filled = Object.keys((model.typed.plan ??= {})).filter((name) => name.startsWith(`${pattern}\n`));
  const count = Math.min(Math.max(-1, ...filled.map((name) => Number(name.split("\n")[1]))) + 2, MOST_COLOURS);
  const rows = Array.from({ length: count }, (_, row) => {
    const where = row ? `, row ${row + 1}` : "";
    const counts = sizes.map((size) => cell(`${pattern}\n${row}\n${size}`, `${size ? `Garments of size ${size}` : "Garments"}${where}`, ""));
    return html("tr", { "data-key": row }, cell(`${pattern}\n${row}`, `Colour${where}`, row ? "another colour" : "any"), counts);
  });
  const heads = html("tr", { "data-key": "heads" }, ["Colour", ...sizes].map((words) => html("th", {}, words || "Garments")));
  return html("div", { class: "order-grid" }, html("table", {}, heads, rows));
}

/**
 * @param {string} name
 * @param {string} label
 * @param {string} placeholder
 */
function cell(name, label, placeholder) {
  const typed = (model.typed.plan ??= {});
  const oninput = (/** @type {{target: HTMLInputElement}} */ { target }) => {
    if (target.value.trim()) typed[name] = target.value;
    else delete typed[name];
    change({});
  };
  return html("td", {}, html("input", { type: "text", value: typed[name] ?? "", "aria-label": label, placeholder, spellcheck: "false", oninput }));
}
