// Fills the tab What if: the changes of the one on the screen, those put aside, and those kept.

/** @import {Change, WhatIf} from "board/state.js" */
import { comparisonTable } from "board/comparison.js";
import { keep, kept } from "board/device.js";
import { element } from "board/elements.js";
import { ask, forget, summaryOf } from "board/findings.js";
import { field, fieldText, onSubmit, setOptions } from "board/forms.js";
import { capitalised, errorText, say, withOwnDates } from "board/messages.js";
import { get, post } from "board/requests.js";
import { change, current, setWhatIf, tryOut, tryThese, whatIf } from "board/state.js";
import { byId, elementOf } from "charts/dom.js";
import { plan } from "charts/plan.js";

/** @typedef {{name: string, asked: Change[], isBeside?: boolean}} Aside */

/** @type {Record<string, string[]>} Each kind of change has these fields in the form. */
const FIELDS = {
  breakdown: ["machine", "from", "to"],
  overtime: ["machine", "from", "to"],
  machine: ["like", "name"],
  order: ["new", "product", "quantity", "due", "weight"],
  due: ["order", "due"],
  quantity: ["order", "quantity"],
  weight: ["order", "weight"],
};

const form = elementOf(HTMLFormElement, "change");
export const nameField = elementOf(HTMLInputElement, "what-if-name");
const storeKey = () => `what-ifs ${current?.name}`;
const asides = () => kept(storeKey(), /** @type {Aside[]} */ ([]));

let corrected = -1; // The form corrects the change in this place, or else adds one.
let drawings = 0;
let searched = ""; // These are the changes for which the searches on the screen were made.

export function startWhatIfs() {
  field("change", "kind").onchange = showFields;
  onSubmit("change", (fields) => {
    const added = changeFrom(fields);
    if (whatIf?.asked[corrected]) tryThese(whatIf.asked.with(corrected, added));
    else tryOut(added);
  });
  byId("put-aside").onclick = putAside;
  byId("search-both").onclick = () => {
    searched = JSON.stringify(whatIf?.asked);
    ask(byId("searches"), "comparison", {}, ({ summary }) => [summaryOf(summary)]);
  };
  showFields();
}

export function showWhatIfs() {
  if (!current) return;
  const names = plan.machines.map((row) => row.name);
  setOptions(field("change", "machine"), [...names, ""]);
  setOptions(field("change", "like"), names.slice(0, plan.machineCount));
  setOptions(field("change", "product"), current.products);
  if (plan.clock) field("change", "from").value ||= fieldText(plan.now);
  corrected = -1;
  byId("add-change").textContent = "Try";
  byId("this-what-if").hidden = !whatIf?.asked.length;
  byId("changes").replaceChildren(...(whatIf?.asked.map(changeItem) ?? []));
  if (searched !== JSON.stringify(whatIf?.asked)) forget(byId("searches"));
  byId("asides").replaceChildren(...asides().map(asideItem));
  byId("asides-part").hidden = !asides().length;
  showComparison().catch((error) => say(errorText(error), { isRefusal: true }));
  get("kept").then(showKept, () => {});
}

function showFields() {
  const wanted = ["kind", ...FIELDS[field("change", "kind").value]];
  for (const label of form.querySelectorAll("label")) {
    const input = /** @type {HTMLInputElement} */ (label.control);
    input.disabled = !wanted.includes(input.name);
    label.hidden = input.disabled;
  }
}

/**
 * @param {Record<string, string>} fields
 * @returns {Change}
 */
function changeFrom({ kind, like, new: name, ...others }) {
  if (kind === "machine") return { kind, machine: like, ...others };
  if (kind === "order") return { kind, order: name, ...others };
  return { kind: ["due", "quantity", "weight"].includes(kind) ? "amend" : kind, ...others };
}

/**
 * @param {Change} asked
 * @param {number} place
 */
function changeItem(asked, place) {
  const words = capitalised(withOwnDates(whatIf?.parts[place] ?? ""));
  const kind =
    asked.kind === "amend"
      ? (Object.keys(FIELDS).find((key) => key !== "order" && key in asked) ?? "")
      : asked.kind;
  const correct = () => {
    const values = { ...asked, kind, like: asked.machine, new: asked.order };
    for (const name of ["kind", ...FIELDS[kind]])
      field("change", name).value = values[/** @type {keyof typeof values} */ (name)];
    showFields();
    corrected = place;
    byId("add-change").textContent = "Correct";
    field("change", FIELDS[kind][0]).focus();
  };
  const remove = () => tryThese(whatIf?.asked.toSpliced(place, 1) ?? []);
  return item(
    words,
    kind in FIELDS ? button("Correct", words, correct) : "",
    button("Remove", words, remove),
  );
}

function putAside() {
  if (!whatIf) return;
  const name = nameField.value.trim() || capitalised(whatIf.cause).slice(0, 80);
  const others = asides().filter((aside) => aside.name !== name);
  keep(storeKey(), [...others, { name, asked: whatIf.asked, isBeside: true }]);
  setWhatIf(null);
}

/**
 * @param {Aside} aside
 * @param {number} place
 */
function asideItem(aside, place) {
  /** @param {Aside[]} instead */
  const replace = (...instead) => {
    keep(storeKey(), asides().toSpliced(place, 1, ...instead));
    showWhatIfs();
  };
  const open = () => {
    nameField.value = aside.name;
    tryThese(aside.asked);
  };
  const onchange = () => replace({ ...aside, isBeside: !aside.isBeside });
  const box = element("input", { type: "checkbox", checked: Boolean(aside.isBeside), onchange });
  const buttons = [button("Open", aside.name, open), button("Delete", aside.name, () => replace())];
  return item(aside.name, element("label", {}, box, "Compare"), ...buttons);
}

/** Set the what-if on the screen beside the plan, and beside those that are to be compared. */
async function showComparison() {
  const drawing = ++drawings;
  /** @type {[string, WhatIf][]} */
  const columns = whatIf ? [[whatIf.words ? "The better plan" : "This what-if", whatIf]] : [];
  const verdicts = whatIf?.verdict ? ["If the plan only follows:", ...whatIf.verdict] : [];
  for (const { name, asked } of asides().filter((aside) => aside.isBeside)) {
    const tried = await post("try", { changes: asked }).catch((error) => errorText(error));
    if (typeof tried !== "string") columns.push([name, tried]);
    verdicts.push(`${name}: ${typeof tried === "string" ? tried : tried.verdict.join(" ")}`);
  }
  if (drawing !== drawings || !current) return;
  const table = columns.length ? comparisonTable(current.plan, columns) : "";
  byId("comparison").replaceChildren(summaryOf(verdicts), table);
}

/** @param {{kept: {number: number, name: string, words: string}[]}} answer */
function showKept({ kept }) {
  const items = kept.map(({ number, name, words }) => {
    const text = name ? `${name}: ${withOwnDates(words)}` : capitalised(withOwnDates(words));
    return item(
      text,
      button("Take back", text, () => change("take-back", { number })),
    );
  });
  byId("kept").replaceChildren(...items);
  byId("kept-part").hidden = !items.length;
}

/**
 * @param {string} words
 * @param {(Node | string)[]} controls
 */
const item = (words, ...controls) => element("li", {}, element("span", {}, words), ...controls);

/**
 * @param {string} verb
 * @param {string} object
 * @param {() => void} onclick
 */
const button = (verb, object, onclick) =>
  element("button", { onclick, ariaLabel: `${verb}: ${object}` }, verb);
