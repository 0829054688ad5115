// Will it fit? The answer, and the ways to make it fit.

import { html, svg } from "./dom.js";
import { change, model } from "./model.js";
import { act, once } from "./server.js";

/** @import {Arrangement, Lay, Way} from "./types.js" */

/** @param {string} material */
export function findWays(material) {
  change({ material, laid: null, flaw: null, tool: null });
  return once("ways", () => act("find_ways", { material }));
}

/** @param {{lay: Lay, arrangement: Arrangement}} cloth */
export function fitAnswer({ lay: { material }, arrangement: { fit } }) {
  if (!fit) return null;
  if (fit.fits) return html("p", { id: "fit", class: "status good answer" }, `✓ ${fit.text}`);
  const found = model.state?.planning?.ways[material];
  const again = html("button", { onclick: () => findWays(material) }, found ? "Look again" : "Find ways to make it fit");
  return html(
    "div",
    { class: "notice alert ways", "data-key": "ways" },
    html("strong", { id: "fit", class: "answer" }, fit.text),
    found?.ways.length ? [html("span", {}, "To make it fit, choose a way:"), ...found.ways.map((way) => wayButton(way, material))] : [found?.none_fits, again],
  );
}

/**
 * @param {Way} way
 * @param {string} material
 */
function wayButton({ id, text, answer, size, cloth, pieces }, material) {
  const strips = cloth.map(({ box: [x, y, right, bottom], doubled }) =>
    svg("rect", { class: doubled ? "cloth doubled" : "cloth used", x, y, width: right - x, height: bottom - y }),
  );
  const picture = svg("svg", { viewBox: `0 0 ${size.join(" ")}`, "aria-hidden": true }, strips, svg("path", { d: pieces }));
  const onclick = () => once("way", () => act("take_way", { material, way: id }));
  return html("button", { class: "way", "data-key": id, onclick }, picture, html("span", {}, text, html("small", { class: "good" }, answer)));
}
