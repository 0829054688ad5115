// Opening a file, and the screen that asks for one.

import { toast } from "./dialogs.js";
import { byId, html } from "./dom.js";
import { goTo, hasMarker, model } from "./model.js";
import { act, request, send, succeeds } from "./server.js";

/** @import {State} from "./types.js" */

/** @typedef {"open" | "grade_rules" | "order" | "rolls" | "remnants" | "pattern" | "corrected"} Purpose */

const BYTES_PER_MB = 1e6;
/** The countries that sell cloth by the yard. */
const IN_INCHES = ["US", "LR", "MM"];

/**
 * @param {Purpose} purpose
 * @param {string} target The material or the pattern that it is for.
 * @returns {Promise<boolean>} Whether it was taken. It never comes if the user chooses no file.
 */
export function chooseFile(purpose = "open", target = "") {
  const input = /** @type {HTMLInputElement} */ (byId("file"));
  input.value = "";
  input.multiple = purpose !== "order" && purpose !== "rolls";
  return new Promise((resolve) => {
    input.onchange = () => resolve(uploadChosen([...(input.files ?? [])], purpose, target));
    input.click();
  });
}

function localUnit() {
  return IN_INCHES.includes(new Intl.Locale(navigator.language).region ?? "") ? "in" : "cm";
}

/** Tell the process that a page has come. It then reads the file that it was started with. */
export async function greet() {
  const isFirstReading = !(await (await request("state")).json()).name;
  if ((await act("greet", { unit: localUnit() })) && isFirstReading) showWhatWasOpened();
}

function showWhatWasOpened() {
  goTo(hasMarker() ? "marker" : "pieces");
}

/**
 * One file is opened at a time, but a DXF may come with its grade rules.
 * @param {File[]} files
 * @param {Purpose} purpose
 */
async function uploadChosen(files, purpose, target = "") {
  const rules = files.find((file) => file.name.toLowerCase().endsWith(".rul"));
  const drawings = files.filter((each) => each !== rules);
  if (purpose === "open" && drawings.length > 1) return refuse('Open one pattern first. "Add another pattern" then brings in the next.');
  if (purpose === "corrected" && drawings.length > 1) return refuse("Choose one file: the corrected pattern.");
  if (rules && drawings.length !== 1) return refuse("A .rul file holds only the grading. Choose it together with its DXF.");
  if (rules && !(await upload(rules, "grade_rules", target))) return false;
  for (const file of drawings) if (!(await upload(file, purpose, target))) return false;
  if (purpose === "open" && drawings.length > 0) showWhatWasOpened();
  return drawings.length > 0;
}

/** @param {string} words */
function refuse(words) {
  toast(words, "refusal");
  return false;
}

/**
 * @param {File} file
 * @param {Purpose} purpose
 * @param {string} target
 */
async function upload(file, purpose, target) {
  const limit = model.state?.upload_limit ?? Infinity;
  if (file.size > limit) return refuse(`"${file.name}" is larger than ${limit / BYTES_PER_MB} MB, which is the most that is read.`);
  const address = `upload/${purpose}?for=${encodeURIComponent(target)}`;
  return succeeds(send(address, file, { "File-Name": encodeURIComponent(file.name) }));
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
        html("p", {}, "A PDF as you bought it, tiled or on one sheet. Or an SVG, DXF or plot file, or a scan or photograph as PNG or JPEG."),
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
