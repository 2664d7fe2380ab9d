// Describes the list that the board sends, and applies to it the taps that it does not know yet.

/** @import {Tap} from "station/outbox.js" */

/**
 * @typedef {object} Card `_card` in work_lists.py writes this.
 * @property {string} order
 * @property {string} step
 * @property {string} machine
 * @property {boolean} isShared The machine is an oven or a supplier, with several orders at once.
 * @property {"planned" | "running" | "paused" | "finished"} status
 * @property {string} elsewhere The plan has the step on this other machine.
 * @property {boolean} runsElsewhere
 * @property {{product: string, customer: string}} goods
 * @property {number | null} pieces With so many, this step, load or lot is done.
 * @property {string} load
 * @property {{load: string, pieces: number | null, start: string, end: string}[]} laterLoads
 * @property {number | null} good
 * @property {number | null} scrap
 * @property {string} start
 * @property {string} end
 * @property {string} work
 * @property {boolean} isOverdue
 * @property {boolean} needsSetup
 * @property {string} changeover
 * @property {string} people
 * @property {string} waitsFor
 * @property {string} partsAt
 * @property {string} unreported This step before it has not begun.
 *
 * @typedef {object} Work
 * @property {string} name
 * @property {boolean} isMachine
 * @property {{since: string, until: string} | null} away
 * @property {Card[]} cards
 * @property {Card[]} others These could be done here too.
 * @property {string[]} people
 * @property {number} upTo The list allows for the entries up to this number.
 * @property {Tap[]} recent
 */

/**
 * @param {Work} sent
 * @param {Tap[]} taps
 * @returns {Work}
 */
export function withTaps(sent, taps) {
  const standing = taps.filter((tap) => !tap.refusal);
  const corrected = new Set(standing.map((tap) => tap.corrects));
  const own = standing.filter((tap) => tap.kind !== "cancel" && !corrected.has(tap.id));
  const work = { ...sent, cards: sent.cards.map((card) => ({ ...card })) };
  // A correction is about the past, so only the board can say what follows from it.
  for (const tap of own) if (!tap.corrects) apply(work, tap);
  const listed = new Set([...corrected, ...own.map((tap) => tap.id)]);
  work.recent = [...own.reverse(), ...sent.recent.filter((tap) => !listed.has(tap.id))];
  return work;
}

/**
 * @param {Work} work
 * @param {Tap} tap
 */
function apply(work, tap) {
  if (tap.kind === "down") work.away = { since: tap.at, until: tap.until ?? "" };
  if (tap.kind === "up") work.away = null;
  /** @param {Card} card */
  const isItsOwn = (card) => card.order === tap.order && card.step === tap.step;
  const other = work.others.find(isItsOwn);
  if (other && tap.kind === "start") {
    work.cards.unshift({ ...other, elsewhere: "" });
    work.others = work.others.filter((card) => card !== other);
  }
  const card = work.cards.find(isItsOwn);
  if (!card) return;
  if (tap.good) card.good = Number(tap.good);
  if (tap.scrap) card.scrap = Number(tap.scrap);
  if (tap.kind === "set-up" || Number(tap.good)) card.needsSetup = false;
  if (tap.kind === "pause") card.status = "paused";
  if (tap.kind === "done" && !turnToTheNextLoad(card))
    work.cards = work.cards.filter((each) => each !== card);
  if (tap.kind === "start") {
    for (const rival of rivalsOf(work, card)) rival.status = "paused";
    Object.assign(card, { status: "running", start: tap.at, end: "", isOverdue: false });
  }
}

/**
 * Make a card that of its step's next load, and say whether there is one.
 * @param {Card} card
 */
function turnToTheNextLoad(card) {
  const made = (card.good ?? 0) + (card.scrap ?? 0);
  const [next, ...laterLoads] = card.laterLoads.filter(({ pieces }) => (pieces ?? Infinity) > made);
  if (next) Object.assign(card, next, { laterLoads, status: "planned", isOverdue: false });
  return Boolean(next);
}

/**
 * List the work that must stop if a step starts, since its machine does one thing at a time.
 * @param {Work} work
 * @param {Card} card
 */
export function rivalsOf(work, card) {
  const running = work.cards.filter((other) => other !== card && other.status === "running");
  return card.isShared ? [] : running.filter((other) => other.machine === card.machine);
}
