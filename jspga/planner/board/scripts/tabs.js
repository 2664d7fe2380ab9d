// Shows the tab that the address names.

import { showLog, startLog } from "board/log.js";
import { startPanel } from "board/order_panel.js";
import { showOrders, startOrders } from "board/orders.js";
import { showPaper, startPaper } from "board/paper.js";
import { QUESTIONS, startQuestions } from "board/questions.js";
import { current, shownChange } from "board/state.js";
import { showStations, startStations } from "board/stations.js";
import { showWhatIfs, startWhatIfs } from "board/what_ifs.js";
import { byId } from "charts/dom.js";
import { resize } from "charts/navigation.js";

/** @type {Record<string, () => void>} These tabs are drawn again with each plan. */
const WITH_EACH_PLAN = {
  chart: resize,
  orders: showOrders,
  try: showWhatIfs,
  print: showPaper,
  log: showLog,
};
/** @type {Record<string, () => void>} These take longer, so only the planner's own doing renews them. */
const ON_OPENING = { ...QUESTIONS, floor: showStations };

let opened = "";

export function startTabs() {
  const starts = [
    startLog,
    startStations,
    startOrders,
    startPanel,
    startQuestions,
    startWhatIfs,
    startPaper,
  ];
  for (const start of starts) start();
  window.onhashchange = showTab;
  showTab();
}

export function showTab() {
  const [wanted] = location.hash.slice(1).split("=");
  const tab = document.getElementById(`tab-${wanted}`) ? wanted : "chart";
  for (const link of byId("tabs").querySelectorAll("a")) {
    const name = link.hash.slice(1);
    link.ariaCurrent = name === tab ? "page" : null;
    byId(`tab-${name}`).hidden = name !== tab;
  }
  for (const id of ["tools", "legend"]) byId(id).hidden = tab !== "chart";
  if (!current) return;
  WITH_EACH_PLAN[tab]?.();
  if (opened !== `${tab} ${shownChange()}`) ON_OPENING[tab]?.();
  opened = `${tab} ${shownChange()}`;
}
