// The chosen job's order: its route and, if it is late, the chain of jobs and stops that held it up.

const MOST_LISTED = 200;
const CHAIN_PARTS = {
  own: "its own work",
  other: "other work",
  changeover: "changeovers",
  stop: "stops",
  lag: "lags",
  idle: "idle time",
};
const ORIGINS = {
  release: "is released",
  pin: "is pinned here",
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
  const chain = late === undefined ? [] : chainOf(plan, late, new Set(route));
  const name = plan.orders ? `Order ${plan.orders.names[order]}` : plan.names[row];
  return { name, route, links, lit, late, chain };
}

/** Spans without a gap between them, from a late job's end back along its route to its release. */
function chainOf(plan, late, own) {
  const chain = [];
  for (let step = late; step !== null; ) {
    const { ready, before, origin } = readiness(plan, step);
    const [job] = spansUpTo(plan, step, true);
    chain.push({ ...job, row: step });
    for (const span of obstacles(plan, step, ready, own)) chain.push(span);
    if (before === null) chain.push({ kind: "origin", from: ready, to: ready, text: origin });
    else if (ready > plan.ends[before] + plan.step / 2) chain.push({ ...lagSpan(plan, before, ready), row: step });
    step = before;
  }
  return chain;
}

/** When a step could have started in an empty plant: after the row `before`, or else by `origin`. */
function readiness(plan, step) {
  const { cause } = plan.waitOf(step);
  const because = (kind) => `${plan.names[step]} ${ORIGINS[kind]}`;
  if (cause === "pin" || cause === "begun") return { ready: plan.starts[step], before: null, origin: because(cause) };
  const reasons = [
    ...plan.linksTo(step).map(([before, lag]) => ({ ready: plan.ends[before] + lag, before })),
    { ready: 0, before: null, origin: "The plan begins" },
    { ready: plan.releases?.[step] ?? 0, before: null, origin: because("release") },
    { ready: plan.frozenUntil ?? 0, before: null, origin: because("freeze") },
  ];
  return reasons.reduce((last, reason) => (reason.ready > last.ready ? reason : last));
}

/** What a step waited for, and what that waited for, back to the time at which the step was ready. */
function* obstacles(plan, step, ready, own) {
  const [margin, seen] = [plan.step / 2, new Set()];
  let reached = plan.starts[step];
  for (let row = step; row !== null && !seen.has(row); row = plan.waitOf(row).blocker) {
    seen.add(row);
    for (const span of spansUpTo(plan, row, own.has(row)).slice(row === step ? 1 : 0)) {
      if (reached <= ready + margin) return;
      reached = Math.max(span.from, ready);
      if (span.to - reached > margin || span.isJob || span.kind === "origin") yield { ...span, row, from: reached };
    }
  }
  if (reached > ready + margin) yield { ...idleSpan(plan, step), row: step, from: ready, to: reached };
}

const lagSpan = (plan, before, to) => ({ kind: "lag", from: plan.ends[before], to, text: `Lag after ${plan.names[before]}` });
const idleSpan = (plan, row) => ({ kind: "idle", text: `${plan.names[row]} is ready, and is held back` });

/** A job, and what lies between it and what it waited for, latest first. */
function spansUpTo(plan, row, isOwn) {
  const { cause, resource, blocker, ready } = plan.waitOf(row);
  const [start, end, machine] = [plan.starts[row], plan.ends[row], plan.machineOf(row)];
  const [name, on] = [plan.names[row], plan.machines[machine]];
  const free = cause === "machine" ? ready - (plan.setups?.[row] ?? 0) : ready;
  const setUp = Math.max(free, plan.setupStart(row));
  const stops = plan.stopsWithin(machine, free + plan.step / 2, start - plan.step / 2);
  const waited = blocker === null ? "" : cause === "link" ? `, after ${plan.names[blocker]}` : `; waited for ${resource?.name ?? "the machine"}`;
  const pause = plan.pauses?.[row] ?? 0;
  const paused = pause ? `; paused for ${plan.time.length(pause)}` : "";
  const gap = stops.length
    ? { kind: "stop", text: `${on} is down${stops[0][0] > free ? `, and ${name} does not fit before the stop` : ""}` }
    : idleSpan(plan, row);
  return [
    { kind: isOwn ? "own" : "other", isJob: true, from: start, to: end, text: ` on ${on}${waited}${paused}` },
    { kind: "changeover", from: setUp, to: start, text: `Changeover on ${on}` },
    { ...gap, from: free, to: setUp },
    blocker === null
      ? { kind: "origin", from: free, to: free, text: `${name} ${ORIGINS[cause]}` }
      : lagSpan(plan, blocker, free),
  ];
}

/** How the chain's time divides, as text. A pause counts as a stop. */
function chainAccount(plan, chain) {
  const totals = Object.fromEntries(Object.keys(CHAIN_PARTS).map((kind) => [kind, 0]));
  for (const { kind, row, from, to, isJob } of chain) {
    const spans = isJob ? plan.pieces(row) : [[from, to]];
    const time = spans.reduce((sum, [start, end]) => sum + Math.max(end - Math.max(start, from), 0), 0);
    if (kind in totals) totals[kind] += time;
    totals.stop += to - from - time;
  }
  const parts = Object.entries(totals).filter(([, time]) => time > plan.step / 2);
  return parts.map(([kind, time]) => `${CHAIN_PARTS[kind]} ${plan.time.length(time)}`).join(", ");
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
    const note = `The chain that held it up, latest first. It is made of ${chainAccount(plan, chain) || "no time"}.`;
    return listing("chain", heading, note, ["From", "For", "What"], chain, ({ row, kind, from, to, isJob, text }) => [
      moment(from),
      kind === "origin" ? "" : plan.time.length(to - from),
      isJob ? [button(row), text] : text,
    ]);
  };
  panel.replaceChildren(...[plan.orders && steps(), chain.length && heldUp()].filter(Boolean));
}
