//! The resources of a slice's jobs. All stay booked, and a job that finds its resources taken by jobs
//! whose turn comes later has those cancelled and timed again after it.

use std::ops::Range;

use super::Slice;
use crate::model::{NEVER, Service, Span, Time, Use, bit_set};
use crate::state::routed::{NOBODY, NOWHERE, Request};

/// Estimated nanoseconds for looking at a user of a resource.
const WORK_PER_USER: usize = 1;

#[derive(Clone, Debug, Default)]
pub(super) struct Booking {
    pub activity: usize,
    /// `NOWHERE` while it holds nothing.
    pub span: Span,
    /// Its place among the slice's crews.
    pub crew: Range<usize>,
    /// Who is served first: its start before the change, unless a move sets another.
    pub turn: Time,
    /// Whether a resource makes it start later.
    pub is_held: bool,
    is_saved: bool,
}

#[derive(Default)]
pub(super) struct Bookings {
    /// Whether any job has needs, or any machine wears.
    pub is_used: bool,
    /// The jobs to which this change gives another turn, with that.
    moved: Vec<(u32, Time)>,
    /// For each job of the slice; and then, if machines wear, for the service before each.
    pub nodes: Vec<Booking>,
    pub crews: Vec<Use>,
    /// For each job, a bit for each other that may want one of its resources; row by row.
    pub rivals: Vec<u64>,
    /// A bit for each job that is held.
    pub held: Vec<u64>,
    /// As they were before the change, with their crews one after the other.
    saved: Vec<(u32, Booking)>,
    saved_crews: Vec<Use>,
}

impl Booking {
    pub fn new(activity: usize, crew: Range<usize>, turn: Time) -> Self {
        Self { activity, span: NOWHERE, crew, turn, ..Self::default() }
    }
}

impl Bookings {
    fn set_held(&mut self, node: u32, is_held: bool) {
        self.nodes[node as usize].is_held = is_held;
        if let Some(word) = self.held.get_mut(node as usize / 64) {
            *word = *word & !(1 << (node % 64)) | u64::from(is_held) << (node % 64);
        }
    }
}

impl Slice<'_, '_> {
    pub fn is_held(&self, node: u32) -> bool {
        self.bookings.nodes[node as usize].is_held
    }

    /// Its booked start if a resource makes it wait for that, or else 0.
    #[inline]
    pub(super) fn held_until(&self, node: u32) -> Time {
        let booking = &self.bookings.nodes[node as usize];
        if booking.is_held
            && !self.bookings.moved.iter().any(|own| own.0 == node)
            && booking.span != NOWHERE
        {
            booking.span.start
        } else {
            0
        }
    }

    /// Has `node` served before the jobs that now start from `time` on.
    pub fn serve_at(&mut self, node: u32, time: Time) {
        self.bookings.moved.push((node, time - 1));
        self.mark(node, true);
    }

    pub(super) fn cancel_moved(&mut self) {
        for index in 0..self.bookings.moved.len() {
            let (node, turn) = self.bookings.moved[index];
            self.cancel(node);
            self.bookings.nodes[node as usize].turn = turn;
        }
    }

    /// Lets `node` choose its people anew.
    pub fn dismiss_crew(&mut self, node: u32) {
        self.cancel(node);
        self.bookings.crews[self.bookings.nodes[node as usize].crew.clone()].fill(NOBODY);
    }

    pub(super) fn cancel(&mut self, node: u32) {
        let Bookings { nodes, crews, saved, saved_crews, .. } = &mut self.bookings;
        let booking = &mut nodes[node as usize];
        let crew = &crews[booking.crew.clone()];
        if !booking.is_saved {
            saved.push((node, booking.clone()));
            saved_crews.extend_from_slice(crew);
            booking.is_saved = true;
        }
        let span = std::mem::replace(&mut booking.span, NOWHERE);
        self.resources.cancel(booking.activity, span, crew);
    }

    /// Moves `request` behind the service that its job makes due, and returns the wear after the job.
    #[inline]
    pub(super) fn after_service<const BOOKS: bool>(
        &mut self,
        node: u32,
        request: &mut Request,
    ) -> Time {
        let service = self.size as u32 + node;
        let Some(booking) = self.bookings.nodes.get(service as usize) else { return 0 };
        let worn = self.timings[self.places[node as usize].previous as usize].worn;
        let work = self.shop.wearing(request.activity, request.duration);
        let (worn, due) = self.stops.worn(request.machine, worn, work);
        if BOOKS && (due.is_some() || booking.span != NOWHERE) {
            self.cancel(service);
        }
        let Some(wear) = due else { return worn };
        let (activity, ready) =
            (self.shop.job_count() + wear.rule, self.shop.routing.services_from);
        let own =
            Request { activity, setup: 0, duration: wear.length, ready, least_end: 0, ..*request };
        if !BOOKS {
            request.free = self.fit_on_machine(own).end.min(NEVER / 4);
            return worn;
        }
        let span = self.between_stops(own, |slice, own| slice.resources.fit(own, &[]));
        let booking = &mut self.bookings.nodes[service as usize];
        let crew = &mut self.bookings.crews[booking.crew.clone()];
        if span != NOWHERE {
            self.resources.write_crew(crew);
            self.resources.book(activity, span, crew);
        }
        (booking.activity, booking.span, request.free) = (activity, span, span.end.min(NEVER / 4));
        worn
    }

    /// The service before `node`, with its crew.
    pub(super) fn service_before(&self, node: u32) -> Option<(Service, Vec<Use>)> {
        let booking =
            self.bookings.nodes.get(self.size + node as usize).filter(|own| own.span != NOWHERE)?;
        let (rule, Span { start, end, .. }) =
            (booking.activity - self.shop.job_count(), booking.span);
        let crew = self.bookings.crews[booking.crew.clone()].iter().filter(|hire| hire.units > 0);
        Some((Service { rule, start, end }, crew.copied().collect()))
    }

    pub(super) fn fit_and_book(&mut self, node: u32, request: &Request) -> Span {
        self.cancel(node);
        let alone = self.resources.fit_on_machine(request);
        let mut next = self.places[node as usize].next;
        let is_unlimited = self.shop.routing.is_unlimited[request.machine];
        while self.is_job(next)
            && self.timings[next as usize].span.begin < alone.end
            && !is_unlimited
        {
            if self.tasks[next as usize].has_needs {
                self.cancel(next);
                self.mark(next, false);
            }
            next = self.places[next as usize].next;
        }
        let Booking { crew, turn, .. } = self.bookings.nodes[node as usize].clone();
        let (mut span, mut reach) = (self.fit(request, crew.clone()), alone.end.max(turn + 1));
        while span.start > alone.start.max(turn + 1) && alone.end < NEVER {
            if self.cancel_later_users(node, alone.begin, reach) {
                span = self.fit(request, crew.clone());
            }
            if span.end <= reach {
                break;
            }
            reach = (2 * reach - alone.begin + 1).min(span.end);
        }
        let crew = &mut self.bookings.crews[crew];
        if span.end < NEVER {
            self.resources.write_crew(crew);
            self.resources.book(request.activity, span, crew);
        }
        self.bookings.nodes[node as usize].span = span;
        self.bookings.set_held(node, span.start > alone.start);
        span
    }

    /// With its crew, unless another would end sooner.
    fn fit(&mut self, request: &Request, crew: Range<usize>) -> Span {
        let kept = &self.bookings.crews[crew];
        let span = self.resources.fit(request, kept);
        if kept.iter().all(|hire| hire.units == 0)
            || span.end <= self.resources.fit_on_machine(request).end
        {
            return span;
        }
        match self.resources.fit(request, &[]) {
            other if other.end < span.end => other,
            _ => self.resources.fit(request, kept),
        }
    }

    /// Cancels the rivals whose turn comes after `node`'s and that hold something between two times.
    fn cancel_later_users(&mut self, node: u32, from: Time, until: Time) -> bool {
        let (words, turn) = (self.bookings.held.len(), self.bookings.nodes[node as usize].turn);
        let mut is_any = false;
        for word in 0..words {
            for other in bits(self.bookings.rivals[node as usize * words + word], word) {
                let Booking { span, turn: own, .. } = self.bookings.nodes[other as usize];
                self.resources.work += WORK_PER_USER;
                if span.begin < until && span.end > from && (own, other) > (turn, node) {
                    self.cancel(other);
                    self.mark(other, false);
                    is_any = true;
                }
            }
        }
        is_any
    }

    /// Marks the rivals that may have waited for what `node` no longer holds.
    pub(super) fn wake_users(&mut self, node: u32, old: Span, new: Span) {
        let words = self.bookings.held.len();
        let is_freed = old != new;
        for word in (0..words).filter(|_| is_freed) {
            let held =
                self.bookings.rivals[node as usize * words + word] & self.bookings.held[word];
            for other in bits(held, word) {
                let timing = &self.timings[other as usize];
                self.resources.work += WORK_PER_USER;
                let setup = timing.span.start - timing.span.begin;
                let is_sooner = new.end < old.end && new.end <= timing.span.start;
                let is_past = new.begin > old.begin
                    && new.begin >= timing.earliest + self.places[other as usize].duration;
                if timing.earliest - setup < old.end
                    && old.begin < timing.span.start
                    && (is_sooner || is_past)
                {
                    self.mark(other, true);
                }
            }
        }
    }

    pub(super) fn keep_bookings(&mut self) {
        for (node, _) in self.bookings.saved.drain(..) {
            let booking = &mut self.bookings.nodes[node as usize];
            (booking.is_saved, booking.turn) =
                (false, self.timings.get(node as usize).map_or(0, |own| own.span.start));
        }
        self.bookings.saved_crews.clear();
        self.bookings.moved.clear();
    }

    pub(super) fn undo_bookings(&mut self) {
        let mut saved = std::mem::take(&mut self.bookings.saved);
        let Bookings { nodes, crews, saved_crews, .. } = &mut self.bookings;
        let mut old_crews = &saved_crews[..];
        for (node, old) in &saved {
            let booking = &mut nodes[*node as usize];
            let (crew, old_crew) = (&mut crews[old.crew.clone()], &old_crews[..old.crew.len()]);
            if (booking.activity, booking.span) != (old.activity, old.span) || crew != old_crew {
                self.resources.cancel(
                    booking.activity,
                    std::mem::replace(&mut booking.span, NOWHERE),
                    crew,
                );
                crew.copy_from_slice(old_crew);
            }
            old_crews = &old_crews[old.crew.len()..];
        }
        for (node, old) in saved.drain(..) {
            if self.bookings.nodes[node as usize].span != old.span {
                let crew = &self.bookings.crews[old.crew.clone()];
                self.resources.book(old.activity, old.span, crew);
            }
            self.bookings.set_held(node, old.is_held);
            self.bookings.nodes[node as usize] = old;
        }
        self.bookings.saved = saved;
        self.bookings.saved_crews.clear();
    }
}

/// The nodes whose bits are set in the word with this index.
fn bits(set: u64, word: usize) -> impl Iterator<Item = u32> {
    bit_set::members(set).map(move |bit| (64 * word + bit) as u32)
}
