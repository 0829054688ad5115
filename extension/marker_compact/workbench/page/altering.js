// Altering a piece: its length, a blend of sizes, and the line of each change.

import { capital, html, svg } from "./dom.js";
import { control, plainField, setting } from "./forms.js";
import { change, drawnPiece, model, shownPattern } from "./model.js";
import { questionNotice } from "./questions.js";
import { act } from "./server.js";
import { line } from "./viewport.js";

/** @import {AlterationKind, DrawnPiece} from "./types.js" */

const LENGTH_HELP = "Along the grain, in every size, such as 3 cm or 1 1/2 in. A negative length shortens it.";

/** @param {DrawnPiece} piece */
export function alterSections(piece) {
  const { altered } = piece;
  return [
    html(
      "section",
      { "data-key": "alter" },
      html("h2", {}, "Alter"),
      setting(plainField("Lengthen by", "text", altered?.length ?? "", LENGTH_HELP), "lengthen", { piece: piece.id }),
      altered?.words && html("p", { class: "hint", "data-key": "altered" }, `${capital(altered.words)}: it is cut ${altered.measures}.`),
      lineButtons(piece, "lengthening", "Move the lengthen line"),
    ),
    blendSection(piece),
  ];
}

/** The first open offer of a change to the pieces that are sewn to an altered one, unless its card is shown. */
export function offerNotice() {
  const offer = shownPattern()?.questions.find(({ kind, answered }) => kind === "alter" && !answered);
  return offer && offer.id !== model.question && questionNotice(offer);
}

/**
 * The sizes above the line and below it.
 * @param {DrawnPiece | undefined} piece
 */
function sizesOf(piece) {
  return piece?.altered?.sizes ?? [piece?.size ?? "", piece?.size ?? ""];
}

/** @param {DrawnPiece} piece */
function blendSection(piece) {
  const sizes = shownPattern()?.sizes ?? [];
  if (!piece.size || sizes.length < 2) return null;
  const choices = sizes.map((id) => ({ id, text: id }));
  const fields = ["Size above the line", "Size below the line"].map((label, side) =>
    control({ ...plainField(label, "choice", sizesOf(piece)[side]), choices }, (size) =>
      act("blend", () => {
        const [above, below] = sizesOf(drawnPiece(piece.id)).map((each, at) => (at === side ? size : each));
        return { piece: piece.id, above, below };
      }),
    ),
  );
  const [from, to] = lineOf(piece, "blend")?.ends ?? [];
  const liesSideways = from && to && Math.abs(to[1] - from[1]) > Math.abs(to[0] - from[0]);
  const hint = `The blend is cut in place of size ${piece.size}.${liesSideways ? " Above the line is to its left." : ""}`;
  return html(
    "section",
    { "data-key": "blend" },
    html("h2", {}, "Blend sizes"),
    html("p", { class: "hint" }, hint),
    fields,
    from && lineButtons(piece, "blend", "Move the blend line"),
  );
}

/**
 * @param {DrawnPiece} piece
 * @param {AlterationKind} kind
 */
function lineOf(piece, kind) {
  return piece.altered?.lines.find((each) => each.kind === kind);
}

/**
 * @param {DrawnPiece} piece
 * @param {AlterationKind} kind
 * @param {string} words
 */
function lineButtons(piece, kind, words) {
  const takeUp = () => change({ tool: model.tool === kind ? null : kind, question: null });
  const putBack = () => act("move_line", { piece: piece.id, kind, through: null });
  return html(
    "div",
    { class: "buttons start", "data-key": "line" },
    html("button", { "aria-pressed": model.tool === kind, onclick: takeUp }, words),
    lineOf(piece, kind)?.is_moved && html("button", { onclick: putBack }, "Put it back"),
  );
}

/**
 * What is cut, over the piece as it is drawn, with the line of each change.
 * @param {DrawnPiece} piece
 */
export function alteredOutline({ altered }) {
  if (!altered) return null;
  const lines = altered.lines.map(({ kind, ends }) => svg("line", { class: kind, ...line(ends) }));
  return svg("g", { class: "altered" }, altered.words && svg("path", { d: altered.path }), lines);
}
