// Shows the shop that the answers give: some orders, the totals by machine, and what is left out.

import { element, table } from "board/elements.js";

/**
 * @typedef {object} Preview
 * @property {string} size
 * @property {{name: string, steps: string[]}[]} orders
 * @property {string[][]} totals
 * @property {string[]} leftOut
 * @property {string[]} notes
 */

/** @param {Preview} preview */
export function resultOf({ size, orders, totals, leftOut, notes }) {
  /** @type {(title: string, items: string[]) => HTMLElement[]} */
  const list = (title, items) =>
    items.length
      ? [
          element("h3", {}, title),
          element("ul", {}, ...items.map((item) => element("li", {}, item))),
        ]
      : [];
  return [
    element("p", {}, `${size}.`),
    ...orders.flatMap(({ name, steps }) => list(`Order ${name}`, steps)),
    element("h3", {}, "Totals, with each step on its quickest machine"),
    table(
      ["Machine", "Steps", "Work"],
      totals.map((cells) => ({ cells })),
      "",
    ),
    ...list("Left out", leftOut),
    ...list("Notes", notes),
  ];
}
