// Keeps the page's copy of the board's state in step with the server, and sends changes to it.

/** @import {Shown, State, Status} from "board/requests.js" */
import { capitalised, errorText, outcomeText, say } from "board/messages.js";
import { fetchState, get, post } from "board/requests.js";
import { byId, elementOf } from "charts/dom.js";
import { redraw } from "charts/navigation.js";
import { view } from "charts/view.js";

/** @typedef {Shown & {key: string, asked: object[], words?: string}} WhatIf An offer has words. */

const POLL_MILLISECONDS = 700;

/** @type {(Status & Shown) | null} This is null until the server has answered. */
export let current = null;
/** @type {WhatIf | null} The page shows this what-if in place of the current plan. */
export let whatIf = null;

/** @type {(shown: Shown) => void} */
let show;
let isBusy = false;
let changesSent = 0;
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
 * @param {"enter" | "keep" | "undo" | "plan" | "accept" | "freeze"} path
 * @param {object} body
 */
export function change(path, body, describe = outcomeText) {
  return whilePlanning(async () => {
    const answer = await post(path, { revision: current?.revision, ...body });
    whatIf = null;
    receive(path === "accept" || path === "plan" ? { ...answer, offer: null } : answer);
    say(describe(answer));
  });
}

/** Show the plan that is on offer, as a what-if is shown. */
export function lookAtOffer() {
  return whilePlanning(async () => setWhatIf({ ...(await get("offer")), asked: [] }));
}

/**
 * Add a change to the what-if, or begin a what-if with it.
 * @param {object} added
 */
export function tryOut(added) {
  const asked = [...(whatIf?.asked ?? []), added];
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
    }
  } catch (error) {
    byId("problem").textContent = errorText(error);
  }
  setTimeout(poll, POLL_MILLISECONDS);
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
