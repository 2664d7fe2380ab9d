// Sends the taps to the board in their order. Each is stored on the phone until the board has it.

import { deviceId, keep, kept, randomId } from "board/device.js";

/**
 * @typedef {object} Tap
 * @property {string} id
 * @property {"start" | "set-up" | "count" | "pause" | "done" | "down" | "up" | "cancel"} kind
 * @property {string} at
 * @property {string} words
 * @property {string} [order]
 * @property {string} [step]
 * @property {string} [machine]
 * @property {string} [good]
 * @property {string} [scrap]
 * @property {string} [until]
 * @property {string} [by]
 * @property {string} [corrects] This is the id of the entry that it replaces or cancels.
 * @property {number} [number] The board has recorded it under this number.
 * @property {string} [refusal] The board will not take it, for this reason.
 */

const RETRY_MILLISECONDS = 1000;
const PATIENCE_MILLISECONDS = 8000;

const query = new URLSearchParams(location.search);
query.set("device", deviceId);
export const stationName = query.get("name") ?? "";
const KEY = `outbox ${stationName}`;

/** @type {Tap[]} These taps are not yet part of the list that the board has sent. */
export let taps = kept(KEY, []);
/** This says why the board is not taking taps just now. */
export let obstacle = "";

let isSending = false;
let onChange = () => {};

/** @param {() => void} changed */
export function startOutbox(changed) {
  onChange = changed;
  send();
}

/** @param {Omit<Tap, "id">} tap */
export function enter(tap) {
  taps.push({ ...tap, id: randomId() });
  store();
  send();
}

/** @param {(tap: Tap) => boolean} isOver */
export function forget(isOver) {
  const ids = new Set(taps.filter(isOver).map((tap) => tap.id));
  taps = taps.filter((tap) => !ids.has(tap.id));
  if (ids.size) store(ids);
}

export const unsent = () => taps.filter((tap) => !tap.number && !tap.refusal);

/**
 * Ask the board something. The status is 0 if it cannot be reached.
 * @param {string} path
 * @param {Record<string, string>} more
 * @param {RequestInit} [options]
 */
export async function ask(path, more, options) {
  const address = `${path}?${new URLSearchParams([...query, ...Object.entries(more)])}`;
  const stopper = new AbortController();
  const timer = setTimeout(() => stopper.abort(), PATIENCE_MILLISECONDS);
  try {
    const response = await fetch(address, { ...options, signal: stopper.signal });
    return { status: response.status, answer: await response.json() };
  } catch {
    return { status: 0, answer: { error: "no connection" } };
  } finally {
    clearTimeout(timer);
  }
}

async function send() {
  if (isSending) return;
  isSending = true;
  for (let tap = unsent()[0]; tap; tap = unsent()[0]) {
    const request = { method: "POST", headers: { "Content-Type": "application/json" } };
    const body = JSON.stringify(tap);
    const { status, answer } = await ask("station/report", {}, { ...request, body });
    obstacle = status === 200 || status === 422 ? "" : answer.error;
    if (status === 200) tap.number = answer.number;
    if (status === 422) tap.refusal = answer.error;
    store();
    if (obstacle) await new Promise((resolve) => setTimeout(resolve, RETRY_MILLISECONDS));
  }
  isSending = false;
}

/**
 * Store what the board does not have. Another tab of this screen may have stored taps too.
 * @param {Set<string>} [forgotten]
 */
function store(forgotten = new Set()) {
  const own = new Set([...forgotten, ...taps.map((tap) => tap.id)]);
  const others = kept(KEY, /** @type {Tap[]} */ ([])).filter((tap) => !own.has(tap.id));
  keep(KEY, [...others, ...taps.filter((tap) => !tap.number)]);
  onChange();
}
