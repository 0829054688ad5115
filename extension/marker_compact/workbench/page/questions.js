// Questions: a numbered ring on the ink, a card beside the ring, and a list in the panel.

import { html, svg } from "./dom.js";
import { change, model, openQuestions, shownPattern } from "./model.js";
import { perspectiveButton } from "./perspective.js";
import { act } from "./server.js";
import { TOOLS, takeUp } from "./tools.js";
import { inPixels } from "./viewport.js";

/** @import {Point, Question} from "./types.js" */
/** @import {Viewport} from "./viewport.js" */

const RING_PX = 18;
const BADGE_PX = 10;
/** A shape that is smaller on the screen cannot be judged, so the view comes closer until it is four times this. */
const SMALLEST_JUDGED_PX = 28;
const CARD_GAP_PX = 30;
const EDGE_PX = 12;

function questions() {
  return shownPattern()?.questions ?? [];
}

/** @param {Question} question */
function numberOf(question) {
  return String(questions().indexOf(question) + 1);
}

function shownQuestion() {
  return questions().find(({ id }) => id === model.question);
}

/** @param {number} number Counted from 0. */
export function showQuestion(number) {
  visited = null;
  change({ question: questions()[number]?.id ?? null, tool: null });
}

export function showNextQuestion() {
  const open = openQuestions();
  const next = open[(open.findIndex(({ id }) => id === model.question) + 1) % open.length];
  showInItsPattern(next);
}

/** @param {Question | undefined} question */
function showInItsPattern(question) {
  const pattern = model.patterns.patterns.find(({ questions }) => question && questions.includes(question));
  change({ question: question?.id ?? null, ...(pattern && pattern !== shownPattern() && { pattern: pattern.id, drawn: null }) });
}

/**
 * @param {Question} question
 * @param {string} choice
 */
async function answer(question, choice) {
  if (await act("answer", { question: question.id, choice })) showInItsPattern(questions().find(({ answered }) => !answered) ?? openQuestions()[0]);
}

/** @param {Viewport} viewport */
export function questionRings(viewport) {
  return questions().flatMap((question, number) =>
    (question.answered && question.id !== model.question ? [] : question.places).map((place) =>
      svg(
        "g",
        { class: "ring", "data-question": number, transform: inPixels(place, viewport) },
        ring(numberOf(question), question.id === model.question),
      ),
    ),
  );
}

/**
 * It is hollow, with its number on the rim, so that it hides nothing of a small shape.
 * @param {string} number
 */
export function ring(number, shown = false) {
  const rim = { transform: `translate(${RING_PX} ${-RING_PX})` };
  const badge = svg("g", rim, svg("circle", { r: BADGE_PX }), svg("text", {}, number));
  return [svg("circle", { class: shown ? "rim shown" : "rim", r: RING_PX }), badge];
}

/** @type {string | null} */
let visited = null;
/** The view showed all until it came close for a question. */
let cameClose = false;

/**
 * Go to the ink of the question that is shown, and back again after the last.
 * @param {Viewport} viewport
 */
export function followQuestion(viewport) {
  if (visited === model.question) return;
  visited = model.question;
  if (cameClose) viewport.fit();
  cameClose = false;
  const place = shownQuestion()?.places[0];
  if (!place) return;
  const box = boxAround(place);
  const pixels = box ? Math.max(box[2] - box[0], box[3] - box[1], 1) / viewport.scale : Infinity;
  if (pixels >= SMALLEST_JUDGED_PX) return viewport.reveal(place);
  cameClose = viewport.fitted;
  viewport.zoom((4 * SMALLEST_JUDGED_PX) / pixels);
  viewport.centre(place);
}

/** @param {Question} question */
function choiceButtons(question) {
  const taken = html("span", { class: "tag" }, question.answered ? "✓ your answer" : "our guess");
  const buttons = question.choices.map(({ id, text }) =>
    html("button", { class: "choice", onclick: () => answer(question, id) }, text, id === question.taken && taken),
  );
  return html("div", { class: "choices" }, buttons);
}

/**
 * For the panel of a step that does not show the pattern.
 * @param {Question} question
 */
export function questionNotice(question) {
  return html("div", { class: "notice", "data-key": question.id }, html("p", {}, question.text), choiceButtons(question));
}

/**
 * The tool that settles it where none of its choices is right.
 * @param {Question} question
 */
function toolFor({ id }) {
  if (/^(piece-(which|add)|size-lacks)-/.test(id)) return null; // These are about no ink.
  const tool = { scale: "scale", piece: "inside", size: "follow", pages: shownPattern()?.tiles.length ? "page" : null }[id.split(/[-@]/)[0]];
  return tool && html("button", { class: "link", onclick: () => takeUp(tool) }, `Or by hand: ${TOOLS[tool].name}`);
}

export function questionCard() {
  const question = shownQuestion();
  if (!question) return null;
  const close = () => change({ question: null });
  return html(
    "section",
    { class: "card", id: "question", "data-key": question.id, "aria-label": "Question" },
    html("h3", {}, `Question ${numberOf(question)} of ${questions().length}`),
    html("p", {}, question.text),
    choiceButtons(question),
    question.id.startsWith("scale") && perspectiveButton(shownPattern()),
    toolFor(question),
    html("button", { class: "quiet close", "aria-label": "Answer later", onclick: close }, "✕"),
  );
}

/**
 * The bounds of the ink that a place lies on, which the card is not to hide.
 * @param {Point} place
 */
function boxAround([x, y]) {
  const boxes = [...(shownPattern()?.pieces ?? []), ...(shownPattern()?.ignored ?? [])].map(({ box }) => box);
  const holding = boxes.filter(([left, top, right, bottom]) => left <= x && x <= right && top <= y && y <= bottom);
  return holding.sort((one, other) => one[2] - one[0] - (other[2] - other[0]))[0];
}

/**
 * Put the card beside the ink of its first ring, on the side with more room. One with no ring stands at the top.
 * @param {Viewport} viewport
 */
export function placeQuestionCard(viewport) {
  const card = document.getElementById("question");
  if (!card) return;
  const [width, height] = viewport.size;
  const place = shownQuestion()?.places[0];
  const [x, y] = place ? viewport.pixelOf(place) : [width, 0];
  const box = place && boxAround(place);
  const [from, to] = box ? [box[0], box[2]].map((edge) => viewport.pixelOf([edge, 0])[0]) : [x, x];
  const beside = from < width - to ? to + CARD_GAP_PX : from - CARD_GAP_PX - card.offsetWidth;
  const left = place ? beside : width;
  const within = (/** @type {number} */ start, /** @type {number} */ room) =>
    `${Math.max(EDGE_PX, Math.min(start, room - EDGE_PX))}px`;
  card.style.left = within(left, width - card.offsetWidth);
  card.style.top = within(y - CARD_GAP_PX, height - card.offsetHeight);
}

export function questionList() {
  if (!questions().length) return null;
  const open = openQuestions().length;
  const rows = questions().map((question, number) => {
    const taken = question.choices.find(({ id }) => id === question.taken)?.text;
    return html(
      "button",
      { class: "row question", "aria-current": question.id === model.question, onclick: () => showQuestion(number) },
      html("span", { class: question.answered ? "badge done" : "badge" }, question.answered ? "✓" : numberOf(question)),
      html("span", {}, html("span", { class: "clamped" }, question.text), question.answered && html("small", {}, taken)),
    );
  });
  const title = html("h2", {}, "Questions", html("span", { class: open ? "tag ask" : "tag" }, open ? `${open} open` : "all answered"));
  return html("section", { "data-key": "questions" }, title, rows);
}
