// Fills the tabs that each answer one question: Load, Advice, Risk, Quote and Review.

/** @import {Findings} from "board/findings.js" */
import { element, table } from "board/elements.js";
import { ask, cellText, percentText, summaryOf } from "board/findings.js";
import { field, onSubmit } from "board/forms.js";
import { capitalised, withOwnDates } from "board/messages.js";
import { tryOut } from "board/state.js";
import { byId } from "charts/dom.js";

const askForRisk = () =>
  ask(byId("risks"), "risk", { spread: field("risk", "spread").value }, drawRisk);

/** @type {Record<string, () => void>} */
export const QUESTIONS = {
  load: () => ask(byId("tab-load"), "load", {}, drawLoad),
  advice: () => ask(byId("tab-advice"), "advice", {}, drawAdvice),
  review: () => ask(byId("tab-review"), "review", {}),
  risk: askForRisk,
};

export function startQuestions() {
  onSubmit("risk", askForRisk);
  onSubmit("quote", (fields) => ask(byId("quoted"), "quote", fields, drawQuote));
}

/** @param {Findings} findings */
export function drawAdvice({ summary, advice = [] }) {
  const items = advice.map(({ words, effect, changes }) => {
    const what = capitalised(withOwnDates(words));
    const button = element("button", { onclick: () => tryOut(...changes) }, "Try");
    button.ariaLabel = `Try: ${what}`;
    const text = element("span", {}, element("b", {}, `${what}. `), withOwnDates(effect));
    return element("li", {}, text, button);
  });
  const opening = summaryOf(summary.slice(0, 2));
  return [opening, element("ol", { className: "measures" }, ...items)];
}

/**
 * Draw a row for each resource, and a column for each week.
 * @param {Findings} findings
 */
function drawLoad({ summary, tables: [{ rows, marked }] }) {
  const weeks = [...new Set(rows.map(([, week]) => cellText(week)))].filter(Boolean);
  /** @type {Map<string, HTMLElement[]>} */
  const byName = new Map();
  const overloads = new Set(marked);
  for (const [place, [name, week, demand, capacity, load, soFar]] of rows.entries()) {
    const [needed, had] = [demand, capacity].map((hours) => Number(hours).toLocaleString());
    const share = `${percentText(load) || "closed"}${overloads.has(place) ? " ▲" : ""}`;
    const hours = element("small", {}, week === null ? needed : `${needed} of ${had}`);
    const cell = element("td", {}, week === null ? "" : element("b", {}, share), hours);
    cell.className = overloads.has(place) ? "over" : "";
    if (Number(soFar) > 1) cell.append(element("small", {}, `▲ ${percentText(soFar)} so far`));
    byName.set(String(name), [...(byName.get(String(name)) ?? []), cell]);
  }
  const shown = [...byName].map(([name, cells]) => ({ cells: [name, ...cells] }));
  const header = ["Week from", ...weeks, "Later or not due"];
  return [
    summaryOf([
      ...summary,
      "A ▲ marks more work than hours, in that week or in all the weeks so far.",
    ]),
    table(header, shown, ""),
  ];
}

/** @param {Findings} findings */
function drawRisk({ summary, tables: [{ rows, marked }] }) {
  const doubtful = new Set(marked.map((place) => rows[place][0]));
  const shown = rows
    .toSorted((a, b) => Number(a[1] ?? 2) - Number(b[1] ?? 2))
    .map(([name, chance, ...dates]) => ({
      cells: [String(name), percentText(chance), ...dates.map(cellText)],
      className: doubtful.has(name) ? "worse" : "",
    }));
  const header = ["Order", "On time", "Half the time by", "Nine times in ten by"];
  return [summaryOf(summary), table(header, shown, "")];
}

/**
 * Draw a quote, each of whose lines has a key in its first 15 letters.
 * @param {Findings} findings
 */
function drawQuote({ summary }) {
  const rows = summary.map((line) => {
    const key = element("th", {}, capitalised(`${line.slice(0, 15).trim()} `));
    return element("tr", {}, key, element("td", {}, withOwnDates(line.slice(15))));
  });
  return [element("table", {}, ...rows)];
}
