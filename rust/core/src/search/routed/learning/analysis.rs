//! From a conflict to a clause that rules it out, at the first unique implication point.

use super::clauses::Clauses;
use super::domains::{Cause, Conflict, Domains, Literal, Value};

const UNNEEDED: Value = Value::MIN;

#[derive(Clone, Default)]
pub struct Analysis {
    /// The clause: first the literal that it makes true, and then the latest to become false.
    pub learnt: Vec<Literal>,
    /// The decisions to keep, and how many the clause spans.
    pub level: u32,
    pub glue: u32,
    /// The literals that took part.
    pub involved: Vec<Literal>,
    /// For each event, the least of its value that the conflict needs.
    needed: Vec<Value>,
    /// Those of earlier decisions; and for each variable its latest among them.
    earlier: Vec<usize>,
    latest: Vec<usize>,
    reasons: Vec<Literal>,
}

impl Analysis {
    /// False if the conflict needs no decision.
    pub fn learn(
        &mut self,
        domains: &Domains,
        clauses: &mut Clauses,
        (failed, cause): Conflict,
        conflicts: u32,
    ) -> bool {
        self.needed.resize(domains.trail.len(), UNNEEDED);
        self.latest.resize(domains.least.len(), 0);
        self.involved.clear();
        self.earlier.clear();
        // The least value that fails gives the most general reasons.
        let failed = Literal { value: 1 - domains.least[failed.variable as usize ^ 1], ..failed };
        self.explain(domains, clauses, failed, cause, conflicts);
        self.reasons.push(!failed);
        let Some(mut index) = self.reasons.iter().filter_map(|&own| domains.event_of(own)).max()
        else {
            return false;
        };
        let (level, mut open) = (domains.trail[index].level, 0);
        let point = loop {
            open += self.note_reasons(domains, level);
            index =
                (0..=index).rfind(|&index| self.needed[index] != UNNEEDED).expect("one is open");
            let (event, value) =
                (domains.trail[index], std::mem::replace(&mut self.needed[index], UNNEEDED));
            let literal = Literal { value, ..event.literal };
            open -= 1;
            if open == 0 {
                break literal;
            }
            self.explain(domains, clauses, literal, event.cause, conflicts);
        };
        self.write_clause(domains, clauses, point, conflicts);
        true
    }

    /// Lists true literals from which `literal` follows by `cause`.
    fn explain(
        &mut self,
        domains: &Domains,
        clauses: &mut Clauses,
        literal: Literal,
        cause: Cause,
        conflicts: u32,
    ) {
        self.reasons.clear();
        match cause {
            Cause::Decision => self.reasons.push(literal),
            Cause::Clause(clause) => {
                let others = clauses.use_literals(clause, conflicts).iter();
                self.reasons.extend(
                    others.filter(|other| other.variable != literal.variable).map(|&other| !other),
                );
            }
            Cause::Arc { from, delay, condition } => {
                self.reasons
                    .extend([Literal { variable: from, value: literal.value - delay }, condition]);
            }
            Cause::Pair(one, other) => self.reasons.extend([one, other]),
            Cause::Listed(first, end) => {
                self.reasons.extend(&domains.reasons[first as usize..end as usize])
            }
        }
    }

    /// Returns how many more events of `level` are needed now.
    fn note_reasons(&mut self, domains: &Domains, level: u32) -> usize {
        let mut added = 0;
        for &literal in &self.reasons {
            debug_assert!(domains.holds(literal));
            let Some(index) = domains.event_of(literal) else { continue };
            if self.needed[index] == UNNEEDED {
                self.involved.push(literal);
                if domains.trail[index].level == level {
                    added += 1
                } else {
                    self.earlier.push(index)
                }
            }
            self.needed[index] = self.needed[index].max(literal.value);
        }
        added
    }

    /// Leaves out each literal that a later one of its variable implies, or that follows from earlier ones.
    fn write_clause(
        &mut self,
        domains: &Domains,
        clauses: &mut Clauses,
        point: Literal,
        conflicts: u32,
    ) {
        let mut earlier = std::mem::take(&mut self.earlier);
        earlier.sort_unstable();
        let variable = |index: usize| domains.trail[index].literal.variable;
        earlier.iter().for_each(|&index| self.latest[variable(index) as usize] = index);
        self.learnt.clear();
        self.learnt.push(!point);
        (self.level, self.glue) = (0, 1);
        let mut last_level = 0;
        for &index in earlier.iter().rev() {
            let event = domains.trail[index];
            let literal = Literal { value: self.needed[index], ..event.literal };
            if literal.variable == point.variable || self.latest[literal.variable as usize] != index
            {
                continue;
            }
            self.explain(domains, clauses, literal, event.cause, conflicts);
            let is_given = |&reason: &Literal| {
                domains
                    .event_of(reason)
                    .is_none_or(|own| own < index && self.needed[own] >= reason.value)
            };
            if self.reasons.iter().all(is_given) {
                // The next earlier one of its variable has to speak for itself now.
                let chain = std::iter::successors(Some(index), |&own| {
                    Some(domains.trail.get(own)?.previous as usize)
                });
                let mut others = chain.skip(1).take_while(|&own| own < index);
                self.latest[literal.variable as usize] =
                    others.find(|&own| self.needed[own] != UNNEEDED).unwrap_or(index);
            } else {
                self.learnt.push(!literal);
                self.level = self.level.max(event.level);
                self.glue +=
                    u32::from(std::mem::replace(&mut last_level, event.level) != event.level);
            }
        }
        earlier.iter().for_each(|&index| self.needed[index] = UNNEEDED);
        self.earlier = earlier;
    }
}
