//! Which method takes which instance, and the words for one that does not.

use super::rules::Rule;
use crate::model::{Goal, Instance, Objective, Term};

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

/// Refuses an instance that the building blocks cannot take.
pub fn require_blocks(instance: &Instance) -> Result<(), String> {
    obstacle_to_orders(&Objective::CLASSIC, instance)
        .map_or(Ok(()), |text| Err(format!("schedcore.search {text}")))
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

fn goal_name(goal: Goal) -> &'static str {
    let mut terms = Term::ALL.into_iter().filter(|&term| goal.counts(term));
    match (terms.next(), terms.next()) {
        (Some(term), None) if goal == Goal::default().plus(term, 1) => term.name(),
        (Some(_), None) => "a goal with a factor",
        _ => "a mix of goals",
    }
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
    let is_single = matches!(method, "h1" | "h1-strict" | "h2");
    let several = (is_single && instance.machine_count() > 1)
        .then(|| "cannot handle several machines".into());
    obstacle_to_orders(objectives, instance).or_else(|| barred_feature(instance)).or(several)
}

fn obstacle_to_orders(objectives: &[Objective], instance: &Instance) -> Option<String> {
    if instance.routing().is_some() {
        return Some("cannot handle links between jobs or shared resources".into());
    }
    if instance.goals.len() > 1 {
        return Some("cannot handle several goals".into());
    }
    (!objectives.contains(&instance.objective)).then(|| {
        let names = objectives.iter().map(|objective| objective.name().into()).collect();
        format!("minimises {}, not {}", either(names), goal_name(instance.goal))
    })
}

fn barred_feature(instance: &Instance) -> Option<String> {
    use Objective::{WeightedCompletion, WeightedLate};
    let (objective, features) = (instance.objective, instance.features);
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
    ];
    barred.iter().find(|case| case.0).map(|case| format!("cannot handle {}", case.1))
}
