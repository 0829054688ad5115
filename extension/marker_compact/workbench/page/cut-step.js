// Step 3: what stands in the way of cutting, the exports, and Done.

import { confirmed } from "./dialogs.js";
import { capital, counted, html } from "./dom.js";
import { keptControl, mistypedTexts } from "./forms.js";
import { layTabs, statusWords } from "./marker-step.js";
import { goTo, hasMarker, lays, model, openQuestions } from "./model.js";
import { questionNotice } from "./questions.js";
import { act, download, once } from "./server.js";

/** @import {Arrangement, State} from "./types.js" */

/** Each reason to think twice about the markers, in a sentence. */
function doubts() {
  const sentences = [];
  for (const cloth of hasMarker() ? lays() : []) {
    const { lay, arrangement, status } = cloth;
    if (status !== "made") {
      sentences.push(statusWords(cloth));
      continue;
    }
    for (const { name, wanted, laid } of lay.tallies.filter(({ right }) => !right)) {
      const words = wanted === laid ? `what lies on the ${lay.material} is not the pattern's shape` : `${wanted} wanted from ${lay.material}, and ${laid} laid`;
      sentences.push(`${name}: ${words}.`);
    }
    sentences.push(...arrangement.faults.map(({ text }) => text));
  }
  return [...mistypedTexts(), ...sentences];
}

function questionsToSettle() {
  return [...openQuestions(), ...model.markers.questions];
}

/** @param {string} yes */
async function despiteDoubts(yes) {
  const list = html("ul", {}, doubts().map((words) => html("li", {}, words)));
  return !doubts().length || confirmed("This marker is not ready to cut", [list], yes);
}

/** Asks about the open questions, and accepts what was taken for each. */
async function questionsAccepted() {
  const items = questionsToSettle().map(({ text, choices, taken }) =>
    html("li", {}, text, " ", html("strong", {}, choices.find(({ id }) => id === taken)?.text)),
  );
  if (!items.length) return true;
  const title = `${counted(items.length, "question")} still open`;
  const lead = html("p", {}, "The marker follows our guess, which is in bold. To answer otherwise, go back.");
  return (await confirmed(title, [lead, html("ul", {}, items)], "Accept and export")) && act("accept");
}

export function done() {
  if (model.activity?.searching) return;
  once("done", async () => {
    const { state } = model;
    if (!state || state.finished || !(await despiteDoubts("Save it as it is"))) return;
    if (state.destination.kind === "download") await download("drawing", {});
    else await act("done");
  });
}

/** @param {State} state */
export function doneWords({ destination }) {
  return destination.kind === "inkscape" ? "Puts this in place of the drawing in Inkscape. One Undo there takes it back." : `Saves the drawing as ${destination.name}.`;
}

/** @param {State} state */
export function cutStep(state) {
  return {
    toolbar: [layTabs()],
    overlay: [],
    panel: [readiness(), html("section", { "data-key": "exports" }, html("h2", {}, "Take it to the table"), state.exports.map(exportRow))],
    footer: [
      html("p", { class: "hint" }, doneWords(state)),
      html("button", { class: "primary large", onclick: done }, "Done"),
    ],
  };
}

/** @param {Arrangement} arrangement */
function inBedfuls({ bedfuls }) {
  return bedfuls.length > 1 ? [`in ${bedfuls.length} bedfuls`] : [];
}

function readiness() {
  const asked = questionsToSettle().map(questionNotice);
  const wrong = doubts().map((words) => html("p", {}, words));
  const back = html("button", { onclick: () => goTo("marker") }, "Back to the marker");
  const made = lays().filter(({ status }) => status === "made");
  const needs = made.map(({ lay, arrangement }) =>
    html(
      "tr",
      {},
      html("td", {}, capital(lay.material), html("small", {}, [lay.width_text, ...inBedfuls(arrangement)].join(", "))),
      html("td", {}, html("strong", {}, arrangement.length_text), html("small", {}, arrangement.other_length_text)),
    ),
  );
  const laid = made.flatMap(({ lay }) => lay.tallies).reduce((sum, row) => sum + row.laid, 0);
  const ready = !asked.length && !wrong.length;
  return html(
    "section",
    { "data-key": "readiness" },
    html("h2", {}, ready ? "Ready to cut" : "Before you cut"),
    wrong.length > 0 && html("div", { class: "notice alert" }, wrong, back),
    asked,
    ready && html("p", { class: "status good" }, `✓ ${counted(laid, "piece")}, all laid, and no open question`),
    html("table", { class: "needs" }, needs),
    model.markers.warnings.map((words) => html("p", { class: "hint remark" }, words)),
  );
}

/** @param {State["exports"][number]} offer */
function exportRow({ id, title, help, fields }) {
  const save = async () => {
    if (!(await questionsAccepted())) return;
    const force = doubts().length > 0;
    if (await despiteDoubts("Export it as it is")) await download("export", { export: id, values: model.typed[id] ?? {}, force });
  };
  const controls = fields.map((field) => keptControl(id, field));
  const disabled = lays().some(({ status }) => status === "out of date");
  return html(
    "div",
    { class: "export" },
    html("span", {}, html("strong", {}, title), html("small", {}, help)),
    html("button", { "aria-label": `Save: ${title}`, disabled, onclick: () => once(`export ${id}`, save) }, "Save"),
    controls.length > 0 &&
      html("details", { class: "options", open: fields.length === 1 && fields[0].kind === "choice" }, html("summary", {}, "Options"), controls),
  );
}
