// The button that takes the perspective out of a pattern that is a photograph.

import { html } from "./dom.js";
import { model } from "./model.js";
import { askForRectangle } from "./photograph.js";
import { act } from "./server.js";

/** @import {Pattern} from "./types.js" */

const HINT = "Drag the four rings to the corners of something whose size you know: the sheet of paper, a cutting mat or a large test square.";

/**
 * Nothing, unless the pattern is a picture.
 * @param {Pattern | undefined} pattern
 */
export function perspectiveButton(pattern) {
  if (!pattern?.photograph) return [];
  const { key, rectangle } = pattern.photograph;
  const address = `photograph?pattern=${encodeURIComponent(pattern.id)}&key=${key}`;
  const photograph = { address, hint: HINT, rectangle, unit: model.state?.unit ?? "cm" };
  const onclick = () => askForRectangle(photograph, (set) => act("set_rectangle", { pattern: pattern.id, ...set }));
  return [html("div", { class: "buttons start", "data-key": "perspective" }, html("button", { onclick }, "Take out the perspective"))];
}
