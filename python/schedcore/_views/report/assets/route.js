// The chosen job's order: its route and, if it is late, the main causes.

const MOST_LISTED = 200;
const MOST_CAUSES = 6;
const MOST_STEPS_NAMED = 3;
const ORIGINS = {
  release: "is released",
  pin: "is pinned",
  begun: "had begun when the plan was frozen",
  freeze: "waits for the end of the frozen time",
};

/** What lights up with a job, or null if it has no route and is on time. */
function choiceOf(plan, row) {
  const order = plan.orders?.ofRow[row];
  const route = plan.orders ? plan.routeOf(order) : [row];
  const late = [row, plan.orders?.deciding[order]].find((candidate) => plan.isLate(candidate));
  if (!plan.orders && late === undefined) return null;
  const links = route.flatMap((after) => plan.rowsBefore(after).map((before) => [before, after]));
  const lit = plan.orders && new Uint8Array(plan.names.length);
  if (lit) for (const step of route) lit[step] = 1;
  const chain = late === undefined ? [] : chainOf(plan, late);
  const name = plan.orders ? `Order ${plan.orders.names[order]}` : plan.names[row];
  return { name, route, links, lit, late, chain };
}

/** The steps from a late job back along its route, each with how it waited. */
function chainOf(plan, late) {
  const chain = [];
  for (let row = late; row >= 0; row = chain.at(-1).before) chain.push({ row, ...plan.waitOf(row) });
  return chain;
}

/** A resource by its name, and a member of a group as "a Setter". */
function needText(plan, need) {
  const name = plan.waits.needNames[need];
  return need < plan.resources.length ? name : `${/^[aeiou]/i.test(name) ? "an" : "a"} ${name}`;
}

/** Where the chain's time went, as { text, time, rows }, the longest first. */
function causesOf(plan, chain) {
  const causes = new Map();
  for (const { row, before, ready, needs, for_setup: forSetup, ...times } of chain) {
    const [machine, pause] = [plan.machines[plan.machineOf(row)], plan.pauses?.[row] ?? 0];
    const parts = [
      [times.busy, `waited for ${machine}, which had other work`],
      [times.short, needs >= 0 && `waited for ${needText(plan, needs)}${forSetup ? ", to set up" : ""}`],
      [times.down, `waited while ${machine} was down`],
      [times.service, `waited for maintenance on ${machine}`],
      [times.idle, `did not fit the gaps on ${machine}, or was held back`],
      [times.changeover, "had a changeover"],
      [pause, "paused over stops"],
      [plan.ends[row] - plan.starts[row] - pause, "ran"],
      [before >= 0 ? ready - plan.ends[before] : 0, "waited out a lag"],
    ];
    for (const [time, text] of parts.filter(([time]) => time > plan.step / 2)) {
      const cause = causes.get(text) ?? causes.set(text, { text, time: 0, rows: [] }).get(text);
      cause.time += time;
      cause.rows.unshift(row);
    }
  }
  return [...causes.values()].sort((a, b) => b.time - a.time);
}

/** Whether the date could be kept at all, and from when the chain counts. */
function conclusion(plan, late, chain) {
  const { row, origin, ready } = chain.at(-1);
  const { end, outlook } = plan.prospects[late] ?? {};
  const verdicts = { crowded: ", in time: other work makes it late", hopeless: ", still too late: its date is hopeless" };
  const alone = end === undefined ? "" : `With the plant to itself it could end at ${plan.time.moment(end)}${verdicts[outlook] ?? ""}. `;
  const since = origin === "release" && !ready ? "the plan begins" : `${plan.names[row]} ${ORIGINS[origin]}`;
  return `${alone}Its time went as follows from ${plan.time.moment(ready)}, when ${since}.`;
}

function showChoice(plan, choice) {
  const panel = byId("choice");
  panel.hidden = !choice;
  if (!choice) return panel.replaceChildren();
  const { name, route, late, chain } = choice;
  const moment = (time) => plan.time.moment(time);
  const button = (row) => {
    const node = element("button", {}, plan.names[row]);
    node.dataset.row = row;
    return node;
  };
  const listing = (id, heading, note, titles, items, cells) => {
    const line = (kind, parts) => element("tr", {}, ...parts.map((part) => element(kind, {}, ...[part].flat())));
    const rows = items.slice(0, MOST_LISTED).map((item) => line("td", cells(item)));
    const table = element("table", { id }, element("thead", {}, line("th", titles)), element("tbody", {}, ...rows));
    const more = items.length > MOST_LISTED ? ` ${MOST_LISTED} of ${numberText(items.length)} rows are listed.` : "";
    const parts = [element("h3", {}, heading), element("p", { className: "note" }, note + more)];
    return element("div", {}, ...parts, element("div", { className: "scroll" }, table));
  };
  const steps = () =>
    listing("route", name, route.length === 1 ? "1 step." : `${numberText(route.length)} steps.`, ["Job", "Machine", "Start", "End"], route, (row) => [
      button(row),
      plan.machines[plan.machineOf(row)],
      moment(plan.starts[row]),
      moment(plan.ends[row]),
    ]);
  const heldUp = () => {
    const heading = `${plan.names[late]} is late by ${plan.time.length(plan.lateness(late))}`;
    const causes = causesOf(plan, chain);
    const rest = causes.splice(MOST_CAUSES).reduce((sum, { time }) => sum + time, 0);
    if (rest) causes.push({ text: "Smaller causes", time: rest, rows: [] });
    return listing("chain", heading, conclusion(plan, late, chain), ["For", "What"], causes, ({ text, time, rows }) => {
      const named = rows.slice(0, MOST_STEPS_NAMED).flatMap((row, at) => [at ? ", " : "", button(row)]);
      const others = rows.length > MOST_STEPS_NAMED ? ` and ${numberText(rows.length - MOST_STEPS_NAMED)} more` : "";
      return [plan.time.length(time), [...named, rows.length ? `${others}: ` : "", text]];
    });
  };
  panel.replaceChildren(...[plan.orders && steps(), chain.length && heldUp()].filter(Boolean));
}
