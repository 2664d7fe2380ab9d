// Shows the code that opens each machine's and person's screen, for printing and for revoking.

import { element } from "board/elements.js";
import { errorText, say } from "board/messages.js";
import { get, post } from "board/requests.js";
import { byId } from "charts/dom.js";

/**
 * @typedef {{name: string, path: string, address: string, code: string}} Station
 *
 * @typedef {object} Stations
 * @property {Station[]} stations
 * @property {boolean} isReachable
 * @property {boolean} isPassing The board is on another port than it will take next time.
 */

export function startStations() {
  byId("revoke-all").onclick = () => revoke(null, "every screen");
}

export function showStations() {
  get("stations").then(show, (error) => say(errorText(error), { isRefusal: true }));
}

/** @param {Stations} answer */
function show({ stations, isReachable, isPassing }) {
  byId("unreachable").hidden = isReachable;
  byId("passing").hidden = !isPassing;
  const labels = stations.map(({ name, path, address, code }) =>
    element(
      "figure",
      {},
      element("figcaption", {}, name),
      element("img", { src: code, alt: `The code of ${name}`, title: address }),
      element("a", { href: path, target: "_blank", ariaLabel: `Open ${name}` }, "Open"),
      element(
        "button",
        { onclick: () => revoke(name, name), ariaLabel: `Revoke ${name}` },
        "Revoke",
      ),
    ),
  );
  byId("codes").replaceChildren(...labels);
}

/**
 * @param {string | null} name
 * @param {string} whose
 */
async function revoke(name, whose) {
  if (!confirm(`The printed code of ${whose} will stop working. Go on?`)) return;
  try {
    show(await post("revoke", { name }));
    say(`the old code of ${whose} no longer works. Print the new one.`);
  } catch (error) {
    say(errorText(error), { isRefusal: true });
  }
}
