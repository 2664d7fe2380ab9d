// Shows the tab that the address names.

import { comparisonTable } from "board/comparison.js";
import { lateOrdersTable } from "board/late_orders.js";
import { showLog, startLog } from "board/log.js";
import { current, whatIf } from "board/state.js";
import { showStations, startStations } from "board/stations.js";
import { weeklyLoadTable } from "board/weekly_load.js";
import { byId } from "charts/dom.js";
import { resize } from "charts/navigation.js";
import { goToMatch, searchBox } from "charts/search.js";

let shownTab = "";

export function startTabs() {
  startLog();
  startStations();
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
  if (tab === "chart") resize();
  if (tab === "late") byId("tab-late").replaceChildren(lateOrdersTable(showInChart));
  if (tab === "load") byId("tab-load").replaceChildren(weeklyLoadTable());
  if (tab === "floor" && tab !== shownTab) showStations();
  if (tab === "log") showLog();
  shownTab = tab;
  if (tab === "try") {
    byId("comparison").replaceChildren(whatIf ? comparisonTable(current.plan, whatIf.plan) : "");
  }
}

/** @param {string} order */
function showInChart(order) {
  searchBox.value = order;
  history.pushState(null, "", "#chart");
  showTab();
  goToMatch();
}
