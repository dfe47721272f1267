//! Threads: each gets a copy of the worker with a random stream of its own, and they merge again.

use std::thread::ScopedJoinHandle;

use super::{POLL, Worker};
use crate::control::Random;

impl Worker<'_> {
    /// Runs `task` on each part, each on a thread of its own, and waits for them all.
    pub fn fork<T: Send>(&mut self, parts: &mut [T], task: impl Fn(&mut Self, &mut T) + Sync) {
        self.poll();
        let lanes: Vec<Self> = (0..parts.len()).map(|lane| self.branch(lane, 1)).collect();
        let run = |(lane, part): (Self, &mut T)| lane.finish(|worker| task(worker, part));
        let lanes: Vec<Self> = std::thread::scope(|scope| {
            let mut pairs = lanes.into_iter().zip(parts);
            let own = pairs.next();
            let others: Vec<_> = pairs.map(|pair| scope.spawn(|| run(pair))).collect();
            own.map(run).into_iter().chain(others.into_iter().map(joined)).collect()
        });
        self.merge(lanes);
    }

    /// Runs `minor` on one thread and `major` on the others. On a single thread, `minor` goes
    /// first and gets half of the slice.
    pub fn alongside(
        &mut self,
        minor: impl FnOnce(&mut Self) + Send,
        major: impl FnOnce(&mut Self),
    ) {
        self.poll();
        if self.threads == 1 {
            self.within(self.remaining() / 2.0, minor);
            return major(self);
        }
        let (aside, main) = (self.branch(0, 1), self.branch(1, self.threads - 1));
        let lanes = std::thread::scope(|scope| {
            let aside = scope.spawn(|| aside.finish(minor));
            [main.finish(major), joined(aside)]
        });
        self.merge(lanes);
    }

    fn branch(&mut self, lane: usize, threads: usize) -> Self {
        Self {
            random: Random::new(self.random.bits()),
            threads,
            lane: self.lane + lane,
            ..self.clone()
        }
    }

    /// Taking `self` puts it on the thread's own stack, away from the cache lines of the others.
    fn finish(mut self, task: impl FnOnce(&mut Self)) -> Self {
        task(&mut self);
        self.poll();
        self
    }

    fn merge(&mut self, lanes: impl IntoIterator<Item = Self>) {
        for lane in lanes {
            self.work = self.work.max(lane.work);
            self.steps = self.steps.max(lane.steps);
            self.learn(lane.knowledge());
        }
        self.work += POLL;
        self.poll();
    }
}

fn joined<T>(thread: ScopedJoinHandle<T>) -> T {
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}
