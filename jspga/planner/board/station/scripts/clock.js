// Keeps the board's time, whatever the phone's own clock says. A moment is a text such as
// "2027-03-01 06:00:00", as the shop's wall clock shows it.

let ahead = 0; // milliseconds by which the board's clock is ahead of the phone's
let isSet = false;

/** @param {string} moment */
const instantOf = (moment) => Date.parse(`${moment.replace(" ", "T")}Z`);

/**
 * @param {string} moment
 * @param {number} delay The board's answer may be so many milliseconds old.
 */
export function setClock(moment, delay) {
  const measured = instantOf(moment) - Date.now();
  // The board tells whole seconds, and a clock that went back would put taps out of order.
  if (!isSet || measured > ahead || measured + delay < ahead - 5000) ahead = measured;
  isSet = true;
}

export const now = () => new Date(Date.now() + ahead).toISOString().slice(0, 19).replace("T", " ");

/**
 * Write a moment for people, with its day unless that is today.
 * @param {string} moment
 */
export function timeText(moment) {
  const hour = moment.slice(11, 16);
  if (moment.slice(0, 10) === now().slice(0, 10)) return hour;
  const day = new Date(instantOf(moment)).toUTCString().slice(0, 11);
  return `${day.replace(",", "").replace(" 0", " ")} ${hour}`;
}
