// The panel for one piece of the pattern: its name, cut list, alterations, grain and fold.

import { alterSections } from "./altering.js";
import { html } from "./dom.js";
import { control, plainField, setting, stepper } from "./forms.js";
import { change, drawnPiece, lays, model } from "./model.js";
import { act } from "./server.js";

/** @import {Cut, DrawnPiece} from "./types.js" */

const MATERIALS = ["fabric", "lining", "interfacing", "contrast", "ribbing"];
/** @type {[string, string, number][]} Degrees on the page, clockwise from the right. */
const GRAINS = [["↓", "down the page", 90], ["↑", "up the page", 270], ["→", "to the right", 0], ["←", "to the left", 180]];
const BLOCK_HELP = "For a piece that is fused and cut again: so much is cut with it all round, such as 10 mm.";
const BUFFER_HELP = "Cloth that is kept clear round this piece, beyond the gap, such as 5 mm.";

export async function leaveOutChosen() {
  if (drawnPiece() && (await act("leave_out", { piece: model.drawn }))) change({ drawn: null });
}

/** @param {DrawnPiece} piece */
export function pieceEditor(piece) {
  return html(
    "div",
    { "data-key": piece.id },
    html("button", { class: "link", onclick: () => change({ drawn: null, tool: null }) }, "‹ All pieces"),
    html(
      "section",
      {},
      html("h2", {}, piece.name, piece.size && html("span", { class: "tag" }, piece.size)),
      html("p", { class: "hint" }, `${piece.measures}, as drawn`),
      setting(plainField("Name", "text", piece.name), "rename", { piece: piece.id }),
    ),
    cutList(piece),
    ...alterSections(piece),
    grain(piece),
    fold(piece),
    html(
      "section",
      {},
      setting(plainField("Room round it", "text", piece.buffer, BUFFER_HELP), "set_buffer", { piece: piece.id }),
      setting(plainField("Block round it", "text", piece.block, BLOCK_HELP), "set_block", { piece: piece.id }),
    ),
    html("section", {}, html("button", { onclick: leaveOutChosen }, "This is not a piece")),
  );
}

/** @param {DrawnPiece} piece */
function cutList(piece) {
  /** @param {(cuts: Cut[]) => Cut[]} edited Given the list as it is once all earlier edits are made. */
  const set = (edited) =>
    act("set_cuts", () => ({ piece: piece.id, cuts: edited(drawnPiece(piece.id)?.cuts ?? []) }));
  const rows = piece.cuts.map((cut, row) => {
    const edit = (/** @type {Partial<Cut>} */ changes) =>
      set((cuts) => cuts.map((each, at) => (at === row ? { ...each, ...changes } : each)));
    const onchange = (/** @type {{target: HTMLInputElement}} */ { target }) => edit({ material: target.value });
    const count = (/** @type {(before: number) => number} */ counted) =>
      set((cuts) => cuts.map((each, at) => (at === row ? withQuantity(each, counted(each.quantity)) : each)));
    const remove = () => set((cuts) => cuts.filter((_, at) => at !== row));
    /**
     * @param {string} label
     * @param {"mirrored" | "on_fold" | "on_bias" | "cross_grain"} way
     * @param {string} help
     */
    const way = (label, way, help) =>
      control(plainField(label, "switch", String(cut[way]), help), (text) => edit({ [way]: text === "true" }));
    return html(
      "div",
      { class: "cut" },
      stepper(`Number to cut from ${cut.material}`, cut.quantity, 0, count),
      html("input", { type: "text", list: "materials", "aria-label": "Material", value: cut.material, onchange }),
      piece.cuts.length > 1 && html("button", { class: "quiet", "aria-label": `Remove ${cut.material}`, onclick: remove }, "✕"),
      html(
        "div",
        { class: "ways" },
        cut.quantity > 1 && way("Left and right", "mirrored", "Every second one is the mirror image."),
        piece.folds.length > 0 && way("On the fold", "on_fold", "It is half of what is cut."),
        way("On the bias", "on_bias", "Its grain line lies at 45° to the selvedge."),
        way("On the cross grain", "cross_grain", "Its grain line lies from selvedge to selvedge."),
      ),
    );
  });
  const known = [...new Set([...lays().map(({ lay }) => lay.material), ...MATERIALS])];
  const unused = known.find((name) => piece.cuts.every(({ material }) => material !== name)) ?? "other";
  const add = () => set((cuts) => [...cuts, { ...cuts[0], material: unused }]);
  return html(
    "section",
    {},
    html("h2", {}, "Cut, for one garment"),
    rows,
    html("button", { class: "link", onclick: add }, "+ Another material"),
    html("datalist", { id: "materials" }, known.map((value) => html("option", { value }))),
  );
}

/**
 * A second of one piece is its mirror image, unless the user says otherwise.
 * @param {Cut} cut
 * @param {number} quantity
 */
function withQuantity(cut, quantity) {
  return { ...cut, quantity, mirrored: quantity > 1 && (cut.mirrored || cut.quantity < 2) };
}

/**
 * @param {"grain" | "fold"} tool
 * @param {string} words
 */
function toolButton(tool, words) {
  const onclick = () => change({ tool: model.tool === tool ? null : tool, question: null });
  return html("button", { "aria-pressed": model.tool === tool, onclick }, words);
}

/** @param {DrawnPiece} piece */
function grain(piece) {
  const buttons = GRAINS.map(([arrow, words, degrees]) =>
    html("button", { title: `Grain ${words}`, "aria-label": `Grain ${words}`, onclick: () => act("set_grain", { piece: piece.id, degrees }) }, arrow),
  );
  const remove = html("button", { onclick: () => act("remove_grain", { piece: piece.id }) }, "No grain line");
  return html(
    "section",
    {},
    html("h2", {}, "Grain", !piece.grain && html("span", { class: "tag ask" }, "no grain line")),
    html("div", { class: "buttons start" }, buttons, toolButton("grain", "Draw it"), piece.grain && remove),
  );
}

/** @param {DrawnPiece} piece */
function fold(piece) {
  const folded = piece.cuts.some((cut) => cut.on_fold);
  const none = html("button", { onclick: () => act("set_fold", { piece: piece.id, edge: null }) }, "No fold");
  const choose = toolButton("fold", folded ? "Choose another edge" : "Choose the edge");
  return html(
    "section",
    {},
    html("h2", {}, "Fold", html("span", { class: "tag" }, folded ? "cut on the fold" : "none")),
    piece.edges.length || folded
      ? html("div", { class: "buttons start" }, piece.edges.length > 0 && choose, folded && none)
      : html("p", { class: "hint" }, "It has no straight edge that could lie on a fold."),
  );
}
