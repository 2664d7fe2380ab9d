// Sends requests to the board's server, each with the token from the page's own address.

/** @import {PlanData} from "charts/plan.js" */
import { deviceId } from "board/device.js";

/**
 * @typedef {object} Shown `State.shown` in state.py writes this.
 * @property {PlanData} plan
 * @property {string} name
 * @property {string} summary
 * @property {string} cause This change led to the plan. It is empty if only time has passed.
 * @property {string[]} products
 * @property {string[]} notes
 * @property {{moved: number, newly_late: string[], rescued: string[]}} changes
 *
 * @typedef {object} Status
 * @property {string} revision
 * @property {string} problem
 * @property {string} toUndo Undo would take back what this says.
 * @property {boolean} takesEntries
 * @property {number} freeze The frozen period has so many hours.
 * @property {number} misfits
 * @property {{key: string, words: string} | null} [offer] The answer to a change does not say.
 *
 * @typedef {Status & (Shown | {plan?: undefined})} State
 */

const token = new URLSearchParams(location.search).get("token") ?? "";

/**
 * @param {string} path
 * @param {Record<string, string>} [query]
 */
export const addressOf = (path, query) => `${path}?${new URLSearchParams({ ...query, token })}`;

/**
 * Fetch the board's state. The answer lacks the plan if the page has seen that revision.
 * @returns {Promise<State>}
 */
export const fetchState = (seen = "") => get("state", { seen, device: deviceId });

/**
 * @param {string} path
 * @param {Record<string, string>} [query]
 */
export const get = (path, query) => answerTo(addressOf(path, query));

/**
 * @param {string} path
 * @param {object} body
 */
export function post(path, body) {
  const headers = { "Content-Type": "application/json" };
  const text = JSON.stringify({ ...body, device: deviceId });
  return answerTo(addressOf(path), { method: "POST", headers, body: text });
}

/**
 * Fetch a file, and save it among the downloads.
 * @param {string} path
 * @param {Record<string, string>} query
 * @param {string} name
 */
export async function download(path, query, name) {
  const href = URL.createObjectURL(await (await responseTo(addressOf(path, query))).blob());
  Object.assign(document.createElement("a"), { href, download: name }).click();
}

/** @type {(address: string, options?: RequestInit) => Promise<any>} */
const answerTo = async (address, options) => (await responseTo(address, options)).json();

/**
 * Return the server's response, or throw an error whose message is meant for the user.
 * @param {string} address
 * @param {RequestInit} [options]
 */
async function responseTo(address, options) {
  const response = await fetch(address, options).catch(() => null);
  if (!response)
    throw new Error("the board does not answer. Start it again, and open its new address.");
  if (response.ok) return response;
  throw new Error((await response.json().catch(() => ({ error: response.statusText }))).error);
}
