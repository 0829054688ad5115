// Two questions about cloth, each in a dialog: how much to buy, and how to spread a large order.

import { dialog, showDialog } from "./dialogs.js";
import { html } from "./dom.js";
import { folded, keptControl } from "./forms.js";
import { isAllTaken, stop } from "./marker-step.js";
import { change, model } from "./model.js";
import { orderFields, rollFields } from "./order-grid.js";
import { Refusal, download, once, report, send } from "./server.js";

/** @import {Table} from "./types.js" */

const TITLES = { yardage: "How much to buy", plan: "Plan the cutting of an order" };
const ABOUT = {
  yardage: "The cloth for one garment of each size, on each width, with and without nap. Each figure is a real marker's.",
  plan: "The lays that cut an order from the least cloth: which sizes go on each marker, and how many plies of each colour.",
};

const CHANGE_NO_RESULT = ["time", "cluster", "style", "order-number"];

/** @type {"yardage" | "plan" | null} */
let open = null;
let problem = "";

export function planningButtons() {
  const button = (/** @type {"yardage" | "plan"} */ which) => {
    const onclick = () => once("planner", () => isAllTaken() && openPlanner(which));
    return html("button", { class: "row", onclick }, html("span", {}, `${TITLES[which]}…`));
  };
  return html("section", { class: "planning", "data-key": "planning" }, button("yardage"), button("plan"));
}

/** @param {"yardage" | "plan"} which */
function openPlanner(which) {
  open = which;
  problem = "";
  model.typed[which] ??= { ...model.state?.planning?.[which].result?.typed };
  drawPlanner(true);
}

/** @param {"yardage" | "plan"} which */
async function workOut(which) {
  problem = "";
  await send(`do/${which}`, { typed: { ...model.typed[which] } }).catch((error) => {
    if (isOpen() && error instanceof Refusal) problem = error.message;
    else report(error);
  });
  change({});
  dialog().querySelector(".results, .alert")?.scrollIntoView({ block: "nearest" });
}

function isOpen() {
  return dialog().open && dialog().querySelector("#planner") !== null;
}

/**
 * Whether its result is for the work as it stands, and for what the dialog now holds.
 * @param {"yardage" | "plan"} which
 */
function isCurrent(which) {
  const result = model.state?.planning?.[which].result;
  const typed = model.typed[which] ?? {};
  if (!result?.current) return false;
  return Object.keys({ ...typed, ...result.typed }).every((name) => CHANGE_NO_RESULT.includes(name) || typed[name] === result.typed[name]);
}

export function drawPlanner(opening = false) {
  const which = open;
  const planning = model.state?.planning;
  if (!which || !planning || !(opening || isOpen())) return;
  const { fields, result } = planning[which];
  const busy = Boolean(model.activity?.searching);
  const current = isCurrent(which);
  const go = html("button", { type: "submit", form: "planner", class: current ? null : "primary" }, "Work it out");
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    workOut(which);
  };
  const columns = [
    which === "plan" && html("div", { class: "to-cut", "data-key": "order" }, planning.orders.map(orderFields), rollFields(planning.rolls)),
    html("div", { class: "settings" }, fields.filter(({ name }) => name !== "cluster").map((field) => keptControl(which, field))),
    folded("On several computers", fields.filter(({ name }) => name === "cluster").map((field) => keptControl(which, field))),
  ];
  const outOfDate = `This ${which === "plan" ? "plan" : "table"} is out of date: something has changed since. Work it out again.`;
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
        html("p", { class: "notice", hidden: current }, outOfDate),
        html("div", { class: current ? null : "out-of-date" }, result.tables.map(table)),
        result.warnings.map((words) => html("p", { class: "notice" }, words)),
      ),
    html(
      "div",
      { class: "buttons", "data-key": "buttons" },
      result && !busy && html("fieldset", { class: "buttons", disabled: !current }, saveButtons(which)),
      busy ? html("button", { "data-key": "stop", onclick: stop }, "Stop and keep") : go,
    ),
  );
}

/** @param {Table} table */
function table({ title, heads, rows, names, note }) {
  /**
   * @param {string} tag
   * @param {string[]} cells
   */
  const row = (tag, cells) => html("tr", {}, cells.map((words, at) => html(tag, { class: at < names && "words" }, words)));
  const lines = html("table", {}, row("th", heads), rows.map((cells) => row("td", cells)));
  return html("section", {}, html("h3", {}, title), lines, note && html("small", {}, note));
}

/** @param {"yardage" | "plan"} which */
function saveButtons(which) {
  /**
   * @param {string} words
   * @param {string} format
   */
  const button = (words, format) =>
    html("button", { class: format === "pdf" || which === "plan" ? "primary" : null, onclick: () => isCurrent(which) && download(which, { format, typed: model.typed[which] }) }, words);
  if (which === "plan") return [button("Save the tickets and markers", "zip")];
  return [button("Save the layouts", "zip"), button("Save as CSV", "csv"), button("Save as PDF", "pdf")];
}
