//! Clauses, each watched at its first two literals.

use super::domains::{Cause, Conflict, Domains, Event, Literal, Value};

#[derive(Clone, Copy)]
struct Clause {
    first: u32,
    length: u32,
    /// The number of decisions that it spanned when it was learnt; 0 for one of the model.
    glue: u32,
    /// The number of conflicts when it last took part in one.
    used: u32,
}

#[derive(Clone, Copy)]
struct Watch {
    /// The watched literal is false once the variable reaches this.
    value: Value,
    clause: u32,
    /// The clause needs no look while this holds.
    blocker: Literal,
}

/// Learnt clauses of up to this glue are never forgotten.
const LASTING_GLUE: u32 = 3;

#[derive(Clone, Default)]
pub struct Clauses {
    literals: Vec<Literal>,
    clauses: Vec<Clause>,
    /// For each variable.
    watches: Vec<Vec<Watch>>,
}

impl Clauses {
    pub fn new(variables: usize) -> Self {
        Self { watches: vec![Vec::new(); variables], ..Self::default() }
    }

    pub fn count(&self) -> usize {
        self.clauses.len()
    }

    /// It must have at least two literals, each of another variable.
    pub fn add(&mut self, literals: &[Literal], glue: u32, used: u32) -> u32 {
        let (clause, first) = (self.clauses.len() as u32, self.literals.len() as u32);
        self.literals.extend_from_slice(literals);
        self.clauses.push(Clause { first, length: literals.len() as u32, glue, used });
        self.watch(literals[0], clause, literals[1]);
        self.watch(literals[1], clause, literals[0]);
        clause
    }

    #[inline]
    fn watch(&mut self, literal: Literal, clause: u32, blocker: Literal) {
        let Literal { variable, value } = !literal;
        self.watches[variable as usize].push(Watch { value, clause, blocker });
    }

    /// Notes that it is of use at this number of conflicts.
    pub fn use_literals(&mut self, clause: u32, conflicts: u32) -> &[Literal] {
        let Clause { first, length, used, .. } = &mut self.clauses[clause as usize];
        *used = conflicts;
        &self.literals[*first as usize..][..*length as usize]
    }

    /// Adds estimated nanoseconds to `work`.
    pub fn propagate(
        &mut self,
        domains: &mut Domains,
        event: &Event,
        work: &mut usize,
    ) -> Result<(), Conflict> {
        let Literal { variable, value } = event.literal;
        let mut watches = std::mem::take(&mut self.watches[variable as usize]);
        let (mut index, mut result) = (0, Ok(()));
        *work += watches.len() / 2;
        while index < watches.len() && result.is_ok() {
            let watch = watches[index];
            index += 1;
            if watch.value > value || watch.value <= event.old || domains.holds(watch.blocker) {
                continue;
            }
            let Clause { first, length, .. } = self.clauses[watch.clause as usize];
            let literals = &mut self.literals[first as usize..][..length as usize];
            if literals[0].variable == variable ^ 1 {
                literals.swap(0, 1);
            }
            let other = literals[0];
            watches[index - 1].blocker = other;
            *work += 8;
            if domains.holds(other) {
                continue;
            }
            if let Some(open) = (2..literals.len()).find(|&at| !domains.holds(!literals[at])) {
                literals.swap(1, open);
                let watched = literals[1];
                self.watch(watched, watch.clause, other);
                index -= 1;
                watches.swap_remove(index);
            } else {
                result = domains.set(other, Cause::Clause(watch.clause));
            }
        }
        self.watches[variable as usize] = watches;
        result
    }

    /// Forgets the half of the learnt clauses that were last used longest ago, and all that hold for
    /// good. There must be no decision, and nothing left to propagate.
    pub fn forget(&mut self, domains: &Domains) {
        let old = std::mem::replace(self, Self::new(self.watches.len()));
        let mut uses: Vec<u32> =
            old.clauses.iter().filter(|own| own.glue > LASTING_GLUE).map(|own| own.used).collect();
        uses.sort_unstable();
        let recent = uses.get(uses.len() / 2).copied().unwrap_or(0);
        let mut open = Vec::new();
        for clause in
            old.clauses.iter().filter(|own| own.glue <= LASTING_GLUE || own.used >= recent)
        {
            let literals = &old.literals[clause.first as usize..][..clause.length as usize];
            if !literals.iter().any(|&literal| domains.holds(literal)) {
                open.clear();
                open.extend(literals.iter().filter(|&&literal| !domains.holds(!literal)));
                self.add(&open, clause.glue, clause.used);
            }
        }
    }
}
