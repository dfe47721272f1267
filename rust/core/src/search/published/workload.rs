//! Fixed amounts of work on the parts of the methods, for the benchmarks.

use std::time::Instant;

use super::late::{Selection, shake};
use super::parameters::named;
use super::require_suitable;
use super::rules::Rule;
use super::sequence::{Kind, Neighbourhood, Sequences};
use super::tabu::{ListSize, TabuList};
use crate::control::{Limits, Run, Worker};
use crate::model::{Cost, Instance, Plan};

/// The N_k that is measured.
const K: usize = 3;

#[derive(Clone, Copy, Debug, Default)]
pub struct Workload {
    pub count: u64,
    /// Of the results, so that two ways can be compared and none is optimised away.
    pub checksum: u64,
    pub seconds: f64,
}

impl Workload {
    #[inline]
    fn add(&mut self, result: Option<Cost>) {
        self.count += 1;
        self.checksum = self.checksum.wrapping_add(result.unwrap_or(-1) as u64);
    }

    fn timed(rounds: usize, mut round: impl FnMut(&mut Self)) -> Self {
        let (mut workload, began) = (Self::default(), Instant::now());
        (0..rounds).for_each(|_| round(&mut workload));
        Self { seconds: began.elapsed().as_secs_f64(), ..workload }
    }
}

/// Runs `part` `rounds` times on the paper's start for `instance`.
///
/// A neighbourhood ("swap", "insertion", "block", "n_k") prices every `stride`-th neighbour, maybe
/// `from_scratch`. "hashing" looks up all swaps, "applying" makes one, and "shaking" draws from N_k.
pub fn exercise(
    instance: &Instance,
    part: &str,
    rounds: usize,
    stride: usize,
    from_scratch: bool,
) -> Result<Workload, String> {
    let late = matches!(part, "n_k" | "shaking");
    require_suitable(if late { "vns" } else { "tabu" }, instance)?;
    let run = Run::new(Limits::default());
    let mut worker = Worker::new(instance, &run, 0, 1);
    let mut plan = Rule::for_instance(instance).build(&worker);
    plan.cost(instance).ok_or("the start is not a schedule")?;
    let mut wait = 0;
    let mut is_turn = || {
        wait = if wait == 0 { stride.saturating_sub(1) } else { wait - 1 };
        wait == 0
    };
    if late {
        let selection = Selection::from_plan(instance, &plan);
        return Ok(Workload::timed(rounds, |workload| {
            if part == "shaking" {
                let drawn = shake(&mut worker, &selection, K);
                return workload.add(drawn.and_then(|exchange| selection.price(exchange)));
            }
            for late in 0..selection.late().len() {
                selection.exchanges(late, K, |exchange| match (is_turn(), from_scratch) {
                    (false, _) => {}
                    (true, false) => workload.add(selection.price(exchange)),
                    (true, true) => workload.add(selection.price_from_scratch(&mut plan, exchange)),
                });
            }
        }));
    }
    let mut solution = Sequences::new(instance, &plan);
    let swaps = Neighbourhood::of(Kind::Swap);
    Ok(match part {
        "applying" => Workload::timed(rounds, |workload| {
            let drawn = swaps.draw(&solution, &mut worker.random);
            if let Some(change) = drawn.filter(|&change| solution.price(change).is_some()) {
                solution.apply(change);
            }
            workload.add(Some(solution.cost()));
        }),
        "hashing" => {
            let mut list = TabuList::new(ListSize::Root, instance.job_count());
            Workload::timed(rounds, |workload| {
                swaps.for_each(&solution, |change| {
                    let hash = solution.hash_after(change);
                    workload.add(Some(list.contains(hash).into()));
                    if workload.count % 1024 == 0 {
                        list.push(hash);
                    }
                    true
                });
            })
        }
        _ => {
            let neighbourhood = Neighbourhood::of(named("part", part, &Kind::NAMED)?);
            let mut copy = Plan::empty(0);
            Workload::timed(rounds, |workload| {
                neighbourhood.for_each(&solution, |change| {
                    match (is_turn(), from_scratch) {
                        (false, _) => {}
                        (true, false) => workload.add(solution.price(change)),
                        (true, true) => {
                            copy.sequences.clone_from(&plan.sequences);
                            change.apply_to(&mut copy);
                            workload.add(copy.cost(instance));
                        }
                    }
                    true
                });
            })
        }
    })
}
