// Keeps the page's copy of the board's state in step with the server, and sends changes to it.

/** @import {Shown, State, Status} from "board/requests.js" */
import { capitalised, errorText, outcomeText, say } from "board/messages.js";
import { fetchState, get, post } from "board/requests.js";
import { byId, elementOf } from "charts/dom.js";
import { redraw } from "charts/navigation.js";
import { view } from "charts/view.js";

/**
 * @typedef {Record<string, string>} Change
 *
 * @typedef {object} Tried
 * @property {string} key
 * @property {Change[]} asked
 * @property {string[]} parts These say each change in words.
 * @property {string[]} [verdict] This says how it differs from the plan.
 * @property {string} [words] Only an offer has these.
 *
 * @typedef {Shown & Tried} WhatIf
 */

const POLL_MILLISECONDS = 700;

/** @type {(Status & Shown) | null} This is null until the server has answered. */
export let current = null;
/** @type {WhatIf | null} The page shows this what-if in place of the current plan. */
export let whatIf = null;

/** @type {(shown: Shown) => void} */
let show;
let isBusy = false;
let changesSent = 0;
let changesMade = 0; // This counts the changes to the plan that came from this page.
let isWhatIfBehind = false;
let ignored = ""; // This is the key of an offer.

/**
 * Follow the server from now on, and call `onPlan` whenever another plan is to be shown.
 * @param {(shown: Shown) => void} onPlan
 */
export function followServer(onPlan) {
  show = onPlan;
  poll();
}

/**
 * Ask for a change to the plan, and say what came of it.
 * @param {"enter" | "keep" | "undo" | "plan" | "accept" | "freeze" | "take-back"} path
 * @param {object} body
 */
export function change(path, body, describe = outcomeText) {
  return whilePlanning(async () => {
    const answer = await post(path, { revision: current?.revision, ...body });
    whatIf = null;
    changesMade++;
    receive(path === "accept" || path === "plan" ? { ...answer, offer: null } : answer);
    say(describe(answer));
  });
}

/** Show the plan that is on offer, as a what-if is shown. */
export function lookAtOffer() {
  return whilePlanning(async () => setWhatIf({ ...(await get("offer")), asked: [], parts: [] }));
}

/** Give a text that changes whenever the planner changes the plan or the what-if on the screen. */
export const shownChange = () => JSON.stringify([changesMade, whatIf?.asked, whatIf?.words]);

/**
 * Add changes to the what-if, or begin a what-if with them.
 * @param {Change[]} added
 */
export const tryOut = (...added) => tryThese([...(whatIf?.asked ?? []), ...added]);

/** @param {Change[]} asked */
export function tryThese(asked) {
  if (!asked.length) return setWhatIf(null);
  return whilePlanning(async () =>
    setWhatIf({ ...(await post("try", { changes: asked })), asked }),
  );
}

/** @param {WhatIf | null} tried */
export function setWhatIf(tried) {
  whatIf = tried;
  say("");
  if (current) show(whatIf ?? current);
  showOffer();
}

export function ignoreOffer() {
  ignored = current?.offer?.key ?? "";
  showOffer();
}

function showOffer() {
  const offer = current?.offer;
  byId("offer").hidden = !offer || offer.key === ignored || Boolean(whatIf);
  byId("offered").textContent = offer ? `A better plan: ${offer.words}.` : "";
}

/**
 * Make a request, unless another is under way or there is no plan yet.
 * @param {() => Promise<void>} request
 */
async function whilePlanning(request) {
  if (!current) return;
  if (isBusy)
    return say("that was not done, since the board is still planning.", { isRefusal: true });
  isBusy = true;
  changesSent++;
  document.body.classList.add("busy");
  say("planning…");
  try {
    await request();
  } catch (error) {
    say(errorText(error), { isRefusal: true });
  }
  isBusy = false;
  document.body.classList.remove("busy");
  redraw();
}

/** Ask for news. An answer is ignored if the user has meanwhile sent a change or holds a step. */
async function poll() {
  const sentBefore = changesSent;
  try {
    const answer = isBusy || view.held ? null : await fetchState(current?.revision);
    if (answer && sentBefore === changesSent && !view.held) {
      if (answer.plan && current && answer.cause) say(outcomeText(answer));
      else if (answer.plan && String(answer.notes) !== String(current?.notes))
        say(answer.notes.map((note) => `${capitalised(note)}.`).join("\n"));
      receive(answer);
      isWhatIfBehind ||= Boolean(answer.plan && whatIf);
      if (isWhatIfBehind) await renewWhatIf();
    }
  } catch (error) {
    byId("problem").textContent = errorText(error);
  }
  setTimeout(poll, POLL_MILLISECONDS);
}

/** Let the what-if follow the plan, since the floor goes on while the planner looks at it. */
async function renewWhatIf() {
  const old = whatIf;
  isWhatIfBehind = false;
  if (!old?.asked.length) return;
  const renewed = await post("try", { changes: old.asked }).catch(errorText);
  if (whatIf !== old) return;
  if (typeof renewed === "string")
    return say(`the what-if is out of date. ${renewed}`, { isRefusal: true });
  whatIf = { ...old, ...renewed };
  if (whatIf) show(whatIf);
}

/** @param {State} answer */
function receive(answer) {
  current = answer.plan
    ? { offer: current?.offer, ...answer }
    : current && { ...current, ...answer };
  if (!current) return;
  const undo = elementOf(HTMLButtonElement, "undo");
  undo.disabled = !current.toUndo;
  undo.title = current.toUndo && `Undo: ${current.toUndo}`;
  byId("misfit-count").textContent = String(current.misfits || "");
  const freeze = elementOf(HTMLInputElement, "freeze");
  if (document.activeElement !== freeze) freeze.value = String(current.freeze);
  showOffer();
  byId("problem").textContent = current.problem;
  document.body.classList.toggle("read-only", !current.takesEntries);
  if (answer.plan) show(whatIf ?? current);
}
