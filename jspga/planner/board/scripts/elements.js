// Builds elements and tables. Every string goes into them as text, and never as markup.

/** @typedef {{cells: (Node | string)[], className?: string}} TableRow */

const MOST_ROWS = 500;

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/**
 * @param {(HTMLElement | string)[]} header
 * @param {TableRow[]} rows
 * @param {string} ifEmpty
 */
export function table(header, rows, ifEmpty) {
  if (!rows.length) return element("p", {}, ifEmpty);
  const head = element(
    "tr",
    {},
    ...header.map((cell) => (typeof cell === "string" ? element("th", {}, cell) : cell)),
  );
  const body = rows
    .slice(0, MOST_ROWS)
    .map(({ cells, className = "" }) => element("tr", { className }, ...cells.map(asCell)));
  const leftOut = rows.length - MOST_ROWS;
  const more = leftOut > 0 ? `And ${leftOut} more, which a filter or the download shows.` : "";
  return element("div", {}, element("table", {}, head, ...body), element("p", {}, more));
}

/** @param {Node | string} content */
function asCell(content) {
  return content instanceof HTMLTableCellElement ? content : element("td", {}, content);
}
