// Times as text, and the ticks of the time axis: plain numbers, or the plant's wall clock.

const numberFormat = new Intl.NumberFormat("en-GB", { maximumFractionDigits: 9 });
const numberText = (value) => numberFormat.format(Number(value.toPrecision(15)));

function multiples(step, from, to) {
  const first = Math.ceil(from / step);
  return Array.from({ length: Math.floor(to / step) - first + 1 }, (_, i) => (first + i) * step);
}

class NumberTime {
  constructor(step) {
    this.step = step;
  }

  moment = numberText;

  length(time) {
    return numberText(Math.round(time / this.step) * this.step);
  }

  /** `ticks` carry the grid; `headings` name the longer spans above them. */
  axis(from, to, width) {
    const room = 40 + 8 * numberText(Math.round(to)).length;
    const least = Math.max(((to - from) * room) / width, this.step);
    const power = 10 ** Math.floor(Math.log10(least));
    const step = power * [1, 2, 5, 10].find((size) => size * power >= least);
    const ticks = multiples(step, from, to).map((time) => ({ time, text: numberText(time) }));
    return { ticks, headings: [] };
  }
}

const [SECOND, MINUTE, HOUR, DAY] = [1e3, 6e4, 36e5, 864e5];
const [WEEK, MONTH, YEAR] = [7 * DAY, 30 * DAY, 360 * DAY];
const FIRST_MONDAY = 4 * DAY;
const CLOCK_STEPS = [
  [SECOND, [1, 5, 15, 30]],
  [MINUTE, [1, 5, 15, 30]],
  [HOUR, [1, 2, 3, 6, 12]],
  [DAY, [1, 7]],
  [MONTH, [1, 3, 6]],
  [YEAR, [1, 2, 5, 10, 50, 100, 1000, 10000]],
].flatMap(([unit, counts]) => counts.map((count) => count * unit));

/** A "wall" value is the wall clock's reading in milliseconds, as if it were UTC. */
class ClockTime {
  constructor(clock) {
    Object.assign(this, clock);
    try {
      const options = { timeZone: this.zone, timeZoneName: "longOffset" };
      this.zoneFormat = this.zone && new Intl.DateTimeFormat("en-US", options);
    } catch {
      this.zoneFormat = null; // a zone that this browser lacks keeps the origin's offset
    }
  }

  offsetAt(instant) {
    if (!this.zoneFormat) return this.offset;
    const found = this.zoneFormat.format(instant).match(/GMT([+-])(\d+):(\d+)(?::(\d+))?/);
    if (!found) return 0;
    const [, sign, hours, minutes, seconds = 0] = found;
    return (sign === "-" ? -1 : 1) * (hours * HOUR + minutes * MINUTE + seconds * SECOND);
  }

  wallAt(time) {
    const instant = Math.round(this.origin + time * this.unit);
    return instant + this.offsetAt(instant);
  }

  /** None for a reading that a clock change skips, two for one that it repeats. */
  timesAt(wall) {
    const offsets = new Set([this.offsetAt(wall - DAY), this.offsetAt(wall + DAY)]);
    return [...offsets]
      .filter((offset) => this.offsetAt(wall - offset) === offset)
      .map((offset) => (wall - offset - this.origin) / this.unit);
  }

  static parts(wall) {
    const [weekday, day, month, year, time] = new Date(wall).toUTCString().split(/,? /);
    const date = `${weekday} ${Number(day)} ${month} ${year}`;
    return { weekday, day: Number(day), month, year, date, time: time.replace(/:00$/, "") };
  }

  moment(time) {
    const isDate = Math.abs(this.origin + time * this.unit) < 8000 * YEAR;
    if (!isDate) return numberText(time);
    const parts = ClockTime.parts(Math.round(this.wallAt(time) / SECOND) * SECOND);
    return `${parts.date} ${parts.time}`;
  }

  length(time) {
    const total = Math.round(Math.round(time * this.unit) / SECOND) * SECOND;
    const counts = [total / HOUR, (total % HOUR) / MINUTE].map(Math.floor);
    const parts = [...counts, (total % MINUTE) / SECOND].map(
      (count, place) => count && `${numberText(count)} ${["h", "min", "s"][place]}`,
    );
    return parts.filter(Boolean).join(" ") || (time * this.unit > 1e-3 ? "< 1 s" : "0");
  }

  axis(from, to, width) {
    const perPixel = ((to - from) * this.unit) / width;
    const step = CLOCK_STEPS.find((size) => size >= perPixel * (size === DAY ? 22 : 56));
    const dayText = (p) => (DAY >= perPixel * 48 ? `${p.weekday} ${p.day}` : `${p.day}`);
    const [tickText, headingStep, headingText] =
      step < DAY ? [(p) => p.time, DAY, (p) => p.date]
      : step < WEEK ? [dayText, MONTH, (p) => `${p.month} ${p.year}`]
      : step < MONTH ? [(p) => `${p.weekday} ${p.day}`, MONTH, (p) => `${p.month} ${p.year}`]
      : step < YEAR ? [(p) => p.month, YEAR, (p) => p.year]
      : [(p) => p.year];
    const ticks = this.marks(step, from, to, tickText);
    if (!headingStep) return { ticks, headings: [] };
    const current = { time: from, text: headingText(ClockTime.parts(this.wallAt(from))) };
    return { ticks, headings: [current, ...this.marks(headingStep, from, to, headingText)] };
  }

  marks(step, from, to, text) {
    // Across a clock change, the readings in view need not lie between those at its edges.
    const span = (to - from) * this.unit;
    const [first, last] = [this.wallAt(from), this.wallAt(to)];
    const ranges = Math.abs(last - first - span) < SECOND ? [first] : [first, last - span];
    const walls = new Set(ranges.flatMap((low) => ClockTime.walls(step, low, low + span)));
    return [...walls]
      .flatMap((wall) => this.timesAt(wall).map((time) => ({ time, text: text(ClockTime.parts(wall)) })))
      .filter(({ time }) => from <= time && time <= to)
      .sort((a, b) => a.time - b.time);
  }

  static walls(step, low, high) {
    if (step < MONTH) {
      return multiples(step, low - FIRST_MONDAY, high - FIRST_MONDAY).map((at) => at + FIRST_MONDAY);
    }
    const month = (wall) => 12 * new Date(wall).getUTCFullYear() + new Date(wall).getUTCMonth();
    const months = multiples(step / MONTH, month(low), month(high));
    return months.map((count) => new Date(0).setUTCFullYear(0, count));
  }
}
