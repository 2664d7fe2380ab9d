// Starts an operator's screen: it follows the board, and shows each tap at once.

/** @import {Work} from "station/work.js" */
import { keep, kept } from "board/device.js";
import { element } from "board/elements.js";
import { byId, elementOf } from "charts/dom.js";
import { comeBack, correct, goDown, personChoice } from "station/actions.js";
import { box, button, runningCard, waitingCard } from "station/cards.js";
import { now, setClock, timeText } from "station/clock.js";
import { ask, forget, obstacle, startOutbox, stationName, taps, unsent } from "station/outbox.js";
import { withTaps } from "station/work.js";

const POLL_MILLISECONDS = 1000;
const MOST_NEXT = 12;
const MOST_OTHERS = 20;

const finder = elementOf(HTMLInputElement, "find");

/** @type {Work | null} */
let sent = null;
let seen = "";
let trouble = "";
let lastSaved = "";
let drawn = "";

/** @param {string} text */
const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

async function poll() {
  const askedAt = Date.now();
  const { status, answer } = await ask("station/state", { seen });
  trouble = status === 200 ? "" : answer.error;
  if (status === 200) {
    setClock(answer.now, Date.now() - askedAt);
    seen = answer.seen;
    trouble = answer.isStale ? "this list may be out of date. Tell the planner." : "";
  }
  if (answer.cards) {
    sent = answer;
    forget((tap) => (tap.number ?? Infinity) <= answer.upTo);
  }
  show();
  setTimeout(poll, POLL_MILLISECONDS);
}

function show() {
  showStatus();
  if (!sent) return;
  byId("clock").textContent = timeText(now());
  const work = withTaps(sent, taps);
  const refused = taps.filter((tap) => tap.refusal);
  // A button that is drawn again under a finger loses its tap, so only a change is drawn.
  const recent = work.recent.map((tap) => [tap.id, tap.at]);
  const picture = JSON.stringify([{ ...work, upTo: 0, recent }, refused, finder.value]);
  if (picture === drawn) return;
  drawn = picture;
  showWork(work);
  byId("refused").replaceChildren(
    ...refused.map((tap) => {
      const dismiss = button("I see", () => forget((other) => other === tap));
      return box("trouble", "Not saved", [[capitalised(tap.words)], [tap.refusal]], [dismiss]);
    }),
  );
}

function showStatus() {
  const waiting = unsent().length;
  lastSaved = taps.filter((tap) => tap.number).pop()?.words ?? lastSaved;
  const problem = obstacle || trouble;
  const isOffline = problem === "no connection";
  const count = waiting === 1 ? "1 entry waits" : `${waiting} entries wait`;
  const rest = waiting ? `${count} on this phone, and will be sent.` : "You can go on reporting.";
  let text = lastSaved ? `Saved: ${lastSaved}` : "Up to date";
  if (waiting) text = "Sending…";
  if (problem) text = isOffline ? `No connection. ${rest}` : capitalised(problem);
  const refused = taps.find((tap) => tap.refusal);
  if (refused) text = `Not saved: ${refused.words}`;
  const hasFailed = refused || (problem && !isOffline);
  byId("status").textContent = text;
  byId("status").className = hasFailed ? "failed" : problem || waiting ? "waiting" : "";
}

/** @param {Work} work */
function showWork(work) {
  const running = work.cards.filter((card) => card.status === "running");
  const paused = work.cards.filter((card) => card.status === "paused");
  const waiting = [...paused, ...work.cards.filter((card) => card.status === "planned")];
  const next = waiting.slice(0, MOST_NEXT);
  fill("running", "Nothing is running.", running, (card) => runningCard(work, card));
  fill("next", "Nothing more is planned here.", next, (card) =>
    waitingCard(work, card, card === next[0] && !running.length),
  );
  const wanted = finder.value.trim().toLowerCase();
  const others = [...waiting.slice(MOST_NEXT), ...work.others].filter(({ order, goods }) =>
    [order, goods.product, goods.customer].some((text) => text.toLowerCase().includes(wanted)),
  );
  fill("others", "There is no other order that fits.", others.slice(0, MOST_OTHERS), (card) =>
    waitingCard(work, card, false),
  );
  fill("recent", "You have entered nothing yet.", work.recent, (tap) => {
    const line = `${timeText(tap.at)}: ${tap.words}`;
    return box("", "", [[line]], [button("Correct", () => correct(tap))]);
  });
  showAway(work);
  showPeople(work.people);
}

/**
 * @template T
 * @param {string} id
 * @param {string} ifEmpty
 * @param {T[]} items
 * @param {(item: T) => HTMLElement} draw
 */
function fill(id, ifEmpty, items, draw) {
  byId(id).replaceChildren(...(items.length ? items.map(draw) : [element("p", {}, ifEmpty)]));
}

/** @param {Work} work */
function showAway(work) {
  const { away, isMachine, name } = work;
  const back = button(isMachine ? "It works again" : "I am back", () => comeBack(), "main");
  const until = away?.until ? `, expected back ${timeText(away.until)}` : "";
  const heading = `${name} is ${isMachine ? "down" : "away"}`;
  byId("away").replaceChildren(
    away ? box("trouble", heading, [[`From ${timeText(away.since)}${until}`]], [back]) : "",
  );
  byId("down").hidden = Boolean(away);
  byId("down").textContent = isMachine ? "Machine down" : "I am away";
  byId("down").onclick = () => goDown(work);
}

/** @param {string[]} people */
function showPeople(people) {
  byId("who").hidden = !people.length;
  if ([...personChoice.options].slice(1).every(({ value }, place) => value === people[place]))
    if (personChoice.length === people.length + 1) return;
  const chosen = kept("person", "");
  const options = ["", ...people].map((name) => new Option(name || "not said", name));
  personChoice.replaceChildren(...options);
  personChoice.value = people.includes(chosen) ? chosen : "";
}

document.title = stationName;
byId("name").textContent = stationName;
finder.oninput = show;
personChoice.onchange = () => keep("person", personChoice.value);
startOutbox(show);
poll();
