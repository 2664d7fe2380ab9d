// Draws a step as a card with its buttons.

/** @import {Card, Work} from "station/work.js" */
import { element } from "board/elements.js";
import { report, start, stepText, withCounts } from "station/actions.js";
import { timeText } from "station/clock.js";

/**
 * @param {string} label
 * @param {() => void} onclick
 */
export const button = (label, onclick, className = "") =>
  element("button", { type: "button", className, onclick }, label);

/**
 * Make a box with a heading, the lines that have any text, and a row of buttons.
 * @param {string} className
 * @param {string} heading
 * @param {[text: unknown, className?: string][]} lines
 * @param {HTMLElement[]} buttons
 */
export function box(className, heading, lines, buttons) {
  const filled = lines.filter(([text]) => text);
  return element(
    "article",
    { className },
    heading && element("h3", {}, heading),
    ...filled.map(([text, look = ""]) => element("p", { className: look }, String(text))),
    element("div", { className: "buttons" }, ...buttons),
  );
}

/**
 * @param {Work} work
 * @param {Card} card
 */
export function runningCard(work, card) {
  const ends = card.end && !card.isOverdue ? `, until about ${timeText(card.end)}` : "";
  /** @type {[unknown, string?][]} */
  const lines = [
    [goodsText(work, card)],
    [countText(card), "count"],
    [`Since ${timeText(card.start)}${ends}`],
    [card.isOverdue && "It should be done by now.", "bad"],
    [card.people && `With ${card.people}`],
  ];
  const buttons = [
    button("Count", () => withCounts("count", card)),
    button("Pause", () => withCounts("pause", card)),
    button("Done", () => withCounts("done", card), "main"),
  ];
  if (card.needsSetup) {
    buttons.push(button("Set-up is done", () => report("set-up", card)));
    buttons[3].style.flexBasis = "100%";
  }
  return box("running", stepText(card), lines, buttons);
}

/**
 * @param {Work} work
 * @param {Card} card
 * @param {boolean} isNext
 */
export function waitingCard(work, card, isNext) {
  const isPaused = card.status === "paused";
  const where = card.runsElsewhere ? "Running on" : "Planned for";
  const planned = `Planned for ${timeText(card.start)}, takes ${card.work}`;
  const waits = `Waits for ${card.waitsFor}, until about ${card.partsAt && timeText(card.partsAt)}`;
  /** @type {[unknown, string?][]} */
  const lines = [
    [goodsText(work, card)],
    [isPaused && `Paused at ${countText(card)}`, "count"],
    [card.elsewhere ? `${where} ${card.elsewhere}` : !isPaused && planned],
    [!card.elsewhere && card.changeover && `First change over to ${card.changeover}`],
    card.waitsFor ? [waits, "bad"] : ["Its parts are here.", "good"],
  ];
  const buttons = [
    button(isPaused ? "Go on" : "Start", () => start(work, card), isNext ? "main" : ""),
    button("Started earlier", () => start(work, card, { asksTheTime: true }), "minor"),
    ...(isPaused ? [button("Done", () => withCounts("done", card), "minor")] : []),
  ];
  return box(card.status, stepText(card), lines, buttons);
}

/**
 * @param {Work} work
 * @param {Card} card
 */
function goodsText(work, { goods, pieces, load, machine }) {
  const what = [pieces !== null && !load && `${pieces} ×`, goods.product].filter(Boolean).join(" ");
  const parts = [
    what,
    goods.customer && `for ${goods.customer}`,
    !work.isMachine && `on ${machine}`,
  ];
  return [parts.filter(Boolean).join(" "), load].filter(Boolean).join(", ");
}

/** @param {Card} card */
function countText({ good, scrap, pieces }) {
  const counted = good === null ? "no count yet" : `${good}${pieces ? ` of ${pieces}` : ""} good`;
  return scrap ? `${counted}, ${scrap} scrap` : counted;
}
