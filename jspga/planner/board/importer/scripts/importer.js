// Asks in plain words what a user's tables mean, and shows beside that what would be planned.

import { element, table } from "board/elements.js";
import { onSubmit } from "board/forms.js";
import { errorText, say } from "board/messages.js";
import { get, post } from "board/requests.js";
import { byId, elementOf } from "charts/dom.js";
import { resultOf } from "importer/result.js";

/**
 * @typedef {object} Table
 * @property {string} name
 * @property {string[]} columns
 * @property {string[][]} rows These are its first few.
 * @property {number} count
 * @property {Record<string, string[]>} values These are listed for each column that has few.
 * @property {{decimal: string | null, dates: string | null}} doubts These cells have two readings.
 * @property {string | null} sheet It is called after this sheet of a planner's workbook.
 *
 * @typedef {Record<string, any>} Answers A column in them is a table's name and a header.
 *   `order`, `step`, `machine`, `quantity`, `base`, `begin`, `end`, `release`, `due`, `needs`,
 *   `person` and `skills` are columns. `links` are pairs of columns. Each of `times` has a `column`,
 *   a `unit`, what it is `per` and what a `blank` means. Each of `filters` has a `column`, and
 *   leaves out rows `when` that is blank or filled, or else by the `dropped` among its `known`
 *   values. `notation` has `decimal` and `dates` for each table, and `lacking` a text. `steps` is a table, and so is each
 *   of `sheets`. `length`, `repeats`, `strays` and `start` are texts.
 */

/** @type {{tables: Table[], answers: Answers, areGuesses: boolean}} */
const { tables, answers, areGuesses } = await get("tables");
/** @type {Set<unknown>} These columns were guessed, and have not been changed since. */
const guesses = new Set(
  areGuesses ? [answers.order, answers.step, answers.machine, answers.times?.[0].column] : [],
);
let previews = 0;

answers.times ??= [{}];
answers.filters ??= [{}];
answers.notation ??= {};
answers.lacking ??= {};
answers.links ??= tables.length > 1 ? [[null, null]] : [];

/**
 * Ask for a choice, which is stored in an object under a key.
 * @param {string} question
 * @param {any} holder
 * @param {string | number} key
 * @param {[label: string, value: unknown][]} choices
 */
function choice(question, holder, key, choices) {
  const isChosen = (/** @type {unknown} */ value) =>
    JSON.stringify(value) === JSON.stringify(holder[key] ?? null);
  const options = choices.map(([label, value]) => new Option(label, label, false, isChosen(value)));
  const list = element("select", { ariaLabel: question }, ...options);
  list.onchange = () => {
    holder[key] = choices[list.selectedIndex][1];
    if (key === "column") for (const own of ["dropped", "known", "when"]) delete holder[own];
    changed();
  };
  const mark = holder[key] && guesses.has(holder[key]) ? element("mark", {}, "a guess") : "";
  return element("label", {}, element("span", {}, question), list, mark);
}

/**
 * @param {string} question
 * @param {any} holder
 * @param {string | number} key
 */
function column(question, holder, key, ifNone = "choose") {
  /** @type {[string, unknown][]} */
  const columns = tables.flatMap(({ name, columns }) =>
    columns.map(
      (header) =>
        /** @type {[string, unknown]} */ ([
          tables.length > 1 ? `${name}: ${header}` : header,
          [name, header],
        ]),
    ),
  );
  return choice(question, holder, key, [[ifNone, null], ...columns]);
}

/**
 * Ask whether a value belongs in a list.
 * @param {string} label
 * @param {any} holder
 * @param {string} key
 * @param {string} value
 */
function tick(label, holder, key, value) {
  /** @type {string[]} */
  const others = (holder[key] ?? []).filter((/** @type {string} */ own) => own !== value);
  const box = element("input", {
    type: "checkbox",
    ariaLabel: label,
    checked: holder[key]?.includes(value),
  });
  box.onchange = () => {
    holder[key] = box.checked ? [...others, value] : others;
    changed();
  };
  return element("label", {}, box, label);
}

/** @type {(label: string, list: unknown[], item: unknown) => HTMLElement} */
function adding(label, list, item) {
  const onclick = () => {
    list.push(item);
    changed();
  };
  return element("button", { onclick, ariaLabel: label }, label);
}

/** @param {(Node | string)[]} parts */
const line = (...parts) => element("p", {}, ...parts);

/** @param {string} text */
const heading = (text) => element("h2", {}, text);

function aboutLinks() {
  if (tables.length < 2) return [];
  /** @type {unknown[][]} */
  const links = answers.links;
  const lines = links.map((link, n) =>
    line(
      column(`Link ${n + 1}: rows belong together if`, link, 0),
      column(`equals (link ${n + 1})`, link, 1),
    ),
  );
  /** @type {Set<string>} */
  const linked = new Set(answers.links.flat().map((/** @type {string[]} */ own) => own?.[0]));
  for (const name of [undefined, answers.order?.[0]]) linked.delete(name);
  return [
    heading("How do the tables belong together?"),
    ...lines,
    line(adding("Another link", links, [null, null])),
    answers.step
      ? ""
      : line(
          choice("The table with a row for each step", answers, "steps", [
            ["choose", null],
            ...tables.map(({ name }) => /** @type {[string, unknown]} */ ([name, name])),
          ]),
        ),
    line(
      choice("A step that belongs to no order", answers, "strays", [
        ["is a mistake", null],
        ["is left out", "left out"],
      ]),
    ),
    ...[...linked].map((name) =>
      line(
        choice(`An order or a step with no row in ${name}`, answers.lacking, name, [
          ["is a mistake", null],
          ["is left out", "left out"],
          ["is planned without it", "blank"],
        ]),
      ),
    ),
  ];
}

function aboutTimes() {
  const how = choice("A step's length is", answers, "length", [
    ["in one or more columns", null],
    ["the time between two dates", "between"],
  ]);
  if (answers.length)
    return [
      line(how),
      line(column("It began at", answers, "begin"), column("It ended at", answers, "end")),
    ];
  /** @type {Answers[]} */
  const times = answers.times;
  const lines = times.map((time, n) =>
    line(
      column(`Time ${n + 1}`, time, "column"),
      choice(`Unit ${n + 1}`, time, "unit", [
        ["choose", null],
        ["seconds", "seconds"],
        ["minutes", "minutes"],
        ["hours", "hours"],
        ["as written: 1:30 or 90 min", "written"],
      ]),
      choice(`Time ${n + 1} is`, time, "per", [
        ["choose", null],
        ["for the whole step", "step"],
        ["for each piece", "piece"],
      ]),
      choice(`A blank in time ${n + 1}`, time, "blank", [
        ["is a mistake", null],
        ["counts as 0", "zero"],
      ]),
    ),
  );
  const pieces = line(
    column("The pieces are in", answers, "quantity"),
    column("The time is for so many", answers, "base", "one piece"),
  );
  return [
    line(how),
    ...lines,
    times.some(({ per }) => per === "piece") ? pieces : "",
    line(adding("Add another time to it", times, {})),
  ];
}

function aboutRows() {
  /** @type {Answers[]} */
  const filters = answers.filters;
  return [
    line(
      choice("Several rows for one step on one machine", answers, "repeats", [
        ["do not occur", null],
        ["are repeats, and count once", "once"],
        ["are stretches, and add up", "sum"],
      ]),
    ),
    ...filters.flatMap(aboutFilter),
    line(adding("Leave out rows by another column", filters, {})),
  ];
}

/**
 * @param {Answers} filter
 * @param {number} n
 */
function aboutFilter(filter, n) {
  const which = column(`Filter ${n + 1}: leave out rows by`, filter, "column", "all rows count");
  if (!filter.column) return [line(which)];
  const [name, header] = filter.column;
  const values = tables.find((own) => own.name === name)?.values[header];
  /** @type {[string, unknown][]} */
  const rules = [
    ["is filled in", "filled"],
    ["is blank", "blank"],
  ];
  if (values) rules.unshift(["has a value that is ticked", null]);
  else filter.when ??= "filled";
  const how = choice(`if its cell (filter ${n + 1})`, filter, "when", rules);
  if (filter.when || !values) return [line(which, how)];
  filter.known ??= [...values];
  /** @type {string[]} */
  const known = filter.known;
  const ticks = values
    .filter((value) => known.includes(value))
    .map((value) => tick(`leave out ${value || "(blank)"}`, filter, "dropped", value));
  const news = values.filter((value) => !known.includes(value));
  return [line(which, how), line(...ticks), ...news.map((value) => aboutNewValue(filter, value))];
}

/**
 * Ask about a value that the column did not have when the mapping was saved.
 * @param {Answers} filter
 * @param {string} value
 */
function aboutNewValue(filter, value) {
  const name = value || "(blank)";
  const answer = (/** @type {string} */ label, /** @type {string[]} */ dropped) => {
    const onclick = () => {
      filter.known.push(value);
      filter.dropped = [...(filter.dropped ?? []), ...dropped];
      changed();
    };
    return element("button", { onclick, ariaLabel: label }, label);
  };
  const mark = element("mark", {}, `${name} is new`);
  return line(mark, answer(`Count ${name}`, []), answer(`Leave out ${name}`, [value]));
}

/** Ask how to read numbers and dates, for each table that has some with two readings. */
function aboutNotation() {
  const lines = tables.flatMap(({ name, doubts }) => {
    answers.notation[name] ??= {};
    const mark = choice(`In ${name}, as in ${doubts.decimal}`, answers.notation[name], "decimal", [
      ["the other numbers show the decimal mark", null],
      ["the decimal mark is a point", "point"],
      ["the decimal mark is a comma", "comma"],
    ]);
    const order = choice(`In ${name}, as in ${doubts.dates}`, answers.notation[name], "dates", [
      ["the other dates show what comes first", null],
      ["the day comes first", "day-first"],
      ["the month comes first", "month-first"],
      ["the year comes first", "year-first"],
    ]);
    return [...(doubts.decimal ? [line(mark)] : []), ...(doubts.dates ? [line(order)] : [])];
  });
  return lines.length ? [heading("How are numbers and dates written?"), ...lines] : [];
}

function aboutTheRest() {
  const start = element("input", {
    type: "datetime-local",
    ariaLabel: "The plan starts at",
    value: answers.start ?? "",
  });
  start.onchange = () => {
    answers.start = start.value;
    preview();
  };
  const sheets = tables.filter(({ sheet }) => sheet);
  return [
    line(element("label", {}, element("span", {}, "The plan starts at"), start)),
    line(column("An order cannot start before", answers, "release", "no such column")),
    line(column("An order is due at", answers, "due", "no such column")),
    line(column("A step needs a person with the skill in", answers, "needs", "no such column")),
    answers.needs
      ? line(
          column("The people are named in", answers, "person", "one for each skill"),
          column("Their skills are in", answers, "skills"),
        )
      : "",
    ...sheets.map(({ name, sheet }) =>
      line(tick(`Take ${name} as it is, as the sheet ${sheet}`, answers, "sheets", name)),
    ),
  ];
}

function changed() {
  const focused = document.activeElement?.ariaLabel;
  byId("questions").replaceChildren(
    heading("Which column is what?"),
    line(column("The order", answers, "order")),
    line(column("The step", answers, "step", "none: the rows are in order")),
    line(column("The machine", answers, "machine")),
    ...aboutLinks(),
    heading("How long does a step take?"),
    ...aboutTimes(),
    heading("Which rows are left out?"),
    ...aboutRows(),
    heading("Dates, people and shifts"),
    ...aboutTheRest(),
    ...aboutNotation(),
  );
  for (const control of byId("questions").querySelectorAll("select, input, button"))
    if (control.ariaLabel === focused)
      /** @type {HTMLElement} */ (control).focus({ preventScroll: true });
  preview();
}

async function preview() {
  const own = ++previews;
  elementOf(HTMLFormElement, "saving").reset();
  byId("saving").hidden = true;
  say("");
  /** @type {import("importer/result.js").Preview | string} */
  const found = await post("preview", { answers }).catch(errorText);
  if (own !== previews) return;
  byId("saving").hidden = typeof found === "string";
  const parts =
    typeof found === "string" ? [element("p", { className: "late" }, found)] : resultOf(found);
  byId("result").replaceChildren(...parts);
}

byId("tables").replaceChildren(
  ...tables.map(({ name, columns, rows, count }) => {
    const title = element(
      "summary",
      {},
      `${name}, with ${count.toLocaleString()} row${count === 1 ? "" : "s"}`,
    );
    return element(
      "details",
      { open: true },
      title,
      table(
        columns,
        rows.map((cells) => ({ cells })),
        "",
      ),
    );
  }),
);
onSubmit("saving", () =>
  post("save", { answers, isConfirmed: true }).then(
    ({ file }) =>
      say(`saved as ${file}. Press Ctrl-C in the terminal, and give that file to any command.`),
    (error) => say(errorText(error), { isRefusal: true }),
  ),
);
changed();
