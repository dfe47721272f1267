// The schedule and look-ups in it. A row is one job; a lane is one machine's rows in time order.

/** The first index in [low, high) whose value is above `limit`. */
function firstAbove(values, limit, low = 0, high = values.length) {
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (values[middle] > limit) high = middle;
    else low = middle + 1;
  }
  return low;
}

class Plan {
  constructor(data) {
    Object.assign(this, data);
    this.pinned = new Set(data.pinned);
    this.time = data.clock ? new ClockTime(data.clock) : new NumberTime(data.step);
  }

  laneOf(row) {
    return firstAbove(this.laneStarts, row) - 1;
  }

  isLate(row) {
    return this.ends[row] > (this.dues?.[row] ?? Infinity);
  }

  setupStart(row) {
    return this.starts[row] - (this.setups?.[row] ?? 0);
  }

  /** The range of rows whose work or changeover touches [from, to]. */
  rowsWithin(lane, from, to) {
    const [low, high] = this.laneStarts.slice(lane, lane + 2);
    const first = firstAbove(this.ends, from - this.step / 1e3, low, high);
    const last = firstAbove(this.starts, to, first, high);
    return [first, last < high && this.setupStart(last) <= to ? last + 1 : last];
  }

  stopsWithin(lane, from, to) {
    const [starts, ends] = this.stops[this.calendarOf[lane]];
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
    const edges = [start, ...this.stopsWithin(this.laneOf(row), start, end).flat(), end];
    return Array.from({ length: edges.length / 2 }, (_, i) => edges.slice(2 * i, 2 * i + 2));
  }

  /** The job, changeover or stop at a time; failing that, a job within `slack` of it. */
  thingAt(lane, time, slack) {
    const [first, last] = this.rowsWithin(lane, time - slack, time + slack);
    let near = null;
    for (let row = first; row < last; row++) {
      const [start, end] = [this.starts[row], this.ends[row]];
      if (start === end || (start <= time && time < end)) return { row };
      if (this.setupStart(row) <= time && time < start) return { row, changeover: true };
      near = { row };
    }
    const [stop] = this.stopsWithin(lane, time, time);
    return stop ? { lane, stop } : near;
  }
}
