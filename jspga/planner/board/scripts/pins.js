// Lets the planner pin a step, by dragging it or through the form below the chart.

/** @import {Editor} from "charts/gestures.js" */
/** @import {Operation} from "charts/plan.js" */
import { field, fieldText, onSubmit } from "board/forms.js";
import { change, current, whatIf } from "board/state.js";
import { byId } from "charts/dom.js";
import { plan } from "charts/plan.js";
import { stepText } from "charts/words.js";

/** @type {Editor} */
export const pinEditor = {
  canDrag: () => Boolean(current?.takesEntries && !whatIf),

  drop(op, machine, time) {
    entering(op)("pin", { machine: plan.machines[machine].name, start: fieldText(time) });
  },

  pick(op) {
    byId("pin").hidden = true;
    if (op?.status === "planned" && pinEditor.canDrag()) showPinForm(op);
  },
};

/** @param {Operation} op */
function showPinForm(op) {
  byId("pin").hidden = false;
  byId("picked").textContent = stepText(op);
  field("pin", "machine").value = plan.machines[op.machine].name;
  field("pin", "start").value = fieldText(op.start);
  const enter = entering(op);
  onSubmit("pin", (fields) => enter("pin", fields));
  byId("unpin").onclick = () => enter("unpin", {});
}

/**
 * Give a function that pins or unpins a step. It goes by names, since the plan may change first.
 * @param {Operation} op
 * @returns {(kind: "pin" | "unpin", fields: Record<string, string>) => void}
 */
function entering(op) {
  const order = plan.jobs[op.job].name;
  return (kind, fields) => {
    byId("pin").hidden = true;
    change("enter", { change: { kind, order, step: op.step, ...fields } });
  };
}
