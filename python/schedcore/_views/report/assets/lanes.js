// The lanes of the chart: by machine, by order or by resource.
// A lane has `rows` in time order that do not overlap, and may stand for a `machine` or `resource`
// with its `calendar`.

const NO_ROWS = new Int32Array();
const shareText = (share) => `${Math.round(100 * share)} %`;
const collator = new Intl.Collator(undefined, { numeric: true });

// Each sort's rule, and what it writes beside a lane's name.
const LISTED = { "As listed": [() => 0] };
const BY_NAME = { Name: [(a, b) => collator.compare(a.name, b.name)] };
const BY_LOAD = { Load: [(a, b) => b.use - a.use, (lane) => shareText(lane.use)] };
const BY_START = { Start: [(a, b) => a.start - b.start] };
const BY_LATENESS = { Lateness: [(a, b) => b.lateness - a.lateness] };

/** Rows that run side by side get further lanes. Sorts are stable, so those stay together. */
function withTracks(plan, lane, rows) {
  const tracks = [[]];
  for (const row of rows) {
    const free = tracks.find((track) => !track.length || plan.ends[track.at(-1)] <= plan.starts[row]);
    if (free) free.push(row);
    else tracks.push([row]);
  }
  return tracks.map((track, index) => ({ ...lane, rows: Int32Array.from(track), continues: index > 0 }));
}

function machineLanes(plan) {
  const every = Int32Array.from(plan.names.keys());
  return plan.machines.flatMap((name, machine) => {
    const rows = every.subarray(plan.laneStarts[machine], plan.laneStarts[machine + 1]);
    return withTracks(plan, { name, machine, calendar: plan.calendarOf[machine], use: plan.use[machine] }, rows);
  });
}

function resourceLanes(plan) {
  return plan.resources.map((resource) => {
    const { name, calendar, use } = resource;
    return { name, calendar, use, resource, rows: NO_ROWS };
  });
}

function orderLanes(plan) {
  return plan.orders.names.flatMap((name, order) => {
    const route = plan.routeOf(order);
    const last = plan.orders.deciding[order];
    return withTracks(plan, { name, start: plan.starts[route[0]], due: plan.dues?.[last], lateness: plan.lateness(last) }, route);
  });
}

/** The views that a plan has: the parts of each, from the top, and how they can be sorted. */
function viewsOf(plan) {
  const sorts = { ...LISTED, ...BY_NAME, ...BY_LOAD };
  const views = { Machines: { parts: [machineLanes, resourceLanes], sorts } };
  if (plan.orders) {
    views.Orders = { parts: [orderLanes], sorts: { ...BY_START, ...BY_NAME, ...(plan.dues && BY_LATENESS) } };
  }
  if (plan.resources.length) views.Resources = { parts: [resourceLanes], sorts };
  return views;
}

/** `laneOf[row]` is -1 for a job that is not shown. */
function arranged(plan, { parts, sorts }, sort) {
  const [compare, note] = sorts[sort];
  const lanes = parts.flatMap((part) => part(plan).sort(compare));
  const laneOf = new Int32Array(plan.names.length).fill(-1);
  lanes.forEach((lane, index) => {
    lane.label = lane.continues ? "" : note ? `${lane.name}  ${note(lane)}` : lane.name;
    for (const row of lane.rows) laneOf[row] = index;
  });
  return { lanes, laneOf };
}
