//! Lets jobs wait where that pays: towards their due dates, and towards the steps that follow them.

use crate::model::{Job, NEVER, NO_JOB, Plan, Span, Term, Time};
use crate::state::routed::{Request, Resources, Shop, Timetable};

/// The valid `plan` with the same sequences and people, and jobs as late as is best for the terms that
/// are not regular. No regular term grows.
pub fn postponed(shop: &Shop, plan: &Plan) -> Plan {
    let (instance, mut timetable) = (shop.instance, Timetable::empty(shop));
    let mut resources = Resources::new(shop);
    timetable.set_crews(shop, &plan.uses);
    let (mut rows, mut next_jobs) = (Vec::new(), vec![NO_JOB; shop.job_count()]);
    for row in plan.rows(instance) {
        timetable.spans[row.job] = plan.span(&row);
        resources.book(row.job, plan.span(&row), timetable.crew(shop, row.job));
        rows.push(row);
    }
    let mut stops = vec![Vec::new(); plan.sequences.len()];
    for (service, crew) in plan.services_with_crews() {
        resources.book_service(&service, &crew);
        stops[shop.routing.maintenance[service.rule].machine].push(service.start);
    }
    for (machine, sequence) in plan.sequences.iter().enumerate() {
        let pairs = sequence.windows(2).filter(|_| !shop.routing.is_unlimited[machine]);
        pairs.for_each(|pair| next_jobs[pair[0] as usize] = pair[1]);
        // A later end of the machine's work could make one more service due.
        let last = sequence.last().filter(|_| !shop.rules[machine].is_empty());
        stops[machine].extend(last.map(|&job| timetable.spans[job as usize].end));
        stops[machine].sort_unstable();
    }
    let (makespan, spans) = (rows.iter().map(|row| row.end).max(), &mut timetable.spans);
    rows.sort_by_key(|row| (row.start, row.end));
    for row in rows.iter().rev().filter(|row| instance.pinned_machine(row.job).is_none()) {
        let (job, crew) = (row.job, &timetable.crews[shop.needs.crew(row.job)]);
        let stops = &stops[row.machine];
        let ends = [
            spans.get(next_jobs[job] as usize).map(|next| next.begin),
            stops.get(stops.partition_point(|&stop| stop < row.end)).copied(),
            makespan.filter(|_| instance.counts(Term::Makespan)),
        ];
        let last_end = ends.into_iter().flatten().fold(wanted_end(shop, job, spans), Time::min);
        let before = shop.routing.before[job].iter();
        let last_start = before.map(|link| spans[link.job as usize].end + link.max_lag).min();
        if last_end <= row.end {
            continue;
        }
        resources.cancel(job, spans[job], crew);
        let duration = instance.duration(job, row.machine);
        let mut too_late = (last_end - duration).min(last_start.unwrap_or(NEVER)) + 1;
        let mut ready = too_late - 1;
        while spans[job].start + 1 < too_late {
            let (machine, setup, free) = (row.machine, row.setup, spans[job].begin);
            let request =
                Request { activity: job, machine, setup, duration, free, ready, least_end: 0 };
            let span = resources.fit(&request, crew);
            let feeds_in_time = shop.routing.after[job].iter().all(|link| {
                let calendar = &resources.calendars[resources.calendar];
                let done = calendar.resumed_end(span.start, link.share.of(duration));
                done + link.lag <= spans[link.job as usize].start
            });
            if span.start < too_late && span.end <= last_end && feeds_in_time {
                spans[job] = span;
            } else {
                too_late = ready;
            }
            ready = spans[job].start.midpoint(too_late);
        }
        resources.book(job, spans[job], crew);
    }
    Plan { spans: timetable.spans, ..plan.clone() }
}

/// The latest end of `job` that its deadline and its followers allow, and that costs nothing.
fn wanted_end(shop: &Shop, job: usize, spans: &[Span]) -> Time {
    let (Job { weight, due, deadline, .. }, end) = (shop.instance.jobs[job], spans[job].end);
    let (after, counts) = (&shop.routing.after[job], |term| shop.instance.counts(term));
    let is_early = counts(Term::WeightedEarliness) && weight > 0 && due < NEVER;
    // A job that stands between others only passes its wait on, but that lets the first one follow.
    let shortens_waits = after.len() >= shop.routing.before[job].len().max(1);
    let own = match () {
        _ if counts(Term::WeightedCompletion) && weight > 0 => end,
        _ if is_early || shortens_waits || (!after.is_empty() && !counts(Term::TotalWait)) => due,
        _ => end,
    };
    let followers = after.iter().map(|link| {
        let next = spans[link.job as usize];
        (if link.share.is_whole() { next.start } else { next.end }) - link.lag
    });
    followers.fold(own.min(deadline), Time::min)
}
