//! Parameters by name. The Python layer words the errors that users meet; these keep the core safe.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Flag(bool),
    Number(f64),
    Text(String),
}

pub type Parameters = BTreeMap<String, Value>;

/// Each look-up gives `None` for a parameter that is absent.
#[derive(Clone, Copy)]
pub(super) struct Given<'a>(pub &'a Parameters);

impl<'a> Given<'a> {
    fn read<T>(
        self,
        name: &str,
        convert: impl FnOnce(&'a Value) -> Option<T>,
    ) -> Result<Option<T>, String> {
        let converted = self.0.get(name).map(|value| convert(value).ok_or_else(|| invalid(name)));
        converted.transpose()
    }

    pub fn flag(self, name: &str) -> Result<Option<bool>, String> {
        self.read(name, |value| if let Value::Flag(flag) = value { Some(*flag) } else { None })
    }

    pub fn number(self, name: &str, range: RangeInclusive<f64>) -> Result<Option<f64>, String> {
        self.read(name, |value| match value {
            Value::Number(number) if range.contains(number) => Some(*number),
            _ => None,
        })
    }

    pub fn count(self, name: &str, least: usize) -> Result<Option<usize>, String> {
        Ok(self.number(name, least as f64..=1e9)?.map(|number| number as usize))
    }

    /// The value if it is text, as some parameters take a word or a number.
    pub fn word(self, name: &str) -> Option<&'a str> {
        if let Some(Value::Text(text)) = self.0.get(name) { Some(text) } else { None }
    }

    pub fn choice<T: Copy>(self, name: &str, choices: &[(&str, T)]) -> Result<Option<T>, String> {
        self.read(name, |_| named(name, self.word(name)?, choices).ok())
    }
}

pub(super) fn named<T: Copy>(kind: &str, name: &str, choices: &[(&str, T)]) -> Result<T, String> {
    let found = choices.iter().find(|choice| choice.0 == name);
    found.map(|choice| choice.1).ok_or_else(|| format!("unknown {kind} {name}"))
}

pub(super) fn invalid(name: &str) -> String {
    format!("the parameter {name} is missing or out of range")
}
