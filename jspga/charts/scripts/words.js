// Puts the plan's times, orders and steps into words.

/** @import {JobData, Operation} from "charts/plan.js" */
import { DAY, dateOf, HOUR, inMilliseconds, instantOf, inUnits } from "charts/clock.js";
import { lateness, plan } from "charts/plan.js";

/**
 * Join the parts, leaving out those that are empty or false.
 * @param {string} separator
 * @param {unknown[]} parts
 */
export const joined = (separator, parts) => parts.filter(Boolean).join(separator);

/** @param {number} value */
export const numberText = (value) => String(+value.toPrecision(12));

/** @type {Intl.DateTimeFormatOptions} */
const A_DAY = { weekday: "short", day: "numeric", month: "short", timeZone: "UTC" };
const IN_THIS_YEAR = new Intl.DateTimeFormat(undefined, A_DAY);
const IN_ANY_YEAR = new Intl.DateTimeFormat(undefined, { ...A_DAY, year: "numeric" });
const HALF_A_YEAR = 183 * DAY;

/**
 * Write a day in the browser's language. Only one far from the plan's own time gets its year.
 * @param {Date} date
 */
export function dayText(date) {
  const isNear = plan?.clock && Math.abs(date.getTime() - instantOf(plan.now)) < HALF_A_YEAR;
  return (isNear ? IN_THIS_YEAR : IN_ANY_YEAR).format(date);
}

/** @param {Date} date */
export const hourText = (date) => date.toISOString().slice(11, 16);

/** @param {Date} date */
export const dateText = (date) => `${dayText(date)} ${hourText(date)}`;

/** @param {number} time */
export const momentText = (time) => (plan.clock ? dateText(dateOf(time)) : numberText(time));

/**
 * Say when an order is due. An order that is due at midnight shows the day that ends then.
 * @param {JobData} job
 */
export function dueText({ due }) {
  if (due === null) return "";
  if (!plan.clock || instantOf(due) % DAY) return momentText(due);
  return dayText(dateOf(due - inUnits(HOUR)));
}

/**
 * Give a length of time in its two largest units, such as "2 d 5 h".
 * @param {number} length
 */
export function lengthText(length) {
  if (!plan.clock) return `${numberText(length)} ${plan.unit}`.trim();
  const seconds = Math.round(inMilliseconds(length) / 1000);
  const counts = {
    d: seconds / 86400,
    h: (seconds / 3600) % 24,
    min: (seconds / 60) % 60,
    s: seconds % 60,
  };
  const largest = Object.entries(counts)
    .filter(([, count]) => count >= 1)
    .slice(0, 2);
  return largest.map(([unit, count]) => `${Math.floor(count)} ${unit}`).join(" ") || "0 min";
}

/**
 * Give a working time in the shop's own unit, since a day of work is not 24 hours.
 * @param {number} work
 */
export const workText = (work) => `${work.toLocaleString()} ${plan.unit}`.trim();

/** @param {JobData} job */
export function slackText(job) {
  if (job.due === null) return "";
  return job.why ? `▲ ${lengthText(lateness(job))} late` : `${lengthText(-lateness(job))} to spare`;
}

/** @param {JobData} job */
export function goodsText(job) {
  const goods = joined(" ", [job.quantity && `${job.quantity} pcs`, job.product]);
  return joined(" for ", [goods, job.customer]);
}

/** @param {JobData} job */
export function latenessText(job) {
  if (job.due === null) return "";
  return job.why ? `late by ${lengthText(lateness(job))}` : "on time";
}

/**
 * List when an order is complete, when it is due, and why it is late.
 * @param {JobData} job
 */
export function completionLines(job) {
  const done = `complete ${momentText(job.done)}`;
  const deadline = job.deadline === null ? [] : [`deadline ${momentText(job.deadline)}`];
  if (job.due === null) return [done, ...deadline];
  return [done, ...deadline, `due ${dueText(job)}`, joined(": ", [latenessText(job), job.why])];
}

/** @param {Operation} op */
export const stepText = (op) => `${plan.jobs[op.job].name}, step ${op.step}`;

/** @param {Operation} op */
export function operationText(op) {
  const job = plan.jobs[op.job];
  const state = op.status === "planned" ? op.pinned && "pinned" : op.status;
  const setup = op.setup && `after a set-up of ${lengthText(op.setup[2])}`;
  return joined("\n", [
    joined(" ", [stepText(op), state && `(${state})`]),
    goodsText(job),
    joined(" ", [plan.machines[op.machine].name, op.family && `(${op.family})`]),
    op.people.size && `with ${[...op.people].join(", ")}`,
    `${momentText(op.start)} to ${momentText(op.end)}`,
    joined(", ", [`work ${workText(op.work)}`, setup]),
    ...(op.handovers ?? []).map(({ time, taker }) => `${taker} takes over at ${momentText(time)}`),
    op.blocked && `blocks its machine until ${momentText(op.blocked[1])}`,
    op.teardown && `tear-down until ${momentText(op.teardown[1])}`,
    ...completionLines(job),
  ]);
}
