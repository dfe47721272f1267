//! The methods of the papers.

use std::collections::BTreeMap;

use crate::control::Worker;
use crate::model::{Cost, Instance, Plan};

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Flag(bool),
    Number(f64),
    Text(String),
}

pub type Parameters = BTreeMap<String, Value>;

#[derive(Clone, Debug)]
pub enum Published {}

impl Published {
    /// The method of that name, or why it cannot run on `instance`.
    pub fn new(name: &str, _parameters: &Parameters, _instance: &Instance) -> Result<Self, String> {
        Err(format!("unknown method {name}"))
    }

    /// Searches, from `initial` if given, and returns the cost that it started from.
    pub fn run(&self, _worker: &mut Worker, _initial: Option<Plan>) -> Option<Cost> {
        match *self {}
    }
}
