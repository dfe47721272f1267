//! A pinned job is a stop that no job may pause over, plus a constant.
//!
//! Where jobs pause or have changeovers, that only holds of the frozen past: the pins that begin
//! before any other job is released. Those also leave their machine set up for a family.

use crate::model::{Instance, InstanceData, NEVER, Pin, Time};

/// The pins that can be stops. `None` if the changeovers between them do not fit, which is for a
/// search of the whole instance to prove.
pub(super) fn removable_pins(instance: &Instance, first_release: Time) -> Option<Vec<Pin>> {
    let pauses =
        |job: usize| instance.jobs[job].resumable && instance.pinned_machine(job).is_none();
    let only_past = instance.features.setups || (0..instance.job_count()).any(pauses);
    let mut pins = instance.pins.clone();
    pins.retain(|pin| !only_past || pin.start < first_release);
    let hold = |own: &[Pin]| {
        let first = (0, instance.starting_family(own[0].machine));
        let next = |(free, family), pin: &Pin| {
            let row = instance.place(pin.job, pin.machine, free, family);
            (row.start == pin.start).then_some((row.end, instance.jobs[pin.job].family))
        };
        own.iter().try_fold(first, next).is_some()
    };
    // Two pins of no length at one moment could leave the machine set up for either.
    let is_tie = |pair: &[Pin]| {
        pair[0].machine == pair[1].machine && instance.jobs[pair[1].job].deadline == pair[0].start
    };
    let is_ambiguous = instance.features.setups && pins.windows(2).any(is_tie);
    (!is_ambiguous && pins.chunk_by(|a, b| a.machine == b.machine).all(hold)).then_some(pins)
}

/// The data of `jobs`, with the machines down during `pins`. Unless `exactly`, a pinned job of no
/// length blocks one unit of time, so that no job runs across it.
pub(super) fn turn_into_stops(
    instance: &Instance,
    jobs: &[u32],
    pins: &[Pin],
    exactly: bool,
) -> InstanceData {
    let machines: Vec<usize> = (0..instance.machine_count()).collect();
    let mut families: Vec<u32> =
        machines.iter().map(|&own| instance.starting_family(own)).collect();
    pins.iter().for_each(|pin| families[pin.machine] = instance.jobs[pin.job].family);
    let mut data = instance.data_starting_as(jobs, &machines, |machine| families[machine]);
    for pin in pins {
        // The changeover after the past cannot begin in one of its gaps.
        let start = if instance.features.setups { 0 } else { pin.start };
        let end = instance.jobs[pin.job].deadline.max(pin.start + Time::from(!exactly));
        data.downtime[pin.machine].stops.push((start, end));
    }
    data
}

/// Stops cannot express all that jobs of no length do. A pinned one parts the jobs around it, and a
/// free one may sit where two stops touch. False if `derived` loses either.
pub(super) fn is_lossless(
    original: &Instance,
    derived: &Instance,
    pins: &[Pin],
    opening: Time,
) -> bool {
    let is_open = |machine: usize, time: Time, length: Time| {
        derived.calendar(machine).window_for(time, length).start == time
    };
    let is_crossed = |pin: &Pin| {
        let has_no_length = original.jobs[pin.job].deadline == pin.start;
        has_no_length && pin.start > 0 && is_open(pin.machine, pin.start - 1, 2)
    };
    let instant = (0..derived.job_count()).filter(|&job| derived.shortest_duration(job) == 0);
    // One that is free from time 0 is best there.
    let releases = instant.map(|job| derived.jobs[job].release).filter(|&release| release > 0);
    let from = releases.min().unwrap_or(NEVER);
    let edges = pins.iter().flat_map(|pin| {
        [pin.start, original.jobs[pin.job].deadline].map(|time| (pin.machine, time))
    });
    let mut edges = edges.chain((0..derived.machine_count()).map(|machine| (machine, opening)));
    let is_lost = |(machine, time): (usize, Time)| {
        time >= from
            && original.calendar(machine).window_for(time, 0).start == time
            && !is_open(machine, time, 0)
    };
    !pins.iter().any(is_crossed) && !edges.any(is_lost)
}
