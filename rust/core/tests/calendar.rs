use schedcore_core::model::{Downtime, Instance, InstanceData, Job, NEVER, Objective, Periodic};

/// Up from 0 to 100, and from then on for 8 in every 10.
fn instance() -> Instance {
    let periodic = vec![Periodic { first: 100, every: 10, length: 2 }];
    let data = InstanceData {
        goals: vec![Objective::WeightedLate.into()],
        downtime: vec![Downtime { stops: Vec::new(), periodic }],
        jobs: vec![Job::default()],
        durations: vec![1],
        ..InstanceData::default()
    };
    Instance::new(data).unwrap()
}

#[test]
fn the_latest_start_skips_all_periods_that_are_too_short() {
    assert_eq!(instance().calendar(0).latest_start(NEVER - 1, 30, 0), 70);
    assert_eq!(instance().calendar(0).latest_start(NEVER - 1, 30, 71), -1);
}

#[test]
fn the_latest_start_is_the_last_that_ends_in_time() {
    let instance = instance();
    let calendar = instance.calendar(0);
    for (time, length) in (0..700).flat_map(|time| [1, 5, 8, 9, 100].map(|length| (time, length))) {
        let last = (0..=time - length)
            .rfind(|&start| calendar.earliest_end(start, length) == start + length);
        assert_eq!(calendar.latest_start(time, length, 0), last.unwrap_or(-1), "{time} {length}");
    }
}
