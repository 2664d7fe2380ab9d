// Lists the orders that some what-ifs change: the new ones, the newly late or rescued, and the rest.

/** @import {JobData, PlanData} from "charts/plan.js" */
import { element, table } from "board/elements.js";
import { dueText, joined, latenessText, lengthText, momentText } from "charts/words.js";

const TO_OR_FROM_LATE = 1e12; // This outranks any change of time.

/**
 * @param {PlanData} before
 * @param {[title: string, tried: {plan: PlanData}][]} columns
 */
export function comparisonTable(before, columns) {
  const [old, ...others] = [before, ...columns.map(([, tried]) => tried.plan)].map(
    ({ jobs }) => new Map(jobs.map((job) => [job.name, job])),
  );
  /**
   * Rank an order by its greatest change, which is 0 if it has none.
   * @param {string} name
   */
  const changeOf = (name) => {
    const was = old.get(name);
    if (!was) return 2 * TO_OR_FROM_LATE;
    const changes = others
      .flatMap((jobs) => jobs.get(name) ?? [])
      .map((job) => {
        const crosses = !job.why !== !was.why || job.due !== was.due;
        return Math.abs(job.done - was.done) + (crosses ? TO_OR_FROM_LATE : 0);
      });
    return Math.max(0, ...changes);
  };
  const rows = [...new Set(others.flatMap((jobs) => [...jobs.keys()]))]
    .filter(changeOf)
    .sort((a, b) => changeOf(b) - changeOf(a))
    .map((name) => {
      const was = old.get(name);
      const cells = [old, ...others].map((jobs) => cell(jobs.get(name), was));
      return { cells: [name, was ? dueText(was) : "", ...cells] };
    });
  const header = ["Order", "Due", "In the plan", ...columns.map(([title]) => title)];
  return table(header, rows, "No order's completion changes.");
}

/**
 * @param {JobData | undefined} job
 * @param {JobData | undefined} was
 */
function cell(job, was) {
  if (!job) return "";
  const delay = was ? job.done - was.done : 0;
  const change = delay && `${lengthText(Math.abs(delay))} ${delay > 0 ? "later" : "sooner"}`;
  const due = job.due !== was?.due && job.due !== null && `due ${dueText(job)}`;
  const isBetter = was?.why && (delay < 0 || !job.why);
  const className = job.why && (delay > 0 || !was?.why) ? "late" : isBetter ? "better" : "";
  const remark = element("small", {}, joined(", ", [change, due, latenessText(job)]));
  return element("td", { className }, momentText(job.done), remark);
}
