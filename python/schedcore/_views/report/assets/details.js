// The tooltip and the legend. Users' text only ever becomes text nodes.

const byId = (id) => document.getElementById(id);
const MOST_OWN_COLUMNS = 12;
const MOST_NAMES = 6;

function element(name, properties, ...children) {
  const node = Object.assign(document.createElement(name), properties);
  node.append(...children);
  return node;
}

function namesText(plan, rows) {
  const names = rows.slice(0, MOST_NAMES).map((row) => plan.names[row]).join(", ");
  return rows.length > MOST_NAMES ? `${names} and ${numberText(rows.length - MOST_NAMES)} more` : names;
}

function describeLoad(plan, { name, count, rows, times, levels }, time) {
  const holders = rows.filter((row) => plan.starts[row] <= time && time < plan.ends[row]);
  const level = levels[firstAbove(times, time) - 1] ?? 0;
  return [name, [["In use", `${numberText(level)} of ${numberText(count)}`], ["Held by", namesText(plan, holders)]]];
}

/** A machine's first changeover is from the family that it starts as. */
function changeoverHeading(plan, row) {
  const [[, families], machine] = [plan.texts[0], plan.machineOf(row)];
  const before = row > plan.laneStarts[machine] ? families[row - 1] : plan.startsAs[machine];
  return `Changeover ${before ? `from ${before} ` : ""}to ${families[row]}`;
}

/** A heading, and [label, text, class] for each fact. Facts without text are not shown. */
function describe(plan, { row, changeover, machine, stop, resource, time }) {
  if (resource) return describeLoad(plan, resource, time);
  const moment = (time) => (time ?? null) !== null && plan.time.moment(time);
  const length = (time) => time && plan.time.length(time);
  const place = ["Machine", plan.machines[machine ?? plan.machineOf(row)]];
  const span = (start, end) => [place, ["Start", moment(start)], ["End", moment(end)]];
  if (stop) {
    const [start, end] = stop;
    if (end < plan.horizon) return ["Downtime", [...span(start, end), ["Length", length(end - start)]]];
    return ["Downtime", [...span(start), ["End", "not before the plan ends"]]];
  }
  const [start, end, pause] = [plan.starts[row], plan.ends[row], plan.pauses?.[row] ?? 0];
  if (changeover) {
    const facts = [["Length", length(plan.setups[row])], ["Before", plan.names[row]]];
    return [changeoverHeading(plan, row), [...span(plan.setupStart(row), start), ...facts]];
  }
  const facts = [
    ...span(start, end),
    ["Work", plan.time.length(end - start - pause)],
    ["Paused", length(pause)],
    ["Changeover", length(plan.setups?.[row])],
    ["After", namesText(plan, plan.rowsBefore(row))],
    ["Needs", plan.needsOf(row).map(([{ name }, units]) => (units > 1 ? `${units} ${name}` : name)).join(", ")],
    ["Release", moment(plan.releases?.[row])],
    ["Due", moment(plan.dues?.[row])],
    ["Late by", plan.isLate(row) && length(end - plan.dues[row]), "late"],
    ["Deadline", moment(plan.deadlines?.[row])],
    ["Weight", numberText(plan.weights[row])],
    ["Pinned", plan.pinned.has(row) && "yes"],
    ...plan.texts.slice(0, MOST_OWN_COLUMNS).map(([title, cells]) => [title, cells[row]]),
  ];
  return [plan.names[row], facts];
}

/** Beside a point of the window, and inside the window. */
function showTooltip(plan, thing, x, y) {
  const tooltip = byId("tooltip");
  tooltip.hidden = !thing;
  if (!thing) return;
  const [heading, facts] = describe(plan, thing);
  const items = facts
    .filter(([, text]) => text)
    .flatMap(([label, text, className = ""]) => [element("dt", {}, label), element("dd", { className }, text)]);
  tooltip.replaceChildren(element("strong", {}, heading), element("dl", {}, ...items));
  tooltip.style.left = "0";
  const { offsetWidth: width, offsetHeight: height } = tooltip;
  const fitsRight = x + 16 + width < document.documentElement.clientWidth;
  tooltip.style.left = `${Math.max(fitsRight ? x + 16 : x - 16 - width, 0)}px`;
  tooltip.style.top = `${Math.max(Math.min(y + 16, innerHeight - height - 4), 0)}px`;
}

function showLegend(plan, view) {
  const grouping = plan.groupings[view.grouping];
  const key = (label, kind, background = "") => {
    const swatch = element("i", { className: `key ${kind}` });
    swatch.style.background = background;
    return element("span", {}, swatch, label);
  };
  const { groups, ungrouped } = plan.colours;
  const keys = [
    ...(grouping?.names.map((name, group) => key(name, "", groups[group])) ?? [key(plan.dues ? "On time" : "Job", "work")]),
    grouping?.ofRow.includes(-1) && key(grouping.rest, "", ungrouped),
    plan.names.some((_, row) => plan.isLate(row)) && key("Late", grouping ? "late-mark" : "late"),
    plan.setups && key("Changeover", "changeovers"),
    plan.stops.some(([starts]) => starts.length) && key("Downtime", "down"),
    plan.pauses && key("Job paused", "pause"),
    ...(plan.resources.length ? [key("Resource in use", "load"), key("All in use", "full")] : []),
    plan.dues && view.lanes[0]?.due !== undefined && key("Due", "due"),
    view.choice?.chain.length && key("Held it up", "chain"),
  ];
  byId("legend").replaceChildren(...keys.filter(Boolean));
}
