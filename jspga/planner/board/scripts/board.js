// Starts the board's page: it connects the buttons and forms, and shows each plan that arrives.

/** @import {Shown} from "board/requests.js" */
import { field, fieldText, onSubmit, setOptions } from "board/forms.js";
import { lateJobs } from "board/late_orders.js";
import { outcomeText } from "board/messages.js";
import { pinEditor } from "board/pins.js";
import { addressOf } from "board/requests.js";
import {
  change,
  current,
  followServer,
  ignoreOffer,
  lookAtOffer,
  setWhatIf,
  tryOut,
  whatIf,
} from "board/state.js";
import { showTab, startTabs } from "board/tabs.js";
import { showPlan, startChart } from "charts/chart.js";
import { byId, elementOf } from "charts/dom.js";
import { plan } from "charts/plan.js";

let isChartStarted = false;

/** @param {Shown} shown */
function show(shown) {
  document.title = shown.name;
  byId("name").textContent = shown.name;
  byId("summary").textContent = shown.summary;
  byId("trying").hidden = !whatIf;
  const what = whatIf?.words ? `The better plan: ${whatIf.words}.` : "What if:";
  byId("tried").textContent = whatIf ? `${what} ${outcomeText(whatIf)}` : "";
  byId("keep").textContent = whatIf?.words ? "Accept" : "Keep";
  showPlan(shown.plan);
  byId("late-count").textContent = String(lateJobs().length || "");
  fillForms(shown.products);
  if (whatIf) pinEditor.pick(undefined);
  showTab();
  if (!isChartStarted) startChart(pinEditor);
  isChartStarted = true;
}

/** @param {string[]} products */
function fillForms(products) {
  const resources = plan.machines.map((row) => row.name);
  const machines = resources.slice(0, plan.machineCount);
  setOptions(field("pin", "machine"), machines);
  setOptions(field("order", "product"), products);
  for (const form of ["breakdown", "overtime"]) {
    setOptions(field(form, "machine"), [...resources, ""]);
    if (plan.clock) field(form, "from").value ||= fieldText(plan.now);
  }
}

for (const kind of ["breakdown", "overtime", "order"]) {
  onSubmit(kind, (fields) => tryOut({ kind, ...fields }));
}
byId("keep").onclick = () => change(whatIf?.words ? "accept" : "keep", { key: whatIf?.key });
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
for (const suffix of ["xlsx", "pdf"]) {
  elementOf(HTMLAnchorElement, suffix).href = addressOf(`plan.${suffix}`);
}
startTabs();
followServer(show);
