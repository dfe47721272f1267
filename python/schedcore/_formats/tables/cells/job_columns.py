"""The columns of jobs: in one table, or as orders in one and their routings in another."""

from dataclasses import replace

from .catalogue import Field, Kind, Scope, Type, by_name, keys

JOB_TITLES = (
    "jobs, job name, job id, job no, job number, order no, order number, order id, order,"
    "work order, task, task name, task id, operation"
)
_LOOSE_ORDER = (
    "production order, prod order, manufacturing order, shop order, works order, work order no,"
    "work order number, work order id, production order no, wo, wo no, mo, mo no, order name"
)
_LATER_ORDER = "order nr, order num, order reference, order code"
_PART = (
    "part no, part number, part id, part code, item no, item number, item id, item code,"
    "product no, product number, product id, product code, item, product, sku, article,"
    "article no, article number, material no, material number, material, part name, item name,"
    "product name, routing, routing no, routing id"
)
GROUP_TITLES = "machine group, machine groups, machine type, resource group, work center group"
MACHINE_TITLES = (
    "machines, machine name, machine id, resource, work center, work centre, workstation"
)
ORDER_KEYS = frozenset(
    [*(k for k in keys(JOB_TITLES) if "order" in k), *keys(f"{_LOOSE_ORDER}, {_LATER_ORDER}")]
)
WORK_ORDER_KEYS = frozenset(
    k for k in ORDER_KEYS if k.startswith(("workorder", "wono")) or k == "wo"
)

_NAMES = (
    Field(
        "job",
        titles=JOB_TITLES,
        loose=f"name, id, j, item, part, part no, part number, product, {_LOOSE_ORDER}",
        later=f"{_LATER_ORDER}, job nr, job num, reference",
        is_ranked=True,
    ),
    Field(
        "step",
        titles="step no, step nr, step number, routing step, operation no, operation nr,"
        "operation number, op no, op nr, op number, op seq, operation sequence, operation, op,"
        "oper, sequence, sequence no, sequence number, seq, seq no",
        since=2,
        later="opr, opn, opr no, opr seq, oper no, oper num, oper seq, op num, operation seq,"
        "operation num, sequence id, step id, step seq, operation step, routing sequence",
        hints="step",
        repeats=True,
    ),
    Field(
        "operation name",
        titles="operation description, op description, op name, op desc, operation text,"
        "operation short text, step name, step description, activity, process, description",
        since=3,
        repeats=True,
    ),
    Field("summary", Type.FLAG, "is summary, summary task", since=3),
    Field("outline level", Type.COUNT, "indent level, wbs level", since=3),
)
_WORK = (
    Field(
        "duration",
        Type.LENGTH,
        "durations, processing time, process time, proc time, run time, job duration",
        loose="p, pj, processing, time, hours, hrs, minutes, mins, run hours, run minutes",
        later="operation time, op time, operation duration, step duration, step time,"
        "task duration, prod time, production time, machining time, machine time, work time",
    ),
    Field(
        "time unit",
        titles="uom, unit, unit of measure, unit of time, time uom, duration unit, duration units,"
        "time units, run time unit, run unit, setup unit, setup time unit, cycle time unit,"
        " wait time unit",
        since=3,
        repeats=True,
    ),
    Field(
        "quantity",
        Type.NUMBER,
        "qty, quantity pcs, qty pcs, quantity pieces, order quantity, order qty, quantity ordered,"
        "qty ordered, planned quantity, planned qty, lot size, pieces, number of pieces,"
        "no of pieces, pcs, units, parts, menge, st\xfcckzahl",
        Scope.ORDER,
        since=2,
        later="qty to produce, quantity to produce, qty to manufacture, production quantity,"
        "production qty, prod qty, required quantity, required qty, qty required, job quantity,"
        "job qty, operation quantity, operation qty, run qty",
    ),
    # `headers.py` knows more titles for these three, and those that name a machine.
    Field("time per piece", Type.LENGTH, "st\xfcckzeit", since=2, stands_for="duration"),
    Field("pieces per hour", Type.RATE, "pph", since=3, stands_for="duration"),
    Field("time per batch", Type.LENGTH, "batch time", since=3, stands_for="duration"),
    Field(
        "batch size",
        Type.NUMBER,
        "",
        Scope.EVERY_STEP,
        since=2,
        later="batch quantity, batch qty, pieces per batch, qty per batch, quantity per batch,"
        "load size, pieces per load",
    ),
    Field(
        "cavities",
        Type.COUNT,
        "cavity, cavity count, number of cavities, no of cavities, cavitation, pieces per cycle,"
        "parts per cycle, pcs per cycle, parts per shot, pieces per shot",
        Scope.EVERY_STEP,
        since=3,
    ),
    Field(
        "setup time",
        Type.LENGTH,
        "setup, setup duration, setup time per job, setup per job, setup per order,"
        "setup time per order, setup time per lot, setup time per batch, r\xfcstzeit",
        since=2,
    ),
    Field("own setup", Type.LENGTH, since=3),
    Field(
        "cleanup time",
        Type.LENGTH,
        "cleanup, cleaning time, clean time, teardown, teardown time, take down time",
        since=3,
    ),
    Field(
        "resumable",
        Type.FLAG,
        "pausable, can pause, may pause, interruptible",
        Scope.EVERY_STEP,
        hints="resumable, preemptive, preemptible, splittable",
    ),
)
_DATES = (
    Field(
        "weight",
        Type.NUMBER,
        "weights, job weight, priority weight, importance",
        Scope.ORDER,
        loose="w, wj",
        hints="weight, priority, prio, penalty, urgency",
    ),
    Field(
        "release",
        Type.START,
        "release date, release time, earliest start, ready time, ready date, available from,"
        "not before",
        Scope.ORDER,
        loose="r, rj, arrival, arrival time",
        later="earliest start date, start no earlier than, ready on, ready at, available on",
        hints="release, earliest, start",
    ),
    Field(
        "material date",
        Type.START,
        "material available, material available date, material available from, material ready,"
        "material ready date, material availability, material availability date, material arrival,"
        "material eta, materials available, materials ready, parts available",
        Scope.FIRST_STEP,
        since=3,
        hints="available, availability, eta",
    ),
    Field(
        "due",
        Type.END,
        "due date, due dates, due time, due by, due at, due on, date due",
        Scope.ORDER,
        loose="d, dj, delivery date, need by, required by",
        later="order due date, needed on, needed by, need date, need by date, date needed,"
        "required date, required on, date required, required by date, promised date, promise date,"
        "requested date, ship by",
        hints="due, delivery, promised, ship, finish, end, needed",
    ),
    Field(
        "deadline",
        Type.END,
        "deadlines, hard deadline, deadline date, deadline time, latest end, latest finish",
        Scope.ORDER,
        hints="deadline, latest",
    ),
)
_PLACES = (
    Field(
        "family",
        titles="families, setup family, job family, product family, setup group",
        scope=Scope.EVERY_STEP,
        hints="family",
    ),
    Field(
        "machines",
        titles=f"machine, eligible machines, allowed machines, eligible, {MACHINE_TITLES}",
        later="work center id, work center no, work center code, work centre id, work centre no,"
        "work centre code, work ctr, wc, machine code, resource id,"
        "primary machine, default machine, primary work center, primary work centre",
        hints="machine, machines",
        yields=("resource", "needs"),
    ),
    Field(
        "alternative machines",
        titles=",".join(
            f"{other} {machine}{plural}"
            for other in ("alternative", "alternate", "alt", "backup", "secondary")
            for machine in ("machine", "work center", "work centre", "workstation", "resource")
            for plural in ("", "s", " 1", " 2", " 3")
        ),
        since=3,
        hints="alternative, alternate",
        repeats=True,
    ),
    Field("machine group", titles=GROUP_TITLES, since=2),
    Field("pinned machine", titles="pin machine, pinned to, pinned on, fixed machine"),
    Field(
        "pinned start",
        Type.START,
        "pin start, pinned at, fixed start, pinned start date, pinned start time",
        hints="pinned, pin, fixed, locked",
    ),
    Field(
        "needs",
        titles="need, requires, resources needed, needed resources, required resources,"
        "resources required, resources",
        scope=Scope.EVERY_STEP,
        since=2,
        hints="needs, tool, tools, tooling, mould, mold, fixture, operator, operators, crew",
        repeats=True,
    ),
    Field(
        "setup needs",
        titles="setup need, needs for setup, setup resources, setup resource, changeover needs",
        scope=Scope.EVERY_STEP,
        since=3,
        hints="setter, setters",
        repeats=True,
    ),
    Field(
        "crew size",
        Type.COUNT,
        "number of operators, no of operators, operators needed, operators required,"
        "number of workers, number of people, people needed, headcount, manning, operators,"
        "workers",
        since=3,
        hints="crew",
    ),
)
_PROGRESS = (
    Field(
        "status",
        titles="job status, order status, operation status, op status, step status, task status,"
        "work order status, wo status, production status, state",
        scope=Scope.EVERY_STEP,
        since=2,
        hints="status",
        repeats=True,
    ),
    Field(
        "done",
        Type.FLAG,
        "is done, completed, complete, finished, closed, cancelled, canceled",
        Scope.EVERY_STEP,
        since=2,
        repeats=True,
    ),
    Field(
        "remaining",
        Type.LENGTH,
        "remaining time, time remaining, remaining work, work remaining, time left, work left,"
        "remaining duration, duration remaining, remaining run time, run time remaining",
        since=2,
        hints="remaining, progress, complete",
    ),
    Field(
        "remaining quantity",
        Type.NUMBER,
        "remaining qty, quantity remaining, qty remaining, open quantity, open qty, quantity left,"
        "qty left, pieces left, remaining pieces, remaining pcs",
        Scope.EVERY_STEP,
        since=2,
    ),
    Field(
        "quantity done",
        Type.NUMBER,
        "qty done, pieces done, quantity completed, qty completed, completed quantity,"
        "completed qty, quantity produced, qty produced",
        Scope.EVERY_STEP,
        since=2,
        later="qty complete, quantity complete, produced qty, produced quantity, good qty,"
        "qty good, confirmed qty, confirmed quantity, finished qty, finished quantity, done qty",
    ),
    Field(
        "percent complete",
        Type.SHARE,
        "percent completed, percent done, complete percent, completed percent, done percent,"
        "percent work complete, progress percent, percent progress, completion percent,"
        "percent completion, progress, completion",
        since=3,
    ),
    Field(
        "actual start",
        Type.START,
        "actual start date, actual start time, started at, started on, start actual, act start",
        since=3,
    ),
    Field(
        "actual end",
        Type.END,
        "actual end date, actual end time, actual finish, actual finish date, actual finish time,"
        "finished at, finished on, completed at, completed on, ended at, end actual, act end",
        Scope.EVERY_STEP,
        since=3,
        hints="actual",
    ),
    Field(
        "actual machine",
        titles="actual work center, actual work centre, actual workstation, actual resource,"
        "running on, current machine",
        since=3,
    ),
)
_LINKS = (
    Field(
        "after",
        titles="depends on, predecessor, predecessors, dependency, dependencies, depends,"
        "after job, after jobs, comes after, preceded by, follows, waits for, blocked by,"
        "prerequisite, prerequisites",
        scope=Scope.FIRST_STEP,
        since=2,
        hints="predecessor, predecessors, depends, after",
        repeats=True,
    ),
    Field(
        "parent order",
        titles="parent, parent job, parent work order, parent production order, parent wo,"
        "parent mo, superior order, feeds, goes into, successor, successors",
        scope=Scope.EVERY_STEP,
        since=3,
        hints="parent",
    ),
    Field(
        "lag",
        Type.LENGTH,
        "lag time, time lag, min lag, wait before, wait time before",
        Scope.FIRST_STEP,
        since=2,
        hints="lag, wait, waiting, delay, queue",
    ),
    Field("queue time", Type.LENGTH, "queue, queuing time, queueing time", since=3),
    Field(
        "wait after",
        Type.LENGTH,
        "wait time after, post op time, post op, post operation time, lag after, delay after",
        since=3,
        hints="cooling, drying, curing, cure",
    ),
    Field("move time", Type.LENGTH, "move, transport time, transit time, transfer time", since=3),
    Field(
        "max wait",
        Type.LENGTH,
        "maximum wait, max wait time, maximum wait time, longest wait, max lag, maximum lag",
        Scope.FIRST_STEP,
        since=3,
    ),
    Field(
        "transfer batch",
        Type.NUMBER,
        "transfer batch size, transfer quantity, transfer qty, transfer lot, send ahead,"
        "send ahead quantity, send ahead qty, overlap quantity, overlap qty",
        Scope.EVERY_STEP,
        since=3,
        hints="overlap",
    ),
)

JOBS = Kind(
    "jobs, job, orders, work orders, tasks, job list, order list",
    required=("job", "duration"),
    fields=by_name((*_NAMES, *_WORK, *_DATES, *_PLACES, *_PROGRESS, *_LINKS)),
    unsupported="setup, changeover, teardown, successor, successors, overlap, efficiency",
    carries=True,
    doubts_loose_titles=True,
)
ORDERS = JOBS.changed(
    replace(JOBS.fields["job"], loose=f"{_LOOSE_ORDER}, name, id"),
    Field("part", titles=_PART, stands_for="job", is_ranked=True),
    required=("job",),
)
ROUTINGS = JOBS.changed(
    Field(
        "order",
        titles="order no, order number, order id, job, job no, job number, job id, job name,"
        f"work order, {_LOOSE_ORDER}",
        later=JOBS.fields["job"].later,
        stands_for="part",
        is_ranked=True,
    ),
    Field("part", titles=_PART, is_ranked=True),
    without="job",
    sheets="routings, routing, routes, operations, steps, routing steps, order operations,"
    "bill of operations, process plans",
    required=("part", "duration"),
)
