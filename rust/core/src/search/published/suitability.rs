//! Which method takes which instance, and the words for one that does not.

use super::rules::Rule;
use crate::model::{Instance, Objective};

const METHODS: [&str; 9] =
    ["h1", "h2", "most-available", "lpt", "greedy-late", "tabu", "anneal", "vns", "milp"];

/// Other readings of a rule. They can be asked for, but are never suggested.
const VARIANTS: [&str; 2] = ["h1-strict", "most-room"];

/// Refuses a method that cannot solve `instance`, and names those that can.
pub fn require_suitable(method: &str, instance: &Instance) -> Result<(), String> {
    if !METHODS.contains(&method) && !VARIANTS.contains(&method) {
        return Err(format!("unknown method {method}"));
    }
    let Some(obstacle) = obstacle(method, instance) else { return Ok(()) };
    let choices = able(METHODS.into_iter(), instance).chain(["'auto'".into()]).collect();
    Err(format!("method '{method}' {obstacle}; use {}", either(choices)))
}

pub(super) fn require_start(rule: Rule, instance: &Instance) -> Result<(), String> {
    let names = Rule::NAMED.iter().map(|named| named.0).filter(|name| !VARIANTS.contains(name));
    let name = Rule::NAMED.iter().find(|named| named.1 == rule).map_or("", |named| named.0);
    let Some(obstacle) = obstacle(name, instance) else { return Ok(()) };
    Err(format!("start '{name}' {obstacle}; use {}", either(able(names, instance).collect())))
}

fn able<'a>(
    methods: impl Iterator<Item = &'a str>,
    instance: &Instance,
) -> impl Iterator<Item = String> {
    methods.filter(|method| obstacle(method, instance).is_none()).map(|name| format!("'{name}'"))
}

fn either(mut names: Vec<String>) -> String {
    let last = names.pop().unwrap_or_default();
    if names.is_empty() { last } else { format!("{} or {last}", names.join(", ")) }
}

fn obstacle(method: &str, instance: &Instance) -> Option<String> {
    use Objective::{Makespan, WeightedCompletion, WeightedLate};
    let objectives: &[Objective] = match method {
        "tabu" | "anneal" => &[WeightedCompletion, Makespan],
        "lpt" | "milp" => &[Makespan],
        "greedy-late" | "vns" => &[WeightedLate],
        _ => &[WeightedCompletion],
    };
    let (objective, features) = (instance.objective, instance.features);
    if instance.routing().is_some() {
        return Some("cannot handle links between jobs or shared resources".into());
    }
    if instance.goals.len() > 1 {
        return Some("cannot handle several goals".into());
    }
    if !objectives.contains(&objective) {
        let names = objectives.iter().map(|objective| objective.name().into()).collect();
        return Some(format!("minimises {}, not {}", either(names), objective.name()));
    }
    let barred = [
        (!instance.pins.is_empty(), "pinned or frozen jobs"),
        (features.deadlines, "deadlines"),
        (features.setups, "setups"),
        (features.resumable, "resumable jobs"),
        (features.releases && objective != WeightedLate, "releases"),
        (
            objective == WeightedCompletion && !instance.same_durations(),
            "durations that differ by machine under weighted_completion",
        ),
        (
            matches!(method, "h1" | "h1-strict" | "h2") && instance.machine_count() > 1,
            "several machines",
        ),
    ];
    barred.iter().find(|case| case.0).map(|case| format!("cannot handle {}", case.1))
}
