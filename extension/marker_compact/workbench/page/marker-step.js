// Step 2: the cloth, the search, and work by hand.

import { remnants } from "./additions.js";
import { toast } from "./dialogs.js";
import { capital, counted, html } from "./dom.js";
import { alter } from "./dragging.js";
import { foldedSettings, settingsOf } from "./forms.js";
import { describe } from "./marker-canvas.js";
import { change, goTo, lays, model, shownLay } from "./model.js";
import { planningButtons } from "./planning.js";
import { act, report, request } from "./server.js";

/** @import {Arrangement, Markers, State} from "./types.js" */

/**
 * @param {"nest" | "compact" | "separate"} mode
 * @param {string} [material] The only one to work on.
 */
export function search(mode, material) {
  change({ laid: null, flaw: null, tool: null });
  return act("search", { mode, material });
}

export function stop() {
  request("stop", {}).catch(report);
}

export function togglePin() {
  if (model.laid === null) return toast("Click a piece first.");
  act("pin", { lay: shownLay()?.index, piece: model.laid, pinned: !shownLay()?.lay.pieces[model.laid]?.pinned });
}

export function toggleFlawTool() {
  change({ tool: model.tool === "flaw" ? null : "flaw", laid: null, flaw: null });
}

export async function removeFlaw() {
  if (model.flaw !== null) await act("remove_flaw", { lay: shownLay()?.index, flaw: model.flaw });
  change({ flaw: null });
}

/** A tab for each material, if there are several. */
export function layTabs() {
  const tabs = lays().map(({ lay, arrangement }, index) =>
    html(
      "button",
      { "aria-pressed": index === shownLay()?.index, onclick: () => change({ lay: lay.title, laid: null, flaw: null }) },
      capital(lay.title),
      html("small", {}, arrangement.length_text),
    ),
  );
  return html("div", { class: "tabs", role: "group", "aria-label": "Materials" }, tabs);
}

/** @param {State} state */
export function markerStep(state) {
  const searching = Boolean(model.activity?.searching);
  const made = Boolean(shownLay());
  return {
    toolbar: [layTabs(), made && tools(searching)],
    overlay: [
      !made && !searching && invitation(),
      made && !searching && handHint(),
    ],
    panel: [
      made && figures(state, searching),
      html(
        "fieldset",
        { disabled: searching },
        html("section", {}, html("h2", {}, "Cloth"), settingsOf("first"), remnants()),
        foldedSettings("More about the cloth", "cloth"),
        foldedSettings("Turning pieces", "turns"),
        model.pattern?.materials.map((name) => foldedSettings(`For the ${name} alone`, `material:${name}`)),
        foldedSettings("The search", "search"),
        planningButtons(),
      ),
    ],
    footer: searching ? searchingFooter() : footer(state, made),
  };
}

function invitation() {
  return html(
    "div",
    { class: "empty" },
    html("img", { src: "page/icon.svg", alt: "" }),
    html("h1", {}, "How wide is your cloth?"),
    html("p", {}, "Give its width, from selvedge to selvedge, and press “Make the marker”."),
  );
}

/** @param {boolean} searching */
function tools(searching) {
  const push = () => change({ push: !model.push });
  const box = html("input", { type: "checkbox", checked: model.push, onchange: push });
  return html(
    "fieldset",
    { class: "buttons", disabled: searching },
    html("label", { class: "field switch", title: "M. Hold Shift to change it for one drag." }, box, html("span", {}, "Push others")),
    html("button", { "aria-pressed": model.tool === "flaw", title: "X", onclick: toggleFlawTool }, "Draw a flaw"),
    html("button", { title: "T. Slide all pieces together.", onclick: () => search("compact") }, "Tighten"),
  );
}

function handHint() {
  /**
   * @param {string} words
   * @param {string} key
   * @param {() => void} onclick
   */
  const button = (words, key, onclick) => html("button", { "data-repeats": key === "R", onclick }, words, html("kbd", { "aria-hidden": true }, key));
  if (model.tool === "flaw") {
    return html("p", { class: "prompt" }, "Drag a box over the part of the cloth to keep clear.", html("kbd", {}, "Esc"));
  }
  if (model.flaw !== null) {
    return html("div", { class: "hand" }, html("strong", {}, "Flaw"), button("Remove", "Del", removeFlaw));
  }
  const piece = model.laid === null ? undefined : shownLay()?.lay.pieces[model.laid];
  if (!piece) return html("p", { class: "hand hint" }, "Drag a piece to move it. Click one to turn, flip or pin it.");
  return html(
    "div",
    { class: "hand" },
    html("strong", {}, describe(piece)),
    button("Turn", "R", () => alter({ turns: 1 })),
    button("Flip", "F", () => alter({ flips: 1 })),
    button(piece.pinned ? "Unpin" : "Pin", "P", togglePin),
  );
}

/**
 * @param {State} state
 * @param {boolean} searching
 */
function figures(state, searching) {
  const shown = shownLay();
  if (!shown) return null;
  const { lay, arrangement, index } = shown;
  const tallies = model.progress.length ? null : model.markers?.lays[index].tallies;
  const figure = (/** @type {string} */ id, /** @type {string} */ value, /** @type {string} */ words) =>
    html("div", {}, html("strong", { id }, value), html("small", {}, words));
  return html(
    "section",
    { "data-key": "figures" },
    html(
      "div",
      { class: "figures" },
      figure("length", arrangement.length_text, `of ${lay.material} (${arrangement.other_length_text})`),
      figure("efficiency", `${arrangement.efficiency.toFixed(1)}%`, "of it is pieces"),
    ),
    tallies && !state.stale ? tallyTable(tallies) : html("p", { class: "status" }, `${counted(lay.pieces.length, "piece")} laid`),
    !searching && !state.stale && faultList(arrangement),
    !searching && state.stale && html("p", { class: "notice" }, "The pieces or the cloth have changed since this marker was made."),
    !searching && model.markers?.waiting.map(waitingMaterial),
    !searching && model.markers?.warnings.map((words) => html("p", { class: "hint remark" }, words)),
  );
}

/** @param {string} material */
function waitingMaterial(material) {
  const make = html("button", { onclick: () => search("nest", material) }, "Make it");
  return html("div", { class: "notice" }, html("p", {}, `The ${material} has no marker yet.`), make);
}

/** @param {Markers["lays"][number]["tallies"]} tallies */
function tallyTable(tallies) {
  const wanted = tallies.reduce((sum, row) => sum + row.wanted, 0);
  const laid = tallies.reduce((sum, row) => sum + row.laid, 0);
  const complete = tallies.every((row) => row.right);
  const cells = (/** @type {string} */ tag, /** @type {string[]} */ words) => words.map((each) => html(tag, {}, each));
  const rows = tallies.map((row) => {
    const mark = row.right ? "✓" : row.laid < row.wanted ? "missing" : row.laid > row.wanted ? "extra" : "changed";
    return html("tr", { class: mark === "✓" ? null : "problem" }, cells("td", [row.name, `${row.wanted}`, `${row.laid}`, mark]));
  });
  return html(
    "details",
    { class: "tallies", open: !complete, "data-key": `tallies ${complete}` },
    html("summary", { class: complete ? "good" : "problem" }, `${complete ? "✓" : "!"} ${laid} laid of ${wanted} wanted`),
    html("table", {}, html("tr", {}, cells("th", ["Piece", "Wanted", "Laid", ""])), rows),
  );
}

/** @param {Arrangement} arrangement */
function faultList({ faults }) {
  if (!faults.length) return html("p", { class: "status good" }, "✓ No overlaps, and every rule is kept");
  return html(
    "div",
    { class: "notice alert" },
    html("ol", {}, faults.map(({ text }) => html("li", {}, text))),
    html("button", { onclick: () => search("separate") }, "Move them apart"),
  );
}

function searchingFooter() {
  return [
    html("p", { class: "hint" }, `${model.activity?.doing}…`),
    html("progress", { value: model.activity?.share }),
    html("button", { class: "primary large", "data-key": "stop", onclick: stop }, "Stop and keep"),
  ];
}

/**
 * @param {State} state
 * @param {boolean} made
 */
function footer(state, made) {
  const nest = (/** @type {string} */ kind, /** @type {string} */ words) =>
    html("button", { class: kind, "data-key": "nest", onclick: () => search("nest") }, words);
  if (!made || state.stale) return [nest("primary large", made ? "Make the marker again" : "Make the marker")];
  const next = html("button", { class: "primary large", onclick: () => goTo("cut") }, "Next: cut");
  return [html("div", { class: "pair" }, nest("large", "Search further"), next)];
}
