// Building and updating elements. Strings only ever become text nodes or attribute values, never markup.

/**
 * @typedef {Node | string | null | false | undefined} Child
 * @typedef {Record<string, string | number | boolean | null | undefined | ((event: any) => unknown)>} Properties
 */

const SVG = "http://www.w3.org/2000/svg";
const HANDLERS = ["onclick", "onchange", "oninput", "onpaste", "onsubmit", "onpointerenter", "onpointerleave"];

/**
 * @template {Element} T
 * @param {T} element
 * @param {Properties} properties
 * @param {(Child | Child[])[]} children
 */
function filled(element, properties, children) {
  for (const [name, value] of Object.entries(properties)) {
    if (typeof value === "function") Reflect.set(element, name, value);
    else if (name.startsWith("aria-") && typeof value === "boolean") element.setAttribute(name, String(value));
    else if (value === true) element.setAttribute(name, "");
    else if (value || value === 0 || value === "") element.setAttribute(name, String(value));
  }
  element.append(...present(children));
  return element;
}

/** @param {(Child | Child[])[]} children */
function present(children) {
  return children.flat().filter((child) => child instanceof Node || typeof child === "string").filter((child) => child !== "");
}

/**
 * @param {string} tag
 * @param {Properties} properties
 * @param {...(Child | Child[])} children
 */
export function html(tag, properties = {}, ...children) {
  return filled(document.createElement(tag), tag === "button" ? { type: "button", ...properties } : properties, children);
}

/**
 * @param {string} tag
 * @param {Properties} properties
 * @param {...(Child | Child[])} children
 */
export function svg(tag, properties = {}, ...children) {
  return filled(document.createElementNS(SVG, tag), properties, children);
}

/** @param {string} id */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * Make `parent` hold these children, keeping the elements that it has: so a field that is being typed in, a button
 * that is being pressed and a section that is open all outlast an update.
 * @param {Element} parent
 * @param {...(Child | Child[])} children
 */
export function update(parent, ...children) {
  const wanted = present(children).map((child) => (typeof child === "string" ? new Text(child) : child));
  const keys = new Set(wanted.map(keyOf));
  for (const old of [...parent.childNodes]) if (!keys.has(keyOf(old))) old.remove();
  wanted.forEach((fresh, at) => {
    const old = parent.childNodes[at];
    if (!old || keyOf(old) !== keyOf(fresh)) parent.insertBefore(fresh, old ?? null);
    else if (old instanceof Element && fresh instanceof Element) match(old, fresh);
    else if (old.nodeValue !== fresh.nodeValue) old.nodeValue = fresh.nodeValue;
  });
  while (parent.childNodes.length > wanted.length) parent.lastChild?.remove();
}

/** @param {Node} node */
function keyOf(node) {
  return node instanceof Element ? `${node.nodeName} ${node.getAttribute("data-key") ?? ""}` : node.nodeName;
}

/**
 * @param {Element} old
 * @param {Element} fresh
 */
function match(old, fresh) {
  const typedIn = old === document.activeElement && old.getAttribute("value") === fresh.getAttribute("value");
  const chosen = fresh instanceof HTMLSelectElement ? fresh.value : "";
  for (const name of old.getAttributeNames()) {
    if (!fresh.hasAttribute(name) && name !== "open" && name !== "style") old.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) {
    if (old.getAttribute(name) !== value && name !== "open") old.setAttribute(name, value);
  }
  for (const name of HANDLERS) Reflect.set(old, name, Reflect.get(fresh, name));
  update(old, [...fresh.childNodes]);
  if (old instanceof HTMLSelectElement) old.value = chosen;
  if (old instanceof HTMLInputElement) {
    old.checked = old.defaultChecked;
    if (!typedIn && old.type !== "checkbox") old.value = old.defaultValue;
  }
}

/**
 * The second click of a double-click does nothing: the first may have put another button under the pointer.
 * Only a button that is marked with `data-repeats` counts each click.
 */
export function ignoreSecondClicks() {
  /** @type {Element | null} */
  let first = null;
  /** @param {MouseEvent} event */
  const screen = (event) => {
    const button = /** @type {Element} */ (event.target).closest("button");
    if (event.detail <= 1) first = button;
    else if (first && !(first === button && button.hasAttribute("data-repeats"))) {
      event.preventDefault();
      event.stopPropagation();
    }
  };
  addEventListener("click", screen, true);
}

/**
 * @param {number} count
 * @param {string} thing
 */
export function counted(count, thing) {
  return `${count} ${thing}${count === 1 ? "" : "s"}`;
}

/** @param {string} words */
export function capital(words) {
  return words.charAt(0).toUpperCase() + words.slice(1);
}
