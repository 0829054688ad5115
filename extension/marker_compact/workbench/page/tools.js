// The tools that mend a pattern. Clicks make a draft, which the server works out, and Enter makes it so.

import { html } from "./dom.js";
import { change, freshMending, model, shownPattern } from "./model.js";
import { Refusal, act, look, once } from "./server.js";

/** @import {Click, Mending, Pattern, Point} from "./types.js" */

/**
 * @typedef {object} Tool
 * @property {string} name
 * @property {string} key
 * @property {string} hint
 * @property {string} [make] The words on the button that makes its draft.
 * @property {number} [most] Clicks, after which the next starts anew.
 * @property {string} [field] The label of what is typed.
 * @property {string} [tick] The label of its switch.
 */

const KEEP_BOTH = "Keep the piece under it too";

/** @type {Record<string, Tool>} */
export const TOOLS = {
  inside: { name: "Click inside", key: "a", hint: "Click inside a piece. Shift-click adds a region.", make: "Make it a piece", tick: KEEP_BOTH },
  follow: { name: "Follow a line", key: "f", hint: "Click the line of one size.", make: "Make them this size", field: "Size" },
  line: { name: "Leave out a line", key: "x", hint: "Click each line that is no piece's edge.", make: "Leave out", tick: "And all lines like it" },
  draw: { name: "Draw", key: "d", hint: "Click round the outline. Shift-click goes straight, and does not snap.", make: "Make it a piece", tick: KEEP_BOTH },
  join: { name: "Join", key: "j", hint: "Click inside each of two pieces, by the edges that are taped together.", make: "Tape them together", most: 2 },
  split: { name: "Split", key: "c", hint: "Click both ends of the cut.", make: "Cut it in two", most: 2 },
  marks: { name: "Marks", key: "m", hint: "Click an edge for a notch. Click a notch or a drill hole to take it off.", make: "Change the marks", tick: "Drill holes, not notches" },
  box: { name: "Box select", key: "b", hint: "Drag a box round the pieces." },
  scale: { name: "Set the scale", key: "s", hint: "Click two points whose distance you know.", make: "Set the scale", most: 2, field: "True distance" },
  page: { name: "Move a page", key: "p", hint: "Drag a page beside its neighbour. It snaps where their lines meet." },
};

export function toolInHand() {
  return TOOLS[model.tool ?? ""];
}

/** @param {string | null} tool */
export function takeUp(tool) {
  change({ tool, mending: freshMending(), question: null, drawn: null, ignored: null });
  prepare();
}

/** @param {string} tool */
export function toggleTool(tool) {
  if (tool !== "page" || shownPattern()?.tiles.length) takeUp(model.tool === tool ? null : tool);
}

function prepare() {
  if (toolInHand()?.make) look("prepare", { pattern: shownPattern()?.id }).catch(() => {}); // The first click says what is wrong.
}

export function hasDraft() {
  const { clicks, boxed, tile } = model.mending;
  return Boolean(toolInHand()) && (clicks.length > 0 || boxed.length > 0 || tile !== null);
}

export function dropDraft() {
  change({ mending: { ...freshMending(), ticked: model.tool === "marks" && model.mending.ticked } });
}

/**
 * @param {Point} at
 * @param {number} reach
 * @param {boolean} withShift
 * @param {boolean} isInDraft
 */
export function click(at, reach, withShift, isInDraft) {
  const { clicks, draft, problem } = model.mending;
  const last = clicks.at(-1);
  const isAtLast = Boolean(last) && distance(last?.at ?? at, at) <= reach;
  /** @type {Click} */
  const fresh = { at, reach: withShift && model.tool !== "inside" ? 0 : reach, outward: 0 };
  if (model.tool === "inside") {
    if (last && (isAtLast || (isInDraft && !withShift))) return redraft({ clicks: [...clicks.slice(0, -1), { ...last, outward: last.outward + 1 }] });
    return redraft({ clicks: withShift ? [...clicks.slice(0, problem ? -1 : undefined), fresh] : [fresh] });
  }
  if (model.tool === "follow") return redraft(isInDraft && !problem ? { clicks: [...clicks, fresh] } : { clicks: [fresh], text: "" });
  if (model.tool === "draw" && draft?.is_whole && distance(draft.points[0], at) <= reach) return make();
  if (isAtLast && model.tool !== "marks") return undefined; // The second of a double-click.
  const kept = problem ? clicks.slice(0, -1) : clicks;
  return redraft({ clicks: kept.length >= (toolInHand().most ?? Infinity) ? [fresh] : [...kept, fresh] });
}

/**
 * @param {Point} one
 * @param {Point} other
 */
function distance(one, other) {
  return Math.hypot(one[0] - other[0], one[1] - other[1]);
}

export function takeBackClick() {
  const clicks = model.mending.clicks.slice(0, -1);
  return clicks.length ? redraft({ clicks }) : dropDraft();
}

function asked() {
  const { clicks, text, ticked } = model.mending;
  return { pattern: shownPattern()?.id, tool: model.tool, clicks, text, ticked };
}

/** @param {Partial<Mending>} changes */
async function redraft(changes) {
  const mending = { ...model.mending, ...changes };
  change({ mending });
  if (!mending.clicks.length) return;
  /** @type {Partial<Mending>} */
  const answer = await look("draft", asked()).then(
    (draft) => ({ draft, problem: "" }),
    (error) => {
      if (!(error instanceof Refusal)) throw error;
      return { draft: mending.clicks.length > 1 ? mending.draft : null, problem: error.message };
    },
  );
  if (model.mending !== mending) return;
  change({ mending: { ...mending, ...answer } });
  if (model.tool === "scale" && mending.clicks.length === 2 && !mending.text) document.getElementById("typed")?.focus();
}

/** The tool stays in hand, for the next piece. */
export function make() {
  return once("mend", async () => {
    const { draft, problem } = model.mending;
    if (!draft?.is_whole || problem || !(await act("mend", asked()))) return;
    if (model.tool === "scale") takeUp(null);
    else dropDraft();
    prepare();
  });
}

/** @param {Pattern} pattern */
export function toolButtons(pattern) {
  const buttons = Object.entries(TOOLS).map(([id, { name, key, hint }]) => {
    const properties = { "aria-pressed": model.tool === id, title: `${hint} (${key.toUpperCase()})`, onclick: () => toggleTool(id) };
    return (id !== "page" || pattern.tiles.length > 0) && html("button", properties, name);
  });
  return html("div", { class: "tools", role: "group", "aria-label": "Tools", "data-key": "tools" }, buttons);
}

/** What the draft would do, and the button that does it. */
export function draftCard() {
  const tool = toolInHand();
  const { clicks, draft, problem, text, ticked } = model.mending;
  if (!tool?.make || !(clicks.length || model.tool === "marks")) return null;
  const isTicking = tool.tick === KEEP_BOTH ? Boolean(draft?.replaced.length) : Boolean(tool.tick);
  const isTyping = Boolean(tool.field) && clicks.length >= (tool.most ?? 1) && Boolean(draft);
  const type = (/** @type {{target: HTMLInputElement}} */ { target }) => redraft({ text: target.value });
  const tick = (/** @type {{target: HTMLInputElement}} */ { target }) => redraft({ ticked: target.checked });
  const submit = (/** @type {Event} */ event) => {
    event.preventDefault();
    make();
  };
  return html(
    "form",
    { class: "draft", id: "draft", "data-key": `draft ${model.tool}`, "aria-label": tool.name, onsubmit: submit },
    (problem || draft) && html("p", { class: problem ? "problem" : null, role: "status" }, problem || draft?.words),
    isTyping && html("label", { "data-key": "typed" }, tool.field, html("input", { id: "typed", type: "text", value: text || draft?.text, oninput: type })),
    isTicking && html("label", { "data-key": "tick" }, html("input", { type: "checkbox", checked: ticked, onchange: tick }), tool.tick),
    html("button", { type: "submit", class: "primary", "data-key": "make", "aria-disabled": !draft?.is_whole || Boolean(problem) }, tool.make),
    html("button", { "data-key": "drop", onclick: dropDraft }, "Cancel"),
  );
}
