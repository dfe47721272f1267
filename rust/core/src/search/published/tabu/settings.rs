//! The parameters of tabu search, and each paper's values for them.

use super::ListSize;
use crate::model::{Instance, Objective};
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

const ADAPT_EVERY: usize = 5;
type Preset = fn() -> Tabu;

impl Tabu {
    const PRESETS: [(&str, Preset); 3] = [
        ("single-machine", Self::single_machine),
        ("parallel-completion", Self::parallel_completion),
        ("unrelated-makespan", Self::unrelated_makespan),
    ];

    pub fn single_machine() -> Self {
        Self {
            neighbourhood: Neighbourhood::of(Kind::All),
            best_of_three: false,
            candidates: None,
            memory: Memory::Moves,
            list_size: ListSize::Root,
            aspiration: true,
            aspiration_frees: false,
            elite: 5,
            intensify_after: 500,
            penalty: 0.1,
            phases: vec![25.0, 20.0],
            influential_moves: 0,
        }
    }

    pub fn parallel_completion() -> Self {
        Self {
            neighbourhood: Neighbourhood::of(Kind::Insertion),
            memory: Memory::Solutions,
            list_size: ListSize::Adaptive(ADAPT_EVERY),
            intensify_after: 0,
            phases: vec![7.0, 3.0, 2.0],
            influential_moves: 3,
            ..Self::single_machine()
        }
    }

    pub fn unrelated_makespan() -> Self {
        Self {
            neighbourhood: Neighbourhood::of(Kind::Swap),
            candidates: Some(50),
            list_size: ListSize::Fixed(10),
            aspiration_frees: true,
            intensify_after: 0,
            penalty: 0.0,
            phases: vec![1.0],
            ..Self::single_machine()
        }
    }

    pub fn new(given: Given, instance: &Instance) -> Result<Self, String> {
        let preset = given.choice("preset", &Self::PRESETS)?.unwrap_or(match instance.objective {
            Objective::Makespan => Self::unrelated_makespan,
            _ if instance.machine_count() == 1 => Self::single_machine,
            _ => Self::parallel_completion,
        })();
        let mut list_size = match given.word("list_size") {
            Some("sqrt") => ListSize::Root,
            Some("adaptive") => ListSize::Adaptive(ADAPT_EVERY),
            _ => given.count("list_size", 0)?.map_or(preset.list_size, ListSize::Fixed),
        };
        if let ListSize::Adaptive(period) = &mut list_size {
            *period = given.count("adapt_every", 1)?.unwrap_or(*period);
        }
        let memories = [("moves", Memory::Moves), ("solutions", Memory::Solutions)];
        let best_of_three = given.word("neighbourhood") == Some("best-of-three");
        let neighbourhood = if best_of_three {
            Neighbourhood::sized(given, Kind::All)?
        } else {
            Neighbourhood::read(given, preset.neighbourhood.kind)?
        };
        Ok(Self {
            neighbourhood,
            best_of_three,
            aspiration_frees: preset.aspiration_frees,
            candidates: match given.word("candidates") {
                Some("all") => None,
                _ => given.count("candidates", 1)?.or(preset.candidates),
            },
            memory: given.choice("memory", &memories)?.unwrap_or(preset.memory),
            list_size,
            aspiration: given.flag("aspiration")?.unwrap_or(preset.aspiration),
            elite: given.count("elite", 1)?.unwrap_or(preset.elite),
            intensify_after: given.count("intensify_after", 0)?.unwrap_or(preset.intensify_after),
            penalty: given.number("penalty", 0.0..=1e9)?.unwrap_or(preset.penalty),
            phases: given.word("phases").map_or(Ok(preset.phases), read_ratio)?,
            influential_moves: given
                .count("influential_moves", 0)?
                .unwrap_or(preset.influential_moves),
        })
    }
}

/// Such as "7:3:2".
fn read_ratio(text: &str) -> Result<Vec<f64>, String> {
    let part = |part: &str| part.parse::<u32>().ok().filter(|&part| part > 0).map(f64::from);
    text.split(':').map(part).collect::<Option<_>>().ok_or_else(|| invalid("phases"))
}
