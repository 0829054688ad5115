// Starts the page, and draws it anew on each change.

import { cutStep } from "./cut-step.js";
import { watchDialogs } from "./dialogs.js";
import { byId, html, ignoreSecondClicks, update } from "./dom.js";
import { banners, header } from "./header.js";
import { ZOOM_STEP, bindKeys, view } from "./keys.js";
import { drawMarker } from "./marker-canvas.js";
import { markerStep } from "./marker-step.js";
import { hasMarker, model, onChange, shownPattern } from "./model.js";
import { acceptDrops, greet, startScreen } from "./opening.js";
import { drawPattern } from "./pattern-canvas.js";
import { piecesStep } from "./pieces-step.js";
import { drawPlanner } from "./planning.js";
import { listen } from "./server.js";
import { scrollToFreshNews } from "./updating.js";

/** @import {Pattern, State} from "./types.js" */

let arrived = false;
let pressing = false;

function draw() {
  const { state } = model;
  const pattern = shownPattern();
  if (!state || pressing) return;
  if (!arrived) arrive();
  const working = pattern !== undefined && !state.finished && !model.patterns.patterns.every(isBlank);
  document.title = [state.name, "Compact Marker"].filter(Boolean).join(" – ");
  update(byId("header"), header(state, working));
  update(byId("banners"), banners(state));
  byId("start").hidden = working;
  byId("bench").hidden = !working;
  drawPlanner();
  if (working) drawStep(state, pattern);
  else update(byId("start"), state.finished ? farewell(state.finished) : startScreen(state));
}

/**
 * As a new drawing in Inkscape is. The page then asks for a file.
 * @param {Pattern} pattern
 */
function isBlank({ pieces, left_out, ignored, questions }) {
  return !pieces.length && !left_out.length && !ignored.length && !questions.length && !model.state?.undo;
}

/** A reload comes back to its step. A marker opens on the marker. */
function arrive() {
  arrived = true;
  const step = location.hash.slice(1);
  if (step === "pieces" || step === "marker" || step === "cut") model.step = step;
  else if (hasMarker()) model.step = "marker";
}

/**
 * @param {State} state
 * @param {Pattern} pattern
 */
function drawStep(state, pattern) {
  if (model.step === "cut" && !hasMarker()) model.step = "marker";
  const parts = { pieces: () => piecesStep(state, pattern), marker: () => markerStep(state), cut: () => cutStep(state) }[model.step]();
  const waiting = model.activity && !(model.activity.searching && model.step === "marker");
  byId("table").dataset.step = model.step;
  update(byId("toolbar"), parts.toolbar);
  update(byId("overlay"), parts.overlay, zoomButtons(), waiting && html("p", { class: "prompt working" }, `${model.activity?.doing}…`));
  const key = model.step === "pieces" ? `pieces ${pattern.id} ${model.drawn}` : model.step;
  update(byId("panel"), html("div", { class: "scrolls", "data-key": key }, parts.panel), html("footer", {}, parts.footer));
  scrollToFreshNews();
  if (model.step === "pieces") drawPattern();
  else drawMarker();
}

function zoomButtons() {
  return html(
    "div",
    { class: "zoom", "data-key": "zoom" },
    html("button", { "aria-label": "Zoom out", "data-repeats": true, onclick: () => view().zoom(1 / ZOOM_STEP) }, "−"),
    html("button", { "aria-label": "Zoom in", "data-repeats": true, onclick: () => view().zoom(ZOOM_STEP) }, "+"),
    html("button", { title: "0", onclick: () => view().fit() }, "Fit"),
  );
}

/** @param {string} words */
function farewell(words) {
  const content = [html("img", { src: "page/icon.svg", alt: "" }), html("h1", {}, words), html("p", {}, "You can close this tab.")];
  return html("div", { class: "drop ended" }, content);
}

/** A press that leaves a field sends its text. Drawing the answer at once could move the button from under the pointer. */
function holdStillWhilePressed() {
  addEventListener("pointerdown", ({ target, button }) => {
    pressing = button === 0 && target instanceof Element && target.closest("button:enabled, summary, .switch") !== null;
  });
  const release = () => {
    if (!pressing) return;
    pressing = false;
    setTimeout(draw);
  };
  for (const kind of ["pointerup", "pointercancel", "blur"]) addEventListener(kind, release);
}

onChange(draw);
holdStillWhilePressed();
bindKeys();
ignoreSecondClicks();
watchDialogs();
acceptDrops();
listen();
greet();
