// Stripes and plaids: the repeat, the match points with their partners, the list of matches, and each as it is sewn.

import { html, svg } from "./dom.js";
import { change, model, shownLay } from "./model.js";
import { act } from "./server.js";
import { inPixels, pressed } from "./viewport.js";

/** @import {Lay, Match, Point, Pose, Question} from "./types.js" */
/** @import {Gesture, Viewport} from "./viewport.js" */

/** Shares of the repeat: the widths of its main stripe, and of the thin one midway. */
const MAIN_STRIPE = 0.3;
const THIN_STRIPE = 0.04;
const POINT_PX = 8;
/** How far a click looks for a notch, a drill hole, a corner or the seam line. */
const SNAP_PX = 9;
/** With more, only the points of the chosen piece or match are shown. */
const MOST_POINTS = 400;
const WAYS = { along: "Along the bolt", across: "Across the bolt", both: "Both ways" };

/**
 * A fill with the cloth's print.
 * @param {string} id
 * @param {NonNullable<Lay["repeat"]>} repeat
 * @param {string} [transform] From the cloth to what is filled.
 */
export function plaid(id, { pitches, start }, transform) {
  const [width, height] = pitches.map((pitch) => pitch || Math.max(...pitches));
  const stripes = pitches.flatMap((pitch, axis) =>
    [[0, MAIN_STRIPE], [0.5, THIN_STRIPE], [1, MAIN_STRIPE]].map(([middle, share]) => {
      const [from, thickness] = [(middle - share / 2) * pitch, share * pitch];
      const box = axis ? { y: from, width, height: thickness } : { x: from, width: thickness, height };
      return pitch > 0 && svg("rect", { class: share === MAIN_STRIPE ? "stripe" : "stripe thin", ...box });
    }),
  );
  return svg("pattern", { id, x: start[0], y: start[1], width, height, patternUnits: "userSpaceOnUse", patternTransform: transform }, stripes);
}

export function chosenMatch() {
  return shownLay()?.lay.matches.find(({ id }) => id === model.match);
}

/**
 * Each point, and for the chosen piece or match a line to each partner in its garment.
 * @param {Lay} lay
 * @param {(piece: number, at: Point) => Point} onCloth
 * @param {Viewport} viewport
 */
export function matchSigns({ matches, pieces }, onCloth, viewport) {
  const isCrowded = matches.reduce((sum, { points }) => sum + points.length, 0) > MOST_POINTS;
  const signs = matches.map((match, number) => {
    const held = match.points.filter(({ piece }) => model.laid !== null && pieces[piece].id === model.laid);
    const leaders = match.id === model.match ? match.points.filter(({ garment }, at, all) => at === all.findIndex((each) => each.garment === garment)) : held;
    const joined = match.name ? leaders.flatMap((one) => match.points.filter((other) => other !== one && other.garment === one.garment).map((other) => [one, other])) : [];
    const lit = new Set([...leaders, ...joined.flat()]);
    const lines = joined.map((pair) => `M${pair.map(({ piece, at }) => onCloth(piece, at)).join("L")}`);
    const rings = match.points.filter((point) => !isCrowded || lit.has(point)).map((point) =>
      svg(
        "g",
        { class: lit.has(point) ? "match-point lit" : "match-point", "data-match": number, transform: inPixels(onCloth(point.piece, point.at), viewport) },
        svg("title", {}, titleOf(match)),
        svg("circle", { r: POINT_PX }),
        svg("text", {}, match.letter),
      ),
    );
    return svg("g", {}, lines.length > 0 && svg("path", { class: "partners", d: lines.join("") }), rings);
  });
  const first = model.tool === "match" && model.firstPoint && svg("circle", { class: "draft-point", r: 5, transform: inPixels(model.firstPoint.at, viewport) });
  return [...signs, first];
}

/** @param {Match} match */
function titleOf({ name, pieces }) {
  return name || `${pieces[0]}, on the repeat`;
}

export function toggleMatchTool() {
  if (shownLay()?.lay.repeat) change({ tool: model.tool === "match" ? null : "match", firstPoint: null, laid: null, flaw: null, match: null });
}

/**
 * The first click is kept, and the second makes the match. A click on a ring is one on its point.
 * @param {Point} at
 * @param {PointerEvent} event
 * @param {(piece: number, at: Point) => Point} onCloth
 * @param {Viewport} viewport
 * @returns {Gesture}
 */
export function matchGesture(at, event, onCloth, viewport) {
  const lay = shownLay()?.lay;
  const gap = (/** @type {Match["points"][number]} */ point) => Math.hypot(...onCloth(point.piece, point.at).map((value, axis) => value - at[axis]));
  const ringed = lay?.matches[pressed(event, "match") ?? -1]?.points.reduce((one, other) => (gap(other) < gap(one) ? other : one));
  const number = ringed?.piece ?? pressed(event, "laid");
  const piece = number === null ? null : lay?.pieces[number].id;
  if (!lay || piece === null || piece === undefined) return {};
  const click = { piece, at: ringed ? onCloth(ringed.piece, ringed.at) : at, reach: SNAP_PX * viewport.scale };
  return { click: () => takeClick(lay, click) };
}

/**
 * @param {Lay} lay
 * @param {NonNullable<typeof model.firstPoint>} click
 */
async function takeClick({ material, matches }, click) {
  const first = model.firstPoint;
  if (!first || first.piece === click.piece) return change({ firstPoint: click });
  change({ firstPoint: null });
  if (!(await act("match_points", { material, clicks: [first, click] }))) return;
  const known = new Map(matches.map(({ id, points }) => [id, points.length]));
  change({ tool: null, match: shownLay()?.lay.matches.find(({ id, points }) => known.get(id) !== points.length)?.id ?? null });
}

export function matchPrompt() {
  const words = model.firstPoint ? "Now click the place that it meets, on the other piece." : "Click a place on a piece: a notch, a corner, a drill hole, or anywhere.";
  return html("p", { class: "prompt" }, words, html("kbd", {}, "Esc"));
}

export async function removeMatch() {
  const match = chosenMatch();
  if (match && (await act("remove_match", { piece: match.piece, name: match.name }))) change({ match: null });
}

/**
 * The chosen match's pieces, each with the print as it now lies under it.
 * @param {Lay} lay
 * @param {Pose[]} poses
 * @param {boolean} isMade
 */
export function sewnCard(lay, poses, isMade) {
  const match = chosenMatch();
  if (!match || !lay.repeat) return null;
  const { repeat } = lay;
  const [left, top, right, bottom] = match.box;
  const rim = 0.04 * Math.max(right - left, bottom - top);
  const sides = match.sides.map(({ piece, path, matrix }, number) => {
    const [x, y, angle, mirrored] = poses[piece];
    const fromCloth = `${mirrored ? "scale(1 -1) " : ""}rotate(${-angle}) translate(${-x} ${-y})`;
    const shape = [svg("path", { class: "ground", d: path }), svg("path", { class: "print", d: path, fill: `url(#sewn-${number})` })];
    return svg("g", { transform: `matrix(${matrix})` }, plaid(`sewn-${number}`, repeat, fromCloth), shape);
  });
  const view = `${left - rim} ${top - rim} ${right - left + 2 * rim} ${bottom - top + 2 * rim}`;
  const picture = svg("svg", { viewBox: view, role: "img", "aria-label": `${match.pieces.join(" and ")}, as sewn` }, sides, svg("circle", { r: rim / 3 }));
  const options = Object.entries(WAYS).map(([way, words]) => html("option", { value: way, selected: way === match.way }, words));
  const onchange = (/** @type {Event} */ { target }) =>
    act("set_match_way", { piece: match.piece, name: match.name, way: /** @type {HTMLSelectElement} */ (target).value });
  return html(
    "section",
    { class: "card sewn", id: "sewn", "data-key": match.id, "aria-label": "Match" },
    html("h3", {}, `${match.letter}: ${titleOf(match)}`),
    picture,
    !isMade && html("p", { class: "hint" }, "The stripes will meet when the marker is made again."),
    html("label", { class: "field" }, html("span", {}, "It matches"), html("select", { onchange }, options)),
    html("button", { onclick: removeMatch }, "Remove the match"),
    html("button", { class: "quiet close", "aria-label": "Close", onclick: () => change({ match: null }) }, "✕"),
  );
}

/**
 * @param {Lay} lay
 * @param {Question[]} answered About its repeat. Each can be answered anew.
 */
export function matchList({ repeat, matches, pieces }, answered) {
  if (!repeat) return null;
  const rows = matches.map((match) => {
    const onclick = () => change({ match: model.match === match.id ? null : match.id, laid: null, flaw: null, tool: null });
    const words = html("span", {}, html("span", { class: "clamped" }, titleOf(match)), html("small", {}, WAYS[match.way]));
    return html("button", { class: "row match", "aria-current": match.id === model.match, onclick }, html("span", { class: "badge" }, match.letter), words);
  });
  const adding = { "aria-pressed": model.tool === "match", title: "C", onclick: toggleMatchTool };
  return html(
    "section",
    { "data-key": "matches" },
    html("h2", {}, "Matches"),
    rows,
    pieces.length > 0 ? html("div", { class: "buttons" }, html("button", adding, "Match two pieces")) : html("p", { class: "hint" }, "Make the marker, to see the matches and to add your own."),
    answered.map(answerField),
  );
}

/** @param {Question} question */
function answerField({ id, text, choices, taken }) {
  const options = choices.map((choice) => html("option", { value: choice.id, selected: choice.id === taken }, choice.text));
  const onchange = (/** @type {Event} */ { target }) => act("answer", { question: id, choice: /** @type {HTMLSelectElement} */ (target).value });
  const label = id.startsWith("match-even") ? "The stripe or plaid" : "What was offered";
  return html("label", { class: "field", title: text, "data-key": id }, html("span", {}, label), html("select", { onchange }, options));
}
