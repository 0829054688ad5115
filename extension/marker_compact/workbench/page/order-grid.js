// What a plan is to cut, as a grid of colours and sizes or from a spreadsheet, and the rolls that it is cut from.

import { toast } from "./dialogs.js";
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
  const typed = (model.typed.plan ??= {});
  /**
   * The first column holds the colour.
   * @param {number} row
   * @param {number} column
   */
  const nameOf = (row, column) => [pattern, row, ...(column ? [sizes[column - 1]] : [])].join("\n");
  /**
   * @param {number} row
   * @param {number} column
   * @param {string[][]} block
   */
  const write = (row, column, block) => {
    if (row + block.length > MOST_COLOURS || block.some((cells) => column + cells.length > sizes.length + 1)) {
      return toast("What was pasted does not fit from this cell. Copy only the colours and their numbers, or choose the spreadsheet.", "refusal");
    }
    block.forEach((cells, down) =>
      cells.forEach((text, across) => {
        if (text.trim()) typed[nameOf(row + down, column + across)] = text;
        else delete typed[nameOf(row + down, column + across)];
      }),
    );
    change({});
  };
  const filled = Object.keys(typed).filter((name) => name.startsWith(`${pattern}\n`));
  const count = Math.min(Math.max(-1, ...filled.map((name) => Number(name.split("\n")[1]))) + 2, MOST_COLOURS);
  const labels = ["Colour", ...sizes.map((size) => (size ? `Garments of size ${size}` : "Garments"))];
  const rows = Array.from({ length: count }, (_, row) => {
    const cells = labels.map((label, column) => {
      const placeholder = column ? "" : row ? "another colour" : "any";
      return cell(typed[nameOf(row, column)] ?? "", row ? `${label}, row ${row + 1}` : label, placeholder, (block) => write(row, column, block));
    });
    return html("tr", { "data-key": row }, cells);
  });
  const heads = html("tr", { "data-key": "heads" }, ["Colour", ...sizes].map((words) => html("th", {}, words || "Garments")));
  return html("div", { class: "order-grid" }, html("table", {}, heads, rows));
}

/**
 * Cells that are pasted from a spreadsheet fill the grid from this one on.
 * @param {string} value
 * @param {string} label
 * @param {string} placeholder
 * @param {(block: string[][]) => void} write
 */
function cell(value, label, placeholder, write) {
  const oninput = (/** @type {{target: HTMLInputElement}} */ { target }) => write([[target.value]]);
  const onpaste = (/** @type {ClipboardEvent} */ event) => {
    const text = (event.clipboardData?.getData("text/plain") ?? "").replace(/\r?\n$/, "");
    if (!/[\t\n]/.test(text)) return;
    event.preventDefault();
    write(text.split(/\r?\n/).map((line) => line.split("\t")));
  };
  return html("td", {}, html("input", { type: "text", value, "aria-label": label, placeholder, spellcheck: "false", oninput, onpaste }));
}
