// The tooltip and the legend. Users' text only ever becomes text nodes.

const byId = (id) => document.getElementById(id);
const MOST_OWN_COLUMNS = 12;
const MOST_NAMES = 6;

function element(name, properties, ...children) {
  const node = Object.assign(document.createElement(name), properties);
  node.append(...children);
  return node;
}

function listText(names) {
  const first = names.slice(0, MOST_NAMES).join(", ");
  return names.length > MOST_NAMES ? `${first} and ${numberText(names.length - MOST_NAMES)} more` : first;
}

const needsText = (duties) => listText(duties.map(({ resource, units }) => (units > 1 ? `${units} ${resource.name}` : resource.name)));

function describeLoad(plan, resource, time) {
  const duties = plan.dutiesOf(resource).filter(({ start, end }) => start <= time && time < end);
  const holder = ({ kind, owner }) => {
    if (kind === SERVICE) return `${plan.services[owner].name} on ${plan.machines[plan.services[owner].machine]}`;
    return `${kind === SETUP ? "the changeover for " : ""}${plan.names[owner]} on ${plan.machines[plan.machineOf(owner)]}`;
  };
  const level = resource.levels[firstAbove(resource.times, time) - 1] ?? 0;
  const inUse = `${numberText(level)} of ${numberText(resource.count)}`;
  return [resource.name, [["In use", inUse], ["Held by", listText(duties.map(holder))]]];
}

/** A machine's first changeover is from the family that it starts as. */
function changeoverHeading(plan, row) {
  const [[title, families] = [], machine] = [plan.texts[0], plan.machineOf(row)];
  if (title !== "Family" || !families[row]) return "Changeover";
  const before = row > plan.laneStarts[machine] ? families[row - 1] : plan.startsAs[machine];
  return `Changeover ${before ? `from ${before} ` : ""}to ${families[row]}`;
}

/** A heading, and [label, text, class] for each fact. Facts without text are not shown. */
function describe(plan, { row, changeover, machine, stop, resource, time, service }) {
  if (resource && !stop) return describeLoad(plan, resource, time);
  const moment = (time) => (time ?? null) !== null && plan.time.moment(time);
  const length = (time) => time && plan.time.length(time);
  machine ??= plan.services[service]?.machine ?? plan.machineOf(row);
  const place = resource ? ["Resource", resource.name] : ["Machine", plan.machines[machine]];
  const span = (start, end) => [place, ["Start", moment(start)], ["End", moment(end)]];
  if (service !== undefined) {
    const { name, start, end } = plan.services[service];
    return [name, [...span(start, end), ["Maintenance", length(end - start)], ["Needs", needsText(plan.needsOf(service, SERVICE))]]];
  }
  if (stop) {
    const [start, end] = stop;
    if (end < plan.horizon) return ["Downtime", [...span(start, end), ["Length", length(end - start)]]];
    return ["Downtime", [...span(start), ["End", "not before the plan ends"]]];
  }
  const [start, end, pause] = [plan.starts[row], plan.ends[row], plan.pauses?.[row] ?? 0];
  if (changeover) {
    const facts = [["Length", length(plan.setups[row])], ["Before", plan.names[row]], ["Needs", needsText(plan.needsOf(row, SETUP))]];
    return [changeoverHeading(plan, row), [...span(plan.setupStart(row), start), ...facts]];
  }
  const facts = [
    ...span(start, end),
    ["Work", plan.time.length(end - start - pause)],
    ["Paused", length(pause)],
    ["Changeover", length(plan.setups?.[row])],
    ["After", listText(plan.rowsBefore(row).map((before) => plan.names[before]))],
    ["Needs", needsText(plan.needsOf(row))],
    ["Set up with", needsText(plan.needsOf(row, SETUP))],
    ["Release", moment(plan.releases?.[row])],
    ["Due", moment(plan.dues?.[row])],
    ["Late by", plan.isLate(row) && length(end - plan.dues[row]), "late"],
    ["Deadline", moment(plan.deadlines?.[row])],
    ["Weight", numberText(plan.weights[row])],
    ["Pinned", plan.pinned.has(row) && "yes"],
    ["Moved by hand", plan.held.has(row) && "yes, and held there"],
    ...(plan.faults[row] ?? []).map((text) => ["Violation", text, "late"]),
    ...plan.texts.slice(0, MOST_OWN_COLUMNS).map(([title, cells]) => [title, cells[row]]),
  ];
  return [plan.names[row], facts];
}

/** Beside a point of the window, inside the window, and clear of what is said about the chosen job. */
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
  const floor = byId("choice").hidden ? innerHeight : Math.min(innerHeight, byId("choice").getBoundingClientRect().top);
  tooltip.style.top = `${Math.max(Math.min(y + 16, floor - height - 4), 0)}px`;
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
    plan.services.length && key("Maintenance", "maintenance"),
    plan.resources.length && key("Resource in use", "load"),
    plan.resources.some(({ count }) => count > 1) && key("All in use", "full"),
    plan.held.size && key("Moved by hand", "held"),
    Object.keys(plan.faults).length && key("Breaks a rule", "fault"),
    plan.dues && view.lanes[0]?.due !== undefined && key("Due", "due"),
    view.choice?.chain.length && key("Waiting", "chain"),
  ];
  byId("legend").replaceChildren(...keys.filter(Boolean));
}
