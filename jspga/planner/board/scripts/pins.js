// Lets the planner try a pin, by dragging a step or through the form below the chart.

/** @import {Editor} from "charts/gestures.js" */
/** @import {Operation} from "charts/plan.js" */
import { field, fieldText, onSubmit } from "board/forms.js";
import { change, current, tryThese, whatIf } from "board/state.js";
import { byId } from "charts/dom.js";
import { plan } from "charts/plan.js";
import { stepText } from "charts/words.js";

/** @type {Editor} */
export const pinEditor = {
  canDrag: () => Boolean(current?.takesEntries && !whatIf?.words),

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
 * Give a function that tries a pin, or removes one. It goes by names, since the plan may change first.
 * @param {Operation} op
 * @returns {(kind: "pin" | "unpin", fields: Record<string, string>) => void}
 */
function entering(op) {
  const order = plan.jobs[op.job].name;
  return (kind, fields) => {
    byId("pin").hidden = true;
    const asked = { kind, order, step: String(op.step), ...fields };
    const others = whatIf?.asked.filter(
      (other) => !(other.kind === "pin" && other.order === order && other.step === asked.step),
    );
    if (kind === "pin") tryThese([...(others ?? []), asked]);
    else if (others)
      tryThese(others.length < (whatIf?.asked.length ?? 0) ? others : [...others, asked]);
    else change("enter", { change: asked });
  };
}
