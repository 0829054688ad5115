// What comes in front of the page: a passing message, and a dialog.

import { byId, html, update } from "./dom.js";

/** @import {Child} from "./dom.js" */

const NOTE_MS = 4000;
let timer = 0;
/** The user has done something since the message came. */
let seen = false;

/**
 * A note goes by itself. A refusal stays until it is closed, or the user goes on.
 * @param {string} text
 * @param {"note" | "refusal"} kind
 */
export function toast(text, kind = "note") {
  clearTimeout(timer);
  seen = false;
  const close = html("button", { class: "quiet", "aria-label": "Close the message", onclick: clearToast }, "✕");
  update(byId("toast"), html("div", { class: kind }, html("p", {}, text), kind === "refusal" && close));
  if (kind === "note") timer = setTimeout(clearToast, NOTE_MS);
}

export function clearToast() {
  update(byId("toast"));
}

/** One click may both leave a field, whose text is refused, and press a button. That refusal has yet to be read. */
export function clearSeenToast() {
  if (seen) clearToast();
}

export function watchDialogs() {
  for (const kind of ["pointerdown", "keydown", "input", "drop"]) addEventListener(kind, () => (seen = true), true);
  dialog().addEventListener("close", () => dialog().open || document.body.append(byId("toast")));
}

export function dialog() {
  return /** @type {HTMLDialogElement} */ (byId("dialog"));
}

/**
 * All that is outside a dialog lies behind it, so messages go inside for as long as it is open.
 * @param {string} title
 * @param {...(Child | Child[])} content
 */
export function showDialog(title, ...content) {
  const close = html("button", { class: "quiet close", "aria-label": "Close", onclick: () => dialog().close() }, "✕");
  if (!dialog().open) update(byId("dialog-content"));
  update(byId("dialog-content"), html("h2", { id: "dialog-title" }, title), ...content, close);
  if (dialog().open) return;
  clearSeenToast();
  dialog().append(byId("toast"));
  dialog().showModal();
}

/**
 * @param {string} title
 * @param {Child[]} content
 * @param {string} yes The words on the button that goes on.
 * @returns {Promise<boolean>}
 */
export function confirmed(title, content, yes) {
  return new Promise((resolve) => {
    const buttons = html(
      "div",
      { class: "buttons" },
      html("button", { onclick: () => dialog().close() }, "Go back"),
      html("button", { type: "submit", class: "primary", value: "yes" }, yes),
    );
    dialog().returnValue = "";
    dialog().addEventListener("close", () => resolve(dialog().returnValue === "yes"), { once: true });
    showDialog(title, html("form", { method: "dialog" }, content, buttons));
  });
}
