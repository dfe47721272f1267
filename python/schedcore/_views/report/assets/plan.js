// The schedule and look-ups in it. A row is one job. Rows are by machine, in time order.

/** The first index in [low, high) whose value, or that value's entry in `times`, is above `limit`. */
function firstAbove(values, limit, times = null, low = 0, high = values.length) {
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((times ? times[values[middle]] : values[middle]) > limit) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The items by their key, which is an index. */
function grouped(items, keyOf) {
  const groups = [];
  for (const item of items) (groups[keyOf(item)] ??= []).push(item);
  return groups;
}

class Plan {
  constructor(data) {
    Object.assign(this, data);
    this.pinned = new Set(data.pinned);
    this.time = data.clock ? new ClockTime(data.clock) : new NumberTime(data.step);
  }

  machineOf(row) {
    return firstAbove(this.laneStarts, row) - 1;
  }

  isLate(row) {
    return this.ends[row] > (this.dues?.[row] ?? Infinity);
  }

  lateness(row) {
    return this.isLate(row) ? this.ends[row] - this.dues[row] : 0;
  }

  /** An order's rows by their start. */
  routeOf(order) {
    const byStart = (a, b) => this.starts[a] - this.starts[b] || this.ends[a] - this.ends[b];
    this.routes ??= grouped([...this.names.keys()].sort(byStart), (row) => this.orders.ofRow[row]);
    return this.routes[order];
  }

  /** [row, lag] for each job that this one follows. */
  linksTo(row) {
    if (!this.orders) return [];
    const { before, after, lags } = this.orders;
    this.links ??= grouped(after.keys(), (link) => after[link]);
    return (this.links[row] ?? []).map((link) => [before[link], lags[link]]);
  }

  rowsBefore(row) {
    return this.linksTo(row).map(([before]) => before);
  }

  /** [resource, units] for each that a job holds. */
  needsOf(row) {
    const needs = () => this.resources.flatMap((resource) => resource.rows.map((holder, at) => [resource, resource.units[at], holder]));
    this.needs ??= grouped(needs(), ([, , holder]) => holder);
    return this.needs[row] ?? [];
  }

  /** What a job waited for last, until when, and the row that it waited for, if any. */
  waitOf(row) {
    const { kinds, causes, rowsBack, delays } = this.waits;
    return {
      cause: kinds[causes[row]],
      resource: this.resources[causes[row] - kinds.length],
      blocker: rowsBack[row] ? row - rowsBack[row] : null,
      ready: this.starts[row] - delays[row],
    };
  }

  setupStart(row) {
    return this.starts[row] - (this.setups?.[row] ?? 0);
  }

  /** Those of a lane's rows whose work or changeover touches [from, to]. */
  rowsWithin({ rows }, from, to) {
    const first = firstAbove(rows, from - this.step / 1e3, this.ends);
    const last = firstAbove(rows, to, this.starts, first);
    return rows.subarray(first, last < rows.length && this.setupStart(rows[last]) <= to ? last + 1 : last);
  }

  /** None where a lane has no machine. */
  stopsWithin(machine, from, to) {
    const [starts, ends] = this.stops[this.calendarOf[machine]] ?? [[], []];
    const found = [];
    for (let stop = firstAbove(ends, from); starts[stop] < to; stop++) {
      found.push([starts[stop], ends[stop]]);
    }
    return found;
  }

  /** The spans in which a job works: those between its pauses. */
  pieces(row) {
    const [start, end] = [this.starts[row], this.ends[row]];
    if (!this.pauses?.[row]) return [[start, end]];
    const edges = [start, ...this.stopsWithin(this.machineOf(row), start, end).flat(), end];
    return Array.from({ length: edges.length / 2 }, (_, i) => edges.slice(2 * i, 2 * i + 2));
  }

  /** The job, changeover, stop or load at a time; failing that, a job within `slack` of it. */
  thingAt(lane, time, slack) {
    const { machine, resource } = lane;
    if (resource) return { resource, time };
    let near = null;
    for (const row of this.rowsWithin(lane, time - slack, time + slack)) {
      const [start, end] = [this.starts[row], this.ends[row]];
      if (start === end || (start <= time && time < end)) return { row };
      if (machine !== undefined && this.setupStart(row) <= time && time < start) return { row, changeover: true };
      if (start <= time + slack) near = { row };
    }
    const [stop] = this.stopsWithin(machine, time, time);
    return stop ? { machine, stop } : near;
  }
}
