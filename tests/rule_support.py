"""Tiny plants with people, maintenance and timed links, and an exhaustive search over all starts.

It knows nothing of the package. Every machine closes for good at END, which bounds the search.
"""

import random
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import combinations_with_replacement, product
from math import ceil, inf
from typing import NamedTuple

from support import OBJECTIVES, document, uptime

END = 16
MOST_STEPS = 8_000  # of one search
RULES = (
    "shifts",
    "groups",
    "own_setup",
    "setup_needs",
    "resumable_setups",
    "window",
    "repeating",
    "wear",
    "max_lag",
    "share",
    "unlimited",
    "weighted_earliness",
    "total_wait",
)


def rules_of(seed):
    """Each rule alone in turn, and as often a few together."""
    if seed % 2:
        return {RULES[seed // 2 % len(RULES)]}
    rng = random.Random(seed)
    return set(rng.sample(RULES, rng.randint(2, 7)))


def random_plant(seed):
    rng, rules = random.Random(seed), rules_of(seed)
    resources = _resources(rng, rules)
    wanted = ["Ann", "Bo", *["Crew", "Crew", "Setter"] * ("groups" in rules)] * bool(resources)

    def needs():
        names = rng.sample(wanted, rng.choice([0, 1, 1, 1, 2])) if wanted else []
        return {name: rng.choice([1, 1, 2]) if name == "Crew" else 1 for name in names}

    machines = [_machine(rng, rules, needs) for _ in range(rng.choice([1, 2, 2]))]
    if "unlimited" in rules:
        machines[-1] |= {"unlimited": True, "maintenance": []}
    jobs = [
        _job(rng, rules, len(machines), needs) for _ in range(rng.choice([2, 2, 3, 3, 3, 3, 3, 4]))
    ]
    if rng.random() < 0.15:
        rng.choice(jobs)["duration"] = 0
    linked = 0.5 if rules & {"max_lag", "share", "total_wait"} else 0.1
    for later, job in enumerate(jobs):
        earlier = [chr(ord("A") + other) for other in range(later) if rng.random() < linked]
        job["after"] = [_link(rng, rules, name) for name in earlier]
    setups = {}
    if rules & {"setup_needs", "resumable_setups"} or rng.random() < 0.3:
        setups = {a: {b: rng.randrange(4) * (a != b) for b in "xy"} for a in "xy"}
    rest = {"objective": _objective(rng, rules), "setups": setups, "resources": resources}
    return document(*jobs, machines=machines, **rest)


def _calendar(rng, chance):
    start, every = rng.randrange(10), rng.randint(5, 8)
    rule = {"first": rng.randrange(7), "every": every, "length": rng.randint(1, 2)}
    return {
        "downtime": [[start, start + rng.randint(1, 3)]] * (rng.random() < chance),
        "periodic": [rule] * (rng.random() < chance),
    }


def _resources(rng, rules):
    if not rules & {"shifts", "groups", "setup_needs"} and rng.random() < 0.7:
        return []
    return [
        {"name": name, "count": rng.choice([1, 1, 1, 2]), "groups": groups * ("groups" in rules)}
        | _calendar(rng, 0.6 * ("shifts" in rules))
        for name, groups in (("Ann", ["Crew", "Setter"]), ("Bo", ["Crew"]))
    ]


def _machine(rng, rules, needs):
    machine = _calendar(rng, 0.7 if "resumable_setups" in rules else 0.25)
    machine["downtime"].append([END, None])
    machine["starts_as"] = rng.choice([None, "x"])
    machine["resumable_setups"] = "resumable_setups" in rules and rng.random() < 0.8
    opens = rng.randrange(7)
    kinds = {
        "window": {"earliest": opens, "latest": opens + rng.randint(2, 8)},
        "repeating": {"earliest": opens, "latest": opens + rng.randint(2, 6), "every": 5},
        "wear": {"after_work": rng.randint(2, 6), "worked": rng.choice([0, 0, 2, 4])},
    }
    machine["maintenance"] = [
        {"name": kind, "length": rng.choice([1, 1, 2]), "needs": needs(), **when}
        for kind, when in kinds.items()
        if kind in rules and rng.random() < 0.7
    ]
    return machine


def _job(rng, rules, machines, needs):
    job = {"duration": rng.randint(1, 3), "weight": rng.randrange(4), "needs": needs()}
    for key, chance, value in (
        ("duration", 0.3, [rng.choice([None, 1, 2, 3, 4, 4]) for _ in range(machines)]),
        ("release", 0.3, rng.randrange(6)),
        ("due", 0.85, rng.randrange(END)),
        ("deadline", 0.08, rng.randrange(5, END)),
        ("resumable", 0.45, True),
        ("family", 0.8, rng.choice("xy")),
        ("pinned", 0.05, {"machine": "M1", "start": rng.randrange(10)}),
        ("setup", 0.6 * ("own_setup" in rules), rng.randint(1, 2)),
        ("setup_needs", 0.8 * ("setup_needs" in rules), needs()),
    ):
        if rng.random() < chance:
            job[key] = value
    return job


def _link(rng, rules, name):
    link = {"job": name, "lag": rng.choice([0, 0, 1, 2])}
    if "max_lag" in rules and rng.random() < 0.7:
        link["max_lag"] = link["lag"] + rng.choice([0, 0, 1, 3])
    if "share" in rules and rng.random() < 0.7:
        link["share"] = rng.choice([0, 0.25, 0.5, 0.7])
    return link


def _objective(rng, rules):
    terms = rng.sample([*OBJECTIVES, "total_setup", "max_tardiness"], rng.choice([1, 1, 1, 2]))
    terms += sorted(rules & {"weighted_earliness", "total_wait"})
    rng.shuffle(terms)
    if len(terms) == 1:
        return terms[0]
    return terms if rng.random() < 0.5 else {term: rng.randint(1, 3) for term in terms}


class Place(NamedTuple):
    job: dict
    machine: dict
    start: int
    end: int
    steps: list  # the units of time in which it works
    uses: dict
    claims: Counter  # units by (resource, unit of time)


class Option(NamedTuple):
    """One way to do a changeover or a service."""

    machine: str | None  # None: it keeps no service off its machine
    start: int
    end: int
    claims: Counter
    record: dict


class TooLargeError(Exception):
    pass


@cache
def solved_plant(seed):
    """The search of that plant or, if it takes too long, of one that is drawn in its place."""
    try:
        return Exhaustive(random_plant(seed), MOST_STEPS)
    except TooLargeError:
        return solved_plant(seed + 2_000 * len(RULES))


class Exhaustive:
    """`values` has each goal's optimum, or is None; `plan` reaches them."""

    def __init__(self, data, most_steps=inf):
        self.data, self.values, self.plan = data, None, None
        self._steps_left = most_steps
        self._resources = {one["name"]: one for one in data.get("resources", [])}
        owners = [*data["machines"], *self._resources.values()]
        self._up = {owner["name"]: uptime(owner, END + 1) for owner in owners}
        stated = data["objective"]
        listed = stated if isinstance(stated, list) else [stated]
        self._goals = [{goal: 1} if isinstance(goal, str) else goal for goal in listed]
        self._places = [list(self._places_of(job)) for job in data["jobs"]]
        lone = [(one, rule, []) for one in data["machines"] for rule in one.get("maintenance", [])]
        can_service = all(all(next(self._service_sets(*rule))) for rule in lone)
        if can_service and (all(self._places) or data["objective"] == "weighted_late"):
            self._extend({}, 0, Counter())

    def _staffings(self, machine, needs):
        """(the members by group, the units held, whether all are up in each unit of time)."""
        groups = [name for name in needs if name not in self._resources]
        teams = [
            combinations_with_replacement(
                [name for name, one in self._resources.items() if group in one.get("groups", [])],
                needs[group],
            )
            for group in groups
        ]
        for chosen in product(*teams):
            held = Counter({name: needs[name] for name in needs if name not in groups})
            held.update(name for team in chosen for name in team)
            ups = [self._up[name] for name in (machine["name"], *held)]
            uses = dict(zip(groups, map(list, chosen), strict=True))
            yield uses, held, list(map(all, zip(*ups, strict=True)))

    def _places_of(self, job):
        for index, machine in enumerate(self.data["machines"]):
            work = job["duration"][index] if isinstance(job["duration"], list) else job["duration"]
            if work is None:
                continue
            for uses, held, up in self._staffings(machine, job.get("needs", {})):
                for start in range(job.get("release", 0), END + 1):
                    steps = [time for time in range(start, END) if up[time]][:work]
                    end, alone = steps[-1] + 1 if steps else start, self._up[machine["name"]]
                    here = {"machine": machine["name"], "start": start}
                    if (
                        len(steps) == work
                        and (up[start] if work else start == 0 or any(alone[start - 1 : start + 1]))
                        and (job.get("resumable") or end == start + work)
                        and end <= job.get("deadline", END)
                        and job.get("pinned", here) == here
                    ):
                        claims = _claims(held, start, end)
                        yield Place(job, machine, start, end, steps, uses, claims)

    def _step(self):
        self._steps_left -= 1
        if self._steps_left < 0:
            raise TooLargeError

    def _has_room(self, claims):
        return all(n <= self._resources[name].get("count", 1) for (name, _), n in claims.items())

    def _extend(self, placed, index, claims):
        """Links point back along the list of jobs."""
        self._step()
        if self.values is not None and self._score(placed, index, 0) >= self.values:
            return None
        if index == len(self._places):
            return self._finish(placed, claims)
        job = self.data["jobs"][index]
        for place in self._places[index]:
            if all(_keeps(link, placed[link["job"]], place) for link in job["after"]) and not any(
                other.machine is place.machine and _clash(place, other)
                for other in placed.values()
                if not place.machine.get("unlimited")
            ):
                both = claims + place.claims if place.claims else claims
                if not place.claims or self._has_room(both):
                    self._extend(placed | {job["name"]: place}, index + 1, both)
        followed = {link["job"] for other in self.data["jobs"] for link in other["after"]}
        is_bound = job["after"] or job["name"] in followed or {"deadline", "pinned"} & set(job)
        if self.data["objective"] == "weighted_late" and not is_bound:
            self._extend(placed, index + 1, claims)

    def _finish(self, placed, claims):
        lines, setups = [], []
        for machine in self.data["machines"]:
            line = [place for place in placed.values() if place.machine is machine]
            line.sort(key=lambda place: (place.start, place.end))
            lines.append((machine, line))
            family, free = machine.get("starts_as"), 0
            for place in line:
                between = self.data["setups"].get(family, {}).get(place.job.get("family"), 0)
                setups.append((place, free, between + place.job.get("setup", 0)))
                if place.start - setups[-1][2] < free:
                    return
                if not machine.get("unlimited"):
                    family, free = place.job.get("family"), place.end
        values = self._score(placed, len(self._places), sum(length for _, _, length in setups))
        if self.values is not None and values >= self.values:
            return
        changeovers = [list(self._changeovers(*setup)) for setup in setups]
        rules = [(one, rule, line) for one, line in lines for rule in one.get("maintenance", [])]
        for needed in product(*(self._service_sets(*rule) for rule in rules)):
            tasks = [*changeovers, *(task for tasks in needed for task in tasks)]
            if all(tasks) and (chosen := self._choose(tasks, [], claims)) is not None:
                rows = [
                    {"job": place.job["name"], "machine": place.machine["name"]}
                    | {"start": place.start, "end": place.end, "uses": place.uses, **option.record}
                    for (place, _, _), option in zip(setups, chosen, strict=False)
                ]
                self.values, self.plan = values, {"schedule": rows}
                self.plan["maintenance"] = [option.record for option in chosen[len(rows) :]]
                names = [job["name"] for job in self.data["jobs"]]
                self.plan["unscheduled"] = [name for name in names if name not in placed]
                return

    def _changeovers(self, place, free, length):
        """Each option spans the job too."""
        machine, start = place.machine, place.start
        name = None if machine.get("unlimited") else machine["name"]
        if not length:
            yield Option(name, start, place.end, Counter(), {})
            return
        for uses, held, up in self._staffings(machine, place.job.get("setup_needs", {})):
            steps = [time for time in range(free, start) if up[time]][-length:]
            may_pause = machine.get("resumable_setups")
            if len(steps) == length and (may_pause or steps[0] == start - length):
                record = {"setup_start": steps[0], "setup_uses": uses}
                yield Option(name, steps[0], place.end, _claims(held, steps[0], start), record)

    def _service_sets(self, machine, rule, line):
        """Each set of services that meets the rule, with the options of every service in it."""
        if "latest" in rule:
            first, last_end = rule.get("earliest", 0), line[-1].end if line else 0
            shifts = range(0, last_end - first, rule["every"]) if "every" in rule else [0]
            yield [self._services(machine, rule, first + by, rule["latest"] + by) for by in shifts]
            return
        gaps = list(zip([0, *(p.end for p in line)], (p.start for p in line), strict=False))
        for serviced in product([False, True], repeat=len(line)):
            worked = [rule.get("worked", 0)]
            for place, is_fresh in zip(line, serviced, strict=True):
                worked.append(worked[-1] * (not is_fresh) + len(place.steps))
            if all(work <= rule["after_work"] for work in worked[1:]):
                chosen = (gap for gap, is_fresh in zip(gaps, serviced, strict=True) if is_fresh)
                yield [self._services(machine, rule, *gap) for gap in chosen]

    def _services(self, machine, rule, opens, closes):
        options, about = [], {"name": rule["name"], "machine": machine["name"]}
        for uses, held, up in self._staffings(machine, rule.get("needs", {})):
            for start in range(opens, min(closes, END) - rule["length"] + 1):
                if all(up[start : (end := start + rule["length"])]):
                    record = about | {"start": start, "end": end, "uses": uses}
                    options.append(
                        Option(machine["name"], start, end, _claims(held, start, end), record)
                    )
        return options

    def _choose(self, tasks, chosen, claims):
        self._step()
        if len(chosen) == len(tasks):
            return chosen
        for option in tasks[len(chosen)]:
            rivals = [other for other in chosen if other.machine == option.machine]
            if option.machine and any(_clash(option, other) for other in rivals):
                continue
            both = claims + option.claims if option.claims else claims
            if self._has_room(both) and (found := self._choose(tasks, [*chosen, option], both)):
                return found
        return None

    def _score(self, placed, jobs, setup_time):
        """Of the first so many jobs."""
        terms = Counter(total_setup=setup_time)
        for job in self.data["jobs"][:jobs]:
            weight, place = job.get("weight", 1), placed.get(job["name"])
            late = place.end - job.get("due", place.end) if place else 1
            terms["weighted_late"] += weight * (late > 0)
            if place:
                terms["weighted_completion"] += weight * place.end
                terms["weighted_tardiness"] += weight * max(late, 0)
                terms["weighted_earliness"] += weight * max(-late, 0)
                terms["makespan"] = max(terms["makespan"], place.end)
                terms["max_tardiness"] = max(terms["max_tardiness"], late)
                for link in job["after"]:
                    wait = place.start - placed[link["job"]].end - link["lag"]
                    terms["total_wait"] += max(wait, 0)
        return [sum(factor * terms[term] for term, factor in goal.items()) for goal in self._goals]


def _claims(held, start, end):
    return Counter({(name, time): n for name, n in held.items() for time in range(start, end)})


def _clash(one, other):
    return one.start < other.end and other.start < one.end


def _keeps(link, earlier, place):
    part = ceil(Fraction(str(link["share"])) * len(earlier.steps)) if "share" in link else None
    steps = earlier.steps[:part]
    ready = steps[-1] + 1 if steps else earlier.start
    return (
        ready + link["lag"] <= place.start <= earlier.end + link.get("max_lag", END)
        and earlier.end + link["lag"] <= place.end
    )
