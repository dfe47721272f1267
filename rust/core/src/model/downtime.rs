//! A machine's stops as the user gives them, and the windows between them.

use num_integer::Integer;

use super::{NEVER, Time, Window};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Periodic {
    pub first: Time,
    pub every: Time,
    pub length: Time,
}

impl Periodic {
    /// The first stop that ends after `time`.
    fn stop_after(&self, time: Time) -> (Time, Time) {
        let passed = Integer::div_floor(&(time - self.first - self.length), &self.every) + 1;
        let start = self.first + passed.max(0) * self.every;
        (start, start + self.length)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Downtime {
    /// Half-open spans in any order; an end of `NEVER` is permanent.
    pub stops: Vec<(Time, Time)>,
    pub periodic: Vec<Periodic>,
}

impl Downtime {
    /// The same downtime with its stops sorted and merged, and only rules that truly recur.
    pub(super) fn normalised(&self) -> Self {
        let (endless, mut periodic): (Vec<Periodic>, _) = (self.periodic.iter())
            .filter(|rule| rule.length > 0)
            .partition(|rule| rule.length >= rule.every);
        let mut spans = self.stops.clone();
        spans.extend(endless.iter().map(|rule| (rule.first, NEVER)));
        spans.retain(|(start, end)| start < end);
        spans.sort_unstable();
        let mut stops: Vec<(Time, Time)> = Vec::new();
        for (start, end) in spans {
            match stops.last_mut() {
                Some(last) if start <= last.1 => last.1 = last.1.max(end),
                _ => stops.push((start, end)),
            }
        }
        periodic.sort_unstable_by_key(|rule| (rule.first, rule.every, rule.length));
        periodic.dedup();
        Self { stops, periodic }
    }

    pub(super) fn closes(&self) -> bool {
        self.stops.last().is_some_and(|stop| stop.1 >= NEVER)
    }

    /// The time from which only the rules matter, and all of them are in force.
    pub(super) fn regular_from(&self) -> Time {
        let last_rule = self.periodic.iter().map(|rule| rule.first + rule.length).max();
        last_rule.unwrap_or(0).max(self.stops.last().map_or(0, |stop| stop.1))
    }

    /// The common period of the rules, unless it is too long to compute with.
    pub(super) fn period(&self) -> Option<Time> {
        self.periodic.iter().try_fold(1, |period: Time, rule| {
            (period / period.gcd(&rule.every)).checked_mul(rule.every).filter(|&p| p < NEVER / 64)
        })
    }

    /// The windows that start before `until`, and whether `most` steps reached them all.
    pub(super) fn windows(&self, until: Time, most: usize) -> (Vec<Window>, bool) {
        let mut windows = Vec::new();
        let mut listed = self.stops.iter().copied().peekable();
        let mut time = 0;
        for _ in 0..most {
            if time >= until {
                break;
            }
            while listed.next_if(|stop| stop.1 <= time).is_some() {}
            let recurring = self.periodic.iter().map(|rule| rule.stop_after(time));
            let (start, end) =
                recurring.chain(listed.peek().copied()).min().unwrap_or((NEVER, NEVER));
            // A job of no length may sit at time 0 even when a stop begins there.
            if start > time || time == 0 {
                windows.push(Window { start: time, end: start });
            }
            time = end;
        }
        (windows, time >= until)
    }
}
