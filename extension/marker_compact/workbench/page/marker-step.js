// Step 2: each cloth, the search, and work by hand.

import { toast } from "./dialogs.js";
import { capital, counted, html } from "./dom.js";
import { alter } from "./dragging.js";
import { findWays, fitAnswer } from "./fitting.js";
import { folded, mistypedTexts, setting } from "./forms.js";
import { describe } from "./marker-canvas.js";
import { matchList, matchPrompt, sewnCard } from "./matches.js";
import { change, goTo, hasMarker, laidPiece, lays, model, shownLay } from "./model.js";
import { chooseFile } from "./opening.js";
import { planningButtons } from "./planning.js";
import { questionNotice } from "./questions.js";
import { act, once, report, request } from "./server.js";
import { news, swapSection, updateSection } from "./updating.js";

/** @import {Arrangement, Field, Lay, State} from "./types.js" */

/** @typedef {ReturnType<typeof lays>[number]} Cloth */

/** Whoever stops a search does not want to wait for another. */
let wasStopped = false;

/** Whether all that was typed has been taken. If not, the user is told, as a search would pass over it. */
export function isAllTaken() {
  const wrong = mistypedTexts();
  if (wrong.length) toast([...wrong, "Correct that first, or press Esc in its field to keep the last value."].join("\n"), "refusal");
  return !wrong.length;
}

/**
 * @param {"nest" | "compact" | "separate"} mode
 * @param {string} [material] The only one to work on.
 */
export async function search(mode, material) {
  change({ laid: null, flaw: null, tool: null });
  wasStopped = false;
  await once("search", async () => {
    if (!isAllTaken() || !(await act("search", { mode, material }))) return;
    const short = lays().find(({ status, arrangement: { fit } }) => status === "made" && fit?.fits === false);
    if (short && mode === "nest" && !wasStopped) await findWays(short.lay.material);
  });
}

export function stop() {
  wasStopped = true;
  request("stop", {}).catch(report);
}

export function togglePin() {
  const piece = laidPiece();
  if (!piece) return toast("Click a piece first.");
  act("pin", { material: shownLay()?.lay.material, piece: piece.id, pinned: !piece.pinned });
}

export function toggleFlawTool() {
  change({ tool: model.tool === "flaw" ? null : "flaw", laid: null, flaw: null });
}

export async function removeFlaw() {
  if (model.flaw !== null) await act("remove_flaw", { material: shownLay()?.lay.material, flaw: model.flaw });
  change({ flaw: null });
}

/** @param {string} material */
export function showCloth(material) {
  change({ material, laid: null, flaw: null, match: null, firstPoint: null, ...(model.tool === "match" && { tool: null }) });
}

/** @param {Cloth} cloth */
export function statusWords({ lay, status }) {
  if (status !== "out of date") return `The ${lay.material} has no marker yet.`;
  return `The ${lay.material} marker is out of date: its pieces or its cloth have changed since it was made.`;
}

export function layTabs() {
  const tabs = lays().map(({ lay, arrangement, status }) => {
    const note = { made: arrangement.length_text, "out of date": status, unmade: lay.width_text, waiting: "no marker" }[status];
    const properties = { "aria-pressed": lay.material === shownLay()?.lay.material, onclick: () => showCloth(lay.material) };
    return html("button", properties, capital(lay.material), html("small", {}, note));
  });
  return html("div", { class: "tabs", role: "group", "aria-label": "Materials" }, tabs);
}

/** @param {State} state */
export function markerStep(state) {
  const searching = Boolean(model.activity?.searching);
  const cloth = shownLay();
  const isLaid = Boolean(cloth?.lay.pieces.length);
  return {
    toolbar: [layTabs(), cloth && tools(searching, isLaid)],
    overlay: [cloth && !searching && (model.tool || model.flaw !== null || isLaid ? handHint(cloth) : invitation(cloth.lay)), cloth && sewnCard(cloth.lay, cloth.arrangement.poses, cloth.status === "made")],
    panel: [
      state.problem && html("p", { class: "notice alert", "data-key": "problem" }, state.problem),
      !searching && news(),
      cloth && (hasMarker() ? result(cloth, searching) : questionsOnTheRepeat()),
      html(
        "fieldset",
        { disabled: searching },
        cloth && matchList(cloth.lay, cloth.answered),
        cloth && clothFields(cloth),
        folded("The search", state.search.map((field) => setting(field, "set_search", {}))),
        planningButtons(),
        hasMarker() && swapSection(model.patterns.patterns),
        hasMarker() && updateSection(model.patterns.patterns),
      ),
    ],
    footer: searching ? searchingFooter() : footer(),
  };
}

/** They are asked before the first marker, which follows their answers. */
function questionsOnTheRepeat() {
  const asked = model.markers.questions.filter(({ id }) => id.startsWith("match-"));
  return asked.length > 0 && html("section", { "data-key": "figures" }, asked.map(questionNotice));
}

/** @param {Lay} lay */
function invitation({ material, remnants, repeat }) {
  if (remnants.length || repeat || hasMarker()) return null;
  const several = lays().length > 1;
  return html(
    "div",
    { class: "empty" },
    html("h1", {}, `How wide is your ${several ? material : "cloth"}?`),
    html("p", {}, "Give its width, from selvedge to selvedge, and press “Make the marker”."),
    several && html("p", {}, "Each material has a tab above, with its own width."),
  );
}

/** @param {Cloth} cloth */
function clothFields({ lay, arrangement, fields, status }) {
  const { material } = lay;
  const controls = (/** @type {string} */ group) =>
    fields.filter((field) => field.group === group).flatMap((field) => [setting(field, "set_rule", { material }), ...sharing(field, material)]);
  const remnants = lay.remnants.map(({ id, name, measures }) => {
    const count = arrangement.on_remnants[id];
    const use = status === "made" ? `, ${count ? counted(count, "piece") : "not used"}` : "";
    const remove = { class: "quiet", "aria-label": `Remove ${name}`, onclick: () => act("remove_remnant", { material, remnant: id }) };
    return html("div", { class: "order wanted remnant" }, html("span", {}, name, html("small", {}, measures + use)), html("button", remove, "✕"));
  });
  const adding = { title: "A drawing of its outline at true size, or a photograph as PNG or JPEG.", onclick: () => chooseFile("remnants", material) };
  const title = html("h2", {}, lays().length > 1 ? capital(material) : "Cloth");
  return html(
    "div",
    { "data-key": `cloth ${material}` },
    html("section", {}, title, controls("first"), remnants, html("div", { class: "buttons" }, html("button", adding, "Add a remnant"))),
    folded("More about the cloth", controls("cloth")),
    folded("Turning pieces", controls("turns")),
  );
}

/**
 * Under a setting in which the cloths differ.
 * @param {Field} field
 * @param {string} material
 */
function sharing({ name, label, differing }, material) {
  if (!differing?.length) return [];
  const onclick = () => act("share_rule", { material, name });
  const words = `Make ${differing.length > 1 ? "them" : "it"} the same`;
  const share = html("button", { class: "link", "aria-label": `${words}: ${label}`, onclick }, words);
  return [html("div", { class: "sharing", "data-key": `share ${name}` }, html("small", {}, differing.map(capital).join("; ")), share)];
}

/**
 * @param {boolean} searching
 * @param {boolean} isLaid
 */
function tools(searching, isLaid) {
  const box = html("input", { type: "checkbox", checked: model.push, onchange: () => change({ push: !model.push }) });
  return html(
    "fieldset",
    { class: "buttons", disabled: searching },
    isLaid && html("label", { class: "field switch", title: "M. Hold Shift to change it for one drag." }, box, html("span", {}, "Push others")),
    html("button", { "aria-pressed": model.tool === "flaw", title: "X", onclick: toggleFlawTool }, "Draw a flaw"),
    isLaid && html("button", { title: "T. Slide all pieces together.", onclick: () => search("compact") }, "Tighten"),
  );
}

/** @param {Cloth} cloth */
function handHint({ status }) {
  /**
   * @param {string} words
   * @param {string} key
   * @param {() => void} onclick
   */
  const button = (words, key, onclick) =>
    html("button", { "data-repeats": key === "R", onclick }, words, html("kbd", { "aria-hidden": true }, key));
  if (model.tool === "flaw") {
    return html("p", { class: "prompt" }, "Drag a box over the part of the cloth to keep clear.", html("kbd", {}, "Esc"));
  }
  if (model.tool === "match") return matchPrompt();
  if (model.flaw !== null) {
    return html("div", { class: "hand" }, html("strong", {}, "Flaw"), button("Remove", "Del", removeFlaw));
  }
  const piece = laidPiece();
  if (!piece && status !== "made") return html("p", { class: "hand hint" }, "This marker is out of date. Make it again.");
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
 * Only a marker that is up to date has figures.
 * @param {Cloth} cloth
 * @param {boolean} searching
 */
function result(cloth, searching) {
  const { lay, arrangement, status } = cloth;
  const figure = (/** @type {string} */ id, /** @type {string} */ value, /** @type {string} */ words) =>
    html("div", {}, html("strong", { id }, value), html("small", {}, words));
  const figures = html(
    "div",
    { class: "figures" },
    figure("length", arrangement.length_text, `of ${lay.material} (${arrangement.other_length_text})`),
    figure("efficiency", `${arrangement.efficiency.toFixed(1)}%`, "of it is pieces"),
  );
  if (searching) return html("section", { "data-key": "figures" }, status === "made" && figures);
  const make = status === "waiting" && html("button", { onclick: () => search("nest", lay.material) }, "Make it");
  return html(
    "section",
    { "data-key": "figures" },
    status === "made" ? [figures, fitAnswer(cloth), howToFold(arrangement), tallyTable(lay.tallies), faultList(cloth), thrift(cloth)] : html("div", { class: "notice" }, statusWords(cloth), make),
    model.markers.questions.map(questionNotice),
    model.markers.warnings.map((words) => html("p", { class: "hint remark" }, words)),
  );
}

/** @param {Arrangement} arrangement */
function howToFold({ sections }) {
  const steps = sections.map(({ length, words }) => html("li", {}, sections.length > 1 && html("strong", {}, `${length}: `), words));
  return sections.length > 0 && html(sections.length > 1 ? "ol" : "ul", { class: "folding" }, steps);
}

/** @param {Cloth} cloth */
function thrift({ lay: { material }, arrangement: { thriftier_spread: spread, fit } }) {
  if (!spread || fit?.fits === false) return null;
  const onclick = () => once("thrift", async () => (await act("set_rule", { material, name: "spread", text: spread })) && search("nest", material));
  const [words, offer] =
    spread === "open"
      ? ["With its halves on folds, much of the cloth is wasted.", "Lay it open"]
      : ["Folded in half, much of the cloth is wasted.", "Refold it in sections"];
  return html("div", { class: "notice", "data-key": "thrift" }, words, html("button", { onclick }, offer));
}

/** @param {Lay["tallies"]} tallies */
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

/** @param {{lay: Lay, arrangement: Arrangement}} cloth */
function faultList({ lay, arrangement: { faults } }) {
  if (!faults.length && lay.repeat && !lay.matches.length) return html("p", { class: "notice" }, "No overlaps, but nothing is matched to the repeat.");
  const kept = lay.repeat ? "No overlaps, every match holds, and every rule is kept" : "No overlaps, and every rule is kept";
  if (!faults.length) return html("p", { class: "status good" }, `✓ ${kept}`);
  return html(
    "div",
    { class: "notice alert" },
    html("ol", {}, faults.map(({ text }) => html("li", {}, text))),
    html("button", { onclick: () => search("separate", lay.material) }, "Move them apart"),
  );
}

function searchingFooter() {
  return [
    html("p", { class: "hint" }, `${model.activity?.doing}…`),
    html("progress", { value: model.activity?.share }),
    html("button", { class: "primary large", "data-key": "stop", onclick: stop }, "Stop and keep"),
  ];
}

function footer() {
  const nest = (/** @type {string} */ kind, /** @type {string} */ words) =>
    html("button", { class: kind, "data-key": "nest", onclick: () => search("nest") }, words);
  if (!hasMarker()) return [nest("primary large", "Make the marker")];
  if (lays().some(({ status }) => status === "out of date" || status === "unmade")) return [nest("primary large", "Make the marker again")];
  const isWhole = lays().every(({ lay }) => lay.tallies.every(({ right }) => right));
  const next = html("button", { class: "primary large", onclick: () => goTo("cut") }, "Next: cut");
  return [html("div", { class: "pair" }, nest("large", isWhole ? "Search further" : "Make the marker"), next)];
}
