// Shows a sheet over the list, in which a count or a time is confirmed with one more tap.

import { element } from "board/elements.js";
import { byId, elementOf } from "charts/dom.js";
import { now } from "station/clock.js";

/**
 * @typedef {{at: string, good: string, scrap: string, until: string}} Values
 *
 * @typedef {object} Counts
 * @property {number | string | null} good
 * @property {number | string | null} scrap
 * @property {boolean} [hasAFixedSum] Scrap comes out of the good ones, until those are changed.
 *
 * @typedef {object} Sheet
 * @property {string} title
 * @property {string} [text]
 * @property {Counts} [counts]
 * @property {string} [at] The time is this one, and not that of the tap.
 * @property {string} [until] The sheet asks when something will be back, and begins with this.
 * @property {[label: string, act: (values: Values) => void][]} choices The first is the usual one.
 */

const dialog = elementOf(HTMLDialogElement, "sheet");
const form = elementOf(HTMLFormElement, "sheet-form");

/** @param {Sheet} sheet */
export function showSheet({ title, text = "", counts, at, until, choices }) {
  const [good, scrap] = [counts?.good, counts?.scrap].map(numberField);
  const [time, back] = [at ?? now(), until ?? ""].map(momentField);
  const shownTime = time.value;
  if (counts?.hasAFixedSum && counts.good) {
    const sum = Number(counts.good) + Number(counts.scrap);
    scrap.oninput = () => {
      good.value = String(Number(Math.max(sum - Number(scrap.value), 0).toFixed(6)));
    };
    good.oninput = () => {
      scrap.oninput = null;
    };
  }
  byId("sheet-title").textContent = title;
  byId("sheet-text").textContent = text;
  byId("sheet-fields").replaceChildren(
    ...(counts ? [stepper("Good, in all", good), stepper("Scrap, in all", scrap)] : []),
    element("label", {}, "Time", time),
    until === undefined ? "" : element("label", {}, "Expected back, if you know", back),
  );
  const buttons = choices.map(([label, act], place) => {
    const onclick = () => {
      if (!form.reportValidity()) return;
      dialog.close();
      const when = time.value === shownTime || !time.value ? (at ?? now()) : momentIn(time);
      act({ at: when, good: good.value, scrap: scrap.value, until: momentIn(back) });
    };
    return element("button", { type: "button", className: place ? "" : "main", onclick }, label);
  });
  const leave = element("button", { type: "button", onclick: () => dialog.close() }, "Back");
  byId("sheet-buttons").replaceChildren(...buttons, leave);
  form.onsubmit = (event) => event.preventDefault();
  dialog.showModal();
  buttons[0].focus(); // A field with the focus would bring up the keyboard.
}

/** @param {number | string | null | undefined} value */
function numberField(value) {
  const text = String(value ?? "");
  return element("input", {
    type: "number",
    min: "0",
    step: "any",
    inputMode: "decimal",
    value: text,
    onfocus: (event) => /** @type {HTMLInputElement} */ (event.target).select(),
  });
}

/** @param {string} moment */
function momentField(moment) {
  return element("input", { type: "datetime-local", value: moment.slice(0, 16).replace(" ", "T") });
}

/** @param {HTMLInputElement} field */
const momentIn = (field) => field.value && `${field.value.slice(0, 16).replace("T", " ")}:00`;

/**
 * @param {string} name
 * @param {HTMLInputElement} field
 */
function stepper(name, field) {
  const [less, more] = [-1, 1].map((by) => {
    const onclick = () => {
      field.value = String(Math.max(Number(field.value) + by, 0));
      field.dispatchEvent(new Event("input"));
    };
    const ariaLabel = `One ${by < 0 ? "less" : "more"} ${name.split(",")[0].toLowerCase()}`;
    return element("button", { type: "button", ariaLabel, onclick }, by < 0 ? "−" : "+");
  });
  return element("div", { className: "stepper" }, less, element("label", {}, name, field), more);
}
