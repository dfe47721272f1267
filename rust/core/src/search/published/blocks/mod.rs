//! Solutions and their moves, one step at a time, for methods written elsewhere.
//!
//! Nothing is evaluated here: every cost and hash comes from `Sequences` or `Selection`. Every
//! argument may come from a user, so each is checked.

mod listing;
mod orders;

pub use listing::{Counts, Listing, Moves};
pub use orders::{cost_of_orders, read_orders, rows_of_orders};

pub use super::tabu::{ListSize, TabuList};

use self::orders::{timed, without_late};
use super::late::{Exchange, Selection};
use super::mix;
use super::sequence::{Move, Sequences, Spot};
use super::suitability::{require_blocks, require_suitable};
use crate::construct::with_late_jobs_last;
use crate::model::{Cost, Instance, NEVER, Objective, Plan, Row, Time};

/// Why a call was refused. `{job}` in the text stands for the job's name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    pub text: String,
    pub job: Option<usize>,
}

impl Fault {
    fn of(job: usize, text: &str) -> Self {
        Self { text: text.into(), job: Some(job) }
    }
}

impl From<String> for Fault {
    fn from(text: String) -> Self {
        Self { text, job: None }
    }
}

/// A move as `[job, target, position, length]`, which mean:
///
/// | | `target` | `position` | `length` |
/// |---|---|---|---|
/// | swap | the other job | 0 | 0 |
/// | insertion, block | the machine | the job's place there afterwards | the jobs that move |
/// | exchange | the machine | the job's place there afterwards | the jobs that turn late |
pub type MoveCode = [u32; 4];

pub struct Solution<'a> {
    instance: &'a Instance,
    form: Form<'a>,
}

enum Form<'a> {
    Sequences(Sequences<'a>),
    /// Where the VNS applies. With the late jobs in order, so that the plan alone decides the order of the moves.
    Selection(Selection<'a>),
}

impl<'a> Solution<'a> {
    /// `plan` is as `read_orders` gives it.
    pub fn new(instance: &'a Instance, plan: Plan) -> Result<Self, Fault> {
        require_blocks(instance)?;
        let plan = timed(instance, plan, false)?;
        let missed = plan.rows(instance).find(|row| row.end > instance.jobs[row.job].deadline);
        let broken = instance.broken_pin.as_ref().map(|reason| reason.jobs[0]);
        if let Some(job) = broken.or(missed.map(|row| row.job)) {
            return Err(Fault::of(job, "{job} misses its deadline or its pinned start"));
        }
        Ok(Self::of(instance, &without_late(instance, &plan)))
    }

    /// `plan` is another solution's.
    pub fn of(instance: &'a Instance, plan: &Plan) -> Self {
        let is_late = instance.objective == Objective::WeightedLate;
        let form = if is_late && require_suitable("vns", instance).is_ok() {
            Form::Selection(Selection::from_plan(instance, plan))
        } else {
            Form::Sequences(Sequences::new(instance, plan))
        };
        Self { instance, form }
    }

    /// Takes `jobs` out, and puts each in turn where it costs least. Returns how many places it
    /// priced, or `None`, with nothing changed, if some job is left without one.
    pub fn reinsert(&mut self, jobs: &[u32], go_on: &mut dyn FnMut() -> bool) -> Option<usize> {
        let (instance, mut plan) = (self.instance, self.plan());
        let mut is_out = vec![false; instance.job_count()];
        for &job in jobs {
            *is_out.get_mut(job as usize).filter(|is_out| !**is_out)? = true;
        }
        plan.sequences.iter_mut().for_each(|order| order.retain(|&job| !is_out[job as usize]));
        let mut places = plan.sequences.iter().map(|order| order.len() + 1).sum::<usize>();
        let mut partial = Some(Sequences::new(instance, &plan)).filter(Sequences::is_timed)?;
        let (is_late, mut priced) = (instance.objective == Objective::WeightedLate, 0);
        for &job in jobs {
            let (is_optional, weight) =
                (instance.is_optional(job as usize), instance.jobs[job as usize].weight);
            let place = partial.cheapest_place(job).filter(|at| !is_optional || at.2 <= weight);
            (priced, places) = (priced + places, places + 1);
            if let Some((machine, position, _)) = place {
                partial.put(job, machine, position..position);
            }
            if !go_on() || !(is_optional || place.is_some()) {
                return None;
            }
            if is_late {
                partial = Sequences::new(instance, &without_late(instance, &partial.plan()));
            }
        }
        debug_assert_eq!(partial.plan().cost(instance), Some(partial.cost()));
        *self = match self.form {
            Form::Sequences(_) => Self { instance, form: Form::Sequences(partial) },
            Form::Selection(_) => Self::of(instance, &partial.plan()),
        };
        Some(priced)
    }

    pub fn cost(&self) -> Cost {
        match &self.form {
            Form::Sequences(sequences) => sequences.cost(),
            Form::Selection(selection) => selection.cost(),
        }
    }

    /// What the paper's tabu list holds.
    pub fn hash(&self) -> u64 {
        match &self.form {
            Form::Sequences(sequences) => sequences.hash(),
            Form::Selection(selection) => selection.key(),
        }
    }

    /// Unlike the key of late jobs, this tells any two solutions apart.
    pub fn identity(&self) -> u64 {
        match &self.form {
            Form::Sequences(sequences) => sequences.hash(),
            Form::Selection(selection) => {
                let list = |hash, jobs: &Vec<u32>| {
                    jobs.iter().fold(mix(hash, u64::MAX), |hash, &job| mix(hash, job.into()))
                };
                selection.plan().sequences.iter().fold(0, list)
            }
        }
    }

    /// Without the late jobs.
    pub fn plan(&self) -> Plan {
        match &self.form {
            Form::Sequences(sequences) => sequences.plan(),
            Form::Selection(selection) => selection.plan(),
        }
    }

    /// A schedule that costs exactly `cost`, by machine in running order.
    pub fn rows(&self) -> Vec<Row> {
        let (instance, plan) = (self.instance, self.plan());
        if instance.objective != Objective::WeightedLate {
            return plan.rows(instance).collect();
        }
        let on_time = |plan: &Plan| {
            plan.rows(instance).filter(|row| row.end <= instance.jobs[row.job].due).count()
        };
        let whole = with_late_jobs_last(instance, plan.clone());
        if on_time(&whole) == on_time(&plan) && whole.cost(instance) == Some(self.cost()) {
            whole.rows(instance).collect()
        } else {
            rows_keeping_late(instance, &plan)
        }
    }

    pub fn apply(&mut self, code: MoveCode) -> Result<(), Fault> {
        let machines = self.instance.machine_count();
        let applied = match &mut self.form {
            Form::Sequences(sequences) if self.instance.objective == Objective::WeightedLate => {
                let [_, machine, first, count] = code.map(|value| value as usize);
                let is_late = sequences.missing().binary_search(&code[0]).is_ok();
                (is_late
                    && sequences.price_exchange(code[0], machine, first..first + count).is_some())
                .then(|| sequences.put(code[0], machine, first..first + count))
            }
            Form::Sequences(sequences) => as_move(sequences, machines, code)
                .filter(|&change| sequences.price(change).is_some())
                .map(|change| sequences.apply(change)),
            Form::Selection(selection) => as_exchange(selection, code)
                .filter(|&exchange| selection.price(exchange).is_some())
                .map(|exchange| {
                    selection.apply(exchange);
                    selection.sort_late();
                }),
        };
        applied.ok_or_else(|| String::from("this is not a valid move of the state").into())
    }
}

/// For a plan without a late job that could be on time: each late one waits until it is late.
/// One that never can be, or that finds no place, gets no row.
fn rows_keeping_late(instance: &Instance, plan: &Plan) -> Vec<Row> {
    let mut rows: Vec<Row> = plan.rows(instance).collect();
    let starts = (0..instance.machine_count()).map(|on| (0, instance.starting_family(on)));
    let mut ends: Vec<(Time, u32)> = starts.collect();
    rows.iter().for_each(|row| ends[row.machine] = (row.end, instance.jobs[row.job].family));
    let placed = plan.placed(instance.job_count());
    for job in (0..placed.len()).filter(|&job| !placed[job] && instance.jobs[job].due < NEVER) {
        let on = |(machine, &(free, family)): (usize, &(Time, u32))| {
            let too_late = instance.jobs[job].due + 1 - instance.duration(job, machine);
            instance.place(job, machine, free.max(too_late), family)
        };
        let first = ends.iter().enumerate().map(on).min_by_key(|row| row.end);
        if let Some(row) = first.filter(|row| row.end < NEVER) {
            ends[row.machine] = (row.end, instance.jobs[job].family);
            rows.push(row);
        }
    }
    rows.sort_by_key(|row| row.machine);
    rows
}

#[inline(always)]
fn code_of_move(sequences: &Sequences, change: Move) -> MoveCode {
    match change {
        Move::Swap(first, second) => [sequences.job(first), sequences.job(second), 0, 0],
        Move::Shift { from, length, to } => {
            let goes_forward = from.machine == to.machine && from.position < to.position;
            let position = to.position - if goes_forward { length } else { 0 };
            [sequences.job(from), to.machine as u32, position as u32, length as u32]
        }
    }
}

fn as_move(sequences: &Sequences, machines: usize, code: MoveCode) -> Option<Move> {
    let from = sequences.spot_of(code[0])?;
    let [_, machine, position, length] = code.map(|value| value as usize);
    if length == 0 {
        let to = sequences.spot_of(code[1])?;
        return (from != to).then_some(Move::Swap(from.min(to), from.max(to)));
    }
    let goes_forward = machine == from.machine && position > from.position;
    let to = Spot { machine, position: position + if goes_forward { length } else { 0 } };
    let is_move = machine < machines
        && to != from
        && from.position + length <= sequences.jobs_on(from.machine).len()
        && to.position <= sequences.jobs_on(machine).len();
    is_move.then_some(Move::Shift { from, length, to })
}

#[inline]
fn code_of_exchange(selection: &Selection, exchange: Exchange) -> MoveCode {
    let Exchange { late, machine, first, count } = exchange;
    [selection.late()[late], machine as u32, first as u32, count as u32]
}

fn as_exchange(selection: &Selection, code: MoveCode) -> Option<Exchange> {
    let late = selection.late().binary_search(&code[0]).ok()?;
    let [_, machine, first, count] = code.map(|value| value as usize);
    (first + count <= selection.early_count(machine)?).then_some(Exchange {
        late,
        machine,
        first,
        count,
    })
}
