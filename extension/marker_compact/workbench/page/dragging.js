// Moving a piece by hand. It follows the pointer at once, and the engine says where it would land.

import { clearToast, toast } from "./dialogs.js";
import { byId, html, svg, update } from "./dom.js";
import { arrange, carried, lift, put, sketch, transformOf } from "./marker-canvas.js";
import { change, laidPiece, model, shownLay } from "./model.js";
import { Refusal, act, request } from "./server.js";

/** @import {Point, Pose, Shape} from "./types.js" */
/** @import {Gesture} from "./viewport.js" */

/** A pointer that rests this long is shown the very marker that a drop would give. */
const REST_MS = 120;

/**
 * @typedef {object} Hold
 * @property {number} number Among the lay's pieces.
 * @property {{material: string, piece: number | null, to: Point, turns: number, flips: number, push: boolean}} wish
 * @property {Shape} shape
 * @property {Pose} pose Only the way that it faces counts.
 * @property {boolean} asking A request is under way, and the next waits for it.
 * @property {boolean} moved Since that request.
 * @property {boolean} released
 * @property {number} rest A timer.
 */

/** @type {Hold | null} */
let hold = null;

export function isHolding() {
  return hold !== null;
}

/**
 * Where a piece's centre lies now.
 * @param {number} piece
 */
function lying(piece) {
  const shown = shownLay();
  if (!shown?.lay.pieces[piece]) return null;
  const shape = shown.lay.shapes[shown.lay.pieces[piece].shape];
  const pose = shown.arrangement.poses[piece];
  const laid = shown.lay.pieces[piece];
  const wish = { material: shown.lay.material, piece: laid.id, to: carried(pose, shape.centre), turns: 0, flips: 0, push: model.push };
  return { number: piece, shape, pose, wish, laid };
}

/**
 * @param {number} piece
 * @param {Point} start
 * @returns {Gesture}
 */
export function dragGesture(piece, start) {
  const now = lying(piece);
  if (!now || hold) return {};
  if (now.laid.pinned) return { move: () => toast(`"${now.laid.name}" is pinned. Unpin it to move it.`, "refusal") };
  const [x, y] = now.wish.to;
  /** @type {Hold} */
  const mine = { ...now, asking: false, moved: false, released: false, rest: 0 };
  return {
    move(at, event) {
      if (!hold) {
        hold = mine;
        clearToast();
        lift(piece, true);
      }
      mine.wish.to = [x + at[0] - start[0], y + at[1] - start[1]];
      mine.wish.push = model.push !== event.shiftKey;
      follow(mine);
    },
    async end() {
      release(mine);
      await act("move", mine.wish);
      letGo(piece);
    },
    cancel() {
      release(mine);
      letGo(piece);
    },
  };
}

/** @param {Hold} mine */
function release(mine) {
  mine.released = true;
  clearTimeout(mine.rest);
}

/** @param {number} piece */
function letGo(piece) {
  hold = null;
  lift(piece, false);
  update(sketch);
  update(byId("landing"));
  change({});
}

/**
 * @param {Hold} mine
 * @returns {Pose}
 */
function underPointer({ pose, shape, wish }) {
  const [x, y] = carried([0, 0, pose[2], pose[3]], shape.centre);
  return [wish.to[0] - x, wish.to[1] - y, pose[2], pose[3]];
}

/** @param {Hold} mine */
function follow(mine) {
  put(mine.number, underPointer(mine));
  mine.moved = true;
  if (!mine.asking) ask(mine, false);
}

/**
 * @param {Hold} mine
 * @param {boolean} exact
 */
async function ask(mine, exact) {
  clearTimeout(mine.rest);
  mine.asking = true;
  mine.moved = false;
  const landing = await request("drag", { ...mine.wish, exact }).then(
    (response) => response.json(),
    (error) => ({ refusal: error instanceof Refusal ? error.message : String(error) }),
  );
  mine.asking = false;
  if (mine.released) return;
  show(mine, landing);
  if (mine.moved) ask(mine, false);
  else if (!exact && mine.wish.push) mine.rest = setTimeout(() => ask(mine, true), REST_MS);
}

/**
 * @param {Hold} mine
 * @param {{poses?: Pose[], end?: number, words?: string, refusal?: string, way?: Pose}} landing
 */
function show(mine, { poses, end, words, refusal, way }) {
  const present = shownLay()?.arrangement;
  if (!present) return;
  const piece = mine.number;
  mine.pose = way ?? mine.pose;
  const shown = poses ?? present.poses;
  arrange(shown.map((pose, number) => (number === piece ? underPointer(mine) : pose)), end ?? present.end);
  update(sketch, svg("path", { class: "landing", d: mine.shape.path, transform: transformOf(shown[piece]) }));
  update(byId("landing"), html("p", { class: refusal ? "prompt alert" : "prompt" }, refusal ?? words));
}

/**
 * Turn, flip or nudge the piece in the hand or, with none, the chosen one.
 * @param {{turns?: number, flips?: number, by?: Point}} step
 */
export function alter({ turns = 0, flips = 0, by = [0, 0] }) {
  if (hold && !hold.released) {
    hold.wish.turns += turns;
    hold.wish.flips += flips;
    return follow(hold);
  }
  const piece = laidPiece();
  if (!piece) return toast("Click a piece first.");
  act("move", () => {
    const wish = lying(shownLay()?.lay.pieces.findIndex(({ id }) => id === piece.id) ?? -1)?.wish;
    return { ...wish, turns, flips, to: wish && [wish.to[0] + by[0], wish.to[1] + by[1]] };
  });
}
