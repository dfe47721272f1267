//! One plan under annealing. Between sweeps, a better plan is offered and the penalties follow what
//! is broken.
//!
//! Each stop has a penalty of its own, which settles near what time is worth in its window. Early in
//! a round, spare time earns nearly as much as overflow costs, so that a window is hardly a wall and
//! more a price, as in a Lagrangian relaxation. The orders take shape first, and are packed later.
//! Once they are, the markers go and the calendar alone times the jobs.

use std::cmp::Ordering;

use super::affinity::Affinities;
use super::eviction::evict_from_overfull_windows;
use super::moves::Settings;
use super::round::{Adaptation, Round};
use super::start;
use super::sweep::{LineSweep, Share};
use super::tuning;
use super::weights::Weights;
use crate::control::Worker;
use crate::model::{Cost, Instance, NO_COST, Plan};
use crate::state::{Layout, Line, Rates, Standing};

/// Nanoseconds to time and judge one job between sweeps.
const REVIEW: usize = 25;
/// From this progress on, a round has left its first plan behind, and what it reaches is its own.
const HALFWAY: f64 = 0.5;
const ALL_BUT_OVER: f64 = 0.999;

#[derive(Clone)]
pub struct Chain {
    layouts: Vec<Layout>,
    weights: Weights,
    /// Under caps, the items of the last valid layouts, and the sweeps since then.
    last_valid: Vec<Vec<u32>>,
    invalid_sweeps: usize,
    /// The least cost of a valid plan in the later half of the round.
    pub reached: Cost,
}

impl Chain {
    /// `plan` may be invalid.
    pub fn new(instance: &Instance, plan: &Plan, weights: Weights, round: &Round) -> Self {
        let layouts = start::layouts(instance, plan);
        let mut chain =
            Self { layouts, weights, last_valid: Vec::new(), invalid_sweeps: 0, reached: NO_COST };
        let (lines, standing) = chain.first_lines(instance, round);
        let highest = chain.weights.highest_price_of_time(instance, &standing.measures);
        let hard =
            if instance.caps.is_empty() { tuning::HARD_MARKUP } else { tuning::CAPPED_MARKUP };
        let markup = hard.powf(1.0 - round.softness);
        let least = chain.weights.least_penalty(instance) * markup;
        for (layout, line) in chain.layouts.iter_mut().zip(&lines) {
            for (stop, price) in layout.stops.iter_mut().zip(line.prices_of_time()) {
                stop.penalty =
                    if round.seeks_validity { 1.0 } else { markup * price.min(highest).max(least) };
                stop.growth = tuning::PENALTY_GROWTH / chain.weights.duration;
                stop.decay = tuning::REWARD_DECAY / chain.weights.duration;
            }
        }
        if !round.seeks_validity {
            chain.stay_near_valid_plans(instance, true);
        }
        chain
    }

    /// Works until the worker's slice ends, which need not be the end of the round.
    pub fn anneal(&mut self, worker: &mut Worker, affinities: &Affinities, round: &Round) {
        let instance = worker.instance;
        let mut shares = vec![Share::default(); worker.threads()];
        let (mut lines, mut standing) = self.first_lines(instance, round);
        while worker.poll() && !(round.seeks_validity && worker.best() < NO_COST) {
            let progress = round.progress(worker);
            let adaptation = round.adaptation(progress);
            for _ in 0..round.evictions(progress) {
                if standing.overflow > 0 {
                    for (line, layout) in lines.iter().zip(&mut self.layouts) {
                        evict_from_overfull_windows(instance, line, layout);
                    }
                    (lines, standing) = self.first_lines(instance, round);
                }
            }
            if round.hardens_stops(progress, standing.overflow) && self.has_markers() {
                self.layouts.iter_mut().for_each(Layout::remove_markers);
                (lines, standing) = self.first_lines(instance, round);
            }
            self.adapt(instance, round, &lines, &standing, adaptation);
            let is_urgent = adaptation.is_closing || standing.overrun > 0;
            let rates = self.rates(instance, round, &lines, &standing, progress);
            if self.stay_near_valid_plans(instance, is_valid(instance, &standing)) {
                lines = self.lines(instance, rates).collect();
            }
            let has_markers = self.has_markers();
            let settings = Settings {
                affinities,
                rebuilding: if has_markers {
                    tuning::REBUILDING_IF_SOFT
                } else {
                    tuning::REBUILDING * round.thoroughness()
                },
                variety: round.variety,
                temperature: round.temperature(progress),
                at_faults: if is_urgent { tuning::AT_URGENT_FAULTS } else { tuning::AT_FAULTS },
            };
            let sweep = LineSweep {
                rates,
                settings,
                keeps_lines_whole: round.suits_whole_lines && !has_markers,
            };
            worker.within(round.sweep, |worker| {
                sweep.run(worker, &lines, &mut self.layouts, &mut shares)
            });
            lines.clear();
            lines.extend(self.lines(instance, rates));
            standing = standing_of(&lines);
            worker.spend(REVIEW * instance.job_count());
            self.review(worker, &lines, &standing, round);
        }
    }

    fn has_markers(&self) -> bool {
        self.layouts.iter().any(|layout| !layout.stops.is_empty())
    }

    /// A cap is the result of a long search, and a chain that strays from it would not find back.
    /// Returns whether the layouts were restored.
    fn stay_near_valid_plans(&mut self, instance: &Instance, is_valid: bool) -> bool {
        if instance.caps.is_empty() {
            return false;
        }
        self.invalid_sweeps = if is_valid { 0 } else { self.invalid_sweeps + 1 };
        let has_strayed = self.invalid_sweeps >= tuning::MOST_INVALID_SWEEPS;
        if is_valid {
            self.last_valid = self.layouts.iter().map(|layout| layout.items.clone()).collect();
        } else if has_strayed {
            self.layouts
                .iter_mut()
                .zip(&self.last_valid)
                .for_each(|(layout, items)| layout.items.clone_from(items));
            self.invalid_sweeps = 0;
        }
        has_strayed
    }

    fn lines<'a>(&self, instance: &'a Instance, rates: Rates) -> impl Iterator<Item = Line<'a>> {
        self.layouts.iter().map(move |layout| Line::new(instance, rates, layout))
    }

    /// The rates depend on the times, so the lines are timed twice.
    fn first_lines<'a>(&self, instance: &'a Instance, round: &Round) -> (Vec<Line<'a>>, Standing) {
        let mut lines: Vec<_> = self.lines(instance, Rates::default()).collect();
        let rates = self.rates(instance, round, &lines, &standing_of(&lines), 0.0);
        lines.clear();
        lines.extend(self.lines(instance, rates));
        let standing = standing_of(&lines);
        (lines, standing)
    }

    fn rates(
        &self,
        instance: &Instance,
        round: &Round,
        lines: &[Line],
        standing: &Standing,
        progress: f64,
    ) -> Rates {
        if round.seeks_validity {
            Rates { overrun: 1.0, busy: tuning::VALIDITY_BUSY, ..Rates::default() }
        } else {
            let least = self.weights.least_penalty(instance);
            Rates {
                hard_stop: tuning::HARD_STOP * round.thoroughness() * least,
                ..self.weights.rates(instance, lines, &standing.measures, progress)
            }
        }
    }

    fn adapt(
        &mut self,
        instance: &Instance,
        round: &Round,
        lines: &[Line],
        standing: &Standing,
        adaptation: Adaptation,
    ) {
        let (mut before, mut least) = (1.0, 1.0);
        if !round.seeks_validity {
            before = self.weights.least_penalty(instance);
            self.weights.adapt(instance, standing, adaptation.is_closing);
            least = self.weights.least_penalty(instance);
        }
        let most = tuning::HIGHEST_PENALTY * least * self.weights.duration.max(1.0);
        for (layout, line) in self.layouts.iter_mut().zip(lines) {
            for (stop, wait) in layout.stops.iter_mut().zip(line.waits_at_stops()) {
                let factor = match wait.cmp(&0) {
                    Ordering::Less => adaptation.rise,
                    // A job pauses over the stop, so the window is full and its time no cheaper.
                    Ordering::Equal => 1.0,
                    Ordering::Greater => adaptation.fall,
                };
                stop.penalty = (stop.penalty * factor * least / before).clamp(least, most);
                stop.growth = adaptation.growth / self.weights.duration;
                stop.reward = stop.penalty * adaptation.reward;
            }
        }
    }

    /// Offers the plan if it may be the best. At the end of the round it does so in any case, as
    /// jobs that run into a stop can still wait for the next window.
    fn review(&mut self, worker: &mut Worker, lines: &[Line], standing: &Standing, round: &Round) {
        let (instance, measures) = (worker.instance, &standing.measures);
        let is_last =
            !worker.poll() && (round.progress(worker) > ALL_BUT_OVER || worker.stop().is_some());
        let mut cost = is_valid(instance, standing).then(|| instance.goal.value(measures));
        if is_last || cost.is_some_and(|cost| cost < worker.best()) {
            let sequences =
                lines.iter().map(|line| line.rows().map(|row| row.job as u32).collect());
            cost = worker.offer(Plan::new(sequences.collect()));
        }
        if round.progress(worker) > HALFWAY {
            self.reached = self.reached.min(cost.unwrap_or(NO_COST));
        }
    }
}

fn standing_of(lines: &[Line]) -> Standing {
    lines.iter().map(Line::standing).fold(Standing::default(), Standing::with)
}

fn is_valid(instance: &Instance, standing: &Standing) -> bool {
    let keeps_caps = instance.caps.iter().all(|cap| cap.goal.value(&standing.measures) <= cap.most);
    standing.overrun == 0 && standing.overflow == 0 && keeps_caps
}
