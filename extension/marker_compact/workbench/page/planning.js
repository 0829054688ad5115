// Two questions about cloth, each in a dialog: how much to buy, and how to spread a large order.

import { dialog, showDialog } from "./dialogs.js";
import { html } from "./dom.js";
import { control, plainField } from "./forms.js";
import { change, model } from "./model.js";
import { chooseFile } from "./opening.js";
import { Refusal, act, download, report, request, send } from "./server.js";

/** @import {Field, Table} from "./types.js" */

const TITLES = { yardage: "How much to buy", plan: "Plan the cutting of an order" };
const ABOUT = {
  yardage: "The cloth for one garment of each size, on each width, with and without nap. Each figure is a real marker's.",
  plan: "The lays that cut an order from the least cloth: which sizes go on each marker, and how many plies.",
};

/** @type {"yardage" | "plan" | null} */
let open = null;
let problem = "";
/** @type {Record<"yardage" | "plan" | "order", Record<string, string>>} */
const typed = { yardage: {}, plan: {}, order: {} };

export function planningButtons() {
  const button = (/** @type {"yardage" | "plan"} */ which) =>
    html("button", { class: "row", onclick: () => openPlanner(which) }, html("span", {}, `${TITLES[which]}…`));
  return html("section", { class: "planning", "data-key": "planning" }, button("yardage"), button("plan"));
}

/** @param {"yardage" | "plan"} which */
function openPlanner(which) {
  open = which;
  problem = "";
  dialog().addEventListener("close", () => (open = null), { once: true });
  drawPlanner(true);
}

/** @param {"yardage" | "plan"} which */
async function workOut(which) {
  problem = "";
  await send(`do/${which}`, { values: typed[which], order: typed.order }).catch((error) => {
    if (open && error instanceof Refusal) problem = error.message;
    else report(error);
  });
  change({});
  dialog().querySelector(".results, .alert")?.scrollIntoView({ block: "nearest" });
}

export function drawPlanner(opening = false) {
  const which = open;
  if (!which || !model.state || !(opening || dialog().open)) return;
  const { fields, result } = model.state.planning[which];
  const busy = Boolean(model.activity?.searching);
  const go = html("button", { type: "submit", form: "planner", class: result ? null : "primary" }, "Work it out");
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    workOut(which);
  };
  const stop = html("button", { "data-key": "stop", onclick: () => request("stop", {}).catch(report) }, "Stop and keep");
  const columns = [
    which === "plan" && orderFields(model.state.planning.order_file),
    html("div", {}, fields.map((field) => typedField(field, typed[which]))),
  ];
  showDialog(
    TITLES[which],
    html("p", { class: "hint" }, ABOUT[which]),
    html("form", { id: "planner", onsubmit }, html("fieldset", { class: "planner", disabled: busy }, columns)),
    problem && html("p", { class: "notice alert", role: "alert", "data-key": "problem" }, problem),
    busy && html("div", { "data-key": "busy" }, html("small", {}, model.activity?.doing), html("progress", { value: model.activity?.share })),
    result &&
      !busy &&
      html(
        "div",
        { class: "results", "data-key": "results" },
        result.tables.map(table),
        result.warnings.map((words) => html("p", { class: "notice" }, words)),
      ),
    html("div", { class: "buttons", "data-key": "buttons" }, busy ? stop : go, result && !busy && saveButtons(which)),
  );
}

/**
 * @param {Field} field
 * @param {Record<string, string>} values
 */
function typedField(field, values) {
  return control(field, values[field.name], (text) => {
    values[field.name] = text;
    change({});
  });
}

/** @param {string | null} file The spreadsheet that holds the order. */
function orderFields(file) {
  const sizes = model.pattern?.sizes.length ? model.pattern.sizes : [""];
  const counts = sizes.map((name) => {
    const label = name ? `Garments of size ${name}` : "Garments";
    return typedField({ ...plainField(label, "text"), name }, typed.order);
  });
  const forget = html("button", { class: "link", onclick: () => act("forget_order") }, "Type it instead");
  const choose = html("button", { class: "link", onclick: () => chooseFile("order") }, "Take it from a spreadsheet (CSV)");
  return html("div", { "data-key": "order" }, file ? [html("p", {}, `The order is in ${file}.`), forget] : [...counts, choose]);
}

/** @param {Table} table */
function table({ title, heads, rows, names }) {
  /**
   * @param {string} tag
   * @param {string[]} cells
   */
  const row = (tag, cells) => html("tr", {}, cells.map((words, at) => html(tag, { class: at < names && "words" }, words)));
  return html("section", {}, html("h3", {}, title), html("table", {}, row("th", heads), rows.map((cells) => row("td", cells))));
}

/** @param {"yardage" | "plan"} which */
function saveButtons(which) {
  /**
   * @param {string} words
   * @param {string} format
   */
  const button = (words, format) =>
    html("button", { class: format === "csv" ? null : "primary", onclick: () => download(which, { format }) }, words);
  return which === "plan" ? [button("Save the ticket and markers", "zip")] : [button("Save as CSV", "csv"), button("Save as PDF", "pdf")];
}
