// Taking a corrected pattern in, and what that changed.

import { html } from "./dom.js";
import { model } from "./model.js";
import { chooseFile } from "./opening.js";
import { download } from "./server.js";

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
