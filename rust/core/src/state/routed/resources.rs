//! The bookings of all resources, and the one function that times an activity: `Resources::fit`.
//! Every search of a routed instance goes through it, so a new rule on when a job may run belongs here.

use super::Shop;
use super::needs::{Claim, Vacancy};
use super::profile::Profile;
use crate::model::{Calendar, Holder, JointCalendars, NEVER, Service, Span, Time, Use};

/// The span of what does not fit.
pub const NOWHERE: Span = Span { begin: NEVER, start: NEVER, end: NEVER };
/// An empty place in a crew.
pub const NOBODY: Use = Use { holder: Holder::Job(0), group: 0, resource: 0, units: 0 };

/// How often a changeover and its job may miss each other's uptime before they are given up.
const MOST_MISSES: usize = 500;
/// Dead ends in choosing one crew.
const MOST_DEAD_ENDS: usize = 50;
/// Up to so many open units are hired one at a time, and more by halves.
const SINGLE_UNITS: u32 = 4;
/// Estimated nanoseconds for timing an activity with needs, and for a search or a change of a profile.
const WORK_PER_FIT: usize = 24;
const WORK_PER_CLAIM: usize = 28;

/// An activity to be timed on a machine.
#[derive(Clone, Copy, Debug)]
pub struct Request {
    pub activity: usize,
    pub machine: usize,
    pub setup: Time,
    pub duration: Time,
    /// The changeover begins no sooner than `free`, the work starts no sooner than `ready`, and it
    /// ends no sooner than `least_end`.
    pub free: Time,
    pub ready: Time,
    pub least_end: Time,
}

impl Request {
    /// The first need of a group that `crew` does not meet, and the units that it lacks.
    pub fn first_vacancy(&self, shop: &Shop, crew: &[Use]) -> Option<(Vacancy, u32)> {
        shop.needs.vacancies[self.activity].iter().find_map(|&vacancy| {
            let place = (vacancy.holder(self.activity), vacancy.need.resource);
            let hires = crew.iter().filter(|hire| (hire.holder, hire.group) == place);
            let open = vacancy.need.units.saturating_sub(hires.map(|hire| hire.units).sum());
            (open > 0 && self.involves(place.0)).then_some((vacancy, open))
        })
    }

    /// What takes no time needs nobody.
    fn involves(&self, holder: Holder) -> bool {
        (if matches!(holder, Holder::Setup(_)) { self.setup } else { self.duration }) > 0
    }
}

#[derive(Clone)]
pub struct Resources<'a> {
    shop: &'a Shop<'a>,
    profiles: Vec<Profile>,
    pub calendars: JointCalendars<'a>,
    /// The members of groups that the last `fit` chose, and the calendar of its work.
    pub crew: Vec<Use>,
    pub calendar: u32,
    /// Unless set, needs of groups are left out: for a quick look, which must not be booked.
    pub hires: bool,
    /// Those of the work and of the changeover, with the crew's.
    claims: [Vec<Claim>; 2],
    /// Estimated nanoseconds of work, for the caller to take.
    pub work: usize,
}

impl<'a> Resources<'a> {
    pub fn new(shop: &'a Shop) -> Self {
        Self {
            shop,
            profiles: shop.needs.profiles.clone(),
            calendars: JointCalendars::new(shop.instance),
            crew: Vec::new(),
            calendar: 0,
            hires: true,
            claims: Default::default(),
            work: 0,
        }
    }

    pub fn clear(&mut self) {
        self.profiles.iter_mut().for_each(Profile::clear);
    }

    /// The earliest span for `request` in the uptime of its machine and of all that it needs, in the
    /// first gap that the bookings leave; or `NOWHERE`. Its crew is `kept`, and whoever else is needed.
    #[inline]
    pub fn fit(&mut self, request: &Request, kept: &[Use]) -> Span {
        let (shop, activity) = (self.shop, request.activity);
        self.crew.clear();
        if !shop.needs.any[activity] {
            self.calendar = shop.instance.machine_calendar(request.machine);
            return self.fit_on_machine(request);
        }
        if shop.routing.is_plain {
            self.calendar = shop.instance.machine_calendar(request.machine);
            return self.fit_claims(
                request,
                [self.calendar; 2],
                [shop.needs.claims(activity, false), &[]],
            );
        }
        self.crew
            .extend(kept.iter().filter(|hire| hire.units > 0 && request.involves(hire.holder)));
        let span = self.fit_crew(request);
        if shop.needs.vacancies[activity].is_empty() || !self.hires {
            return span;
        }
        self.hire(request, span, &mut 0)
    }

    /// The same as if it needed nothing but its machine.
    #[inline]
    pub fn fit_on_machine(&self, request: &Request) -> Span {
        let calendar = self.shop.instance.calendar(request.machine);
        self.in_uptime(request, calendar, calendar).unwrap_or(NOWHERE)
    }

    /// The earliest span in which the changeover and the work keep their calendars. `None` if none is
    /// found in time, which does not prove that there is none.
    #[inline]
    fn in_uptime(
        &self,
        request: &Request,
        of_setup: &Calendar,
        of_work: &Calendar,
    ) -> Option<Span> {
        let Request { activity, machine, setup, duration, free, ready, least_end } = *request;
        if of_work.always_up() && of_setup.always_up() {
            let start = ready.max(free + setup).max(least_end - duration);
            let span = Span { begin: start - setup, start, end: start + duration };
            return Some(if span.end < NEVER { span } else { NOWHERE });
        }
        let resumable = self.shop.is_resumable(activity);
        let mut start = ready.max(of_work.start_to_end_from(least_end, duration, resumable));
        let run = |start| of_work.earliest_run(start, duration, resumable);
        let span = if setup > 0 && self.shop.routing.pauses_setups[machine] {
            let (start, end) = run(start.max(of_setup.resumed_end(free, setup)));
            Span { begin: of_setup.latest_run(start, setup, true, 0), start, end }
        } else if setup == 0 || std::ptr::eq(of_setup, of_work) {
            let (start, end) = of_work.fit(free.max(start - setup), setup, duration, resumable);
            Span { begin: start - setup, start, end }
        } else {
            (0..MOST_MISSES).find_map(|_| {
                let begin = of_setup.window_for(free.max(start - setup), setup).start;
                let end;
                (start, end) = run(begin + setup);
                (start == begin + setup || end >= NEVER).then_some(Span { begin, start, end })
            })?
        };
        Some(if span.end < NEVER { span } else { NOWHERE })
    }

    /// Completes the crew, which alone would run in `span`: each time with whoever delays it least.
    fn hire(&mut self, request: &Request, span: Span, dead_ends: &mut usize) -> Span {
        let Some((vacancy, open)) =
            request.first_vacancy(self.shop, &self.crew).filter(|_| span.end < NEVER)
        else {
            return span;
        };
        let (shop, size) = (self.shop, self.crew.len());
        let (holder, group) = (vacancy.holder(request.activity), vacancy.need.resource);
        let later = Request { ready: span.start, ..*request };
        let mut delaying = Vec::new();
        for &member in shop.needs.members(vacancy) {
            let count = u32::try_from(shop.routing.counts[member]).unwrap_or(u32::MAX);
            let own =
                self.crew.iter().filter(|h| (h.holder, h.resource) == (holder, member as u32));
            let spare = count.saturating_sub(own.map(|hire| hire.units).sum());
            let units = (if open > SINGLE_UNITS { open / 2 } else { 1 }).min(spare);
            if units == 0 {
                continue;
            }
            self.crew.push(Use { holder, group, resource: member as u32, units });
            let with_member = self.fit_crew(&later);
            if with_member.end > span.end {
                delaying.push((with_member.end, self.crew[size]));
            } else if let Some(whole) = self.hire_rest(request, with_member, dead_ends) {
                return whole;
            }
            self.crew.truncate(size);
        }
        delaying.sort_by_key(|&(end, _)| end);
        for (_, hire) in delaying.into_iter().take_while(|&(end, _)| end < NEVER) {
            self.crew.push(hire);
            let with_member = self.fit_crew(&later);
            if let Some(whole) = self.hire_rest(request, with_member, dead_ends) {
                return whole;
            }
            self.crew.truncate(size);
        }
        *dead_ends += 1;
        NOWHERE
    }

    fn hire_rest(&mut self, request: &Request, span: Span, dead_ends: &mut usize) -> Option<Span> {
        let whole = (*dead_ends < MOST_DEAD_ENDS).then(|| self.hire(request, span, dead_ends));
        whole.filter(|whole| whole.end < NEVER)
    }

    /// The earliest span with the named resources and the crew as it stands.
    fn fit_crew(&mut self, request: &Request) -> Span {
        let (Some(of_work), Some(of_setup)) =
            (self.gather(request, false), self.gather(request, true))
        else {
            return NOWHERE;
        };
        let claims = std::mem::take(&mut self.claims);
        let span = self.fit_claims(request, [of_work, of_setup], [&claims[0], &claims[1]]);
        (self.calendar, self.claims) = (of_work, claims);
        span
    }

    /// The earliest span in the calendars, and with the claims, of the work and of the changeover.
    #[inline]
    fn fit_claims(
        &mut self,
        request: &Request,
        calendars: [u32; 2],
        claims: [&[Claim]; 2],
    ) -> Span {
        let (mut request, mut cleared) = (*request, (NEVER, NEVER));
        self.work += WORK_PER_FIT;
        loop {
            let [of_work, of_setup] = calendars.map(|number| &self.calendars[number]);
            let found = self.in_uptime(&request, of_setup, of_work);
            self.calendars.is_cut_short |= found.is_none();
            let Some(span) = found.filter(|span| span.end < NEVER) else { return NOWHERE };
            if (span.start, span.end) != cleared && request.duration > 0 {
                request.ready =
                    self.first_room(claims[0], (span.start, span.end), request.duration);
                cleared = (request.ready, request.ready + request.duration);
                if request.ready > span.start {
                    continue;
                }
            }
            request.free = self.first_room(claims[1], (span.begin, span.start), request.setup);
            if request.free == span.begin {
                return span;
            }
        }
    }

    /// Lists the claims of the work or of the changeover, and returns its calendar; `None` if they
    /// ask for more than there is.
    #[inline]
    fn gather(&mut self, request: &Request, of_setup: bool) -> Option<u32> {
        let (shop, claims) = (self.shop, &mut self.claims[usize::from(of_setup)]);
        let mut calendar = shop.instance.machine_calendar(request.machine);
        claims.clear();
        if (if of_setup { request.setup } else { request.duration }) == 0 {
            return Some(calendar);
        }
        shop.needs.claims(request.activity, of_setup).iter().for_each(|&claim| claims.push(claim));
        for &own in shop.needs.calendars(request.activity, of_setup) {
            calendar = self.calendars.join(calendar, own);
        }
        for hire in self.crew.iter().filter(|h| matches!(h.holder, Holder::Setup(_)) == of_setup) {
            let own = shop.instance.resource_calendar(hire.resource as usize);
            calendar = self.calendars.join(calendar, own);
            let mut claim = claim_of(shop, hire);
            if let Some(same) = claims.iter().position(|other| other.profile == claim.profile) {
                claim.units += claims.swap_remove(same).units;
            }
            claims.push(Some(claim).filter(|c| self.profiles[c.profile as usize].has(c.units))?);
        }
        Some(calendar)
    }

    /// The beginning of `span` if all its claims are free in it; otherwise the next time from which
    /// they are for `length`.
    #[inline]
    fn first_room(&mut self, claims: &[Claim], mut span: (Time, Time), length: Time) -> Time {
        let (mut next, mut agreed) = (0, 0);
        while agreed < claims.len() {
            let Claim { profile, units } = claims[next];
            let mut steps = 0;
            let from = self.profiles[profile as usize].first_room(span, length, units, &mut steps);
            self.work += WORK_PER_CLAIM + steps / 2;
            (span, agreed) =
                if from > span.0 { ((from, from + length), 1) } else { (span, agreed + 1) };
            next = if next + 1 == claims.len() { 0 } else { next + 1 };
        }
        span.0
    }

    /// Takes what the activity needs in `span`, which `fit` must have found with this crew.
    #[inline]
    pub fn book(&mut self, activity: usize, span: Span, crew: &[Use]) {
        if self.shop.needs.any[activity] {
            self.change(activity, span, crew, Profile::take);
        }
    }

    pub fn book_service(&mut self, &Service { rule, start, end }: &Service, crew: &[Use]) {
        self.book(self.shop.job_count() + rule, Span { begin: start, start, end }, crew);
    }

    #[inline]
    pub fn cancel(&mut self, activity: usize, span: Span, crew: &[Use]) {
        if self.shop.needs.any[activity] {
            self.change(activity, span, crew, Profile::give_back);
        }
    }

    #[inline]
    fn change(
        &mut self,
        activity: usize,
        span: Span,
        crew: &[Use],
        change: impl Fn(&mut Profile, Time, Time, u64),
    ) {
        self.shop.visit_claims(activity, span, crew, |claim, from, until| {
            change(&mut self.profiles[claim.profile as usize], from, until, claim.units);
            self.work += WORK_PER_CLAIM;
        });
    }

    /// Writes the last `fit`'s crew to a job's places in a list of all crews.
    #[inline]
    pub fn write_crew(&self, places: &mut [Use]) {
        places.fill(NOBODY);
        for hire in self.crew.iter().filter(|hire| hire.units > 0) {
            let key = |hire: &Use| (hire.holder, hire.group, hire.resource);
            let place = places.iter_mut().find(|own| own.units == 0 || key(own) == key(hire));
            let place = place.expect("there is a place for each member");
            *place = Use { units: place.units + hire.units, ..*hire };
        }
    }
}

impl Shop<'_> {
    /// Shows `visit` all that an activity holds in `span`, with the times from and until which it does.
    #[inline]
    pub fn visit_claims(
        &self,
        activity: usize,
        span: Span,
        crew: &[Use],
        mut visit: impl FnMut(Claim, Time, Time),
    ) {
        let parts = [(false, span.start, span.end), (true, span.begin, span.start)];
        for (of_setup, from, until) in parts.into_iter().filter(|part| part.1 < part.2) {
            self.needs.claims(activity, of_setup).iter().for_each(|&own| visit(own, from, until));
            let hires = crew.iter().filter(|hire| hire.units > 0);
            for hire in hires.filter(|hire| matches!(hire.holder, Holder::Setup(_)) == of_setup) {
                visit(claim_of(self, hire), from, until);
            }
        }
    }
}

fn claim_of(shop: &Shop, hire: &Use) -> Claim {
    let unit = shop.needs.units[hire.resource as usize];
    Claim { units: unit.units * u64::from(hire.units), ..unit }
}
