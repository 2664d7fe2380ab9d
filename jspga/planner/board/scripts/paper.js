// Fills the tab Print, from which the lists, the cards and the chart are fetched as PDF.

import { keep, kept } from "board/device.js";
import { shownKey } from "board/findings.js";
import { field, fieldText, onSubmit, setOptions } from "board/forms.js";
import { errorText, say } from "board/messages.js";
import { download } from "board/requests.js";
import { DAY, inUnits } from "charts/clock.js";
import { byId } from "charts/dom.js";
import { plan } from "charts/plan.js";

/** @type {Record<string, [first: number, last: number]>} These spans count days from today. */
const SPANS = { today: [0, 0], tomorrow: [1, 1], week: [0, 6] };

export function startPaper() {
  const usual = /-(US|CA|MX|PH)$/.test(navigator.language) ? "letter" : "a4";
  field("paper", "paper").value = kept("paper", usual);
  field("paper", "kind").onchange = showPaper;
  for (const name of Object.keys(SPANS)) byId(`span-${name}`).onclick = () => choose(name);
  onSubmit("paper", (fields) => {
    keep("paper", fields.paper);
    say("printing…");
    download("paper.pdf", { ...fields, ...shownKey() }, `${fields.kind}.pdf`).then(
      () => say(`the file ${fields.kind}.pdf is among your downloads. Open it, and print it.`),
      (error) => say(errorText(error), { isRefusal: true }),
    );
  });
}

export function showPaper() {
  const rows = field("paper", "kind").value === "cards" ? plan.jobs : plan.machines;
  setOptions(field("paper", "only"), ["", ...rows.map(({ name }) => name)]);
  byId("span").hidden = !plan.clock;
  if (plan.clock && !field("paper", "from").value) choose("today");
}

/** @param {string} name */
function choose(name) {
  let days = SPANS[name].map((day) => fieldText(plan.now + inUnits(day * DAY)).slice(0, 10));
  if (name === "tomorrow") {
    // On a Friday, tomorrow's lists are those of Monday.
    const starts = plan.jobs.flatMap((job) =>
      job.bars.map((op) => fieldText(op.start).slice(0, 10)),
    );
    const next = starts.filter((day) => day >= days[0]).sort()[0];
    if (next) days = [next, next];
  }
  [field("paper", "from").value, field("paper", "to").value] = days;
}
