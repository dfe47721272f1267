//! Whole-number variables as their lower bounds, and the trail of how those rose.

use std::ops::Not;

/// Each variable has a twin, one bit away, that stands for its negative. A truth value is 0 or 1.
pub type Variable = u32;
pub type Value = i32;

/// The variable that is always 0.
pub const ZERO: Variable = 0;
pub const NO_EVENT: u32 = u32::MAX;

/// Says that a variable is at least a value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Literal {
    pub variable: Variable,
    pub value: Value,
}

impl Literal {
    pub const TRUE: Self = Self { variable: ZERO, value: 0 };
}

impl Not for Literal {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self { variable: self.variable ^ 1, value: 1 - self.value }
    }
}

/// A variable plus a constant.
#[derive(Clone, Copy, Debug)]
pub struct Point {
    pub variable: Variable,
    pub offset: Value,
}

impl Point {
    #[inline]
    pub fn at_least(self, value: Value) -> Literal {
        Literal { variable: self.variable, value: value - self.offset }
    }

    #[inline]
    pub fn at_most(self, value: Value) -> Literal {
        !self.at_least(value + 1)
    }

    #[inline]
    pub fn negative(self) -> Self {
        Self { variable: self.variable ^ 1, offset: -self.offset }
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Cause {
    Decision,
    /// The clause's other literals are false.
    Clause(u32),
    /// It is `delay` above another variable, since `condition` holds.
    Arc {
        from: Variable,
        delay: Value,
        condition: Literal,
    },
    Pair(Literal, Literal),
    /// A range of `Domains::reasons`.
    Listed(u32, u32),
}

#[derive(Clone, Copy, Debug)]
pub struct Event {
    pub literal: Literal,
    pub old: Value,
    /// The variable's event before this one.
    pub previous: u32,
    pub level: u32,
    pub cause: Cause,
}

/// The literal that could not be made true, and why it had to be.
pub type Conflict = (Literal, Cause);

#[derive(Clone, Default)]
pub struct Domains {
    pub least: Vec<Value>,
    last_events: Vec<u32>,
    pub trail: Vec<Event>,
    pub reasons: Vec<Literal>,
    /// For each decision, the lengths of the trail and of the reasons before it.
    levels: Vec<(usize, usize)>,
}

impl Domains {
    pub fn add(&mut self, least: Value, most: Value) -> Point {
        self.least.extend([least, -most]);
        self.last_events.extend([NO_EVENT; 2]);
        Point { variable: self.least.len() as Variable - 2, offset: 0 }
    }

    #[inline]
    pub fn holds(&self, literal: Literal) -> bool {
        self.least[literal.variable as usize] >= literal.value
    }

    #[inline]
    pub fn lowest(&self, point: Point) -> Value {
        self.least[point.variable as usize] + point.offset
    }

    #[inline]
    pub fn highest(&self, point: Point) -> Value {
        -self.lowest(point.negative())
    }

    pub fn level(&self) -> u32 {
        self.levels.len() as u32
    }

    #[inline]
    pub fn set(&mut self, literal: Literal, cause: Cause) -> Result<(), Conflict> {
        if self.holds(!literal) {
            return Err((literal, cause));
        }
        if !self.holds(literal) {
            let index = literal.variable as usize;
            let old = std::mem::replace(&mut self.least[index], literal.value);
            let previous = std::mem::replace(&mut self.last_events[index], self.trail.len() as u32);
            self.trail.push(Event { literal, old, previous, level: self.level(), cause });
        }
        Ok(())
    }

    /// Sets `literal` because of the reasons that were added since there were `first`.
    pub fn set_by_reasons(&mut self, literal: Literal, first: usize) -> Result<(), Conflict> {
        self.set(literal, Cause::Listed(first as u32, self.reasons.len() as u32))
    }

    /// `literal` must be open.
    pub fn decide(&mut self, literal: Literal) {
        self.levels.push((self.trail.len(), self.reasons.len()));
        self.set(literal, Cause::Decision).expect("it is open");
    }

    /// The event that made the true `literal` so, unless it needs no decision.
    #[inline]
    pub fn event_of(&self, literal: Literal) -> Option<usize> {
        let mut index = self.last_events[literal.variable as usize] as usize;
        while self.trail.get(index)?.old >= literal.value {
            index = self.trail[index].previous as usize;
        }
        Some(index).filter(|&index| self.trail[index].level > 0)
    }

    /// Takes back all but the first `level` decisions, and shows `visit` each variable that opens.
    pub fn backtrack(&mut self, level: u32, mut visit: impl FnMut(Variable)) {
        let Some(&(events, reasons)) = self.levels.get(level as usize) else { return };
        for Event { literal: Literal { variable, .. }, old, previous, .. } in
            self.trail.drain(events..).rev()
        {
            (self.least[variable as usize], self.last_events[variable as usize]) = (old, previous);
            visit(variable);
        }
        self.reasons.truncate(reasons);
        self.levels.truncate(level as usize);
    }
}
