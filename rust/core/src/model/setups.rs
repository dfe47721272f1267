//! Changeover times between families: a few tables, and for each machine the one that it uses.

use super::Time;

#[derive(Clone, Debug)]
pub struct SetupData {
    pub families: usize,
    /// Square tables over the families, one after the other, each row by row.
    pub tables: Vec<Time>,
    /// For each machine; empty if all use the first table.
    pub table_of: Vec<usize>,
    /// For each machine, the family that it is set up for at time 0; empty if none is.
    pub starts_as: Vec<Option<u32>>,
}

impl SetupData {
    /// One square table for all machines.
    pub fn shared(table: Vec<Time>) -> Self {
        let families = table.len().isqrt();
        Self { families, tables: table, table_of: Vec::new(), starts_as: Vec::new() }
    }

    pub(super) fn fits(&self, machines: usize) -> bool {
        let cells = self.families.saturating_mul(self.families);
        cells > 0
            && !self.tables.is_empty()
            && self.tables.len().is_multiple_of(cells)
            && [self.table_of.len(), self.starts_as.len()].iter().all(|n| [0, machines].contains(n))
            && self.table_of.iter().all(|&table| table < self.tables.len() / cells)
            && self.starts_as.iter().flatten().all(|&family| (family as usize) < self.families)
    }
}

impl Default for SetupData {
    /// One family, and no changeovers.
    fn default() -> Self {
        Self::shared(vec![0])
    }
}

#[derive(Debug)]
pub(super) struct Setups {
    pub families: usize,
    /// Each table has a last row of zeros, for "no job before".
    pub times: Vec<Time>,
    pub table_of: Vec<usize>,
    pub starts_as: Vec<u32>,
}

impl Setups {
    pub fn new(data: SetupData, machines: usize) -> Self {
        let SetupData { families, tables, mut table_of, mut starts_as } = data;
        let with_zeros = tables
            .chunks(families * families)
            .flat_map(|table| table.iter().copied().chain(std::iter::repeat_n(0, families)));
        table_of.resize(machines, 0);
        starts_as.resize(machines, None);
        let starts_as = starts_as.iter().map(|family| family.unwrap_or(families as u32)).collect();
        Self { families, times: with_zeros.collect(), table_of, starts_as }
    }

    pub fn table(&self, machine: usize) -> &[Time] {
        let cells = (self.families + 1) * self.families;
        &self.times[self.table_of[machine] * cells..][..cells]
    }

    #[inline]
    pub fn time(&self, machine: usize, from: u32, to: u32) -> Time {
        let row = self.table_of[machine] * (self.families + 1) + from as usize;
        self.times[row * self.families + to as usize]
    }
}
