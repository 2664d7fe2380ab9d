// Draws the part of the plan that is in view.

/** @import {Bar, Job, Row} from "charts/plan.js" */
import { axisMarks } from "charts/axis.js";
import { CLOSED_GREY, TEARDOWN_BROWN } from "charts/marks.js";
import { lastSteps, plan } from "charts/plan.js";
import {
  AXIS_HEIGHT,
  canvas,
  rowHeight,
  rowOf,
  rows,
  timeAt,
  view,
  xOf,
  yOf,
} from "charts/view.js";

const INK = "#1c2430";
const RED = "#d1242f";
const BLUE = "#0b62d6";
const AXIS_GREY = "#55606e";
const GRID_GREY = "#e9ecf0";
const SETUP_GREY = "#5b6573";
const BREAK_VEIL = "rgb(226 230 235 / 0.82)";
const MOST_PATHS = 30;

const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));

/** Give the canvas its size on the screen, and make room for the rows' names. */
export function fitCanvas() {
  view.width = canvas.clientWidth;
  view.height = canvas.clientHeight;
  canvas.width = view.width * devicePixelRatio;
  canvas.height = view.height * devicePixelRatio;
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = "12px system-ui, sans-serif";
  pen.textBaseline = "middle";
  const widths = rows()
    .slice(0, 500)
    .map((row) => pen.measureText(row.name).width);
  view.left = Math.min(Math.max(...widths) + 24, view.width / 3.5, 220);
}

export function draw() {
  const height = rowHeight();
  const marks = axisMarks();
  const first = Math.floor(view.top / height);
  const end = Math.min(Math.ceil((view.top + view.height - AXIS_HEIGHT) / height), rows().length);

  pen.clearRect(0, 0, view.width, view.height);
  pen.fillStyle = GRID_GREY;
  for (const { time } of marks) pen.fillRect(xOf(time), AXIS_HEIGHT, 1, rows().length * height);
  for (let row = first; row < end; row++) {
    drawRow(rows()[row], yOf(row) + 3, height - 6);
    if (view.byOrder) drawDue(plan.jobs[row], yOf(row) + height / 2);
  }
  drawDeadlines();
  if (view.litJobs.size <= MOST_PATHS) for (const job of view.litJobs) drawPath(plan.jobs[job]);
  drawHeld();
  drawNow();

  pen.clearRect(0, 0, view.left, view.height);
  for (let row = first; row < end; row++) {
    const { name, why } = rows()[row];
    pen.fillStyle = why ? RED : INK;
    pen.fillText(shortened(why ? `▲ ${name}` : name, view.left - 16), 12, yOf(row) + height / 2);
  }

  pen.clearRect(0, 0, view.width, AXIS_HEIGHT);
  pen.fillStyle = AXIS_GREY;
  for (const { time, above, below } of marks) {
    pen.fillRect(xOf(time), 6, 1, AXIS_HEIGHT - 6);
    pen.fillText(above, xOf(time) + 4, 12);
    pen.fillText(below, xOf(time) + 4, 26);
  }
}

/**
 * Draw a row's bars, then the breaks that veil them, and then their labels.
 * @param {Row} row
 * @param {number} y
 * @param {number} height
 */
function drawRow(row, y, height) {
  const [since, until] = [timeAt(view.left), timeAt(view.width)];
  const labels = [];
  for (const bar of row.bars) {
    if (
      (bar.teardown?.[1] ?? bar.blocked?.[1] ?? bar.end) < since ||
      (bar.setup?.[0] ?? bar.start) > until
    )
      continue;
    pen.globalAlpha = opacityOf(bar);
    const setup = bar.isSetup ? [bar.start, bar.end] : bar.setup;
    const laneHeight = view.byOrder ? height : height / bar.lanes;
    const top = view.byOrder ? y : y + bar.lane * laneHeight;
    const [rowTop, rowRoom] = bar.isSetup ? [top, laneHeight] : [y, height];
    if (setup && !view.byOrder)
      fillSpan(setup[0], setup[1], rowTop + rowRoom / 4, rowRoom / 2, SETUP_GREY);
    if (bar.isSetup) continue;
    const { name, colour } = view.byOrder ? plan.machines[bar.machine] : plan.jobs[bar.job];
    if (bar.blocked && !bar.dutyOf) hatchSpan(...bar.blocked, top, laneHeight, colour);
    if (bar.teardown && !bar.dutyOf && !view.byOrder)
      fillSpan(...bar.teardown, y + height / 4, height / 2, TEARDOWN_BROWN);
    const width = fillSpan(bar.start, bar.end, top, laneHeight, colour);
    drawStripes(bar, top, laneHeight);
    if (width > 20 && laneHeight > 10)
      labels.push({ bar, name, middle: top + laneHeight / 2, room: width - 5 });
  }
  pen.globalAlpha = 1;
  for (const [from, to] of row.breaks ?? []) {
    if (to > since && from < until) fillSpan(from, to, y - 2, height + 4, BREAK_VEIL);
  }
  for (const span of row.closed ?? []) hatchSpan(...span, y - 2, height + 4, CLOSED_GREY);
  for (const bar of row.bars) {
    if (!bar.handovers || bar.dutyOf) continue;
    for (const { time } of bar.handovers) drawTriangle(time, y + height + 2, -8, BLUE);
  }
  pen.fillStyle = INK;
  for (const { bar, name, middle, room } of labels) {
    if (room <= 60 && pen.measureText(name).width > room) continue;
    pen.globalAlpha = opacityOf(bar);
    pen.fillText(shortened(name, room), Math.max(xOf(bar.start), view.left) + 3, middle);
  }
  pen.globalAlpha = 1;
}

/** @param {Bar} bar */
function opacityOf(bar) {
  if (view.litJobs.size && !view.litJobs.has(bar.job)) return 0.2;
  return bar.status === "finished" ? 0.45 : 1;
}

/**
 * Draw the stripes which say that a bar is past its due date, pinned or under way.
 * @param {Bar} bar
 * @param {number} top
 * @param {number} height
 */
function drawStripes(bar, top, height) {
  const { due, why } = plan.jobs[bar.job];
  const stripe = Math.min(4, height / 3);
  if (why && due !== null && bar.end > due) {
    // The stripe is dashed, so that it does not differ from the others by its colour alone.
    const [left, right] = [xOf(Math.max(bar.start, due)), Math.min(xOf(bar.end), view.width)];
    pen.fillStyle = RED;
    for (let x = Math.max(left, 0); x < right; x += 7)
      pen.fillRect(x, top + height - stripe, Math.min(5, right - x), stripe);
  }
  if (bar.pinned) fillSpan(bar.start, bar.end, top, stripe, INK);
  if (bar.status === "running") fillSpan(bar.start, bar.end, top, stripe, BLUE);
}

/**
 * Draw a diamond at an order's due date, and a line from there to a late completion.
 * @param {Job} job
 * @param {number} y
 */
function drawDue(job, y) {
  if (job.due === null) return;
  if (job.why) fillSpan(job.due, job.done, y - 1, 2, RED);
  const x = xOf(job.due);
  pen.fillStyle = job.why ? RED : INK;
  pen.beginPath();
  pen.moveTo(x - 5, y);
  pen.lineTo(x, y - 6);
  pen.lineTo(x + 5, y);
  pen.lineTo(x, y + 6);
  pen.fill();
}

/** Mark each deadline in its order's row, or else in that of the order's last machine. */
function drawDeadlines() {
  plan.jobs.forEach(({ deadline, bars }, number) => {
    if (deadline === null || (view.litJobs.size && !view.litJobs.has(number))) return;
    const last = bars.reduce((latest, op) => (op.end >= latest.end ? op : latest));
    drawTriangle(deadline, yOf(rowOf(last)), 9, RED);
  });
}

/**
 * Draw a triangle whose tip lies `depth` pixels below its base.
 * @param {number} time
 * @param {number} base
 * @param {number} depth
 * @param {string} colour
 */
function drawTriangle(time, base, depth, colour) {
  pen.fillStyle = colour;
  pen.beginPath();
  pen.moveTo(xOf(time) - 5, base);
  pen.lineTo(xOf(time) + 5, base);
  pen.lineTo(xOf(time), base + depth);
  pen.fill();
}

/**
 * Outline an order's steps, and join each to the steps that it waits for.
 * @param {Job} job
 */
function drawPath(job) {
  const height = rowHeight();
  const parts = job.parts.flatMap((part) => lastSteps(plan.jobs[part]));
  pen.strokeStyle = INK;
  pen.beginPath();
  for (const op of job.bars) {
    for (const earlier of op.before?.length ? op.before : parts) {
      pen.moveTo(xOf(earlier.end), yOf(rowOf(earlier)) + height / 2);
      pen.lineTo(xOf(op.start), yOf(rowOf(op)) + height / 2);
    }
    pen.rect(xOf(op.start), yOf(rowOf(op)) + 3, xOf(op.end) - xOf(op.start), height - 6);
  }
  pen.stroke();
  if (!view.byOrder) drawDue(job, yOf(job.bars[job.bars.length - 1].machine) + 3);
}

/** Outline the place where the step that is being dragged would land. */
function drawHeld() {
  if (!view.held?.target) return;
  const { op, target } = view.held;
  const width = Math.max(xOf(op.end) - xOf(op.start), 3);
  pen.strokeStyle = BLUE;
  pen.strokeRect(xOf(target.time), yOf(target.row) + 2, width, rowHeight() - 4);
}

function drawNow() {
  if (!plan.now) return;
  pen.fillStyle = BLUE;
  pen.fillRect(xOf(plan.now) - 1, AXIS_HEIGHT, 2, view.height);
  pen.fillText("now", xOf(plan.now) + 4, view.height - 8);
}

/**
 * Fill the visible part of a span of time, and return its width in pixels.
 * @param {number} from
 * @param {number} to
 * @param {number} y
 * @param {number} height
 * @param {string} colour
 */
function fillSpan(from, to, y, height, colour) {
  const left = Math.max(xOf(from), view.left - 2);
  const width = Math.min(xOf(to), view.width + 2) - left;
  if (width < 0) return 0;
  const gap = width > 4 ? 1 : 0;
  pen.fillStyle = colour;
  pen.fillRect(left, y, Math.max(width - gap, 0.6), height);
  return width;
}

/**
 * Hatch the visible part of a span of time.
 * @param {number} from
 * @param {number} to
 * @param {number} y
 * @param {number} height
 * @param {string} colour
 */
function hatchSpan(from, to, y, height, colour) {
  const [left, right] = [Math.max(xOf(from), view.left - 2), Math.min(xOf(to), view.width + 2)];
  if (right <= left) return;
  pen.save();
  pen.beginPath();
  pen.rect(left, y, right - left, height);
  pen.clip();
  pen.beginPath();
  for (let x = left - height; x < right; x += 6) {
    pen.moveTo(x, y + height);
    pen.lineTo(x + height, y);
  }
  pen.strokeStyle = colour;
  pen.lineWidth = 2;
  pen.stroke();
  pen.restore();
}

/**
 * Cut the middle out of a name until it fits so many pixels, since names often differ at the end.
 * @param {string} text
 * @param {number} room
 */
function shortened(text, room) {
  if (pen.measureText(text).width <= room) return text;
  const letters = [...text];
  let cut = "…";
  for (let kept = Math.min(letters.length - 1, Math.floor(room / 4)); kept > 0; kept--) {
    const first = Math.floor(kept / 2);
    cut = [...letters.slice(0, first), "…", ...letters.slice(first - kept)].join("");
    if (pen.measureText(cut).width <= room) break;
  }
  return cut;
}
