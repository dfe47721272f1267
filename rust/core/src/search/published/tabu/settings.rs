//! The parameters of tabu search. Each paper's values for them are in the Python package.

use super::ListSize;
use crate::search::published::parameters::{Given, invalid};
use crate::search::published::sequence::{Kind, Neighbourhood};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Memory {
    /// The pairs of recent swaps, and the jobs that led recent shifts.
    Moves,
    /// The hashes of recent solutions.
    Solutions,
}

#[derive(Clone, Debug)]
pub struct Tabu {
    pub neighbourhood: Neighbourhood,
    /// One search with each kind of move instead, from the same start and on a third of the budget.
    pub best_of_three: bool,
    /// Moves drawn in each iteration; `None` enumerates them all.
    pub candidates: Option<usize>,
    pub memory: Memory,
    pub list_size: ListSize,
    pub aspiration: bool,
    /// Whether a move that aspiration admits leaves the list. Otherwise its time there starts anew.
    pub aspiration_frees: bool,
    /// How many good solutions are kept to go back to.
    pub elite: usize,
    /// Iterations without a new best before going back; 0 is never.
    pub intensify_after: usize,
    /// In cost units for each earlier move of a job.
    pub penalty: f64,
    /// Relative lengths. Each but the first begins with a restart.
    pub phases: Vec<f64>,
    pub influential_moves: usize,
}

impl Tabu {
    pub fn new(given: Given) -> Result<Self, String> {
        let count = |name, least| given.count(name, least)?.ok_or_else(|| invalid(name));
        let memories = [("moves", Memory::Moves), ("solutions", Memory::Solutions)];
        let best_of_three = given.word("neighbourhood") == Some("best-of-three");
        Ok(Self {
            neighbourhood: if best_of_three {
                Neighbourhood::sized(given, Kind::All)?
            } else {
                Neighbourhood::read(given, Kind::All)?
            },
            best_of_three,
            candidates: match given.word("candidates") {
                Some("all") => None,
                _ => Some(count("candidates", 1)?),
            },
            memory: given.choice("memory", &memories)?.ok_or_else(|| invalid("memory"))?,
            list_size: match given.word("list_size") {
                Some("sqrt") => ListSize::Root,
                Some("adaptive") => ListSize::Adaptive(count("adapt_every", 1)?),
                _ => ListSize::Fixed(count("list_size", 0)?),
            },
            aspiration: given.flag("aspiration")?.ok_or_else(|| invalid("aspiration"))?,
            aspiration_frees: given.word("preset") == Some("unrelated-makespan"),
            elite: count("elite", 1)?,
            intensify_after: count("intensify_after", 0)?,
            penalty: given.number("penalty", 0.0..=1e9)?.ok_or_else(|| invalid("penalty"))?,
            phases: read_ratio(given.word("phases").unwrap_or_default())?,
            influential_moves: count("influential_moves", 0)?,
        })
    }
}

/// Such as "7:3:2".
fn read_ratio(text: &str) -> Result<Vec<f64>, String> {
    let part = |part: &str| part.parse::<u32>().ok().filter(|&part| part > 0).map(f64::from);
    text.split(':').map(part).collect::<Option<_>>().ok_or_else(|| invalid("phases"))
}
