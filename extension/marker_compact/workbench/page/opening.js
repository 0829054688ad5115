// Opening a file, and the screen that asks for one.

import { confirmed, toast } from "./dialogs.js";
import { byId, capital, html } from "./dom.js";
import { goTo, model } from "./model.js";
import { Refusal, act, report, request, send } from "./server.js";

/** @import {State} from "./types.js" */

/** @typedef {"open" | "grade_rules" | "order" | "remnants" | "pattern"} Purpose */

const BYTES_PER_MB = 1e6;
/** The countries that sell cloth by the yard. */
const IN_INCHES = ["US", "LR", "MM"];

/** @param {Purpose} purpose */
export function chooseFile(purpose = "open") {
  const input = /** @type {HTMLInputElement} */ (byId("file"));
  input.value = "";
  input.multiple = purpose === "open";
  input.onchange = () => uploadChosen([...(input.files ?? [])], purpose);
  input.click();
}

function localUnit() {
  return IN_INCHES.includes(new Intl.Locale(navigator.language).region ?? "") ? "in" : "cm";
}

/** Tell the process that a page has come. It then reads the file that it was started with. */
export async function greet() {
  const isFirstReading = !(await (await request("state")).json()).name;
  if ((await opened(send("do/greet", { unit: localUnit() }))) && isFirstReading) showWhatWasOpened();
}

function showWhatWasOpened() {
  goTo(model.markers ? "marker" : "pieces");
}

/**
 * One file is opened at a time, but a DXF may come with its grade rules.
 * @param {File[]} files
 * @param {Purpose} purpose
 */
async function uploadChosen(files, purpose) {
  const rules = files.find((file) => file.name.toLowerCase().endsWith(".rul"));
  const [file, ...others] = files.filter((each) => each !== rules);
  if (others.length > 0) return toast("Open one pattern first. Add another pattern then brings in the next.", "refusal");
  if (!file) return rules && toast("A .rul file holds only the grading. Choose it together with its DXF.", "refusal");
  if (rules) await upload(rules, "grade_rules");
  return upload(file, purpose);
}

/**
 * @param {File} file
 * @param {Purpose} purpose
 */
async function upload(file, purpose) {
  const limit = model.state?.upload_limit ?? Infinity;
  if (file.size > limit) {
    return toast(`"${file.name}" is larger than ${limit / BYTES_PER_MB} MB, which is the most that is read.`, "refusal");
  }
  const sent = send(`upload/${purpose}`, file, { "File-Name": encodeURIComponent(file.name) });
  if ((await opened(sent)) && purpose === "open") showWhatWasOpened();
}

/**
 * A file that is refused for want of its password, or of its pages, is opened once the user has given that.
 * @param {Promise<void>} opening
 * @returns {Promise<boolean>}
 */
async function opened(opening) {
  try {
    await opening;
    return true;
  } catch (error) {
    if (!(error instanceof Refusal) || !error.cure) {
      report(error);
      return false;
    }
    const type = error.cure === "password" ? "password" : "text";
    const input = /** @type {HTMLInputElement} */ (html("input", { type, autofocus: true }));
    const field = html("label", { class: "field" }, html("span", {}, capital(error.cure)), input);
    if (!(await confirmed("Open the file", [html("p", {}, error.message), field], "Open"))) return false;
    return opened(send("do/open_with", { settings: { [error.cure]: input.value } }));
  }
}

export function acceptDrops() {
  addEventListener("dragover", (event) => {
    event.preventDefault();
    document.body.classList.add("dropping");
  });
  addEventListener("dragleave", () => document.body.classList.remove("dropping"));
  addEventListener("drop", async (event) => {
    event.preventDefault();
    document.body.classList.remove("dropping");
    await uploadChosen([...(event.dataTransfer?.files ?? [])], "open");
  });
}

/** @param {State} state */
export function startScreen(state) {
  const steps = [
    ["Pieces", "See what was read, and put it right with a click."],
    ["Marker", "Give the cloth's width, and get the shortest layout."],
    ["Cut", "Print it, project it, or send it to a cutter."],
  ];
  const prompt = model.activity
    ? [html("h1", {}, `${model.activity.doing}…`), html("progress", { value: model.activity.share })]
    : [
        html("h1", {}, "Drop your pattern here"),
        html("p", {}, "A PDF as you bought it, tiled or on one sheet. Or an SVG, DXF or plot file."),
        html("button", { class: "primary large", onclick: () => chooseFile() }, "Choose a file"),
        html("p", { class: "hint" }, `Up to ${state.upload_limit / BYTES_PER_MB} MB. It never leaves this computer.`),
      ];
  return [
    state.name && !model.activity && html("p", { class: "notice" }, `Nothing is drawn in ${state.name}.`),
    html("div", { class: "drop" }, html("img", { src: "page/icon.svg", alt: "" }), prompt),
    state.unsaved.length > 0 &&
      html("section", { class: "unsaved" }, html("h2", {}, "Go on with unsaved work"), state.unsaved.map(unsavedWork)),
    html(
      "ol",
      { class: "outline" },
      steps.map(([title, words]) => html("li", {}, html("strong", {}, title), html("span", {}, words))),
    ),
  ];
}

/** @param {State["unsaved"][number]} work */
function unsavedWork({ id, name, changed }) {
  const when = new Date(changed * 1000).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  const resume = async () => (await act("resume", { id })) && showWhatWasOpened();
  return html("button", { class: "row", onclick: resume }, html("strong", {}, name), html("span", {}, when));
}
