//! Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983) over the jobs' windows.
//!
//! Full windows block single moves, so it also exchanges up to two jobs for two, and splits the
//! jobs of two windows again exactly. Threads work on separate stretches of time.

use super::acceptance::Acceptance;
use super::resplit::Resplit;
use super::tuning::{
    CHEAP_TO_COPY, COOLED, EXCHANGES, LAST_TEMPERATURE, MOST_BINS_TO_COPY, OFFER_COST, PARTNERS,
    QUICKEST_MACHINES, RESPLIT_HEAT, RESPLITS, SECONDS_FOR_FULL_HEAT, SWEEPS,
};
use crate::bounds::Grid;
use crate::control::{Random, Worker};
use crate::model::{Cost, Instance};
use crate::search::cooling::Cooling;
use crate::state::{Bin, Item, Packing};

/// What annealing needs to know of the instance, worked out once.
pub struct Context {
    pub grid: Grid,
    /// What a mean job pays for waiting on another: the unit of temperature.
    unit: f64,
    /// Empty for identical machines.
    quickest: Vec<[u32; QUICKEST_MACHINES]>,
}

impl Context {
    pub fn new(instance: &Instance, grid: Grid, work: f64) -> Self {
        let quickest =
            (0..instance.job_count()).filter(|_| !instance.same_durations()).map(|job| {
                let best: [_; QUICKEST_MACHINES] =
                    instance.best_machines(job, |_, duration| duration);
                best.map(|choice| choice.or(best[0]).map_or(0, |(machine, _)| machine as u32))
            });
        let weight: f64 = instance.jobs.iter().map(|job| job.weight as f64).sum();
        Self {
            grid,
            unit: work * weight / (instance.job_count() as f64).powi(2),
            quickest: quickest.collect(),
        }
    }

    /// For the worker's slice. With little time for each job, heat would only do harm.
    pub fn cooling(&self, worker: &Worker, temperature: f64, threads: usize) -> Cooling {
        let time_per_job = worker.remaining() * threads as f64 / worker.instance.job_count() as f64;
        Cooling::new(
            worker,
            temperature * self.unit * (time_per_job / SECONDS_FOR_FULL_HEAT).min(1.0),
            LAST_TEMPERATURE * self.unit,
        )
    }
}

struct Annealer<'a> {
    instance: &'a Instance,
    context: &'a Context,
    bins: &'a mut [Bin],
    of_machine: Vec<Vec<usize>>,
    resplit: Resplit,
    acceptance: Acceptance<'a>,
    cost: Cost,
}

/// Anneals until the worker's slice ends, on stretches of time that are shared out among the threads
/// anew in each sweep, and offers what it finds.
pub fn anneal_in_parts(
    worker: &mut Worker,
    context: &Context,
    packing: &mut Packing,
    cooling: Cooling,
) {
    let instance = worker.instance;
    let offering = OFFER_COST * instance.job_count() as f64;
    let sweep = (worker.remaining() / SWEEPS).max(1e-3 + 10.0 * offering);
    while worker.poll() && worker.remaining() > offering {
        let in_use =
            packing.bins.iter().rposition(|bin| !bin.items().is_empty()).map_or(0, |last| last + 1);
        let threads = worker.threads().min(1 + in_use / (4 * instance.machine_count() + 8));
        let share = in_use.div_ceil(threads);
        let (mut parts, mut rest) = (Vec::new(), &mut packing.bins[..]);
        let first = share + worker.random.below(share / 2 + 1) - share / 4;
        for length in std::iter::once(first).chain(std::iter::repeat(share)).take(threads - 1) {
            let part;
            (part, rest) = rest.split_at_mut(length.min(rest.len()));
            parts.push(part);
        }
        parts.push(rest);
        worker.within(sweep.min(worker.remaining() - offering), |worker| {
            worker.fork(&mut parts, |worker, bins| anneal(worker, context, bins, cooling, false));
        });
        if packing.cost() < worker.best() {
            worker.offer(packing.plan(instance));
        }
    }
    worker.idle();
}

/// Anneals `bins`, any of a packing's in order of start, until the worker's slice ends.
/// With `keep_best` they end at the best state seen, else at the last.
pub fn anneal(
    worker: &mut Worker,
    context: &Context,
    bins: &mut [Bin],
    cooling: Cooling,
    keep_best: bool,
) {
    let instance = worker.instance;
    let in_use = bins.iter().rposition(|bin| !bin.items().is_empty()).map_or(0, |last| last + 1);
    let reach = bins.len().min(in_use + 2 * instance.machine_count());
    let bins = &mut bins[..reach];
    if in_use == 0 || reach < 2 {
        return worker.idle();
    }
    let mut of_machine = vec![Vec::new(); instance.machine_count()];
    bins.iter().enumerate().for_each(|(index, bin)| of_machine[bin.space.machine].push(index));
    let mut best = (0, if keep_best { bins.to_vec() } else { Vec::new() });
    let (resplit, acceptance) = (Resplit::default(), Acceptance::new(instance, &bins[0]));
    let mut annealer =
        Annealer { instance, context, bins, of_machine, resplit, acceptance, cost: 0 };
    loop {
        let temperature = cooling.temperature(worker);
        let mut work = 0;
        for _ in 0..RESPLITS {
            for _ in 0..EXCHANGES {
                annealer.try_exchange(&mut worker.random, temperature);
            }
            work += 60 * EXCHANGES + annealer.try_resplit(&mut worker.random, temperature);
        }
        worker.count_moves(RESPLITS * (EXCHANGES + 1));
        // Copying is dear, so a large packing is only looked at once it has cooled.
        if keep_best
            && annealer.cost < best.0
            && (instance.job_count() <= CHEAP_TO_COPY || cooling.progress(worker) > COOLED)
            && reach < MOST_BINS_TO_COPY
        {
            best.0 = annealer.cost;
            best.1.clone_from_slice(annealer.bins);
        }
        if !worker.spend(work + std::mem::take(&mut annealer.acceptance.work)) {
            break;
        }
    }
    if keep_best && best.0 < annealer.cost {
        annealer.bins.clone_from_slice(&best.1);
    }
}

impl Annealer<'_> {
    /// A job, as its bin and position, and another bin that it might like.
    #[inline]
    fn pick(&self, random: &mut Random, same_machine: bool) -> Option<(usize, usize, usize)> {
        let from = random.below(self.bins.len());
        let bin = &self.bins[from];
        let position = random.below(bin.items().len());
        let item = bin.items().get(position)?;
        let bits = random.bits();
        // Mostly near, sometimes far.
        let mut distance = |unit: usize| {
            let distance =
                1 + random.below(unit << ((bits >> 8).trailing_zeros() / 2 * 2).min(8)) as isize;
            if bits & 1 == 0 { distance } else { -distance }
        };
        let to = if self.context.quickest.is_empty() {
            from.checked_add_signed(distance((2 * self.of_machine.len()).min(self.bins.len())))?
        } else {
            let rank = (bits >> 32).trailing_zeros() as usize;
            let machine = match self.context.quickest[item.job as usize].get(rank) {
                _ if same_machine => bin.space.machine,
                Some(&machine) => machine as usize,
                None => (bits >> 40) as usize % self.of_machine.len(),
            };
            let own = &self.of_machine[machine];
            let around = own
                .partition_point(|&index| self.bins[index].space.start <= bin.start_of(position))
                .max(1)
                - 1;
            let stays = machine != bin.space.machine && bits & 2 == 0;
            *own.get(around.checked_add_signed(if stays { 0 } else { distance(2) })?)
                .unwrap_or(own.last()?)
        };
        (to != from && to < self.bins.len()).then_some((from, position, to))
    }

    #[inline]
    fn try_exchange(&mut self, random: &mut Random, temperature: f64) -> Option<()> {
        let (from, position, to) = self.pick(random, false)?;
        let (source, target) = (&self.bins[from], &self.bins[to]);
        let moved = |bin: &Bin, position: usize, machine: usize| {
            let item = bin.items()[position];
            if self.context.quickest.is_empty() {
                item
            } else {
                Item::new(self.instance, item.job as usize, machine)
            }
        };
        let first = moved(source, position, target.space.machine);
        if first.size > target.space.capacity {
            return None;
        }
        let (mut leaving, mut arriving) =
            ([[position, 0], [0, 0]], [[Item::default(); 2], [first, first]]);
        let mut counts = [1, 0];
        let mut room = [source.room() + source.items()[position].size, target.room() - first.size];
        let mut anchor = [position, target.position_for(first.key)];
        // Send a job back from whichever side overflows, until both fit.
        let mut swap_anyway = random.bits() & 1 == 0 && !target.items().is_empty();
        while room[0] < 0 || room[1] < 0 || swap_anyway {
            let side = usize::from(room[0] >= 0);
            let (bin, other) = if side == 0 { (source, target) } else { (target, source) };
            let count = bin.items().len();
            let span =
                count.min(if self.context.quickest.is_empty() { PARTNERS.0 } else { PARTNERS.1 });
            anchor[side] =
                anchor[side].saturating_sub(span / 2).min(count - span) + random.below(span);
            if counts[side] == 2
                || count == 0
                || (counts[side] == 1 && leaving[side][0] == anchor[side])
            {
                return None;
            }
            let item = moved(bin, anchor[side], other.space.machine);
            if item.size > other.space.capacity {
                return None;
            }
            (leaving[side][counts[side]], arriving[1 - side][counts[side]]) = (anchor[side], item);
            room[side] += bin.items()[anchor[side]].size;
            room[1 - side] -= item.size;
            counts[side] += 1;
            swap_anyway = false;
        }
        (0..2).for_each(|side| leaving[side][..counts[side]].sort_unstable());
        let change =
            |side: usize| (&leaving[side][..counts[side]], &arriving[side][..counts[1 - side]]);
        self.cost += self.acceptance.apply(
            self.bins,
            [from, to],
            [change(0), change(1)],
            temperature * random.exponential(),
        );
        Some(())
    }

    fn try_resplit(&mut self, random: &mut Random, temperature: f64) -> usize {
        let Some((from, position, to)) = self.pick(random, true) else { return 30 };
        let bins = [&self.bins[from], &self.bins[to]];
        let resplit = &mut self.resplit;
        let work = resplit.propose(
            random,
            bins,
            bins[0].items()[position].key,
            self.context.grid,
            temperature,
        );
        let change = |side: usize| (&resplit.leaving[side][..], &resplit.arriving[side][..]);
        let fits = |side: usize| {
            let freed: i64 =
                change(side).0.iter().map(|&position| bins[side].items()[position].size).sum();
            change(side).1.iter().map(|item| item.size).sum::<i64>() <= bins[side].room() + freed
        };
        if resplit.leaving.iter().any(|positions| !positions.is_empty()) && fits(0) && fits(1) {
            self.cost += self.acceptance.apply(
                self.bins,
                [from, to],
                [change(0), change(1)],
                RESPLIT_HEAT * temperature * random.exponential(),
            );
        }
        work
    }
}
