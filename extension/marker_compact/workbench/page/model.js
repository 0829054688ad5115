// All that the page knows: what the server last said, and where the user is.

import { clearSeenToast } from "./dialogs.js";

/** @import {Activity, Arrangement, Lay, Markers, Pattern, State} from "./types.js" */

/** @typedef {"pieces" | "marker" | "cut"} Step */

export const model = {
  /** @type {State | null} */ state: null,
  /** @type {Pattern | null} */ pattern: null,
  /** @type {Markers | null} */ markers: null,
  /** @type {Activity | null} */ activity: null,
  /** @type {(Lay & Arrangement)[]} The best markers of a search that is running. */ progress: [],
  connected: true,

  /** @type {Step} */ step: "pieces",
  /** @type {number | null} The chosen piece of the pattern. */ drawn: null,
  /** @type {number | null} The chosen piece of the marker. */ laid: null,
  /** @type {number | null} */ ignored: null,
  /** @type {number | null} */ flaw: null,
  /** @type {string | null} The id of the question that is shown. */ question: null,
  /** @type {"shape" | "grain" | "fold" | "flaw" | null} What the next gesture on the canvas does. */ tool: null,
  /** The title of the lay that is shown. */ lay: "",
  push: true,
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
  change({ step, tool: null, laid: null, flaw: null });
}

/** @returns {{lay: Lay, arrangement: Arrangement}[]} The search's markers while it runs, else the drawing's. */
export function lays() {
  const { progress, markers, state } = model;
  if (progress.length) return progress.map((each) => ({ lay: each, arrangement: each }));
  if (!markers || markers.key !== state?.markers_key) return [];
  return markers.lays.map((lay, at) => ({ lay, arrangement: state.arrangements[at] }));
}

export function shownLay() {
  const all = lays();
  const index = Math.max(0, all.findIndex(({ lay }) => lay.title === model.lay));
  return all.length ? { ...all[index], index } : null;
}

export function openQuestions() {
  return model.pattern?.questions.filter((question) => !question.answered) ?? [];
}
