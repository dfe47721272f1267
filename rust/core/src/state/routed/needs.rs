//! What each activity needs besides its machine, laid out for placing it. The activities are the jobs,
//! and then the maintenance rules.

use std::ops::Range;

use super::profile::Profile;
use crate::model::{Demand, Holder, Instance, Lists, Routing};

/// Resources share profiles if the jobs that need any need at least so many on average.
const NEEDS_TO_PACK: f64 = 1.5;
/// No count above this can run short, and with its guard it fits a word.
const LARGEST_COUNT: u64 = 1 << 61;

/// Units of the resources in one profile.
#[derive(Clone, Copy, Debug, Default)]
pub struct Claim {
    pub profile: u32,
    pub units: u64,
}

/// Units of a group, whose members are yet to be chosen.
#[derive(Clone, Copy, Debug, Default)]
pub struct Vacancy {
    pub is_for_setup: bool,
    pub need: Demand,
}

impl Vacancy {
    pub fn holder(&self, activity: usize) -> Holder {
        (if self.is_for_setup { Holder::Setup } else { Holder::Job })(activity as u32)
    }
}

#[derive(Default)]
pub struct Needs {
    pub(super) profiles: Vec<Profile>,
    /// For each resource, one of its units.
    pub(super) units: Vec<Claim>,
    /// For each activity, one list for its work and one for its changeover.
    claims: Lists<Claim>,
    calendars: Lists<u32>,
    /// For each activity, the smallest groups first.
    pub vacancies: Lists<Vacancy>,
    /// For each group, those with the fewest other skills first.
    members: Vec<Vec<usize>>,
    /// For each activity, whether it needs anything.
    pub any: Vec<bool>,
    /// Where each activity's crew begins in a list of all crews, and where the last ends.
    crews: Vec<usize>,
}

impl Needs {
    pub fn new(instance: &Instance, routing: &Routing) -> Self {
        let mut needs = Self { members: routing.groups.clone(), crews: vec![0], ..Self::default() };
        let mut skills = vec![0; routing.counts.len()];
        routing.groups.iter().flatten().for_each(|&member| skills[member] += 1);
        needs.members.iter_mut().for_each(|members| members.sort_by_key(|&one| skills[one]));
        needs.lay_out_profiles(routing);
        for job in 0..instance.job_count() {
            needs.add(instance, routing, [&routing.needs[job], &routing.setup_needs[job]]);
        }
        for rule in &routing.maintenance {
            needs.add(instance, routing, [&rule.needs, &[]]);
        }
        needs
    }

    fn lay_out_profiles(&mut self, routing: &Routing) {
        let holders = (0..routing.order.len()).filter(|&job| !routing.needs[job].is_empty());
        let is_packed = routing.groups.is_empty()
            && routing.needs.items().len() as f64 >= NEEDS_TO_PACK * holders.count() as f64;
        let (mut words, mut shift): (Vec<(u64, u64)>, u32) = (Vec::new(), u64::BITS);
        for &count in &routing.counts {
            let count = (count as u64).clamp(1, LARGEST_COUNT);
            let width = count.ilog2() + 2;
            if !is_packed || shift + width > u64::BITS {
                words.push((0, 0));
                shift = 0;
            }
            let profile = words.len() - 1;
            words[profile].0 |= count << shift;
            words[profile].1 |= 1 << (shift + width - 1);
            self.units.push(Claim { profile: profile as u32, units: 1 << shift });
            shift += width;
        }
        self.profiles =
            words.iter().map(|&(counts, guards)| Profile::new(counts, guards)).collect();
    }

    fn add(&mut self, instance: &Instance, routing: &Routing, parts: [&[Demand]; 2]) {
        let mut vacancies = Vec::new();
        for (demands, is_for_setup) in parts.into_iter().zip([false, true]) {
            let named = demands.partition_point(|&need| routing.group_of(need).is_none());
            let (named, groups) = demands.split_at(named);
            let profile = |need: &Demand| self.units[need.resource as usize].profile;
            let units = |n: &Demand| self.units[n.resource as usize].units * u64::from(n.units);
            self.claims.push(named.chunk_by(|a, b| profile(a) == profile(b)).map(|same| Claim {
                profile: profile(&same[0]),
                units: same.iter().map(units).sum(),
            }));
            let calendars = named
                .iter()
                .filter(|_| !routing.is_plain)
                .map(|n| instance.resource_calendar(n.resource as usize));
            self.calendars.push(calendars);
            vacancies.extend(groups.iter().map(|&need| Vacancy { is_for_setup, need }));
        }
        let size = |vacancy: &Vacancy| routing.group_of(vacancy.need).map_or(0, <[_]>::len);
        vacancies.sort_by_key(size);
        let most = vacancies.iter().map(|vacancy| size(vacancy).min(vacancy.need.units as usize));
        self.crews.push(self.crews[self.crews.len() - 1] + most.sum::<usize>());
        self.vacancies.push(vacancies);
        self.any.push(parts.iter().any(|demands| !demands.is_empty()));
    }

    /// The named resources of the activity's work, or of its changeover.
    #[inline]
    pub fn claims(&self, activity: usize, of_setup: bool) -> &[Claim] {
        &self.claims[2 * activity + usize::from(of_setup)]
    }

    #[inline]
    pub(super) fn calendars(&self, activity: usize, of_setup: bool) -> &[u32] {
        &self.calendars[2 * activity + usize::from(of_setup)]
    }

    pub fn members(&self, vacancy: Vacancy) -> &[usize] {
        &self.members[vacancy.need.resource as usize - self.units.len()]
    }

    /// The activity's places in a list of all crews.
    #[inline]
    pub fn crew(&self, activity: usize) -> Range<usize> {
        self.crews[activity]..self.crews[activity + 1]
    }

    pub fn crew_places(&self) -> usize {
        self.crews[self.crews.len() - 1]
    }

    /// Those that the job may take units from, some of them more than once.
    pub fn profiles_of(&self, job: usize) -> impl Iterator<Item = usize> {
        let named = self.claims(job, false).iter().chain(self.claims(job, true));
        let members = self.vacancies[job].iter().flat_map(|&vacancy| self.members(vacancy));
        named.chain(members.map(|&member| &self.units[member])).map(|claim| claim.profile as usize)
    }

    pub fn profile_count(&self) -> usize {
        self.profiles.len()
    }
}
