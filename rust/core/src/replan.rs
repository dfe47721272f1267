//! Which part of an earlier plan has begun and still keeps the rules, and so can be frozen.

use crate::model::{Demand, Instance, JointCalendars, Lists, NEVER, Routing, ServiceDue, Time};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Started,
    /// It always stays, and what is in its way goes.
    Pinned,
    Service,
    /// Work that is no longer in the instance. It only left its machine set up.
    Finished,
}

#[derive(Clone, Copy, Debug)]
pub struct Piece {
    pub kind: Kind,
    /// The job, or the maintenance rule.
    pub index: usize,
    pub machine: usize,
    pub start: Time,
    /// Given for finished work, and worked out for the rest.
    pub end: Time,
}

/// The piece, the rule that it breaks, and what else is involved. `_core.pyi` lists them.
pub type Fault = (usize, &'static str, usize);

/// What there is to freeze. Only named resources are held: members stand for groups.
pub struct Past<'a> {
    pub until: Time,
    pub pieces: Vec<Piece>,
    /// What each piece holds, and what its changeover does.
    pub held: [Lists<Demand>; 2],
    /// The changeover from a piece of finished work to a job, without the job's own setup.
    pub changeover_after: &'a dyn Fn(usize, usize) -> Time,
}

pub struct Freeze<'a> {
    instance: &'a Instance,
    pub past: Past<'a>,
    /// For each machine, the pieces that stay, in running order.
    pub lines: Vec<Vec<usize>>,
    /// A pin with a fault stays all the same.
    pub faults: Vec<Fault>,
    /// For each maintenance rule, the work since its last service.
    pub worked: Vec<Time>,
    calendars: JointCalendars<'a>,
    calendar_of: Vec<u32>,
    /// When each piece's changeover begins.
    begins: Vec<Time>,
    is_gone: Vec<bool>,
    gone: usize,
}

impl<'a> Freeze<'a> {
    pub fn new(instance: &'a Instance, past: Past<'a>) -> Self {
        let count = past.pieces.len();
        let mut freeze = Self {
            instance,
            past,
            lines: vec![Vec::new(); instance.machine_count()],
            faults: Vec::new(),
            worked: Vec::new(),
            calendars: JointCalendars::new(instance),
            calendar_of: vec![0; count],
            begins: vec![0; count],
            is_gone: vec![false; count],
            gone: 0,
        };
        for piece in 0..count {
            if let Err(fault) = freeze.time_alone(piece) {
                freeze.reject(fault);
            }
            freeze.lines[freeze.past.pieces[piece].machine].push(piece);
        }
        let pieces = &freeze.past.pieces;
        let span = |&piece: &usize| (pieces[piece].start, pieces[piece].end);
        freeze.lines.iter_mut().for_each(|line| line.sort_by_key(span));
        // A piece that goes may take others along: by a link, or by a longer changeover. Resources
        // come last, so that a job which cannot stay takes none from one that can.
        loop {
            (0..instance.machine_count()).for_each(|machine| freeze.follow(machine));
            let (Some(routing), gone) = (instance.routing(), freeze.gone) else { return freeze };
            let mut checks = [Self::keep_wear, Self::keep_links, Self::keep_counts].into_iter();
            if checks.all(|check| {
                check(&mut freeze, routing);
                freeze.gone == gone
            }) {
                return freeze;
            }
        }
    }

    fn reject(&mut self, fault: Fault) {
        let kind = self.past.pieces[fault.0].kind;
        if !self.is_gone[fault.0] {
            self.faults.extend((kind != Kind::Finished).then_some(fault));
            self.is_gone[fault.0] = kind != Kind::Pinned;
            self.gone += usize::from(kind != Kind::Pinned);
        }
    }

    fn time_alone(&mut self, piece: usize) -> Result<(), Fault> {
        let Piece { kind, index, machine, start, .. } = self.past.pieces[piece];
        let (work, resumable, release, deadline) = match (kind, self.instance.routing()) {
            (Kind::Finished, _) => return Ok(()),
            (Kind::Service, Some(routing)) => (routing.maintenance[index].length, false, 0, NEVER),
            _ => {
                let job = &self.instance.jobs[index];
                (self.instance.duration(index, machine), job.resumable, job.release, job.deadline)
            }
        };
        self.past.pieces[piece].end = start + work % NEVER;
        require(start >= release, (piece, "release", 0))?;
        require(work < NEVER, (piece, "machine", 0))?;
        let mut calendar = self.instance.machine_calendar(machine);
        for (other, own) in self.parties(piece, 0).take(if work > 0 { usize::MAX } else { 1 }) {
            calendar = self.calendars.join(calendar, own);
            let (first, end) = self.calendars[calendar].earliest_run(start, work, resumable);
            require(first == start && end < NEVER, (piece, "down", other))?;
            (self.past.pieces[piece].end, self.calendar_of[piece]) = (end, calendar);
        }
        require(self.past.pieces[piece].end <= deadline, (piece, "deadline", 0))
    }

    /// The machine as 0 and each held resource from 1 on, with its calendar.
    fn parties(&self, piece: usize, part: usize) -> std::vec::IntoIter<(usize, u32)> {
        let machine = (0, self.instance.machine_calendar(self.past.pieces[piece].machine));
        let held = self.past.held[part][piece].iter().map(|need| need.resource as usize);
        let held = held.map(|resource| (resource + 1, self.instance.resource_calendar(resource)));
        [machine].into_iter().chain(held).collect::<Vec<_>>().into_iter()
    }

    fn follow(&mut self, machine: usize) {
        let is_unlimited = self.instance.routing().is_some_and(|all| all.is_unlimited[machine]);
        let mut kept: Vec<usize> = Vec::new();
        for piece in std::mem::take(&mut self.lines[machine]) {
            if self.is_gone[piece] {
                continue;
            }
            loop {
                let before = if is_unlimited { &[] } else { &kept[..] };
                let Err(fault) = self.fit_after(before, piece) else { break };
                let is_pin = |piece: usize| self.past.pieces[piece].kind == Kind::Pinned;
                match before.last() {
                    Some(&last) if is_pin(piece) && !is_pin(last) => {
                        self.reject((last, "pin", piece));
                        kept.pop();
                    }
                    _ => break self.reject(fault),
                }
            }
            kept.extend((!self.is_gone[piece]).then_some(piece));
        }
        self.lines[machine] = kept;
    }

    fn fit_after(&mut self, line: &[usize], piece: usize) -> Result<(), Fault> {
        let (pieces, instance) = (&self.past.pieces, self.instance);
        let Piece { kind, index: job, machine, start, .. } = pieces[piece];
        // Finished work was over in time for what has started since, whatever the plan said.
        let is_lenient = start < self.past.until;
        let free = line.last().map_or(0, |&last| match pieces[last] {
            Piece { kind: Kind::Finished, start, .. } if is_lenient => start,
            Piece { end, .. } => end,
        });
        self.begins[piece] = start;
        require(free <= start, (piece, "overlap", line.last().map_or(0, |&last| last)))?;
        // Before a later pin, other jobs may come in between and change the changeover.
        if matches!(kind, Kind::Service | Kind::Finished) || start >= self.past.until {
            return Ok(());
        }
        let from = |family| instance.setup(machine, family, instance.jobs[job].family);
        let setup = match line.iter().rfind(|&&other| pieces[other].kind != Kind::Service) {
            None => from(instance.starting_family(machine)),
            Some(&last) if pieces[last].kind == Kind::Finished => {
                (self.past.changeover_after)(last, job)
            }
            Some(&last) => from(instance.jobs[pieces[last].index].family),
        } + instance.routing().map_or(0, |routing| routing.own_setups[job]);
        let may_pause = instance.routing().is_some_and(|routing| routing.pauses_setups[machine]);
        let mut calendar = instance.machine_calendar(machine);
        for (other, own) in self.parties(piece, 1).filter(|_| setup > 0) {
            calendar = self.calendars.join(calendar, own);
            let begin = self.calendars[calendar].latest_run(start, setup, may_pause, free);
            require(start - setup >= free && (begin >= 0 || !may_pause), (piece, "no_room", 0))?;
            require(may_pause || begin == start - setup, (piece, "setup_down", other))?;
            self.begins[piece] = begin;
        }
        Ok(())
    }

    fn keep_wear(&mut self, routing: &Routing) {
        self.worked = vec![0; routing.maintenance.len()];
        for (rule, data) in routing.maintenance.iter().enumerate() {
            let ServiceDue::Wear { limit, mut worked } = data.due else { continue };
            for piece in self.lines[data.machine].clone() {
                let Piece { kind, index, machine, start, .. } = self.past.pieces[piece];
                if kind == Kind::Service && index == rule {
                    worked = 0;
                } else if matches!(kind, Kind::Started | Kind::Pinned) && start < self.past.until {
                    match worked + self.instance.duration(index, machine) {
                        more if more <= limit => worked = more,
                        _ => self.reject((piece, "wear", rule)),
                    }
                }
            }
            self.worked[rule] = worked;
        }
    }

    fn keep_links(&mut self, routing: &Routing) {
        let mut piece_of = vec![None; self.instance.job_count()];
        for &piece in self.lines.iter().flatten() {
            if let Piece { kind: Kind::Started | Kind::Pinned, index, .. } = self.past.pieces[piece]
            {
                piece_of[index] = Some(piece);
            }
        }
        // Down the links and back up, so that a whole chain goes in one round.
        for job in routing.order.iter().chain(routing.order.iter().rev()).map(|&job| job as usize) {
            let started = |&piece: &usize| self.past.pieces[piece].kind == Kind::Started;
            let Some(piece) = piece_of[job].filter(started) else { continue };
            if let Err(fault) = self.keeps_links_of(routing, piece, &piece_of) {
                self.reject(fault);
                piece_of[job] = None;
            }
        }
    }

    fn keeps_links_of(
        &self,
        routing: &Routing,
        piece: usize,
        piece_of: &[Option<usize>],
    ) -> Result<(), Fault> {
        let Piece { index: job, start, end, .. } = self.past.pieces[piece];
        for link in &routing.before[job] {
            let earlier = link.job as usize;
            let at = piece_of[earlier].ok_or((piece, "still_to_do", earlier))?;
            let other = self.past.pieces[at];
            let done = if link.share.is_whole() {
                other.end
            } else {
                let work = link.share.of(self.instance.duration(earlier, other.machine));
                self.calendars[self.calendar_of[at]].resumed_end(other.start, work)
            };
            let is_after = start >= done + link.lag && end >= other.end + link.lag;
            require(is_after, (piece, "too_soon", at))?;
            require(start <= other.end + link.max_lag, (piece, "too_late", at))?;
        }
        routing.after[job].iter().try_for_each(|link| {
            let later = link.job as usize;
            let can_follow = piece_of[later].is_some() || end + link.max_lag >= self.past.until;
            require(can_follow, (piece, "not_followed", later))
        })
    }

    /// Pins win, and then whichever began first.
    fn keep_counts(&mut self, routing: &Routing) {
        let mut claims = Vec::new();
        for &piece in self.lines.iter().flatten() {
            let Piece { start, end, .. } = self.past.pieces[piece];
            for (part, from, to) in [(0, start, end), (1, self.begins[piece], start)] {
                let needs = self.past.held[part][piece].iter().filter(|_| from < to);
                claims.extend(needs.map(|need| (need.resource, from, piece, to, need.units)));
            }
        }
        claims.sort_unstable();
        for claims in claims.chunk_by(|one, other| one.0 == other.0) {
            let resource = claims[0].0 as usize;
            let mut holders: Vec<(usize, Time, u32)> = Vec::new();
            for &(_, from, piece, to, units) in claims {
                holders.push((piece, to, units));
                loop {
                    holders.retain(|&(holder, to, _)| to > from && !self.is_gone[holder]);
                    let in_use: i64 = holders.iter().map(|held| i64::from(held.2)).sum();
                    if in_use <= routing.counts[resource] {
                        break;
                    }
                    let mut latest = holders.iter().rev().map(|held| held.0);
                    match latest.find(|&holder| self.past.pieces[holder].kind != Kind::Pinned) {
                        Some(loser) if loser != piece => self.reject((loser, "pin", piece)),
                        _ => break self.reject((piece, "resource", resource)),
                    }
                }
            }
        }
    }
}

fn require(condition: bool, fault: Fault) -> Result<(), Fault> {
    condition.then_some(()).ok_or(fault)
}
