// Draws the part of the plan that is in view. Its cost follows the pixels more than the jobs.

const FONT = `12px ${getComputedStyle(document.body).fontFamily}`;
const VEIL = "#ffffffb0"; // over the jobs that are not picked out
const LINE = 12;
const MOST_MEASURED = 200; // of the lanes' names
const NARROWEST_LABEL = 8;
const NARROWEST_HATCH = 12;
const NARROWEST_GAP = 4; // bars below this width are drawn without a gap between them

class Painter {
  constructor(canvas, plan) {
    Object.assign(this, { canvas, plan, colours: plan.colours, pen: canvas.getContext("2d") });
    this.axisHeight = plan.clock ? 40 : 24;
    this.hatch = this.hatchPattern();
    this.boxes = new Map();
    this.labels = [];
    this.nameWidths = new Map();
  }

  labelWidth(lanes) {
    this.pen.font = FONT;
    const longest = lanes.map(({ label }) => label).sort((a, b) => b.length - a.length);
    return Math.max(0, ...longest.slice(0, MOST_MEASURED).map((label) => this.textWidth(label)));
  }

  hatchPattern() {
    const pen = Object.assign(document.createElement("canvas"), { width: 7, height: 7 }).getContext("2d");
    pen.fillStyle = this.colours.down;
    pen.fillRect(0, 0, 7, 7);
    pen.fillStyle = this.colours.hatch;
    for (let i = 0; i < 7; i++) pen.fillRect(i, 6 - i, 1, 1);
    return this.pen.createPattern(pen.canvas, "repeat");
  }

  /** `view` has the times `from` and `to`, sizes in pixels, and what to colour and pick out. */
  paint(view) {
    const { canvas, pen, plan } = this;
    const ratio = view.pixelRatio;
    const size = { width: Math.round(view.width * ratio), height: Math.round(view.height * ratio) };
    if (canvas.width !== size.width || canvas.height !== size.height) Object.assign(canvas, size);
    this.view = view;
    this.scale = (view.width - view.left) / (view.to - view.from);
    pen.setTransform(ratio, 0, 0, ratio, 0, 0);
    Object.assign(pen, { font: FONT, textBaseline: "middle" });
    this.fill("#fff", 0, 0, view.width, view.height);

    const axis = plan.time.axis(view.from, view.to, view.width - view.left);
    for (const { time } of axis.ticks) this.rule(this.colours.grid, time, 0, view.height);
    const first = Math.floor(view.scroll / view.laneHeight);
    const lanes = [];
    for (let lane = first; lane < view.lanes.length && this.top(lane) < view.height; lane++) {
      lanes.push(lane);
      this.lane(lane);
    }
    if (plan.frozenUntil !== null) this.flag("Frozen until", plan.frozenUntil, this.colours.accent, 0);
    for (const row of plan.held) this.frame(row, this.colours.accent);
    for (const row in plan.faults) this.frame(row, this.colours.fault);
    if (view.choice) paintChoice(this, view.choice);
    for (const row of new Set([view.chosen, view.pointed])) if (view.laneOf[row] >= 0) this.outline(row);
    this.names(lanes);
    this.axis(axis);
  }

  /** Clamped, as a canvas misplaces shapes that reach far outside it. */
  x(time) {
    const { left, from, width } = this.view;
    return Math.max(left - 20, Math.min(left + (time - from) * this.scale, width + 20));
  }

  top(lane) {
    return this.axisHeight + lane * this.view.laneHeight - this.view.scroll;
  }

  barOf(lane) {
    const margin = Math.round(this.view.laneHeight / 9);
    return [this.top(lane) + margin, this.view.laneHeight - 2 * margin - 1];
  }

  lane(lane) {
    const { plan, view, colours } = this;
    const [top, { resource, due, lateness }] = [this.top(lane), view.lanes[lane]];
    this.stops(lane);
    this.queue(colours.grid, 0, top + view.laneHeight - 1, view.width, 1);
    this.flush();
    if (resource) return (resource.count === 1 ? paintDuties : paintLoad)(this, lane, resource);
    this.services(lane);
    this.jobs(lane, 1, () => true);
    // Matches and late jobs go on top, so that none is lost among narrow neighbours.
    const picked = view.choice?.lit ?? view.matches;
    if (picked) {
      this.fill(VEIL, 0, top, view.width, view.laneHeight);
      if (view.choice?.chain.length) this.stops(lane);
      this.jobs(lane, 3, (row) => picked[row]);
    } else {
      this.jobs(lane, 1, (row) => plan.isLate(row) && (plan.ends[row] - plan.starts[row]) * this.scale < 1);
    }
    if ((due ?? null) !== null) this.fill(lateness ? colours.late : colours.ink, Math.round(this.x(due)), top, 2, view.laneHeight - 1);
  }

  stops(lane) {
    const { plan, view, colours } = this;
    const [top, { calendar }] = [this.top(lane), view.lanes[lane]];
    for (const [start, end] of plan.stopsWithin(calendar, view.from, view.to)) {
      const [left, width] = [this.x(start), this.x(end) - this.x(start)];
      this.queue(width < NARROWEST_HATCH ? colours.unhatched : this.hatch, left, top, width, view.laneHeight - 1);
    }
    this.flush();
  }

  services(lane) {
    const { plan, view } = this;
    for (const service of plan.servicesOn[view.lanes[lane].machine] ?? []) {
      const { name, start, end } = plan.services[service];
      this.bar(lane, start, end, this.colours.service, name, "#fff");
    }
  }

  /** With its name, where that fits. */
  bar(lane, start, end, colour, name, ink) {
    const { view } = this;
    if (end < view.from || start > view.to) return;
    const [y, height] = this.barOf(lane);
    const [left, right] = [this.snapped(this.x(start)), this.snapped(this.x(end))];
    this.queue(colour, left, y, Math.max(right - left - (right - left >= NARROWEST_GAP), 1), height);
    const [low, high] = [Math.max(left, view.left), Math.min(right, view.width)];
    this.label(name, high - low - 6, (low + high) / 2, y, height, ink);
  }

  label(name, room, middle, y, height, ink) {
    if (room < NARROWEST_LABEL || height < LINE) return;
    this.fitted(name, room, height).forEach((line, index, lines) => {
      this.labels.push([line, ink, middle, y + height / 2 + 0.5 + (index - (lines.length - 1) / 2) * LINE, "center"]);
    });
  }

  jobs(lane, narrowest, isWanted) {
    const { plan, view } = this;
    const [y, height] = this.barOf(lane);
    const byMachine = view.lanes[lane].machine !== undefined;
    let covered = -Infinity;
    for (const row of plan.rowsWithin(view.lanes[lane], view.from, view.to)) {
      const right = this.x(plan.ends[row]);
      if ((right < covered + 0.5 && plan.ends[row] > plan.starts[row]) || !isWanted(row)) continue;
      this.job(row, y, height, narrowest, byMachine);
      covered = right;
    }
    this.flush();
  }

  /** In an order's lane a bar names its machine, and has no changeover. */
  job(row, y, height, narrowest, byMachine) {
    const { plan, colours, view } = this;
    const grouping = plan.groupings[view.grouping];
    const late = plan.isLate(row);
    const plain = late ? colours.late : colours.job;
    const colour = grouping ? (colours.groups[grouping.ofRow[row]] ?? colours.ungrouped) : plain;
    const [start, end] = [this.x(plan.starts[row]), this.x(plan.ends[row])];
    for (const [from, to] of byMachine && plan.setups?.[row] ? plan.pieces(row, SETUP) : []) {
      this.queue(colours.changeover, this.x(from), y + (height >> 2), this.x(to) - this.x(from), height - 2 * (height >> 2));
    }
    if (plan.starts[row] === plan.ends[row]) {
      this.queue(late ? colours.late : colours.ink, start - 1, y - 2, 2, height + 4);
      return;
    }
    const mark = late && grouping ? Math.max(3, Math.round(height / 6)) : 0;
    const gap = end - start >= NARROWEST_GAP ? 1 : 0;
    let [room, middle, reached] = [0, 0, null];
    for (const [from, to] of plan.pieces(row)) {
      const left = this.snapped(this.x(from));
      const width = Math.max(this.snapped(this.x(to)) - left - gap, narrowest);
      if (reached !== null) this.queue(colours.muted, reached, Math.round(y + height / 2) - 1, left - reached, 2);
      this.queue(colour, left, y, width, height - mark);
      this.queue(colours.late, left, y + height - mark, width, mark);
      reached = left + width;
      const [low, high] = [Math.max(left, view.left), Math.min(reached, view.width)];
      if (high - low - 6 > room) [room, middle] = [high - low - 6, (low + high) / 2];
    }
    const name = byMachine ? plan.names[row] : plan.machines[plan.machineOf(row)];
    this.label(name, room, middle, y, height - mark, late && !grouping ? "#fff" : colours.ink);
  }

  /** Boxes wait to be drawn by colour, as changing the colour costs more than drawing. */
  queue(style, x, y, width, height) {
    if (width <= 0 || height <= 0) return;
    if (!this.boxes.has(style)) this.boxes.set(style, []);
    this.boxes.get(style).push(x, y, width, height);
  }

  flush() {
    for (const [style, sides] of this.boxes) {
      this.pen.fillStyle = style;
      for (let at = 0; at < sides.length; at += 4) {
        this.pen.fillRect(sides[at], sides[at + 1], sides[at + 2], sides[at + 3]);
      }
    }
    this.boxes.clear();
    for (const label of this.labels.splice(0)) this.text(...label);
  }

  /** A name's lines in a bar. A short remnant could pass for another job, so it is left out. */
  fitted(name, room, height) {
    if (!this.nameWidths.has(name)) this.nameWidths.set(name, this.textWidth(name));
    const width = this.nameWidths.get(name);
    if (width <= room) return [name];
    if (height >= 2 * LINE - 2 && width < 2.2 * room) {
      const breaks = [...name.matchAll(/[ _/-]/g)].map(({ index }) => index + 1);
      const [at] = breaks.sort((a, b) => Math.abs(2 * a - name.length) - Math.abs(2 * b - name.length));
      const lines = [name.slice(0, at).trimEnd(), name.slice(at)];
      if (lines.every((line) => this.textWidth(line) <= room)) return lines;
    }
    return room < 80 ? [] : [this.shortened(name, room)];
  }

  frame(row, colour) {
    const { plan, pen, view } = this;
    if (view.laneOf[row] < 0 || plan.ends[row] < view.from || plan.starts[row] > view.to) return;
    const [y, height] = this.barOf(view.laneOf[row]);
    const [left, right] = [this.x(plan.starts[row]), this.x(plan.ends[row])];
    Object.assign(pen, { strokeStyle: colour, lineWidth: 2 });
    pen.strokeRect(left - 1, y - 1, Math.max(right - left, 2) + 1, height + 2);
  }

  outline(row) {
    const { plan, colours } = this;
    this.frame(row, colours.ink);
    if (row !== (this.view.pointed ?? row) || (plan.dues?.[row] ?? null) === null) return;
    this.flag("Due", plan.dues[row], plan.isLate(row) ? colours.late : colours.muted, 16);
  }

  flag(label, time, colour, drop) {
    if (time < this.view.from || time > this.view.to) return;
    const width = this.textWidth(label) + 8;
    const left = this.x(time) - width < this.view.left ? this.x(time) : this.x(time) - width;
    this.rule(colour, time, 0, this.view.height);
    this.fill(colour, left, this.axisHeight + drop, width, 16);
    this.text(label, "#fff", left + 4, this.axisHeight + drop + 8.5);
  }

  names(lanes) {
    const { left, height, laneHeight } = this.view;
    this.fill("#fff", 0, 0, left, height);
    for (const lane of lanes) {
      const { label, lateness, resource } = this.view.lanes[lane];
      const colour = this.colours[lateness ? "late" : resource ? "full" : "ink"];
      this.text(this.shortened(label, left - 12), colour, left - 10, this.top(lane) + laneHeight / 2, "right");
    }
  }

  axis({ ticks, headings }) {
    const { colours, axisHeight } = this;
    const { left, width } = this.view;
    this.fill("#fff", 0, 0, width, axisHeight);
    this.fill(colours.hatch, left, axisHeight - 1, width, 1);
    for (const { time, text } of ticks) {
      this.rule(colours.hatch, time, axisHeight - 16, 16);
      if (this.x(time) + 4 + this.textWidth(text) > width) continue;
      this.text(text, colours.muted, this.x(time) + 4, axisHeight - 10);
    }
    this.pen.font = `600 ${FONT}`;
    headings.forEach(({ time, text }, index) => {
      const room = (index + 1 < headings.length ? this.x(headings[index + 1].time) : width) - this.x(time) - 6;
      const fitting = [text, text.replace(/ \d+$/, "")].find((form) => this.textWidth(form) <= room);
      if (index) this.rule(colours.hatch, time, 2, axisHeight - 2);
      if (fitting) this.text(fitting, colours.ink, this.x(time) + 4, 11);
    });
  }

  snapped(x) {
    return Math.round(x * this.view.pixelRatio) / this.view.pixelRatio;
  }

  fill(style, x, y, width, height) {
    this.pen.fillStyle = style;
    this.pen.fillRect(x, y, width, height);
  }

  rule(colour, time, y, height) {
    this.fill(colour, this.snapped(this.x(time)), y, 1, height);
  }

  text(text, colour, x, y, textAlign = "left") {
    Object.assign(this.pen, { fillStyle: colour, textAlign });
    this.pen.fillText(text, x, y);
  }

  textWidth(text) {
    return this.pen.measureText(text).width;
  }

  /** Cut in the middle, as names often differ only at their end. */
  shortened(text, room) {
    const width = this.textWidth(text);
    if (width <= room) return text;
    const letters = [...text];
    let kept = Math.floor((letters.length * room) / width);
    const cut = () => [...letters.slice(0, kept >> 1), "\u2026", ...letters.slice(letters.length - ((kept + 1) >> 1))].join("");
    while (kept > 0 && this.textWidth(cut()) > room) kept--;
    return cut();
  }
}
