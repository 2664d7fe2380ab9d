// Draws a plan that page.py has prepared. Names reach it only as text, never as markup.

const byId = (id) => document.getElementById(id);
const canvas = byId("chart"), pen = canvas.getContext("2d"), details = byId("details");
const AXIS = 36, RED = "#d1242f", INK = "#1c2430", BLUE = "#0b62d6";
// A page may set these. With `drop`, a step that has not begun can be dragged.
const hooks = { pick: null, drop: null };

// The view counts in folded time, in which a closed span has a small width of its own.
const view = { from: 0, span: 1, top: 0, byOrder: false, lit: new Set(), width: 1, height: 1, left: 0, held: null };
let edges = [0], foldedEdges = [0];

function mapped(value, from, to) {
  let low = 0, high = from.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (from[middle] <= value) low = middle + 1; else high = middle;
  }
  if (!low || low === from.length) return value + to.at(low && -1) - from.at(low && -1);
  return to[low - 1] + ((value - from[low - 1]) * (to[low] - to[low - 1])) / (from[low] - from[low - 1]);
}

const fold = (time) => mapped(time, edges, foldedEdges), unfold = (place) => mapped(place, foldedEdges, edges);
const rows = () => (view.byOrder ? jobs : machines);
const rowHeight = () => Math.max(22, Math.min(56, (view.height - AXIS) / rows().length));
const xOf = (time) => view.left + ((fold(time) - view.from) / view.span) * (view.width - view.left);
const placeAt = (x) => view.from + ((x - view.left) / (view.width - view.left)) * view.span;
const timeAt = (x) => unfold(placeAt(x));
const yOf = (row) => AXIS + row * rowHeight() - view.top;
const rowAt = (y) => Math.floor((y - AXIS + view.top) / rowHeight());
const rowOf = (op) => (view.byOrder ? op.job : op.machine);
const colour = (number) => `hsl(${(number * 137.508 + 205) % 360} 58% ${number % 2 ? 72 : 80}%)`;

// The view stays on the same time.
function load(data) {
  const from = unfold(view.from);
  plan = data;
  clock = data.clock;
  [jobs, machines] = [data.jobs, data.machines].map((list) => list.map((one, n) => ({ ...one, bars: [], colour: colour(n) })));
  operations = data.operations.map(([job, step, machine, start, end, work, family, setup, status, pinned]) => (
    { job, step, machine, start, end, work, family, setup, status, pinned, lane: 0, lanes: 1, people: new Set() }));
  for (const [n, lane, lanes] of data.lanes) Object.assign(operations[n], { lane, lanes });
  for (const op of operations) for (const row of [jobs[op.job], machines[op.machine]]) row.bars.push(op);
  // People and tools have rows below the machines. A bar there is a duty, which is part of an operation.
  for (const [n, row, start, end, isSetup] of data.duties) {
    operations[n].people.add(machines[row].name);
    machines[row].bars.push({ ...operations[n], of: operations[n], start, end, isSetup, setup: null });
  }
  for (const machine of machines) machine.bars.sort((a, b) => a.start - b.start);

  let lost = 0;
  edges = [0, ...data.folds.spans.flat()];
  foldedEdges = [0, ...data.folds.spans.flatMap(([begin, end]) => [begin - lost, end - (lost += end - begin - data.folds.width)])];
  view.first = jobs.reduce((least, job) => Math.min(least, job.bars[0].start), 0);
  Object.assign(view, { from: fold(from), byOrder: byId("rows").value === "order" });
  byId("today").hidden = !clock;
  byId("names").replaceChildren(...jobs.slice(0, 2000).map((job) => new Option("", job.name)));
  resize();
  find(false);
}

// Drawing

function ticks() {
  const least = (view.span * 84) / (view.width - view.left), found = [];
  const round = (size) => [1, 2, 5, 10].map((n) => n * 10 ** Math.floor(Math.log10(size))).find((n) => n >= size);
  if (!clock) {
    const step = round(least);
    for (let n = Math.ceil(view.from / step); n * step < view.from + view.span; n++) found.push([n * step, "", number(n * step)]);
    return found;
  }
  const steps = [MINUTE, 5 * MINUTE, 15 * MINUTE, HOUR, 2 * HOUR, 4 * HOUR, 6 * HOUR, 12 * HOUR, DAY, 2 * DAY, 4 * DAY];
  const wanted = least * clock.unit, monday = 4 * DAY, until = timeAt(view.width);
  const step = steps.find((one) => one >= wanted) ?? 7 * DAY * round(Math.max(wanted / (7 * DAY), 1));
  // A mark in closed time moves to the next opening, where it comes before other marks.
  for (let at = monday + step * Math.ceil((dateOf(timeAt(view.left)) - monday) / step); timeOf(at) < until; at += step) {
    const opening = plan.folds.spans.find(([begin, end]) => begin <= timeOf(at) && timeOf(at) < end)?.[1];
    const time = opening ?? timeOf(at), date = dateOf(time), last = found.at(-1);
    if (last && fold(time) - fold(last[0]) < 0.9 * least) {
      if (opening === undefined || last[3]) continue;
      found.pop();
    }
    found.push([time, dayText(date), step < DAY ? hourText(date) : date.getUTCFullYear(), opening !== undefined]);
  }
  return found;
}

function box(from, to, y, height, fill) {
  const left = Math.max(xOf(from), view.left - 2), right = Math.min(xOf(to), view.width + 2);
  if (right < left) return 0;
  pen.fillStyle = fill;
  pen.fillRect(left, y, Math.max(right - left - (right - left > 4), 0.6), height);
  return right - left;
}

function fitted(text, room) {
  if (pen.measureText(text).width <= room) return text;
  const letters = [...text].slice(0, 60);
  while (letters.length && pen.measureText(`${letters.join("")}…`).width > room) letters.pop();
  return `${letters.join("")}…`;
}

function drawBars(row, y, height) {
  const labels = [], since = timeAt(view.left), until = timeAt(view.width);
  for (const op of row.bars) {
    if (op.end < since || (op.setup?.[0] ?? op.start) > until) continue;
    const job = jobs[op.job], named = view.byOrder ? machines[op.machine] : job;
    const alpha = (pen.globalAlpha = view.lit.size && !view.lit.has(op.job) ? 0.2 : op.status === "finished" ? 0.45 : 1);
    if (op.setup && !view.byOrder) box(op.setup[0], op.setup[1], y + height / 4, height / 2, "#5b6573");
    if (op.isSetup) {
      box(op.start, op.end, y + height / 4, height / 2, "#5b6573");
      continue;
    }
    const own = view.byOrder ? height : height / op.lanes, top = view.byOrder ? y : y + op.lane * own;
    const width = box(op.start, op.end, top, own, named.colour), mark = Math.min(4, own / 3);
    if (job.why && op.end > job.due) box(Math.max(op.start, job.due), op.end, top + own - mark, mark, RED);
    if (op.pinned) box(op.start, op.end, top, mark, INK);
    if (op.status === "running") box(op.start, op.end, top, mark, BLUE);
    if (width > 20 && own > 10) labels.push([named.name, Math.max(xOf(op.start), view.left) + 3, top + own / 2, width - 5, alpha]);
  }
  pen.globalAlpha = 1;
  for (const [from, to] of row.breaks ?? []) {
    if (to > since && from < until) box(from, to, y - 2, height + 4, "rgb(226 230 235 / 0.82)");
  }
  pen.fillStyle = INK;
  for (const [name, x, middle, room, alpha] of labels) {
    pen.globalAlpha = alpha;
    if (room > 60 || pen.measureText(name).width <= room) pen.fillText(fitted(name, room), x, middle);
  }
  pen.globalAlpha = 1;
}

function drawDue(job, y) {
  if (job.due === null) return;
  if (job.why) box(job.due, job.done, y - 1, 2, RED);
  pen.fillStyle = job.why ? RED : INK;
  pen.beginPath();
  for (const [dx, dy] of [[-5, 0], [0, -6], [5, 0], [0, 6]]) pen.lineTo(xOf(job.due) + dx, y + dy);
  pen.fill();
}

function drawPath(job, height) {
  const middle = (op) => yOf(rowOf(op)) + height / 2;
  pen.strokeStyle = INK;
  pen.beginPath();
  job.bars.forEach((op, step) => {
    for (const before of step ? [job.bars[step - 1]] : job.parts.map((part) => jobs[part].bars.at(-1))) {
      pen.moveTo(xOf(before.end), middle(before));
      pen.lineTo(xOf(op.start), middle(op));
    }
    pen.rect(xOf(op.start), yOf(rowOf(op)) + 3, xOf(op.end) - xOf(op.start), height - 6);
  });
  pen.stroke();
  if (!view.byOrder) drawDue(job, yOf(job.bars.at(-1).machine) + 3);
}

function draw() {
  const height = rowHeight(), all = rows(), marks = ticks(), first = Math.floor(view.top / height);
  const shown = all.slice(first, Math.ceil((view.top + view.height - AXIS) / height));
  pen.clearRect(0, 0, view.width, view.height);
  pen.fillStyle = "#e9ecf0";
  for (const [time] of marks) pen.fillRect(xOf(time), AXIS, 1, all.length * height);
  shown.forEach((row, n) => {
    drawBars(row, yOf(first + n) + 3, height - 6);
    if (view.byOrder) drawDue(row, yOf(first + n) + height / 2);
  });
  if (view.lit.size <= 30) for (const job of view.lit) drawPath(jobs[job], height);
  if (view.held?.row !== undefined) {
    const { op, time, row } = view.held;
    pen.strokeStyle = BLUE;
    pen.strokeRect(xOf(time), yOf(row) + 2, Math.max(xOf(op.end) - xOf(op.start), 3), height - 4);
  }
  pen.fillStyle = BLUE;
  if (plan.now) pen.fillRect(xOf(plan.now) - 1, AXIS, 2, view.height);
  if (plan.now) pen.fillText("now", xOf(plan.now) + 4, view.height - 8);

  pen.clearRect(0, 0, view.left, view.height);
  shown.forEach((row, n) => {
    pen.fillStyle = row.why ? RED : INK;
    pen.fillText(fitted(row.name, view.left - 16), 12, yOf(first + n) + height / 2);
  });
  pen.clearRect(0, 0, view.width, AXIS);
  pen.fillStyle = "#55606e";
  for (const [time, above, below] of marks) {
    pen.fillRect(xOf(time), 6, 1, AXIS - 6);
    pen.fillText(above, xOf(time) + 4, 12);
    pen.fillText(below, xOf(time) + 4, 26);
  }
}

let pending = false;
function update() {
  view.top = Math.max(0, Math.min(view.top, rows().length * rowHeight() - view.height + AXIS));
  view.from = Math.max(view.first - 0.9 * view.span, Math.min(view.from, fold(plan.end)));
  if (!pending) requestAnimationFrame(() => { pending = false; draw(); });
  pending = true;
}

function resize() {
  if (!plan || !canvas.clientWidth) return;
  const ratio = devicePixelRatio;
  [view.width, view.height] = [canvas.clientWidth, canvas.clientHeight];
  [canvas.width, canvas.height] = [view.width * ratio, view.height * ratio];
  pen.scale(ratio, ratio);
  Object.assign(pen, { font: "12px system-ui, sans-serif", textBaseline: "middle" });
  const widest = rows().slice(0, 500).reduce((most, row) => Math.max(most, pen.measureText(row.name).width), 0);
  view.left = Math.min(widest + 24, view.width / 3.5, 220);
  update();
  draw();
}

// Moving about

function show(from, to) {
  const span = fold(to) - fold(from) || 1;
  Object.assign(view, { from: fold(from) - 0.01 * span, span: 1.03 * span });
  update();
}

// A week from the present day, if that lies within the plan, or else from when it was made.
function showToday() {
  if (!clock) return show(view.first, plan.end);
  const present = timeOf(Date.now() - new Date().getTimezoneOffset() * MINUTE);
  const moment = plan.now < present && present < plan.end ? present : Math.min(plan.now, plan.end);
  const from = Math.max(timeOf(Math.floor(dateOf(moment) / DAY) * DAY), view.first);
  show(from, Math.min(from + (7 * DAY) / clock.unit, plan.end));
}

function zoom(factor, x = (view.left + view.width) / 2) {
  const pivot = placeAt(x), whole = fold(plan.end) - view.first || 1;
  const span = Math.max(whole / 1e5, Math.min(view.span * factor, 4 * whole));
  view.from = pivot - ((pivot - view.from) * span) / view.span;
  view.span = span;
  details.hidden = true;
  update();
}

function pan(dx, dy) {
  view.from -= placeAt(dx) - placeAt(0);
  view.top -= dy;
  details.hidden = true;
  update();
}

function operationAt(x, y) {
  const bars = (y > AXIS && x > view.left && rows()[rowAt(y)]?.bars) || [];
  const within = (slack) => (op) => xOf(op.start) - slack <= x && x <= xOf(op.end) + slack;
  const inSetup = (op) => op.setup && xOf(op.setup[0]) <= x && x <= xOf(op.setup[1]);
  const share = ((y - AXIS + view.top) / rowHeight()) % 1;
  const inLane = (op) => within(0)(op) && (view.byOrder || Math.floor(share * op.lanes) === op.lane);
  const found = bars.find(inLane) ?? bars.find(inSetup) ?? bars.find(within(4));
  return found?.of ?? found;
}

function hover(x, y) {
  const op = plan && operationAt(x, y);
  details.hidden = !op;
  if (op) tell(describe(op), x, y);
}

function tell(text, x, y) {
  Object.assign(details, { textContent: text, hidden: false });
  details.style.left = "0";
  details.style.left = `${Math.max(0, Math.min(x + 12, view.width - details.offsetWidth - 4))}px`;
  const below = y + 16 + details.offsetHeight < view.height;
  details.style.top = `${below ? y + 16 : Math.max(0, y - 12 - details.offsetHeight)}px`;
}

// Lights up an order with its parts, or else all whose name, product or customer holds the text.
function find(goThere) {
  const typed = byId("search").value.trim(), text = typed.toLowerCase();
  const where = (test) => jobs.flatMap((job, n) => (typed && test(job) ? [n] : []));
  const exact = where((job) => job.name === typed);
  const found = exact.length ? exact : where((job) => [job.name, job.product, job.customer].some((one) => one.toLowerCase().includes(text)));
  const job = found.length === 1 && jobs[found[0]];
  view.lit = new Set(found);
  if (job) for (const lit of view.lit) for (const part of jobs[lit].parts) view.lit.add(part);
  byId("found").textContent = job ? `${job.name}: ${[goodsText(job), ...standing(job)].filter(Boolean).join(" · ")}` : typed && `${found.length} orders match`;
  if (job && goThere) {
    view.top = rowOf(job.bars[0]) * rowHeight() - view.height / 3;
    const [from, to] = [job.bars[0].start, job.done];
    if (xOf(from) < view.left || xOf(to) > view.width || xOf(to) - xOf(from) < view.width / 20) show(from - (to - from) / 4, to + (to - from) / 4);
  }
  update();
}

// To the nearest five minutes. On a person's row, it keeps its machine.
function carry(x, y) {
  const { op, grip } = view.held, row = rowAt(y), step = 5 * MINUTE;
  const time = timeOf(Math.round(dateOf(timeAt(x - grip)) / step) * step);
  Object.assign(view.held, { time, row: row >= 0 && row < plan.machineCount ? row : op.machine });
  tell(`${machines[view.held.row].name}\n${momentText(time)}`, x, y);
  update();
}

const fingers = new Map();
let dragged = 0;
canvas.onpointerdown = (event) => {
  if (event.isTrusted) canvas.setPointerCapture(event.pointerId);
  dragged = fingers.size ? Infinity : 0;
  fingers.set(event.pointerId, [event.offsetX, event.offsetY]);
  const op = hooks.drop && !view.byOrder && !dragged && operationAt(event.offsetX, event.offsetY);
  const isFree = op?.status === "planned" && (event.pointerType === "mouse" || view.lit.has(op.job));
  view.held = isFree ? { op, grip: event.offsetX - xOf(op.start) } : null;
};
canvas.onpointermove = ({ pointerId, offsetX: x, offsetY: y }) => {
  const was = fingers.get(pointerId);
  if (!was) return hover(x, y);
  fingers.set(pointerId, [x, y]);
  const other = [...fingers].find(([id]) => id !== pointerId)?.[1];
  const apart = ([a, b]) => Math.hypot(a - other[0], b - other[1]) || 1;
  dragged += Math.hypot(x - was[0], y - was[1]);
  if (other) zoom(apart(was) / apart([x, y]), other[0]);
  else if (!view.held) pan(x - was[0], y - was[1]);
  else if (dragged > 6) carry(x, y);
};
canvas.onpointerup = ({ pointerId, offsetX: x, offsetY: y }) => {
  const held = view.held;
  view.held = null;
  details.hidden ||= Boolean(held);
  if (held?.row !== undefined) hooks.drop(held.op, held.row, held.time);
  if (!fingers.delete(pointerId) || dragged > 6) return;
  const op = operationAt(x, y);
  byId("search").value = jobs[op?.job]?.name ?? "";
  find(false);
  hover(x, y);
  hooks.pick?.(op);
};
canvas.onpointercancel = ({ pointerId }) => {
  fingers.delete(pointerId);
  view.held = null;
};
canvas.onmouseleave = () => { details.hidden = true; };
canvas.addEventListener("wheel", (event) => {
  event.preventDefault();
  const [dx, dy] = [event.deltaX, event.deltaY].map((delta) => delta * (event.deltaMode ? 30 : 1));
  if (event.offsetX < view.left) pan(0, -dy);
  else if (Math.abs(dx) > Math.abs(dy)) pan(-dx, 0);
  else zoom(Math.exp(dy * (event.ctrlKey ? 0.01 : 0.002)), event.offsetX);
}, { passive: false });
canvas.onkeydown = ({ key }) => {
  const step = { ArrowLeft: [80, 0], ArrowRight: [-80, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] }[key];
  if (step) pan(...step);
  else if ("+=-".includes(key)) zoom(key === "-" ? 1.5 : 1 / 1.5);
};
byId("in").onclick = () => zoom(0.5);
byId("out").onclick = () => zoom(2);
byId("fit").onclick = () => show(view.first, plan.end);
byId("today").onclick = showToday;
byId("search").oninput = () => find(true);
byId("rows").onchange = () => {
  Object.assign(view, { byOrder: byId("rows").value === "order", top: 0 });
  resize();
  find(true);
};
new ResizeObserver(resize).observe(canvas);
