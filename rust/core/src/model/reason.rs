use super::Time;

/// Why there is no schedule. `_core.pyi` lists what the fields hold for each kind.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reason {
    pub kind: ReasonKind,
    pub jobs: Vec<usize>,
    pub machines: Vec<usize>,
    pub times: Vec<Time>,
}

impl Reason {
    pub fn new(kind: ReasonKind, jobs: &[usize], machines: &[usize], times: &[Time]) -> Self {
        Self { kind, jobs: jobs.to_vec(), machines: machines.to_vec(), times: times.to_vec() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ReasonKind {
    NoMachine,
    TooLong,
    NoUptime,
    Deadline,
    PinMachine,
    PinRelease,
    PinDowntime,
    PinClash,
    Overload,
    Conflict,
    Chain,
    ChainPin,
    ChainWindow,
    Resource,
    /// The search gave up; nothing is proven.
    Unplaced,
}

impl ReasonKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::NoMachine => "no_machine",
            Self::TooLong => "too_long",
            Self::NoUptime => "no_uptime",
            Self::Deadline => "deadline",
            Self::PinMachine => "pin_machine",
            Self::PinRelease => "pin_release",
            Self::PinDowntime => "pin_downtime",
            Self::PinClash => "pin_clash",
            Self::Overload => "overload",
            Self::Conflict => "conflict",
            Self::Chain => "chain",
            Self::ChainPin => "chain_pin",
            Self::ChainWindow => "chain_window",
            Self::Resource => "resource",
            Self::Unplaced => "unplaced",
        }
    }
}
