//! A plain shop as variables and constraints. Changeovers count only as far as no detour over other
//! families is shorter, and may lie in downtime; `total_setup` and `changed_jobs` do not count.

use super::constraints::{Arc, Cumulative, LARGEST, Sum, Uptime, User};
use super::domains::{Domains, Literal, Point, Value, ZERO};
use crate::model::{Cost, Goal, Instance, Lists, Plan, Term, Time};
use crate::state::routed::{Choice, Shop};

/// The most jobs, truth values and families.
const MOST_JOBS: usize = 500;
const MOST_DECISIONS: usize = 20_000;
const MOST_FAMILIES: usize = 64;

struct Job {
    start: Point,
    end: Point,
    /// Its machines, each with the literal that it runs there.
    choices: Vec<(Choice, Literal)>,
}

/// The truth value says that the first job ends before the second starts, on this machine if it has one.
struct Precedence {
    literal: Literal,
    jobs: [usize; 2],
    machine: Option<u32>,
}

#[derive(Default)]
pub struct Model<'a> {
    pub domains: Domains,
    /// For each variable with its twin, whether the search has to fix it.
    pub is_decided: Vec<bool>,
    pub clauses: Vec<Vec<Literal>>,
    /// For each variable, those to look at when it rises.
    pub arcs: Lists<Arc>,
    pub uptimes: Vec<Uptime<'a>>,
    pub resources: Vec<Cumulative>,
    /// For each variable with its twin, the indices of those that it is in.
    pub uptimes_of: Lists<usize>,
    pub resources_of: Lists<usize>,
    pub goal: Sum,
    pub caps: Vec<(Sum, Cost)>,
    jobs: Vec<Job>,
    precedences: Vec<Precedence>,
    all_arcs: Vec<Arc>,
}

impl<'a> Model<'a> {
    pub fn new(shop: &'a Shop) -> Option<Self> {
        let (instance, jobs) = (shop.instance, 0..shop.job_count());
        let is_small = |time: Time| time.abs() < (LARGEST / 2).into();
        let suits = |job: usize| {
            let data = &instance.jobs[job];
            !instance.is_optional(job)
                && !shop.has_more_choices[job]
                && !shop.choices[job].is_empty()
                && is_small(data.due.min(0))
        };
        if jobs.len() > MOST_JOBS || !is_small(instance.horizon()) || !jobs.clone().all(suits) {
            return None;
        }
        let mut model = Self::default();
        model.variable(0, 0, false);
        jobs.for_each(|job| model.add_job(shop, job));
        model.add_orders(shop)?;
        model.add_resources(shop);
        model.goal = model.sum(shop, instance.goal);
        model.caps =
            instance.caps.iter().map(|cap| (model.sum(shop, cap.goal), cap.most)).collect();
        model.index();
        Some(model).filter(|model| !model.goal.0.is_empty())
    }

    fn variable(&mut self, least: Time, most: Time, is_decided: bool) -> Point {
        self.is_decided.push(is_decided);
        self.domains.add(least as Value, most.max(least) as Value)
    }

    fn truth_value(&mut self) -> Literal {
        self.variable(0, 1, true).at_least(1)
    }

    /// While `condition` holds, `to` is at least `delay` after `from`.
    fn arc(&mut self, from: Point, to: Point, delay: Time, condition: Literal) {
        let delay = delay as Value + from.offset - to.offset;
        let (from, to) = (from.variable, to.variable);
        self.all_arcs.push(Arc { from, to, delay, condition });
        self.all_arcs.push(Arc { from: to ^ 1, to: from ^ 1, delay, condition });
    }

    fn add_job(&mut self, shop: &'a Shop, job: usize) {
        let (instance, data, choices) =
            (shop.instance, &shop.instance.jobs[job], &shop.choices[job]);
        let (shortest, last) = (shop.shortest(job), data.deadline.min(instance.horizon()));
        let start = self.variable(shop.heads[job], last - shortest, false);
        let mut end = Point { offset: shortest as Value, ..start };
        if data.resumable || choices.iter().any(|choice| choice.duration > shortest) {
            end = self.variable(shop.earliest_ends[job], last, false);
            self.arc(start, end, shortest, Literal::TRUE);
        }
        let mut own = Job { start, end, choices: Vec::new() };
        for &choice in choices {
            let condition = if choices.len() == 1 { Literal::TRUE } else { self.truth_value() };
            let (calendar, duration) =
                (instance.calendar(choice.machine as usize), choice.duration);
            if duration > shortest {
                self.arc(start, end, duration, condition);
            }
            if !calendar.always_up() {
                self.uptimes.push(Uptime {
                    condition,
                    start,
                    end,
                    duration,
                    resumable: data.resumable,
                    calendar,
                });
            }
            own.choices.push((choice, condition));
        }
        if choices.len() > 1 {
            self.clauses.push(own.choices.iter().map(|choice| choice.1).collect());
        }
        self.jobs.push(own);
    }

    /// The links, and an order for each two jobs that cannot overlap. `None` if those are too many.
    fn add_orders(&mut self, shop: &Shop) -> Option<()> {
        let (instance, routing, jobs) = (shop.instance, shop.routing, shop.job_count());
        let mut follows = vec![vec![false; jobs]; jobs];
        for job in routing.order.iter().map(|&job| job as usize) {
            for link in &routing.before[job] {
                let other = link.job as usize;
                self.arc(self.jobs[other].end, self.jobs[job].start, link.lag, Literal::TRUE);
                (0..jobs).for_each(|first| {
                    follows[job][first] |= first == other || follows[other][first]
                });
            }
        }
        let setups = LeastSetups::new(instance);
        for (job, own) in follows.iter().enumerate() {
            for (Choice { machine, .. }, condition) in self.jobs[job].choices.clone() {
                let first = setups.time(machine, instance.starting_family(machine as usize), job);
                self.arc(
                    Point { variable: ZERO, offset: 0 },
                    self.jobs[job].start,
                    first,
                    condition,
                );
            }
            for (other, theirs) in follows[..job].iter().enumerate() {
                let is_ordered = own[other] || theirs[job];
                if !is_ordered || instance.features.setups {
                    self.add_pair(shop, &setups, [other, job]);
                }
            }
            if self.is_decided.len() > MOST_DECISIONS {
                return None;
            }
        }
        Some(())
    }

    fn add_pair(&mut self, shop: &Shop, setups: &LeastSetups, [one, other]: [usize; 2]) {
        let (routing, family) = (shop.routing, |job: usize| shop.instance.jobs[job].family);
        let precede =
            |model: &mut Self, literal: Literal, jobs: [usize; 2], machine: Option<u32>| {
                let setup =
                    machine.map_or(0, |machine| setups.time(machine, family(jobs[0]), jobs[1]));
                model.arc(model.jobs[jobs[0]].end, model.jobs[jobs[1]].start, setup, literal);
                model.precedences.push(Precedence { literal, jobs, machine });
            };
        let mut is_apart = false;
        for (choice, here) in self.jobs[one].choices.clone() {
            let mut others = self.jobs[other].choices.iter();
            let Some(&(_, there)) = others.find(|own| own.0.machine == choice.machine) else {
                continue;
            };
            let is_sure = here == Literal::TRUE && there == Literal::TRUE;
            let first = self.truth_value();
            let second = if is_sure { !first } else { self.truth_value() };
            precede(self, first, [one, other], Some(choice.machine));
            precede(self, second, [other, one], Some(choice.machine));
            if !is_sure {
                let literals = [first, second, !here, !there].into_iter();
                self.clauses.push(literals.filter(|&literal| literal != !Literal::TRUE).collect());
            }
            is_apart |= is_sure;
        }
        let mut shared =
            routing.needs[one].iter().filter(|_| shop.shortest(one).min(shop.shortest(other)) > 0);
        let is_short = shared.any(|need| {
            let mut same = routing.needs[other].iter().filter(|own| own.resource == need.resource);
            same.any(|own| {
                i64::from(own.units) + i64::from(need.units)
                    > routing.counts[need.resource as usize]
            })
        });
        if is_short && !is_apart {
            let literal = self.truth_value();
            precede(self, literal, [one, other], None);
            precede(self, !literal, [other, one], None);
        }
    }

    /// Those that two jobs can use at once.
    fn add_resources(&mut self, shop: &Shop) {
        let mut users = vec![Vec::new(); shop.routing.counts.len()];
        for (job, &Job { start, end, .. }) in self.jobs.iter().enumerate() {
            for need in shop.routing.needs[job].iter().filter(|_| shop.shortest(job) > 0) {
                let (duration, units) = (shop.shortest(job) as Value, need.units.into());
                users[need.resource as usize].push(User { start, end, duration, units });
            }
        }
        for (mut users, &count) in users.into_iter().zip(&shop.routing.counts) {
            // The fewest users then explain a shortage.
            users.sort_by_key(|user| -user.units);
            if users.last_chunk().is_some_and(|[one, other]| one.units + other.units <= count) {
                users
                    .iter()
                    .for_each(|user| self.is_decided[user.start.variable as usize / 2] = true);
                self.resources.push(Cumulative { users, count });
            }
        }
    }

    fn sum(&mut self, shop: &Shop, goal: Goal) -> Sum {
        let (instance, mut sum) = (shop.instance, Sum::default());
        let (horizon, most) = (instance.horizon(), Time::from(LARGEST) - 1);
        for (term, factor) in goal.terms() {
            let largest = term.is_maximum().then(|| self.variable(0, most, false));
            sum.0.extend(largest.map(|largest| (largest, factor)));
            for (job, data) in instance.jobs.iter().enumerate() {
                let (end, weight) = (self.jobs[job].end, factor.saturating_mul(data.weight));
                let may_be_late = data.due < horizon && (weight > 0 || term.is_maximum());
                match (term, largest) {
                    (Term::Makespan, Some(last)) if shop.routing.after[job].is_empty() => {
                        self.arc(end, last, 0, Literal::TRUE)
                    }
                    (Term::MaxTardiness, Some(most)) if may_be_late => {
                        self.arc(end, most, -data.due, Literal::TRUE)
                    }
                    (Term::WeightedCompletion, _) if weight > 0 => {
                        let copy = self.variable(0, horizon, false);
                        self.arc(end, copy, 0, Literal::TRUE);
                        sum.0.push((copy, weight));
                    }
                    (Term::WeightedTardiness, _) if may_be_late => {
                        let tardiness = self.variable(0, most, false);
                        self.arc(end, tardiness, -data.due, Literal::TRUE);
                        sum.0.push((tardiness, weight));
                    }
                    (Term::WeightedLate, _) if may_be_late => {
                        let late = self.variable(0, 1, false);
                        self.arc(
                            end,
                            Point { variable: ZERO, offset: 0 },
                            -data.due,
                            late.at_most(0),
                        );
                        sum.0.push((late, weight));
                    }
                    _ => {}
                }
            }
        }
        sum
    }

    fn index(&mut self) {
        let (variables, pairs) = (self.domains.least.len(), self.is_decided.len());
        let arcs = self.all_arcs.iter().flat_map(|&arc| {
            let by_condition = (arc.condition != Literal::TRUE).then_some(arc.condition.variable);
            [arc.from].into_iter().chain(by_condition).map(move |variable| (variable as usize, arc))
        });
        self.arcs = Lists::grouped(variables, arcs);
        let uptimes = self.uptimes.iter().zip(0..).flat_map(|(own, index)| {
            [own.start.variable, own.end.variable, own.condition.variable]
                .map(|v| (v as usize / 2, index))
        });
        self.uptimes_of = Lists::grouped(pairs, uptimes);
        let resources = self.resources.iter().zip(0..).flat_map(|(own, index)| {
            let variables =
                own.users.iter().flat_map(|user| [user.start.variable, user.end.variable]);
            variables.map(move |variable| (variable as usize / 2, index))
        });
        self.resources_of = Lists::grouped(pairs, resources);
    }

    pub fn cost(&self, domains: &Domains) -> Cost {
        self.goal.lowest(domains)
    }

    /// Each job's start and end, and its machine, in a solution.
    pub fn schedule(&self, domains: &Domains) -> (Vec<(Value, Value)>, Vec<u32>) {
        let machine = |job: &Job| {
            job.choices.iter().find(|own| domains.holds(own.1)).map_or(0, |own| own.0.machine)
        };
        let span = |job: &Job| (domains.lowest(job.start), domains.lowest(job.end));
        self.jobs.iter().map(|job| (span(job), machine(job))).unzip()
    }

    /// For each variable that the search decides, its value in `plan`.
    pub fn values_in(&self, instance: &Instance, plan: &Plan) -> Vec<Value> {
        let (mut values, mut rows) =
            (vec![0; self.is_decided.len()], vec![(0, 0, 0); self.jobs.len()]);
        let mut set =
            |literal: Literal, value: Value| values[literal.variable as usize / 2] = value;
        for row in plan.rows(instance) {
            let job = &self.jobs[row.job];
            rows[row.job] = (row.start, row.end, row.machine as u32);
            set(job.start.at_least(0), row.start.min(LARGEST.into()) as Value);
            job.choices
                .iter()
                .for_each(|own| set(own.1, (own.0.machine == row.machine as u32).into()));
        }
        for own in self.precedences.iter().filter(|own| own.literal.variable % 2 == 0) {
            let [first, second] = own.jobs.map(|job| rows[job]);
            let is_there =
                own.machine.is_none_or(|machine| first.2 == machine && second.2 == machine);
            set(own.literal, (is_there && first.1 <= second.0).into());
        }
        values
    }
}

/// For each table of changeovers, the shortest way from each family to each; empty if there are too many.
struct LeastSetups<'a> {
    instance: &'a Instance,
    tables: Vec<Vec<Time>>,
}

impl<'a> LeastSetups<'a> {
    fn new(instance: &'a Instance) -> Self {
        let (families, mut tables) = (instance.family_count(), Vec::new());
        let applies = instance.features.setups && families <= MOST_FAMILIES;
        for machine in (0..instance.machine_count()).filter(|_| applies) {
            tables.resize(tables.len().max(instance.setup_table(machine) + 1), Vec::new());
            let table: &mut Vec<Time> = &mut tables[instance.setup_table(machine)];
            if table.is_empty() {
                table.extend(instance.setups_on(machine));
                for (via, cell) in (0..families)
                    .flat_map(|via| (0..families * families).map(move |cell| (via, cell)))
                {
                    let (from, to) = (cell / families, cell % families);
                    table[cell] =
                        table[cell].min(table[from * families + via] + table[via * families + to]);
                }
            }
        }
        Self { instance, tables }
    }

    fn time(&self, machine: u32, from: u32, job: usize) -> Time {
        let cell =
            from as usize * self.instance.family_count() + self.instance.jobs[job].family as usize;
        self.tables.get(self.instance.setup_table(machine as usize)).map_or(0, |table| table[cell])
    }
}
