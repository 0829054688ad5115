// The cloth, and the pieces on it.

import { byId, svg, update } from "./dom.js";
import { dragGesture, isHolding } from "./dragging.js";
import { matchGesture, matchSigns, plaid } from "./matches.js";
import { change, model, shownLay } from "./model.js";
import { ring } from "./questions.js";
import { act } from "./server.js";
import { Viewport, inPixels, pressed } from "./viewport.js";

/** @import {Arrangement, LaidPiece, Lay, Point, Pose, Section} from "./types.js" */
/** @import {Gesture} from "./viewport.js" */

const TINTS = 6;
/** Of a bolt with nothing on it, as a share of its width. */
const BARE_CLOTH = 1;
/** The cloth shown past the marker's end, as a share of its width: somewhere to put a piece down. */
const SPARE_CLOTH = 0.2;
/** In lengths of the marker. */
const FARTHEST_END = 2;
/** A letter's width as a share of its height. */
const LETTER = 0.58;
/** The largest lettering, as a share of the cloth's width. */
const LARGEST_LETTERS = 0.026;
const TICK_SPACING_PX = 64;
/** How far the lower of two plies shows from under the upper. */
const UNDER_PLY_PX = 7;
/** @type {Record<string, {mm: number, steps: number[]}>} */
const RULERS = {
  metric: { mm: 10, steps: [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000] },
  imperial: { mm: 25.4, steps: [1, 2, 3, 6, 9, 18, 36, 72, 180, 360, 720] },
};

const canvas = byId("marker");
const cloth = svg("g");
const pieces = svg("g");
const flaws = svg("g");
const matches = svg("g");
const signs = svg("g");
export const sketch = svg("g");
canvas.append(cloth, pieces, flaws, matches, signs, sketch);

export const markerView = new Viewport(canvas, press, drawSigns);

/** @type {Lay | null} */
let drawn = null;
/** @type {{group: SVGElement, shape: SVGElement, label: SVGElement, pose: string}[]} */
let elements = [];
/** @type {Pose[]} As they are shown, while one is dragged too. */
const lying = [];
let length = 0;

export function drawMarker() {
  const shown = shownLay();
  canvas.dataset.tool = model.tool ?? "";
  canvas.classList.toggle("fixed", model.step !== "marker" || Boolean(model.activity?.searching));
  if (!shown) {
    drawn = null;
    for (const layer of [cloth, pieces, flaws, matches, signs]) update(layer);
    return;
  }
  const { lay, arrangement, status } = shown;
  if (lay !== drawn) {
    if (lay.material !== drawn?.material) markerView.fitted = true;
    drawn = lay;
    drawPieces(lay);
  }
  elements.forEach(({ group }, number) => group.classList.toggle("chosen", model.laid !== null && lay.pieces[number].id === model.laid));
  pieces.classList.toggle("on-print", lay.repeat !== null);
  pieces.classList.toggle("out-of-date", status === "out of date");
  update(flaws, arrangement.flaws_folded_over && svg("path", { class: "flaw folded-over", d: arrangement.flaws_folded_over }), lay.flaws.map(flaw));
  if (isHolding()) return;
  arrange(arrangement.poses, arrangement.end);
  const ofBolt = Math.max(length || BARE_CLOTH * lay.width, endInView(arrangement, lay)) + SPARE_CLOTH * lay.width;
  const shownEnd = lay.remnants.length ? Math.max(length, ...lay.remnants.map(({ box }) => box[2])) : ofBolt;
  markerView.hold([0, 0, shownEnd, lay.width], "left");
}

/**
 * Of the cloth that its user has, unless that would leave the marker small.
 * @param {Arrangement} arrangement
 * @param {Lay} lay
 */
function endInView({ fit }, { width }) {
  return fit && fit.end <= FARTHEST_END * Math.max(length, width) ? fit.end : 0;
}

/** @param {Lay["flaws"][number]} flaw */
function flaw({ id, path }) {
  const kind = id === model.flaw ? "flaw chosen" : "flaw";
  return svg("path", { class: kind, d: path, "data-flaw": id }, svg("title", {}, "Flaw"));
}

/** @param {Lay} lay */
function drawPieces(lay) {
  const sizes = [...new Set(lay.pieces.map(({ size }) => size))];
  const tinted = sizes.length > 1 ? "size" : "garment";
  const kinds = [...new Set(lay.pieces.map((piece) => piece[tinted]))];
  elements = lay.pieces.map((piece, number) => {
    const { path, marks, room } = lay.shapes[piece.shape];
    const shape = svg("g", {}, svg("path", { d: path }), marks && svg("path", { class: "marks", d: marks }));
    const label = lettering(piece, room, LARGEST_LETTERS * lay.width);
    const kind = `laid tint-${kinds.indexOf(piece[tinted]) % TINTS}${piece.pinned ? " pinned" : ""}`;
    const group = svg("g", { class: kind, "data-laid": number }, svg("title", {}, describe(piece)), shape, label);
    return { group, shape, label, pose: "" };
  });
  pieces.replaceChildren(...elements.map(({ group }) => group));
}

/** @param {LaidPiece} piece */
function details({ size, garment, is_pair, pinned }) {
  return [size, garment && `#${garment}`, is_pair && "×2", pinned && "pinned"].filter(Boolean).join(" · ");
}

/** @param {LaidPiece} piece */
export function describe(piece) {
  return [piece.name, details(piece)].filter(Boolean).join(" · ");
}

/**
 * @param {LaidPiece} piece
 * @param {number} room
 * @param {number} largest
 */
function lettering(piece, room, largest) {
  const lines = [piece.name, details(piece)].filter(Boolean);
  const longest = Math.max(...lines.map((words) => words.length));
  const size = Math.min(largest, (2 * room) / (longest * LETTER), (1.4 * room) / lines.length);
  const spans = lines.map((words, row) => svg("tspan", { x: 0, y: 1.15 * size * (row - (lines.length - 1) / 2) }, words));
  return svg("text", { "font-size": size }, spans);
}

/** @param {Pose} pose */
export function transformOf([x, y, angle, mirrored]) {
  return `translate(${x} ${y}) rotate(${angle})${mirrored ? " scale(1 -1)" : ""}`;
}

/**
 * From a piece's own coordinates to the cloth's.
 * @param {Pose} pose
 * @param {Point} point
 * @returns {Point}
 */
export function carried([x, y, angle, mirrored], [along, across]) {
  const [cos, sin] = [Math.cos((angle * Math.PI) / 180), Math.sin((angle * Math.PI) / 180)];
  const side = mirrored ? -across : across;
  return [x + cos * along - sin * side, y + sin * along + cos * side];
}

/**
 * @param {number} number
 * @param {Pose} pose
 */
export function put(number, pose) {
  const element = elements[number];
  const transform = transformOf(pose);
  if (!drawn || !element || element.pose === transform) return;
  element.pose = transform;
  lying[number] = pose;
  element.shape.setAttribute("transform", transform);
  const at = carried(pose, drawn.shapes[drawn.pieces[number].shape].label);
  element.label.setAttribute("transform", `translate(${at})`);
}

/**
 * @param {Pose[]} poses
 * @param {number} end The marker's length.
 */
export function arrange(poses, end) {
  poses.forEach((pose, number) => put(number, pose));
  length = end;
  drawSigns();
}

/**
 * @param {number} number
 * @param {boolean} held
 */
export function lift(number, held) {
  const group = elements[number]?.group;
  group?.classList.toggle("held", held);
  if (group && held) pieces.append(group);
}

/** The cloth runs on to the edge of the view, and its words keep their size, so they follow each zoom. */
function drawSigns() {
  const shown = shownLay();
  if (!shown || shown.lay !== drawn) return;
  const { lay, arrangement } = shown;
  const viewEnd = Math.max(markerView.corner[0] + markerView.size[0] * markerView.scale, length);
  const onRemnants = lay.remnants.length > 0;
  const { fit } = arrangement;
  const sections = shown.status === "made" ? arrangement.sections : [];
  update(cloth, onRemnants ? remnants(lay) : bolt(lay, fit?.end ?? viewEnd), sections.flatMap((each) => foldedCloth(each, lay.width)), print(lay, fit?.end ?? viewEnd, sections));
  update(matches, lying.length >= lay.pieces.length && matchSigns(lay, onCloth, markerView));
  const faults = isHolding() || shown.status !== "made" ? [] : arrangement.faults;
  update(
    signs,
    arrangement.bedfuls.length > 1 && arrangement.bedfuls.map(bedful),
    sections.map((each, number) => foldWords(each, sections.length > 1 ? number + 1 : 0, lay.width)),
    fit && endOfCloth(fit.end, lay.width),
    ruler(viewEnd),
    onRemnants ? lay.remnants.map(remnantName) : edgeWords(lay, Math.max(length, endInView(arrangement, lay))),
    lay.nap && nap(),
    faults.map(faultRing),
  );
}

/**
 * @param {number} piece Its number.
 * @param {Point} at In its own coordinates.
 */
function onCloth(piece, at) {
  return carried(lying[piece], at);
}

/**
 * The stripe or plaid, on all the cloth that lies on the table.
 * @param {Lay} lay
 * @param {number} end
 * @param {Section[]} sections
 */
function print({ repeat, remnants, width }, end, sections) {
  if (!repeat) return [];
  const box = (/** @type {number[]} */ ...[left, top, right, bottom]) => `M${left} ${top}H${right}V${bottom}H${left}z`;
  const folded = sections.flatMap(({ start, end, strips }) => strips.map(({ top, bottom }) => box(start, top, end, bottom)));
  const paths = remnants.length ? remnants.map(({ path }) => path) : [...folded, box(Math.min(sections.at(-1)?.end ?? 0, end), 0, end, width)];
  return [plaid("print", repeat), svg("path", { class: "print", d: paths.join(""), fill: "url(#print)" })];
}

/**
 * @param {Section} section
 * @param {number} width
 */
function foldedCloth({ start, end, strips }, width) {
  const band = (/** @type {string} */ kind, /** @type {number} */ y, /** @type {number} */ height) =>
    svg("rect", { class: kind, x: start, y, width: end - start, height });
  const line = (/** @type {string} */ kind, /** @type {number} */ y) => svg("line", { class: kind, x1: start, x2: end, y1: y, y2: y });
  const doubled = strips.flatMap(({ top, bottom, fold }) =>
    fold === null
      ? []
      : [band("folded-away", fold === top ? 0 : fold, bottom - top), band("cloth doubled", top, bottom - top), line("selvedge", top + bottom - fold), line("fold", fold)],
  );
  return [...doubled, start > 0 && svg("line", { class: "refolding", x1: start, x2: start, y1: 0, y2: width })];
}

/**
 * Each fold's depth stands where the cloth has been folded away.
 * @param {Section} section
 * @param {number} number 0 if it is the only one.
 * @param {number} width
 */
function foldWords({ start, end, strips }, number, width) {
  const middle = (start + end) / 2;
  const isRoomy = (end - start) / markerView.scale >= 2 * TICK_SPACING_PX;
  const depths = strips.map(({ top, fold, depth }) => {
    const place = { y: fold === top ? -12 : 14, transform: inPixels([middle, fold ?? 0], markerView) };
    return fold !== null && svg("text", { class: "measure fold-edge", ...place }, isRoomy ? `fold, ${depth} deep` : depth);
  });
  const name = svg("text", { class: "measure", y: 16, transform: inPixels([middle, width], markerView) }, `${isRoomy ? "section " : ""}${number}`);
  return svg("g", { class: "section" }, depths, number > 0 && name);
}

/**
 * @param {number} end
 * @param {number} width
 */
function endOfCloth(end, width) {
  const isShort = length > end + 0.01;
  const place = { y: 32, transform: inPixels([end, width], markerView) };
  return svg(
    "g",
    { class: isShort ? "cloth-end short" : "cloth-end" },
    isShort && svg("rect", { x: end, width: length - end, height: width }),
    svg("line", { x1: end, x2: end, y1: 0, y2: width + 22 * markerView.scale }),
    svg("text", { class: "measure", ...place }, "end of your cloth"),
  );
}

/** @param {Lay} lay */
function remnants({ remnants, face_to_face }) {
  const shift = UNDER_PLY_PX * markerView.scale;
  return remnants.flatMap(({ path }) => [
    face_to_face && svg("path", { class: "cloth under", d: path, transform: `translate(${shift} ${shift})` }),
    svg("path", { class: "cloth used", d: path }),
  ]);
}

/**
 * @param {Arrangement["bedfuls"][number]} box
 * @param {number} number
 */
function bedful([start, top, end, bottom], number) {
  const isRoomy = (end - start) / markerView.scale >= TICK_SPACING_PX;
  const place = { y: drawn?.remnants.length ? 30 : 16, transform: inPixels([(start + end) / 2, bottom], markerView) };
  const ends = [start, end].filter((x) => x > 0).map((x) => `M${x} ${top}V${bottom}`);
  return svg(
    "g",
    { class: "bedful" },
    svg("path", { d: ends.join("") }),
    svg("text", { class: "measure", ...place }, `${isRoomy ? "bedful " : ""}${number + 1}`),
  );
}

/** @param {Lay["remnants"][number]} remnant */
function remnantName({ name, box: [left, , right, bottom] }) {
  return svg("text", { class: "measure", y: 14, transform: inPixels([(left + right) / 2, bottom], markerView) }, name);
}

/**
 * @param {Lay} lay
 * @param {number} end
 */
function bolt({ width, span, folds, face_to_face }, end) {
  const lengthwise = (/** @type {string} */ kind, /** @type {number} */ y) =>
    svg("line", { class: kind, x1: 0, x2: end, y1: y, y2: y });
  const shift = UNDER_PLY_PX * markerView.scale;
  return [
    face_to_face && svg("rect", { class: "cloth under", x: shift, y: shift, width: end, height: width }),
    svg("rect", { class: "cloth", width: end, height: width }),
    svg("rect", { class: "cloth used", width: Math.min(length, end), height: width }),
    ...[0, width].map((y) => lengthwise(folds.includes(y) ? "fold" : "selvedge", y)),
    ...span.filter((y) => y > 0 && y < width && !folds.length).map((y) => lengthwise("margin", y)),
    svg("line", { class: "end", x1: length, x2: length, y1: 0, y2: width }),
  ];
}

/**
 * @param {Lay} lay
 * @param {number} end
 */
function edgeWords({ width, width_text, folds }, end) {
  const edges = [0, width].map((y) => {
    const kind = folds.includes(y) ? "fold" : "selvedge";
    const place = { x: 8, y: y ? -8 : 16, transform: inPixels([end, y], markerView) };
    return svg("text", { class: `edge-word ${kind}-edge`, ...place }, kind);
  });
  const across = `${inPixels([0, width / 2], markerView)} rotate(-90)`;
  return [...edges, svg("text", { class: "measure", y: -12, transform: across }, width_text)];
}

/** Past the marker's end, where no piece lies. */
function nap() {
  const arrow = svg("path", { class: "nap", d: "M8 40h44m-8-5 8 5-8 5m-6-10 8 5-8 5" });
  const words = svg("text", { class: "edge-word", x: 62, y: 44 }, "one-way nap");
  return svg("g", { transform: inPixels([length, 0], markerView) }, arrow, words);
}

/** @param {number} end */
function ruler(end) {
  const imperial = ["in", "yd"].includes(model.state?.unit ?? "");
  const { mm, steps } = RULERS[imperial ? "imperial" : "metric"];
  const step = steps.find((each) => (each * mm) / markerView.scale >= TICK_SPACING_PX) ?? steps[steps.length - 1];
  const ticks = [];
  for (let tick = Math.max(0, Math.floor(markerView.corner[0] / mm / step)) * step; tick * mm <= end; tick += step) {
    const words = svg("text", { class: "measure", y: -16 }, `${tick} ${imperial ? "in" : "cm"}`);
    ticks.push(svg("g", { transform: inPixels([tick * mm, 0], markerView) }, svg("path", { class: "tick", d: "M0-3v-6" }), words));
  }
  return ticks;
}

/**
 * @param {Arrangement["faults"][number]} fault
 * @param {number} number
 */
function faultRing({ text, at }, number) {
  return svg("g", { class: "ring fault", transform: inPixels(at, markerView) }, svg("title", {}, text), ring(`${number + 1}`));
}

/**
 * @param {Point} at
 * @param {PointerEvent} event
 * @returns {Gesture}
 */
function press(at, event) {
  if (canvas.classList.contains("fixed") || !shownLay()) return {};
  if (model.tool === "flaw") return flawGesture(at);
  if (model.tool === "match") return matchGesture(at, event, onCloth, markerView);
  const laid = pressed(event, "laid");
  const match = drawn?.matches[pressed(event, "match") ?? -1]?.id ?? null;
  if (laid === null) return { click: () => change({ laid: null, flaw: pressed(event, "flaw"), match }) };
  change({ laid: drawn?.pieces[laid].id, flaw: null });
  return dragGesture(laid, at);
}

/**
 * @param {Point} start
 * @returns {Gesture}
 */
function flawGesture(start) {
  return {
    move: ([x, y]) => update(sketch, svg("path", { class: "flaw", d: `M${start}H${x}V${y}H${start[0]}z` })),
    end: async (corner) => {
      change({ tool: null });
      await act("add_flaw", { material: shownLay()?.lay.material, corners: [start, corner] });
      update(sketch);
    },
    cancel: () => update(sketch),
  };
}
