// Tells the planner what a change did, or why it was refused.

/** @import {Shown} from "board/requests.js" */
import { byId } from "charts/dom.js";
import { dateText, dayText, joined } from "charts/words.js";

const MOST_NAMES = 12;

/**
 * Give a text a capital letter, unless it opens with something like a file's name.
 * @param {string} text
 */
export const capitalised = (text) =>
  text.replace(/^[a-z](?=[a-z]*:?[ …])/, (letter) => letter.toUpperCase());

/**
 * Write the moments and the named days in a text from the board as the planner's browser does.
 * @param {string} text
 */
export const withOwnDates = (text) =>
  text
    .replace(
      /(?:[A-Z][a-z]+day )?(\d{4}-\d\d-\d\d) (\d\d:\d\d)(?::\d\d)?(?: \([A-Z][a-z]+day\))?/g,
      (all, day, hour) =>
        Date.parse(`${day}T${hour}Z`) ? dateText(new Date(`${day}T${hour}Z`)) : all,
    )
    .replace(/(?:[A-Z][a-z]+day|(?<=week from|due date)) (\d{4}-\d\d-\d\d)/g, (all, day) =>
      Date.parse(day) ? all.replace(/\S.*/, dayText(new Date(day))) : all,
    );

/** @param {unknown} error */
export const errorText = (error) =>
  capitalised(error instanceof Error ? error.message : String(error));

/** @param {string} text */
export function say(text, { isRefusal = false } = {}) {
  byId("message").textContent = capitalised(withOwnDates(text));
  byId("message").classList.toggle("refused", isRefusal);
}

/**
 * @param {Shown} shown
 * @param {string[]} [known] These notes are not said again.
 */
export function outcomeText({ cause, changes, notes }, known = []) {
  const summary = joined(" ", [
    cause && `${cause}.`,
    `${changes.moved} ${changes.moved === 1 ? "step" : "steps"} moved.`,
    listText("Newly late", changes.newly_late),
    listText("No longer late", changes.rescued),
  ]);
  const news = notes.filter((note) => !known.includes(note));
  return withOwnDates([summary, ...news.map((note) => `${capitalised(note)}.`)].join("\n"));
}

/**
 * @param {string} heading
 * @param {string[]} names
 */
function listText(heading, names) {
  if (!names.length) return "";
  const more = names.length > MOST_NAMES ? ` and ${names.length - MOST_NAMES} more` : "";
  return `${heading}: ${names.slice(0, MOST_NAMES).join(", ")}${more}.`;
}
