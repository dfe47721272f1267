//! Σ wC without releases: jobs packed into windows, each window in Smith's order.

use super::{Space, WindowOrder};
use crate::model::{Cost, Instance, Plan, Time, ratio_key};

/// A job as it is on one machine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Item {
    pub job: u32,
    pub size: Time,
    pub weight: Cost,
    /// Smith's order.
    pub key: u64,
}

impl Item {
    #[inline]
    pub fn new(instance: &Instance, job: usize, machine: usize) -> Self {
        let (size, weight) = (instance.duration(job, machine), instance.jobs[job].weight);
        Self { job: job as u32, size, weight, key: ratio_key(size, weight) }
    }

    /// What one of two jobs in a window pays for waiting on the other.
    #[inline]
    pub fn clash(&self, other: &Self) -> Cost {
        if self.key <= other.key { self.size * other.weight } else { other.size * self.weight }
    }
}

#[derive(Debug)]
pub struct Bin {
    pub space: Space,
    items: Vec<Item>,
    /// The size and weight of the items before each position, and of all of them.
    before: Vec<(Time, Cost)>,
    cost: Cost,
    surcharge: Cost,
}

impl Clone for Bin {
    fn clone(&self) -> Self {
        Self { items: self.items.clone(), before: self.before.clone(), ..*self }
    }

    /// Keeps the allocations.
    fn clone_from(&mut self, source: &Self) {
        (self.space, self.cost, self.surcharge) = (source.space, source.cost, source.surcharge);
        self.items.clone_from(&source.items);
        self.before.clone_from(&source.before);
    }
}

impl Bin {
    pub fn new(space: Space) -> Self {
        Self { space, items: Vec::new(), before: vec![(0, 0)], cost: 0, surcharge: 0 }
    }

    pub fn items(&self) -> &[Item] {
        &self.items
    }

    pub fn jobs(&self) -> impl Iterator<Item = u32> + '_ {
        self.items.iter().map(|item| item.job)
    }

    pub fn cost(&self) -> Cost {
        self.cost + self.surcharge
    }

    /// What releases and deadlines add to the cost of Smith's order. A change resets it to 0.
    #[inline]
    pub fn surcharge(&self) -> Cost {
        self.surcharge
    }

    pub(super) fn set_surcharge(&mut self, surcharge: Cost) {
        self.surcharge = surcharge;
    }

    #[inline]
    pub fn load(&self) -> Time {
        self.before[self.items.len()].0
    }

    #[inline]
    pub fn room(&self) -> Time {
        self.space.capacity - self.load()
    }

    /// When the item at `position` starts.
    #[inline]
    pub fn start_of(&self, position: usize) -> Time {
        self.space.start + self.before[position].0
    }

    /// Where an item with this key would go.
    #[inline]
    pub fn position_for(&self, key: u64) -> usize {
        self.items.partition_point(|item| item.key <= key)
    }

    #[inline]
    fn weight_from(&self, position: usize) -> Cost {
        self.before[self.items.len()].1 - self.before[position].1
    }

    /// What adding `item` costs, whether or not it fits.
    #[inline]
    pub fn cost_to_add(&self, item: &Item) -> Cost {
        let position = self.position_for(item.key);
        item.weight * (self.start_of(position) + item.size) + item.size * self.weight_from(position)
    }

    /// What taking out the item at `position` saves.
    #[inline]
    pub fn cost_of(&self, position: usize) -> Cost {
        let item = &self.items[position];
        item.weight * self.start_of(position + 1) + item.size * self.weight_from(position + 1)
    }

    /// The change in cost if the items at `leaving` go and `arriving` come, whether or not they fit.
    #[inline]
    pub fn delta(&self, leaving: &[usize], arriving: &[Item]) -> Cost {
        let mut delta = 0;
        for (k, &position) in leaving.iter().enumerate() {
            let item = &self.items[position];
            delta -= self.cost_of(position);
            delta += leaving[..k].iter().map(|&other| item.clash(&self.items[other])).sum::<Cost>();
            delta -= arriving.iter().map(|other| item.clash(other)).sum::<Cost>();
        }
        for (k, item) in arriving.iter().enumerate() {
            delta += self.cost_to_add(item)
                + arriving[..k].iter().map(|other| item.clash(other)).sum::<Cost>();
        }
        delta
    }

    /// Applies the change that `delta` prices. `leaving` must be in increasing order.
    pub fn exchange(&mut self, leaving: &[usize], arriving: &[Item]) {
        let expected =
            if cfg!(debug_assertions) { self.cost + self.delta(leaving, arriving) } else { 0 };
        for &position in leaving.iter().rev() {
            self.items.remove(position);
        }
        for &item in arriving {
            self.items.insert(self.position_for(item.key), item);
        }
        self.evaluate();
        debug_assert_eq!(self.cost, expected);
    }

    /// Replaces all items.
    pub fn fill(&mut self, items: impl IntoIterator<Item = Item>) {
        self.items.clear();
        self.items.extend(items);
        self.items.sort_by_key(|item| item.key);
        self.evaluate();
    }

    fn evaluate(&mut self) {
        self.before.truncate(1);
        let (mut load, mut weight, mut cost) = (0, 0, 0);
        self.before.extend(self.items.iter().map(|item| {
            (load, weight) = (load + item.size, weight + item.weight);
            cost += item.weight * (self.space.start + load);
            (load, weight)
        }));
        (self.cost, self.surcharge) = (cost, 0);
    }
}

#[derive(Clone, Debug)]
pub struct Packing {
    /// In order of start.
    pub bins: Vec<Bin>,
}

impl Packing {
    pub fn empty(spaces: &[Space]) -> Self {
        Self { bins: spaces.iter().copied().map(Bin::new).collect() }
    }

    /// The jobs of a valid plan that ends within `spaces`, each in the window where it runs.
    pub fn from_plan(instance: &Instance, spaces: &[Space], plan: &Plan) -> Self {
        let mut packing = Self::empty(spaces);
        for (bin, jobs) in packing.bins.iter_mut().zip(group_by_space(instance, spaces, plan)) {
            let machine = bin.space.machine;
            bin.fill(jobs.into_iter().map(|job| Item::new(instance, job as usize, machine)));
        }
        packing.with_surcharges(instance)
    }

    pub fn cost(&self) -> Cost {
        self.bins.iter().map(Bin::cost).sum()
    }

    /// Puts `job` where it costs least; false if no bin has room.
    pub fn insert(&mut self, instance: &Instance, job: usize) -> bool {
        let offers = self.bins.iter_mut().filter_map(|bin| {
            let size = instance.duration(job, bin.space.machine);
            let item = (size <= bin.room() && bin.space.admits(instance, job))
                .then(|| Item::new(instance, job, bin.space.machine))?;
            Some((bin.cost_to_add(&item), item, bin))
        });
        offers
            .min_by_key(|offer| offer.0)
            .map(|(_, item, bin)| bin.exchange(&[], &[item]))
            .is_some()
    }

    /// The plan costs no more than the packing: less, if some job can move up a window.
    pub fn plan(&self, instance: &Instance) -> Plan {
        let (mut plan, mut order) = (Plan::empty(instance.machine_count()), WindowOrder::default());
        for bin in &self.bins {
            let sequence = &mut plan.sequences[bin.space.machine];
            if instance.features.has_time_windows() {
                order.arrange(instance, &bin.space, bin.jobs());
                sequence.extend(order.jobs());
            } else {
                sequence.extend(bin.jobs());
            }
        }
        plan
    }
}

/// For each space, the jobs that start in it; those that start after a machine's last go to that one.
fn group_by_space(instance: &Instance, spaces: &[Space], plan: &Plan) -> Vec<Vec<u32>> {
    let mut of_machine = vec![Vec::new(); instance.machine_count()];
    for (index, space) in spaces.iter().enumerate() {
        of_machine[space.machine].push(index);
    }
    let mut groups = vec![Vec::new(); spaces.len()];
    for (machine, own) in of_machine.iter().enumerate().filter(|(_, own)| !own.is_empty()) {
        let mut current = 0;
        for row in plan.rows_on(instance, machine) {
            while own.get(current + 1).is_some_and(|&next| spaces[next].start <= row.start) {
                current += 1;
            }
            groups[own[current]].push(row.job as u32);
        }
    }
    groups
}
