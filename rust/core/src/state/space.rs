//! Without releases, a window is just a space to fill.

use crate::model::{Instance, Time};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Space {
    pub machine: usize,
    pub start: Time,
    pub capacity: Time,
}

impl Space {
    #[inline]
    pub fn end(&self) -> Time {
        self.start + self.capacity
    }

    /// Whether `job`, alone, can run here unbroken between its release and its deadline.
    #[inline]
    pub fn admits(&self, instance: &Instance, job: usize) -> bool {
        let data = &instance.jobs[job];
        self.start.max(data.release) + instance.duration(job, self.machine)
            <= self.end().min(data.deadline)
    }
}

/// The most spaces that an engine lays out. Far more windows than jobs would only slow it down.
pub fn most_spaces(instance: &Instance) -> usize {
    2 * instance.job_count() + 64 * instance.machine_count() + 10_000
}

/// All windows cut at `horizon`, by start and then by machine kind; `None` if there are more than `most`.
pub fn spaces_until(instance: &Instance, horizon: Time, most: usize) -> Option<Vec<Space>> {
    let mut spaces = Vec::new();
    for machine in 0..instance.machine_count() {
        for window in
            instance.calendar(machine).windows_from(0).take_while(|window| window.start <= horizon)
        {
            if spaces.len() == most {
                return None;
            }
            spaces.push(Space {
                machine,
                start: window.start,
                capacity: window.end.min(horizon) - window.start,
            });
        }
    }
    spaces.sort_by_key(|space| (space.start, instance.machine_kind(space.machine)));
    Some(spaces)
}
