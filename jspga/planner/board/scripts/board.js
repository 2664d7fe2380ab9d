// Starts the board's page: it connects the buttons and forms, and shows each plan that arrives.

/** @import {Shown} from "board/requests.js" */
import { shownKey } from "board/findings.js";
import { field, setOptions } from "board/forms.js";
import { outcomeText, withOwnDates } from "board/messages.js";
import { lateJobs } from "board/orders.js";
import { pinEditor } from "board/pins.js";
import { addressOf } from "board/requests.js";
import {
  change,
  current,
  followServer,
  ignoreOffer,
  lookAtOffer,
  setWhatIf,
  whatIf,
} from "board/state.js";
import { showTab, startTabs } from "board/tabs.js";
import { nameField } from "board/what_ifs.js";
import { showPlan, startChart } from "charts/chart.js";
import { byId, elementOf } from "charts/dom.js";
import { plan } from "charts/plan.js";

let isChartStarted = false;

/** @param {Shown} shown */
function show(shown) {
  showPlan(shown.plan);
  byId("summary").textContent = withOwnDates(shown.summary);
  document.title = shown.name;
  byId("name").textContent = shown.name;
  byId("trying").hidden = !whatIf;
  const what = whatIf?.words ? `The better plan: ${whatIf.words}.` : "What if:";
  byId("tried").textContent = whatIf ? `${what} ${outcomeText(whatIf, current?.notes)}` : "";
  const isAPin = whatIf?.asked.every(({ kind }) => kind === "pin");
  byId("keep").textContent = whatIf?.words ? "Accept" : isAPin ? "Pin" : "Keep";
  elementOf(HTMLAnchorElement, "xlsx").href = addressOf("plan.xlsx", shownKey());
  if (!whatIf) nameField.value = "";
  byId("late-count").textContent = lateJobs().length ? `${lateJobs().length} late` : "";
  const machines = plan.machines.slice(0, plan.machineCount).map((row) => row.name);
  setOptions(field("pin", "machine"), machines);
  setOptions(field("quote", "product"), shown.products);
  if (whatIf) pinEditor.pick(undefined);
  showTab();
  if (!isChartStarted) startChart(pinEditor);
  isChartStarted = true;
}

byId("keep").onclick = () =>
  change(whatIf?.words ? "accept" : "keep", { key: whatIf?.key, name: nameField.value.trim() });
byId("accept").onclick = () => change("accept", { key: current?.offer?.key });
byId("ignore").onclick = ignoreOffer;
byId("look").onclick = () => {
  location.hash = "try";
  lookAtOffer();
};
byId("freeze").onchange = () => {
  const hours = Number(elementOf(HTMLInputElement, "freeze").value);
  change("freeze", { hours }, () => `no search will move what starts within ${hours} h.`);
};
byId("drop").onclick = () => setWhatIf(null);
byId("undo").onclick = () => change("undo", {});
byId("again").onclick = () => change("plan", {});
byId("print").onclick = () => window.print();
startTabs();
followServer(show);
