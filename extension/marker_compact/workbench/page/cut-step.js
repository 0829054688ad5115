// Step 3: what stands in the way of cutting, the exports, and Done.

import { confirmed, dialog } from "./dialogs.js";
import { capital, counted, html } from "./dom.js";
import { control } from "./forms.js";
import { layTabs } from "./marker-step.js";
import { change, goTo, lays, model, openQuestions } from "./model.js";
import { choiceButtons } from "./questions.js";
import { act, download, settled } from "./server.js";

/** @import {State} from "./types.js" */

/** @type {Record<string, Record<string, string>>} What is typed for each export. */
const typed = {};

/** Each reason to think twice, in a sentence. */
function doubts() {
  const counts = (model.markers?.lays ?? []).flatMap(({ material, tallies }) =>
    tallies
      .filter(({ right }) => !right)
      .map(({ name, wanted, laid }) =>
        wanted === laid
          ? `${name}: what lies on the ${material} is not the pattern's shape.`
          : `${name}: ${wanted} wanted from ${material}, and ${laid} laid.`,
      ),
  );
  const faults = lays().flatMap(({ arrangement }) => arrangement.faults.map(({ text }) => text));
  const stale = model.state?.stale ? ["The pieces or the cloth have changed since this marker was made."] : [];
  const waiting = (model.markers?.waiting ?? []).map((material) => `The ${material} has no marker yet.`);
  return [...stale, ...counts, ...waiting, ...faults];
}

export function questionsToSettle() {
  const open = openQuestions();
  return [...open, ...(model.markers?.questions ?? []).filter(({ id }) => open.every((each) => each.id !== id))];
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

export async function done() {
  if (model.activity?.searching) return;
  await settled();
  const { state } = model;
  if (!state || state.finished || dialog().open || !(await despiteDoubts("Save it as it is"))) return;
  if (state.destination.kind === "download") await download("drawing", {});
  else await act("done");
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

function readiness() {
  const asked = questionsToSettle().map((question) =>
    html("div", { class: "notice" }, html("p", {}, question.text), choiceButtons(question)),
  );
  const wrong = doubts().map((words) => html("p", {}, words));
  const back = html("button", { onclick: () => goTo("marker") }, "Back to the marker");
  const needs = lays().map(({ lay, arrangement }) =>
    html(
      "tr",
      {},
      html("td", {}, capital(lay.title), html("small", {}, lay.width_text)),
      html("td", {}, html("strong", {}, arrangement.length_text), html("small", {}, arrangement.other_length_text)),
    ),
  );
  const laid = lays().reduce((sum, { lay }) => sum + lay.pieces.length, 0);
  const ready = !asked.length && !wrong.length;
  return html(
    "section",
    { "data-key": "readiness" },
    html("h2", {}, ready ? "Ready to cut" : "Before you cut"),
    wrong.length > 0 && html("div", { class: "notice alert" }, wrong, back),
    asked,
    ready && html("p", { class: "status good" }, `✓ ${counted(laid, "piece")}, all laid, and no open question`),
    html("table", { class: "needs" }, needs),
    model.markers?.warnings.map((words) => html("p", { class: "hint remark" }, words)),
  );
}

/** @param {State["exports"][number]} offer */
function exportRow({ id, title, help, fields }) {
  const values = (typed[id] ??= {});
  const save = async () => {
    await settled();
    if (dialog().open || !(await questionsAccepted())) return;
    const force = doubts().length > 0;
    if (await despiteDoubts("Export it as it is")) await download("export", { export: id, values, force });
  };
  const controls = fields.map((field) =>
    control(field, values[field.name], (text) => {
      values[field.name] = text;
      change({});
    }),
  );
  return html(
    "div",
    { class: "export" },
    html("span", {}, html("strong", {}, title), html("small", {}, help)),
    html("button", { "aria-label": `Save: ${title}`, onclick: save }, "Save"),
    controls.length > 0 &&
      html("details", { class: "options", open: fields.length === 1 && fields[0].kind === "choice" }, html("summary", {}, "Options"), controls),
  );
}
