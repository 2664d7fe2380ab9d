// Turns what the operator presses into taps, and asks first where something is not clear.

/** @import {Tap} from "station/outbox.js" */
/** @import {Values} from "station/sheet.js" */
/** @import {Card, Work} from "station/work.js" */
import { elementOf } from "charts/dom.js";
import { now } from "station/clock.js";
import { enter, stationName } from "station/outbox.js";
import { showSheet } from "station/sheet.js";
import { rivalsOf } from "station/work.js";

export const personChoice = elementOf(HTMLSelectElement, "person");

const DID = {
  start: "started",
  "set-up": "set up",
  count: "counted",
  pause: "paused",
  done: "finished",
};
const BUTTONS = { count: "Save count", pause: "Pause", done: "Done" };

/** @param {{order?: string, step?: string}} step */
export const stepText = ({ order, step }) => `${order} step ${step}`;

/**
 * @param {keyof typeof DID} kind
 * @param {{order?: string, step?: string, machine?: string}} card
 * @param {Partial<Values> & {corrects?: string}} [values]
 */
export function report(kind, { order, step, machine }, values = {}) {
  const { at = now(), good = "", scrap = "", corrects } = values;
  const counts = [good && `${good} good`, Number(scrap) && `${scrap} scrap`].filter(Boolean);
  const words = [`${DID[kind]} ${stepText({ order, step })}`, ...counts].join(", ");
  enter({ kind, order, step, machine, at, good, scrap, corrects, words, by: personChoice.value });
}

/**
 * Start a step with one tap, unless that bears on other work or the time is to be chosen.
 * @param {Work} work
 * @param {Card} card
 */
export function start(work, card, { asksTheTime = false } = {}) {
  const rivals = rivalsOf(work, card);
  const text = [
    ...rivals.map((rival) => `${stepText(rival)} is still running here.`),
    card.runsElsewhere && `It is running on ${card.elsewhere}.`,
    card.unreported && `Nobody has reported ${card.unreported}. It will count as finished.`,
    work.away && work.isMachine && `${work.name} is down. It will count as back.`,
  ].filter(Boolean);
  /**
   * @param {"pause" | "done"} ending
   * @param {string} at
   */
  const go = (ending, at) => {
    if (work.away) comeBack(at);
    for (const rival of rivals) report(ending, rival, { at });
    report("start", card, { at });
  };
  if (!text.length && !asksTheTime) return go("pause", now());
  const first = rivals.length ? `Pause ${rivals[0].order}, and start` : "Start";
  showSheet({
    title: `Start ${stepText(card)}`,
    text: text.join(" "),
    choices: [
      [first, ({ at }) => go("pause", at)],
      ...rivals.slice(0, 1).map((rival) => {
        /** @type {[string, (values: Values) => void]} */
        const choice = [`${rival.order} is done, start`, ({ at }) => go("done", at)];
        return choice;
      }),
    ],
  });
}

/**
 * Ask for the counts. Done begins with all that is left, and the others with what was last counted.
 * @param {keyof typeof BUTTONS} kind
 * @param {Card} card
 */
export function withCounts(kind, card) {
  const all = card.pieces === null ? null : card.pieces - (card.scrap ?? 0);
  const good = kind === "done" ? Math.max(all ?? 0, card.good ?? 0) || null : card.good;
  /** @param {Values} values */
  const save = (values) => {
    // A count that was only shown again is not a new one.
    const isOld = values.good === String(card.good ?? "");
    const hasNewScrap = values.scrap !== String(card.scrap ?? "");
    if (isOld && (kind === "pause" || (kind === "count" && hasNewScrap))) values.good = "";
    if (kind === "count" && !values.good && !values.scrap) values.good = "0";
    report(kind, card, values);
  };
  showSheet({
    title: `${BUTTONS[kind]}: ${stepText(card)}`,
    text: card.pieces === null ? "" : `${card.pieces} pieces are wanted.`,
    counts: { good, scrap: card.scrap, hasAFixedSum: kind === "done" },
    choices: [[BUTTONS[kind], save]],
  });
}

/**
 * Report a breakdown or an absence. What runs on a machine stops with it.
 * @param {Work} work
 */
export function goDown(work) {
  /** @param {Values} values */
  const save = ({ at, until }) => {
    const running = work.cards.filter((card) => work.isMachine && card.status === "running");
    for (const card of running) report("pause", card, { at });
    const words = work.isMachine ? `${work.name} is down` : `${work.name} is away`;
    enter({ kind: "down", machine: work.name, at, until, words, by: personChoice.value });
  };
  const title = work.isMachine ? `${work.name} is down` : "I am away";
  showSheet({ title, until: "", choices: [["Report it", save]] });
}

export function comeBack(at = now()) {
  const words = `${stationName} is back`;
  enter({ kind: "up", machine: stationName, at, words, by: personChoice.value });
}

/**
 * Let the operator change or remove an entry of their own.
 * @param {Tap} tap
 */
export function correct(tap) {
  const { kind, id, words } = tap;
  /** @param {Values} values */
  const save = (values) => {
    if (kind === "down" || kind === "up")
      enter({
        kind,
        machine: tap.machine,
        at: values.at,
        until: values.until,
        words,
        corrects: id,
      });
    else if (kind !== "cancel") report(kind, tap, { ...values, corrects: id });
  };
  const remove = () =>
    enter({ kind: "cancel", at: now(), words: `removed: ${words}`, corrects: id });
  showSheet({
    title: "Correct",
    text: words,
    at: tap.at,
    counts: kind in BUTTONS ? { good: tap.good ?? "", scrap: tap.scrap ?? "" } : undefined,
    until: kind === "down" ? (tap.until ?? "") : undefined,
    choices: [
      ["Save", save],
      ["Remove it", remove],
    ],
  });
}
