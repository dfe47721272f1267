//! Makespan without releases: jobs assigned to windows that are cut at a target and may overflow.

use super::Space;
use crate::model::{Instance, Time};

#[derive(Clone, Copy, Debug, Default)]
struct Place {
    space: u32,
    position: u32,
    size: Time,
}

#[derive(Clone, Debug)]
pub struct Loads {
    spaces: Vec<Space>,
    members: Vec<Vec<u32>>,
    /// Load less capacity.
    excess: Vec<Time>,
    places: Vec<Place>,
    overflow: Time,
}

impl Loads {
    pub fn new(instance: &Instance, spaces: Vec<Space>, members: Vec<Vec<u32>>) -> Self {
        let mut places = vec![Place::default(); instance.job_count()];
        let mut excess: Vec<Time> = spaces.iter().map(|space| -space.capacity).collect();
        for (space, jobs) in members.iter().enumerate() {
            for (position, &job) in jobs.iter().enumerate() {
                let size = instance.duration(job as usize, spaces[space].machine);
                places[job as usize] =
                    Place { space: space as u32, position: position as u32, size };
                excess[space] += size;
            }
        }
        let overflow = excess.iter().map(|&excess| excess.max(0)).sum();
        Self { spaces, members, excess, places, overflow }
    }

    pub fn spaces(&self) -> &[Space] {
        &self.spaces
    }

    #[inline]
    pub fn members(&self, space: usize) -> &[u32] {
        &self.members[space]
    }

    /// Load less capacity: negative where there is room.
    #[inline]
    pub fn excess(&self, space: usize) -> Time {
        self.excess[space]
    }

    /// The positive excess of all spaces.
    #[inline]
    pub fn overflow(&self) -> Time {
        self.overflow
    }

    #[inline]
    pub fn space_of(&self, job: usize) -> usize {
        self.places[job].space as usize
    }

    /// The job's duration where it is now.
    #[inline]
    pub fn size_of(&self, job: usize) -> Time {
        self.places[job].size
    }

    /// The change in overflow if the load of `space` changes by `change`.
    #[inline]
    pub fn overflow_delta(&self, space: usize, change: Time) -> Time {
        (self.excess[space] + change).max(0) - self.excess[space].max(0)
    }

    /// Moves `job` to `space`, where it takes `size`.
    #[inline]
    pub fn assign(&mut self, job: usize, space: usize, size: Time) {
        let old = self.places[job];
        let members = &mut self.members[old.space as usize];
        members.swap_remove(old.position as usize);
        if let Some(&moved) = members.get(old.position as usize) {
            self.places[moved as usize].position = old.position;
        }
        self.places[job] =
            Place { space: space as u32, position: self.members[space].len() as u32, size };
        self.members[space].push(job as u32);
        for (space, change) in [(old.space as usize, -old.size), (space, size)] {
            self.overflow += self.overflow_delta(space, change);
            self.excess[space] += change;
        }
        debug_assert!(self.is_consistent_at(old.space as usize) && self.is_consistent_at(space));
    }

    fn is_consistent_at(&self, space: usize) -> bool {
        let load: Time = self.members[space].iter().map(|&job| self.size_of(job as usize)).sum();
        self.excess[space] == load - self.spaces[space].capacity
            && self.overflow == self.excess.iter().map(|&excess| excess.max(0)).sum()
    }

    pub fn into_members(self) -> Vec<Vec<u32>> {
        self.members
    }
}
