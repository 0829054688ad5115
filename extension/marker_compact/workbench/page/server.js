// Talking to the workbench's process. Every address is relative, and so carries the token.

import { change, model, openQuestions } from "./model.js";
import { clearSeenToast, toast } from "./dialogs.js";

/** @import {State} from "./types.js" */

const GONE = "The workbench does not answer. Your work is kept: start it again in the same way to go on.";

export class Refusal extends Error {
  /**
   * @param {string} message
   * @param {string} [cure] The name of what would help, such as "password".
   */
  constructor(message, cure) {
    super(message);
    this.cure = cure;
  }
}

/**
 * @param {string} address
 * @param {object} [body]
 * @param {Record<string, string>} [headers]
 */
export async function request(address, body, headers) {
  const sent = body instanceof Blob ? body : JSON.stringify(body);
  const response = await fetch(address, body ? { method: "POST", body: sent, headers } : {}).catch(() => {
    throw new Refusal(GONE);
  });
  if (response.ok) return response;
  const reason = await response.json().catch(() => ({ error: GONE }));
  throw new Refusal(reason.error, reason.cure);
}

/** @type {{done: Promise<unknown>, what: string | null, result?: Promise<any>}} */
let lastInLine = { done: Promise.resolve(), what: null };
let waiting = 0;

/** @param {number} more */
function countWaiting(more) {
  waiting += more;
  document.body.classList.toggle("waiting", waiting > 0);
}

/**
 * Run after all that was asked before, so that a width that was typed is set before the search starts.
 * @template T
 * @param {string | null} what If the same was asked last and is not yet done, it is done only once.
 * @param {() => Promise<T>} work
 * @returns {Promise<T>}
 */
function inTurn(what, work) {
  if (waiting && what !== null && what === lastInLine.what && lastInLine.result) return lastInLine.result;
  clearSeenToast();
  const result = lastInLine.done.then(work);
  countWaiting(1);
  lastInLine = { done: result.catch(() => {}).then(() => countWaiting(-1)), what, result };
  return result;
}

/** Waits until the page shows all that was asked for. */
export function settled() {
  return lastInLine.done;
}

/**
 * Do one of the workbench's actions. A refusal is shown, and leaves all as it was.
 * @param {string} action
 * @param {object | (() => object)} values A function is called when its turn comes, so each press builds on the last.
 * @returns {Promise<boolean>} Whether it was done.
 */
export function act(action, values = {}) {
  return send(`do/${action}`, values).then(
    () => true,
    (error) => {
      report(error);
      return false;
    },
  );
}

/**
 * The same for any address, with the refusal left to the caller.
 * @param {string} address
 * @param {object | (() => object)} values
 * @param {Record<string, string>} [headers]
 */
export function send(address, values, headers) {
  const repeats = typeof values === "function" || values instanceof Blob;
  return inTurn(repeats ? null : JSON.stringify([address, values]), async () => {
    if (model.state?.finished) return;
    const response = await request(address, typeof values === "function" ? values() : values, headers);
    await receive(await response.json());
  });
}

/** @param {unknown} error */
export function report(error) {
  if (!(error instanceof Refusal)) throw error;
  toast(error.message, "refusal");
}

/** @type {Promise<void>} */
let receiving = Promise.resolve();

/** @param {State} state */
function receive(state) {
  receiving = receiving.then(() => take(state)).catch(report);
  return receiving;
}

/**
 * Outlines are fetched only when they have changed, and are shown together with their state.
 * @param {State} state
 */
async function take(state) {
  if (model.state && state.revision <= model.state.revision) return;
  if (state.finished) return change({ state });
  const [pattern, markers] = await Promise.all([
    current("pattern", state.pattern_key, model.pattern),
    current("markers", state.markers_key, model.markers),
  ]);
  const before = model.pattern;
  const anotherFile = state.name !== model.state?.name;
  Object.assign(model, { state, pattern, markers });
  model.progress = [];
  if (pattern !== before) {
    if (anotherFile || pattern?.pieces.length !== before?.pieces.length) model.drawn = null;
    model.ignored = null;
    if (anotherFile) model.question = openQuestions()[0]?.id ?? null;
  }
  change({});
}

/**
 * @template {{key: string}} T
 * @param {string} address
 * @param {string | null} key
 * @param {T | null} known
 * @returns {Promise<T | null>}
 */
async function current(address, key, known) {
  if (key === null) return null;
  return key === known?.key ? known : (await request(address)).json();
}

/** The open stream also tells the process that its page is still there. */
export function listen() {
  const events = new EventSource("events");
  events.addEventListener("state", ({ data }) => {
    const state = JSON.parse(data);
    if (state.finished) events.close();
    receive(state);
  });
  events.addEventListener("activity", ({ data }) => {
    const activity = JSON.parse(data);
    // The search's last markers stay on show until the state that follows them has come.
    receiving = receiving.then(() => change(activity?.searching ? { activity } : { activity, progress: [] }));
  });
  events.addEventListener("progress", ({ data }) => {
    receiving = receiving.then(() => change({ progress: JSON.parse(data) }));
  });
  events.addEventListener("open", () => change({ connected: true }));
  events.addEventListener("error", () => change({ connected: false }));
}

/**
 * Hand a file that the process makes to the browser's downloads.
 * @param {string} address
 * @param {object} values
 * @returns {Promise<string | null>} The file's name.
 */
export function download(address, values) {
  return inTurn(JSON.stringify([address, values]), async () => {
    try {
      const response = await request(`download/${address}`, values);
      const link = document.createElement("a");
      link.download = decodeURIComponent(response.headers.get("File-Name") ?? "marker");
      link.href = URL.createObjectURL(await response.blob());
      link.click();
      toast(`Saved ${link.download} to your downloads.`);
      return link.download;
    } catch (error) {
      report(error);
      return null;
    }
  });
}
