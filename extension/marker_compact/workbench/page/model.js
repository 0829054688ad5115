// All that the page knows: what the server last said, and where the user is.

import { clearSeenToast } from "./dialogs.js";

/** @import {Activity, Arrangement, Lay, Markers, Mending, Patterns, Point, State} from "./types.js" */

/** @typedef {"pieces" | "marker" | "cut"} Step */

/** @returns {Mending} */
export function freshMending() {
  return { clicks: [], text: "", ticked: false, draft: null, problem: "", boxed: [], tile: null };
}

/** Where the user is in one piece of work. Another file starts afresh. */
export function freshPlace() {
  return {
    /** The id of the pattern that is shown. */ pattern: "",
    /** Of the cloth that is shown. */ material: "",
    /** @type {string | null} The id of the chosen piece of the pattern. */ drawn: null,
    /** @type {number | null} The id of the chosen piece of the marker. */ laid: null,
    /** @type {number | null} */ ignored: null,
    /** @type {number | null} */ flaw: null,
    /** @type {string | null} The id of the chosen match. */ match: null,
    firstPoint: /** @type {{piece: number, at: Point, reach: number} | null} Of a match that is being made. */ (null),
    /** @type {string | null} The id of the question that is shown. */ question: null,
    /** @type {string | null} What the next gesture on the canvas does: "grain", "fold", "flaw", "match", "lengthening", "blend", or one of `TOOLS`. */ tool: null,
    mending: freshMending(),
    /** @type {Record<string, {text: string, problem: string}>} What was refused, for each field. */ mistyped: {},
    /** @type {Record<string, Record<string, string>>} What is typed for each export, table and plan. */ typed: {},
  };
}

export const model = {
  /** @type {State | null} */ state: null,
  /** @type {Patterns} */ patterns: { key: 0, patterns: [] },
  /** @type {Markers} */ markers: { key: 0, lays: [], questions: [], warnings: [] },
  /** @type {Activity | null} */ activity: null,
  /** @type {{lay: Lay, arrangement: Arrangement}[]} The best markers of a search that is running. */ progress: [],
  connected: true,

  /** @type {Step} */ step: "pieces",
  push: true,
  ...freshPlace(),
};

/** @type {(() => void)[]} */
const listeners = [];

/** @param {() => void} listener */
export function onChange(listener) {
  listeners.push(listener);
}

/** @param {Partial<typeof model>} changes */
export function change(changes) {
  Object.assign(model, changes);
  for (const listener of listeners) listener();
}

/** @param {Step} step */
export function goTo(step) {
  clearSeenToast();
  history.replaceState(null, "", `#${step}`);
  change({ step, tool: null, laid: null, flaw: null, match: null });
}

export function shownPattern() {
  const { patterns } = model.patterns;
  return patterns.find(({ id }) => id === model.pattern) ?? patterns.at(0);
}

/** @param {string | null} id */
export function drawnPiece(id = model.drawn) {
  return model.patterns.patterns.flatMap(({ pieces }) => pieces).find((piece) => piece.id === id);
}

/** Each cloth, with the search's best marker while that runs, and else with its own. */
export function lays() {
  const { progress, markers, state } = model;
  if (markers.key !== state?.markers_key) return [];
  return markers.lays.map((lay, at) => {
    const cloth = state.cloths[at];
    const best = progress.find((each) => each.lay.material === lay.material);
    /** @type {Arrangement} */
    const arrangement = best?.arrangement ?? cloth;
    return { lay: best?.lay ?? lay, arrangement, fields: cloth.fields, answered: cloth.answered, status: best ? "made" : cloth.status };
  });
}

export function shownLay() {
  return lays().find(({ lay }) => lay.material === model.material) ?? lays().at(0);
}

export function laidPiece() {
  return shownLay()?.lay.pieces.find(({ id }) => id !== null && id === model.laid);
}

export function hasMarker() {
  return lays().some(({ lay }) => lay.pieces.length > 0);
}

/** Those of all the patterns. */
export function openQuestions() {
  return model.patterns.patterns.flatMap(({ questions }) => questions.filter((question) => !question.answered));
}
