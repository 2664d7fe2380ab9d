// Shows the floor's log with its filters, and lets the planner correct entries and settle misfits.

import { element, table } from "board/elements.js";
import { field, onSubmit } from "board/forms.js";
import { capitalised, errorText, say } from "board/messages.js";
import { addressOf, get } from "board/requests.js";
import { change } from "board/state.js";
import { byId, elementOf } from "charts/dom.js";

/**
 * @typedef {{number: number, cancels: number, cancelledBy: number} & Record<"kind" | "at" | "order"
 *   | "step" | "machine" | "good" | "scrap" | "until" | "by" | "recorded" | "words", string>} Entry
 * @typedef {{number: number, words: string, choices: string[]}} Misfit
 */

const HEADER = ["No.", "Happened", "What", "By", "Recorded", ""];
const COUNTED = ["count", "pause", "done"];
const CORRECTED = ["start", "set-up", "down", "up", ...COUNTED];

const filters = elementOf(HTMLFormElement, "filters");
const dialog = elementOf(HTMLDialogElement, "correcting");

let before = ""; // Only the entries below this number are shown.
let requestsSent = 0;
let shownMisfits = "";

export function startLog() {
  filters.onsubmit = (event) => event.preventDefault();
  filters.oninput = () => showFrom("");
  byId("newest").onclick = () => showFrom("");
  byId("leave").onclick = () => dialog.close();
}

export async function showLog() {
  const wanted = Object.fromEntries([...new FormData(filters)].map(([k, v]) => [k, String(v)]));
  for (const suffix of ["xlsx", "csv"])
    elementOf(HTMLAnchorElement, `log-${suffix}`).href = addressOf(`log.${suffix}`, wanted);
  const request = ++requestsSent;
  try {
    /** @type {{entries: Entry[], hasMore: boolean, misfits: Misfit[]}} */
    const { entries, hasMore, misfits } = await get("log", { ...wanted, before });
    if (request !== requestsSent) return;
    byId("entries").replaceChildren(table(HEADER, entries.map(rowOf), "No entry fits."));
    byId("older").hidden = !hasMore;
    byId("newest").hidden = !before;
    byId("older").onclick = () => showFrom(String(entries[entries.length - 1].number));
    if (JSON.stringify(misfits) === shownMisfits) return;
    shownMisfits = JSON.stringify(misfits);
    byId("misfits").replaceChildren(...misfits.map(misfitBox));
  } catch (error) {
    say(errorText(error), { isRefusal: true });
  }
}

/** @param {string} number */
function showFrom(number) {
  before = number;
  showLog();
}

/** @param {object} asked */
const enter = (asked) => change("enter", { change: asked });

/**
 * @param {string} label
 * @param {number} number
 * @param {() => void} onclick
 */
const button = (label, number, onclick) =>
  element("button", { className: "entry", ariaLabel: `${label} entry ${number}`, onclick }, label);

/** @param {Entry} entry */
function rowOf(entry) {
  const { number, kind, cancels, cancelledBy } = entry;
  const words = entry.words + (cancels && kind !== "cancel" ? `, in place of ${cancels}` : "");
  const actions = [
    button("Cancel", number, () => enter({ kind: "cancel", number })),
    ...(CORRECTED.includes(kind) ? [button("Correct", number, () => correct(entry))] : []),
  ];
  const last = cancelledBy ? [`cancelled by ${cancelledBy}`] : actions;
  const [at, recorded] = [entry.at, entry.recorded].map((moment) => moment.slice(0, 16));
  return {
    cells: [String(number), at, words, entry.by, recorded, element("td", {}, ...last)],
    className: cancelledBy ? "void" : "",
  };
}

/** @param {Entry} entry */
function correct(entry) {
  const isASpan = !entry.order;
  const hidden = {
    order: isASpan,
    step: isASpan,
    machine: false,
    at: false,
    until: entry.kind !== "down",
    good: !COUNTED.includes(entry.kind),
    scrap: !COUNTED.includes(entry.kind),
  };
  for (const [name, isHidden] of Object.entries(hidden)) {
    const input = field("correction", name);
    const value = entry[/** @type {keyof typeof hidden} */ (name)];
    input.value = input.type === "datetime-local" ? value.slice(0, 16).replace(" ", "T") : value;
    /** @type {HTMLElement} */ (input.parentElement).hidden = isHidden;
  }
  const shownTime = field("correction", "at").value;
  byId("corrected").textContent = `Entry ${entry.number}: ${entry.words}`;
  onSubmit("correction", (fields) => {
    dialog.close();
    const at = fields.at === shownTime ? entry.at : fields.at;
    enter({ ...fields, at, kind: entry.kind, replaces: entry.number });
  });
  dialog.showModal();
}

/** @param {Misfit} misfit */
function misfitBox({ number, words, choices }) {
  const options = ["", ...choices].map((name) => new Option(name || "choose", name));
  const choice = element("select", { ariaLabel: "What it means today" }, ...options);
  /** @param {string} name */
  const settle = (name) => enter({ kind: "settle", number, name });
  const rename = element(
    "button",
    { onclick: () => (choice.value ? settle(choice.value) : choice.focus()) },
    "It means this",
  );
  return element(
    "div",
    { className: "misfit" },
    element("p", {}, `${capitalised(words)}.`),
    ...(choices.length ? [choice, rename] : []),
    element("button", { onclick: () => settle("") }, choices.length ? "Set aside" : "Cancel it"),
  );
}
