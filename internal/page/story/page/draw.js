
// Elements and numbers. Text only ever becomes a text node, so a name is never markup.

/** @param {string} id @returns {any} */
const byID = id => document.getElementById(id);

/**
 * @template {Element} T
 * @param {T} element @param {Record<string, string | number>} attributes @param {(Node | string)[]} children
 * @returns {T}
 */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  for (const child of children) element.append(child);
  return element;
}

/** @param {string} tag @param {Record<string, string | number>} [attributes] @param {(Node | string)[]} [children] */
const html = (tag, attributes = {}, children = []) => fill(document.createElement(tag), attributes, children);

/** @param {string} tag @param {Record<string, string | number>} [attributes] @param {(Node | string)[]} [children] */
const svg = (tag, attributes = {}, children = []) => fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** @param {number} x1 @param {number} y1 @param {number} x2 @param {number} y2 @param {string} kind */
const line = (x1, y1, x2, y2, kind) => svg("line", { x1, y1, x2, y2, class: kind });

/** @param {number} x @param {number} y @param {string} text @param {string} [anchor] */
const label = (x, y, text, anchor = "middle") => svg("text", { x, y, "text-anchor": anchor }, [text]);

/** @param {string} text @param {() => void} action */
function button(text, action) {
  const element = html("button", {}, [text]);
  element.addEventListener("click", action);
  return element;
}

/** A button that takes the map to a frame. @param {number} frame @param {(frame: number) => void} seek */
const showButton = (frame, seek) => button("Show", () => { seek(frame); scrollTo(0, 0); });

/** @param {string[]} header @param {(Node | string)[][]} rows @param {number[]} [numbers] the columns that hold numbers */
function table(header, rows, numbers = []) {
  /** @param {string} tag @param {(Node | string)[]} cells */
  const row = (tag, cells) => html("tr", {}, cells.map((cell, i) => html(tag, numbers.includes(i) ? { class: "number" } : {}, [cell])));
  return html("table", {}, [html("thead", {}, [row("th", header)]), html("tbody", {}, rows.map(cells => row("td", cells)))]);
}

/** @param {number} value */
const whole = value => String(value).replace(/\B(?=(\d{3})+$)/g, ",");

/** @param {number} count @param {string} noun */
const counted = (count, noun) => `${whole(count)} ${noun}${count === 1 ? "" : "s"}`;

/** @param {number} value */
const brief = value => String(Number(value.toPrecision(6)));

/** Traffic or bandwidth. @param {number} value */
const amountText = value => value < 1000 ? brief(value) : whole(Math.round(value));

/** Four places, or four digits of a small value, as on the command line. @param {number} value */
const utilizationText = value => value > 0 && value < 0.1 ? String(Number(value.toPrecision(4))) : value.toFixed(4);

/** @param {number} low @param {number} high @returns {number[]} round values between them */
function ticks(low, high) {
  const rough = (high - low) / 6, power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find(factor => factor * power >= rough) ?? 10), values = [];
  for (let i = Math.ceil(low / step); i * step <= high; i++) values.push(i * step);
  return values;
}
