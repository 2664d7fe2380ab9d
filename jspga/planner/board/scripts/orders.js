// Lists the orders, sorted and filtered as the planner wishes.

/** @import {Job} from "charts/plan.js" */
import { element, table } from "board/elements.js";
import { field } from "board/forms.js";
import { openedOrder, openOrder, showPanel } from "board/order_panel.js";
import { byId } from "charts/dom.js";
import { lateness, plan } from "charts/plan.js";
import { dueText, momentText, slackText } from "charts/words.js";

/** @type {Record<string, (job: Job) => string | number>} These are the columns, with their keys. */
const KEYS = {
  Order: (job) => job.name,
  Product: (job) => job.product,
  Customer: (job) => job.customer,
  Due: (job) => job.due ?? Number.MAX_VALUE,
  Complete: (job) => job.done,
  Slack: (job) => (job.due === null ? Number.MAX_VALUE : -lateness(job)),
};
/** @type {Record<string, (job: Job) => boolean>} */
const FILTERS = {
  all: () => true,
  late: (job) => Boolean(job.why),
  open: (job) => job.bars.some((op) => op.status !== "finished"),
  running: (job) => job.bars.some((op) => op.status === "running"),
};
const inTheirOrder = new Intl.Collator(undefined, { numeric: true }).compare;

let column = "Slack";
let direction = 1;

export const lateJobs = () => plan.jobs.filter(FILTERS.late);

export function startOrders() {
  byId("order-filters").oninput = showOrders;
  byId("order-filters").onsubmit = (event) => event.preventDefault();
}

export function showOrders() {
  const typed = field("order-filters", "text").value.trim().toLowerCase();
  const jobs = plan.jobs
    .filter(FILTERS[field("order-filters", "which").value])
    .filter((job) => [job.name, job.product, job.customer].join("\n").toLowerCase().includes(typed))
    .sort((a, b) => direction * compared(KEYS[column](a), KEYS[column](b)));
  const focused = /** @type {HTMLElement | null} */ (document.activeElement)?.dataset.focus;
  byId("order-count").textContent = `${jobs.length} of ${plan.jobs.length} orders`;
  byId("orders").replaceChildren(
    table(Object.keys(KEYS).map(heading), jobs.map(row), "No order fits."),
  );
  for (const button of byId("orders").querySelectorAll("button"))
    if (button.dataset.focus === focused) button.focus({ preventScroll: true });
  showPanel();
}

/**
 * @param {string | number} a
 * @param {string | number} b
 */
const compared = (a, b) => (typeof a === "string" ? inTheirOrder(a, String(b)) : a - Number(b));

/** @param {string} name */
function heading(name) {
  const onclick = () => {
    direction = name === column ? -direction : 1;
    column = name;
    showOrders();
  };
  const arrow = name === column ? (direction > 0 ? " ↑" : " ↓") : "";
  const ariaSort = name === column ? (direction > 0 ? "ascending" : "descending") : null;
  return element("th", { ariaSort }, plainButton(`column ${name}`, name + arrow, onclick));
}

/** @param {Job} job */
function row(job) {
  const name = plainButton(`order ${job.name}`, job.name, () => {
    openOrder(job.name);
    showOrders();
    byId("panel").focus({ preventScroll: true });
  });
  const goods = [job.product, job.customer].map((text) => element("td", { title: text }, text));
  return {
    cells: [name, ...goods, dueText(job), momentText(job.done), slackText(job)],
    className: `${job.why ? "worse" : ""} ${job.name === openedOrder ? "opened" : ""}`,
  };
}

/**
 * Make a button that keeps the keyboard's focus when the list is drawn again.
 * @param {string} id
 * @param {string} text
 * @param {() => void} onclick
 */
function plainButton(id, text, onclick) {
  const button = element("button", { className: "plain", onclick }, text);
  button.dataset.focus = id;
  return button;
}
