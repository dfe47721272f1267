// Draws the duties or the load of a resource, and the links and the chain of the chosen job's order.

const ARROW_HEAD = 6;

/** Of a person or a single tool: what it works on, sets up and maintains. */
function paintDuties(painter, lane, resource) {
  const { plan, colours } = painter;
  const looks = { [JOB]: [colours.load, colours.ink], [SETUP]: [colours.changeover, "#fff"], [SERVICE]: [colours.service, "#fff"] };
  for (const { kind, owner, start, end } of plan.dutiesOf(resource)) {
    if (end < painter.view.from || start > painter.view.to) continue;
    const name = kind === SERVICE ? plan.services[owner].name : plan.names[owner];
    const [colour, ink] = looks[kind];
    for (const piece of kind === SERVICE ? [[start, end]] : plan.pieces(owner, kind)) painter.bar(lane, ...piece, colour, name, ink);
  }
  painter.flush();
}

/** Each pixel shows the most that is in use within it. */
function paintLoad(painter, index, { count, times, levels }) {
  const { view, colours } = painter;
  const [y, height] = painter.barOf(index);
  const bar = (level, left, right) => {
    const tall = Math.round((height * Math.min(level, count)) / count);
    painter.queue(level < count ? colours.load : colours.full, left, y + height - tall, right - left, tall);
  };
  let [left, most] = [null, 0];
  for (let at = Math.max(firstAbove(times, view.from) - 1, 0); at + 1 < times.length && times[at] < view.to; at++) {
    const [from, to] = [Math.round(painter.x(times[at])), Math.round(painter.x(times[at + 1]))];
    if (from !== left) [left, most] = [from, 0];
    if (to > left + 1) bar(levels[at], left + 1, to);
    if (levels[at] > most) bar((most = levels[at]), left, left + 1);
  }
  painter.flush();
}

function paintChoice(painter, { links, chain }) {
  const { view, plan, pen, colours } = painter;
  const isShown = (row) => view.laneOf[row] >= 0;
  for (const { row, ready: from } of chain) {
    const to = plan.starts[row];
    if (to === from || !isShown(row) || to < view.from || from > view.to) continue;
    const left = painter.x(from);
    painter.queue(colours.chain, left, painter.top(view.laneOf[row]), Math.max(painter.x(to) - left, 2), 4);
  }
  painter.flush();

  const point = (row, time) => [
    view.left + (time - view.from) * painter.scale,
    painter.top(view.laneOf[row]) + view.laneHeight / 2,
  ];
  Object.assign(pen, { strokeStyle: colours.ink, lineWidth: 1.25 });
  pen.beginPath();
  for (const [before, after] of links) {
    const [from, to] = [plan.ends[before], plan.starts[after]];
    if (!isShown(before) || to < view.from || from > view.to) continue;
    const [[x0, y0], [x1, y1]] = [point(before, from), point(after, to)];
    if (Math.hypot(x1 - x0, y1 - y0) < ARROW_HEAD) continue;
    pen.moveTo(x0, y0);
    pen.lineTo(x1, y1);
    for (const side of [-0.45, 0.45]) {
      const angle = Math.atan2(y0 - y1, x0 - x1) + side;
      pen.moveTo(x1, y1);
      pen.lineTo(x1 + ARROW_HEAD * Math.cos(angle), y1 + ARROW_HEAD * Math.sin(angle));
    }
  }
  pen.stroke();
}
