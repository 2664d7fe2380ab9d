// Asks the board a question about the plan on the screen, and shows the answer.

import { element, table } from "board/elements.js";
import { capitalised, errorText, withOwnDates } from "board/messages.js";
import { addressOf, get } from "board/requests.js";
import { whatIf } from "board/state.js";
import { dateText, dayText } from "charts/words.js";

/**
 * @typedef {string | number | null | {moment: string} | {day: string}} Cell
 * @typedef {{title: string, header: string[], rows: Cell[][], marked: number[]}} Table
 * @typedef {{words: string, effect: string, changes: Record<string, string>[]}} Advice
 * @typedef {{summary: string[], tables: Table[], advice?: Advice[]}} Findings
 *   `BoardQuestion.shown` in answers.py writes this.
 */

/** @type {WeakMap<HTMLElement, object>} This has the latest question for each place on the page. */
const latest = new WeakMap();

/** Give what names the what-if on the screen in a request, if there is one. */
export const shownKey = () =>
  /** @type {Record<string, string>} */ (whatIf ? { key: whatIf.key } : {});

/**
 * @param {HTMLElement} place
 * @param {string} question
 * @param {Record<string, string>} fields
 * @param {(findings: Findings) => (Node | string)[]} draw
 */
export async function ask(place, question, fields, draw = inFull) {
  const query = { ...fields, ...shownKey() };
  latest.set(place, query);
  place.replaceChildren(element("p", { role: "status" }, "Working it out…"));
  const link = element(
    "a",
    { href: addressOf(`ask/${question}.xlsx`, query) },
    "Download this answer",
  );
  const parts = await get(`ask/${question}`, query).then(
    (findings) => [...draw(findings), element("p", {}, link)],
    (error) => [element("p", { className: "late", role: "alert" }, errorText(error))],
  );
  if (latest.get(place) === query) place.replaceChildren(...parts);
}

/**
 * Empty a place, and ignore any answer that is still on its way there.
 * @param {HTMLElement} place
 */
export function forget(place) {
  latest.delete(place);
  place.replaceChildren();
}

/** @param {string[]} lines */
export const summaryOf = (lines) =>
  element("p", { className: "summary" }, withOwnDates(lines.join("\n")));

/** @param {Findings} findings */
function inFull({ summary, tables }) {
  const parts = tables.flatMap((each) => [element("h2", {}, each.title), tableOf(each)]);
  return [summaryOf(summary), ...parts];
}

/** @param {Table} found */
function tableOf({ header, rows, marked }) {
  const shown = rows.map((row, place) => ({
    cells: row.map(cellText),
    className: marked.includes(place) ? "worse" : "",
  }));
  const names = header.map((name) => capitalised(name.replaceAll("_", " ")));
  return table(names, shown, "There is nothing to list.");
}

/** @param {Cell} cell */
export function cellText(cell) {
  if (cell === null || typeof cell !== "object") return cell?.toLocaleString() ?? "";
  if ("day" in cell) return dayText(new Date(`${cell.day}T00:00Z`));
  return dateText(new Date(`${cell.moment.replace(" ", "T")}Z`));
}

/** @param {Cell} share */
export const percentText = (share) => (share === null ? "" : `${Math.round(100 * Number(share))}%`);
