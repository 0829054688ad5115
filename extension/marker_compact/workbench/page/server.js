// Talking to the workbench's process. Every address is relative, and so carries the token.

import { change, freshPlace, model, openQuestions } from "./model.js";
import { clearSeenToast, confirmed, toast } from "./dialogs.js";
import { capital, html } from "./dom.js";
import { askForRectangle } from "./photograph.js";

/** @import {Activity, State} from "./types.js" */

const GONE = "The workbench does not answer. Your work is kept: start it again in the same way to go on.";

export class Refusal extends Error {
  /**
   * @param {string} message
   * @param {string} [lacks] What a file could be read with, such as "password".
   */
  constructor(message, lacks) {
    super(message);
    this.lacks = lacks;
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
  throw new Refusal(reason.error, reason.lacks);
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
  if (what !== null && what === lastInLine.what && lastInLine.result) return lastInLine.result;
  clearSeenToast();
  const result = lastInLine.done.then(work);
  countWaiting(1);
  const end = () => {
    if (lastInLine.result === result) lastInLine.what = null;
    countWaiting(-1);
  };
  lastInLine = { done: result.then(end, end), what, result };
  return result;
}

/** @type {Set<string>} */
const underWay = new Set();

/**
 * For a step that first looks at the page. It waits until that shows all that was asked for, and what was refused.
 * Until it has ended, asking for it again does nothing.
 * @param {string} name
 * @param {() => unknown} step
 */
export async function once(name, step) {
  if (underWay.has(name)) return;
  underWay.add(name);
  countWaiting(1);
  await lastInLine.done;
  await new Promise((resolve) => setTimeout(resolve));
  countWaiting(-1);
  try {
    await step();
  } finally {
    underWay.delete(name);
  }
}

/**
 * Do one of the workbench's actions. A refusal is shown, and leaves all as it was.
 * @param {string} action
 * @param {object | (() => object)} values A function is called when its turn comes, so each press builds on the last.
 * @returns {Promise<boolean>} Whether it was done.
 */
export function act(action, values = {}) {
  return succeeds(send(`do/${action}`, values));
}

/**
 * Ask for something that changes nothing, in its turn.
 * @param {string} what
 * @param {object} values
 * @returns {Promise<any>}
 */
export function look(what, values) {
  return inTurn(null, async () => (await request(`look/${what}`, values)).json());
}

/** @param {Promise<void>} sending */
export async function succeeds(sending) {
  try {
    await sending;
    return true;
  } catch (error) {
    report(error);
    return false;
  }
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
  }).catch(giveWhatIsLacking);
}

/**
 * A file that is refused for want of its password, or of its pages, is read once the user has given that.
 * @param {unknown} error
 * @returns {Promise<void>}
 */
async function giveWhatIsLacking(error) {
  if (!(error instanceof Refusal) || !error.lacks) throw error;
  if (error.lacks === "cloth-rectangle") return giveRectangle();
  const type = error.lacks === "password" ? "password" : "text";
  const input = /** @type {HTMLInputElement} */ (html("input", { type, autofocus: true }));
  const field = html("label", { class: "field" }, html("span", {}, capital(error.lacks)), input);
  if (!(await confirmed("Open the file", [html("p", {}, error.message), field], "Open"))) throw new Refusal("The file was not read.");
  return send("do/open_with", { name: error.lacks, text: input.value });
}

/** For a photograph of remnants. */
async function giveRectangle() {
  const hint = "Drag the four rings to the corners of the mat that the cloth lies on, or of a sheet of paper beside it. The grain runs along the top side.";
  const photograph = { address: `photograph?key=${Date.now()}`, hint, rectangle: null, unit: model.state?.unit ?? "cm" };
  if (!(await askForRectangle(photograph, (set) => act("add_photographed", set)))) throw new Refusal("The photograph was not read.");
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
  const [patterns, markers] = await Promise.all([
    current("patterns", state.patterns_key, model.patterns),
    current("markers", state.markers_key, model.markers),
  ]);
  const isOtherWork = state.work !== model.state?.work;
  if (patterns !== model.patterns) model.ignored = null;
  Object.assign(model, { state, patterns, markers, progress: [], activity: unlessOver(model.activity, state) }, isOtherWork && freshPlace());
  if (isOtherWork) model.question = openQuestions()[0]?.id ?? null;
  change({});
}

/**
 * An action's answer may come ahead of the word that it has ended.
 * @param {Activity | null} activity
 * @param {State | null} state
 */
function unlessOver(activity, state) {
  return activity && state && activity.revision < state.revision ? null : activity;
}

/**
 * @template {{key: number}} T
 * @param {string} address
 * @param {number} key
 * @param {T} known
 * @returns {Promise<T>}
 */
async function current(address, key, known) {
  return key === known.key ? known : (await request(address)).json();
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
    // The search's last markers stay on show until the state that follows them has come.
    receiving = receiving.then(() => {
      const activity = unlessOver(JSON.parse(data), model.state);
      change(activity?.searching ? { activity } : { activity, progress: [] });
    });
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
