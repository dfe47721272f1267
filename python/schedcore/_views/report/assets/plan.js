// The schedule and look-ups in it. A row is one job. Rows are by machine, in time order.

const [JOB, SETUP, SERVICE] = [0, 1, 2]; // what holds a resource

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

/** Spans in time order, with those that overlap joined. */
function merged(spans) {
  const joined = [];
  for (const [start, end] of spans.sort((a, b) => a[0] - b[0])) {
    if (start <= joined.at(-1)?.[1]) joined.at(-1)[1] = Math.max(joined.at(-1)[1], end);
    else joined.push([start, end]);
  }
  return joined;
}

class Plan {
  constructor(data) {
    Object.assign(this, data);
    this.pinned = new Set(data.pinned);
    this.held = new Set(data.held);
    this.servicesOn = grouped(data.services.keys(), (service) => data.services[service].machine);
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

  /** What holds a resource, by its start. The owner is a row or a service. */
  dutiesOf(resource) {
    const span = (kind, owner) =>
      kind === JOB ? [this.starts[owner], this.ends[owner]]
      : kind === SETUP ? [this.setupStart(owner), this.starts[owner]]
      : [this.services[owner].start, this.services[owner].end];
    return (resource.duties ??= resource.owners.map((owner, at) => {
      const [start, end] = span(resource.kinds[at], owner);
      return { resource, kind: resource.kinds[at], owner, units: resource.units[at], start, end };
    }));
  }

  /** The duties that a job, its changeover or a service gives to resources. */
  needsOf(owner, kind = JOB) {
    this.needs ??= grouped(this.resources.flatMap((resource) => this.dutiesOf(resource)), (duty) => duty.owner);
    return (this.needs[owner] ?? []).filter((duty) => duty.kind === kind);
  }

  /** How a step on the way to a late job spent the time from when it was ready. */
  waitOf(row) {
    const { columns, originNames } = this.waits;
    const at = firstAbove(columns.rows, row) - 1;
    const wait = Object.fromEntries(Object.entries(columns).map(([name, column]) => [name, column[at]]));
    return { ...wait, origin: originNames[wait.origins] };
  }

  setupStart(row) {
    return this.starts[row] - (this.setups?.[row] ?? 0) - (this.setupPauses?.[row] ?? 0);
  }

  /** Those of a lane's rows whose work or changeover touches [from, to]. */
  rowsWithin({ rows }, from, to) {
    const first = firstAbove(rows, from - this.step / 1e3, this.ends);
    const last = firstAbove(rows, to, this.starts, first);
    return rows.subarray(first, last < rows.length && this.setupStart(rows[last]) <= to ? last + 1 : last);
  }

  /** None where a lane has no calendar. */
  stopsWithin(calendar, from, to) {
    const [starts, ends] = this.stops[calendar] ?? [[], []];
    const found = [];
    for (let stop = firstAbove(ends, from); starts[stop] < to; stop++) {
      found.push([starts[stop], ends[stop]]);
    }
    return found;
  }

  /** The spans in which a job or its changeover works: those between its pauses. */
  pieces(row, kind = JOB) {
    const [start, end] = kind === JOB ? [this.starts[row], this.ends[row]] : [this.setupStart(row), this.starts[row]];
    if (!(kind === JOB ? this.pauses : this.setupPauses)?.[row]) return [[start, end]];
    const calendars = [this.calendarOf[this.machineOf(row)], ...this.needsOf(row, kind).map(({ resource }) => resource.calendar)];
    const stops = merged(calendars.flatMap((calendar) => this.stopsWithin(calendar, start, end)));
    const edges = [start, ...stops.flat(), end].map((edge) => Math.min(Math.max(edge, start), end));
    return Array.from({ length: edges.length / 2 }, (_, i) => edges.slice(2 * i, 2 * i + 2));
  }

  /** The job, changeover, service, stop or load at a time; failing that, one within `slack` of it. */
  thingAt(lane, time, slack) {
    const { machine, resource, calendar } = lane;
    const [stop] = this.stopsWithin(calendar, time, time);
    if (resource) return stop ? { resource, stop } : { resource, time };
    const isNear = (service) => this.services[service].start <= time + slack && time - slack < this.services[service].end;
    const service = this.servicesOn[machine]?.find(isNear);
    if (service !== undefined) return { service };
    let near = null;
    for (const row of this.rowsWithin(lane, time - slack, time + slack)) {
      const [start, end] = [this.starts[row], this.ends[row]];
      if (start === end || (start <= time && time < end)) return { row };
      if (machine !== undefined && this.setupStart(row) <= time && time < start) return { row, changeover: true };
      if (start <= time + slack) near = { row };
    }
    return stop ? { machine, stop } : near;
  }
}
