// Shows one order beside the list: its slack, why it is late, what would help, and its steps.

/** @import {Job, Operation} from "charts/plan.js" */
import { element, table } from "board/elements.js";
import { ask, forget } from "board/findings.js";
import { capitalised, withOwnDates } from "board/messages.js";
import { pinEditor } from "board/pins.js";
import { drawAdvice } from "board/questions.js";
import { current, shownChange } from "board/state.js";
import { byId } from "charts/dom.js";
import { plan } from "charts/plan.js";
import { goToMatch, searchBox } from "charts/search.js";
import {
  dueText,
  goodsText,
  joined,
  lengthText,
  momentText,
  slackText,
  workText,
} from "charts/words.js";

export let openedOrder = "";
let advised = ""; // This names the order and the plan for which the advice on the screen was asked.

/** @param {string} name */
export function openOrder(name) {
  openedOrder = name;
}

export function startPanel() {
  byId("panel").onkeydown = ({ key }) => {
    if (key === "Escape") close();
  };
  byId("close-panel").onclick = close;
  byId("in-chart").onclick = () => showInChart();
}

export function showPanel() {
  const job = plan.jobs.find(({ name }) => name === openedOrder);
  byId("panel").hidden = !job;
  if (!job) return;
  byId("panel-name").textContent = job.name;
  const due = job.due !== null && `Due ${dueText(job)}.`;
  byId("panel-facts").replaceChildren(
    element("p", {}, goodsText(job)),
    element("p", {}, joined(" ", [due, `Complete ${momentText(job.done)}.`])),
    element("p", { className: job.why ? "late" : "" }, element("b", {}, slackText(job))),
    job.why ? element("p", {}, element("b", {}, "Why: "), `${withOwnDates(job.why)}.`) : "",
  );
  byId("panel-steps").replaceChildren(table(["Step", "Where and when"], job.bars.map(stepRow), ""));
  showAdvice(job);
}

/** @param {Job} job */
function showAdvice(job) {
  const isWanted = Boolean(job.why && current?.takesEntries);
  const wanted = isWanted ? `${job.name} ${shownChange()}` : "";
  byId("panel-help").hidden = !isWanted;
  if (wanted && wanted !== advised)
    ask(byId("panel-advice"), "advice", { order: job.name }, drawAdvice);
  if (!wanted) forget(byId("panel-advice"));
  advised = wanted;
}

/** @param {Operation} op */
function stepRow(op) {
  const ready = Math.max(plan.now, ...(op.before ?? []).map(({ end }) => end));
  const isWaiting = op.status === "planned" && op.before?.length && op.start > ready;
  const lines = [
    joined(", with ", [plan.machines[op.machine].name, [...op.people].join(", ")]),
    `${momentText(op.start)} to ${momentText(op.end)}`,
    capitalised(
      joined(", ", [
        op.status === "planned" ? op.pinned && "pinned" : op.status,
        `work of ${workText(op.work)}`,
        isWaiting && `after a wait of ${lengthText(op.start - ready)}`,
      ]),
    ),
  ];
  const pin = element("button", { onclick: () => showInChart(op), className: "entry" }, "Pin…");
  pin.ariaLabel = `Pin step ${op.step}`;
  const text = element("td", { className: "summary" }, lines.join("\n"));
  return { cells: [String(op.step), text, op.status === "planned" ? pin : ""] };
}

/** @param {Operation} [op] */
function showInChart(op) {
  searchBox.value = openedOrder;
  const onShown = () => {
    goToMatch();
    pinEditor.pick(op);
    (op ? byId("pin").querySelector("input") : byId("chart"))?.focus();
  };
  window.addEventListener("hashchange", onShown, { once: true });
  location.hash = "chart";
}

function close() {
  const row = byId("orders").querySelector("tr.opened");
  openedOrder = "";
  row?.classList.remove("opened");
  showPanel();
  row?.querySelector("button")?.focus();
}
