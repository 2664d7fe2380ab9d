"use strict";
// Puts a plan's times into words. Dates are the wall clock's, so they are kept as UTC everywhere.

const MINUTE = 6e4, HOUR = 36e5, DAY = 864e5;
let plan, clock, jobs, machines, operations;

const dayText = (date) => date.toUTCString().slice(0, 11).replace(",", "").replace(" 0", " ");
const hourText = (date) => date.toISOString().slice(11, 16);
const number = (value) => String(+value.toPrecision(12));
const dateOf = (time) => new Date(Math.round(clock.start + time * clock.unit));
const timeOf = (milliseconds) => (milliseconds - clock.start) / clock.unit;

function momentText(time) {
  if (!clock) return number(time);
  const date = dateOf(time);
  return `${dayText(date)} ${date.getUTCFullYear()} ${hourText(date)}`;
}

// An order that is due at the end of a day shows that day.
function dueText(time) {
  if (!clock || dateOf(time) % DAY) return momentText(time);
  return momentText(time - HOUR / clock.unit).slice(0, -6);
}

function lengthText(time) {
  if (!clock) return `${number(time)} ${plan.unit}`.trim();
  const seconds = Math.round((time * clock.unit) / 1000);
  const parts = [[seconds / 86400, "d"], [(seconds / 3600) % 24, "h"], [(seconds / 60) % 60, "min"], [seconds % 60, "s"]];
  return parts.filter(([n]) => n >= 1).slice(0, 2).map(([n, unit]) => `${Math.floor(n)} ${unit}`).join(" ") || "0 min";
}

function goodsText(job) {
  const goods = [job.quantity && `${job.quantity} pcs`, job.product].filter(Boolean).join(" ");
  return [goods, job.customer].filter(Boolean).join(" for ");
}

function standing(job) {
  const done = `complete ${momentText(job.done)}`;
  if (job.due === null) return [done];
  const late = job.why ? `late by ${lengthText(job.done - job.due)}: ${job.why}` : "on time";
  return [done, `due ${dueText(job.due)}`, late];
}

function describe(op) {
  const state = op.status === "planned" ? op.pinned && "pinned" : op.status;
  return [
    `${jobs[op.job].name}, step ${op.step}` + (state ? ` (${state})` : ""),
    goodsText(jobs[op.job]),
    machines[op.machine].name + (op.family ? ` (${op.family})` : ""),
    op.people.size && `with ${[...op.people].join(", ")}`,
    `${momentText(op.start)} to ${momentText(op.end)}`,
    `work ${lengthText(op.work)}` + (op.setup ? `, after a set-up of ${lengthText(op.setup[2])}` : ""),
    ...standing(jobs[op.job]),
  ].filter(Boolean).join("\n");
}
