// Taking a corrected pattern or another size in, and what that changed.

import { html } from "./dom.js";
import { control, plainField } from "./forms.js";
import { change, model } from "./model.js";
import { chooseFile } from "./opening.js";
import { act, download, once } from "./server.js";

/** @import {Pattern} from "./types.js" */

/** What the last step changed, if it was an update. */
export function news() {
  const lines = model.state?.news ?? [];
  return lines.length > 0 && html("div", { class: "notice news", role: "status", "data-key": "news" }, lines.map((line) => html("p", {}, line)));
}

let newsOnShow = "";

/** The news stands at the top of the panel, and its button far down. */
export function scrollToFreshNews() {
  const notice = document.querySelector(".news");
  const words = notice?.textContent ?? "";
  if (words !== newsOnShow) notice?.scrollIntoView({ block: "nearest" });
  newsOnShow = words;
}

/** @param {Pattern[]} patterns */
export function swapSection(patterns) {
  const rows = patterns.filter(({ sizes }) => sizes.length > 1).map(swapRow);
  const hint = "Each garment of one size becomes one of another, in its place.";
  return rows.some(Boolean) && html("section", { "data-key": "swap" }, html("h2", {}, "Another size"), html("p", { class: "hint" }, hint), rows);
}

/** @param {Pattern} pattern */
function swapRow({ id, name, sizes, order }) {
  const cut = sizes.filter((size) => order[size]);
  const typed = (model.typed[`swap\n${id}`] ??= {});
  const old = cut.includes(typed.old) ? typed.old : cut[0];
  const others = sizes.filter((size) => size !== old);
  const chosen = others.includes(typed.new) ? typed.new : (sizes[sizes.indexOf(old) + 1] ?? others[others.length - 1]);
  /**
   * @param {string} which
   * @param {string} label
   * @param {string[]} offered
   * @param {string} value
   */
  const choice = (which, label, offered, value) =>
    control({ ...plainField(label, "choice", value), choices: offered.map((size) => ({ id: size, text: size })) }, (size) => {
      typed[which] = size;
      change({});
    });
  const swap = () => once("swap", () => act("swap_size", { pattern: id, old, new: chosen }));
  const whose = model.patterns.patterns.length > 1 ? ` of ${name}` : "";
  return (
    cut.length > 0 &&
    html(
      "div",
      { "data-key": id },
      choice("old", `Size to take out${whose}`, cut, old),
      choice("new", `Size to put in${whose}`, others, chosen),
      html("div", { class: "buttons" }, html("button", { onclick: swap }, `Swap the size${whose}`)),
    )
  );
}

/** @param {Pattern[]} patterns */
export function updateSection(patterns) {
  const isOfSeveral = model.patterns.patterns.length > 1;
  const rows = patterns.map(({ id, name }) =>
    html(
      "div",
      { class: "buttons" },
      html("button", { onclick: () => chooseFile("corrected", id) }, `Update${isOfSeveral ? ` ${name}` : ""} from a file`),
      html("button", { onclick: () => download("pattern", { pattern: id }) }, `Save ${isOfSeveral ? name : "the pattern"}`),
    ),
  );
  const hint = "A corrected file takes the pattern's place. The order, your corrections and the marker's arrangement stay.";
  return html("section", { "data-key": "update" }, html("h2", {}, "Has the pattern changed?"), html("p", { class: "hint" }, hint), rows);
}
