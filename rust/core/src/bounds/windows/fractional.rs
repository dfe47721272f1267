//! The fractional knapsack (Dantzig, 1957), in linear time by medians (Balas and Zemel, 1980).

/// A job's profit, size and number.
pub type Divisible = (f64, f64, u32);

/// The profit for each unit of size of the item that just fills `capacity`, and how many items fit
/// whole. Puts those first, and the critical item next.
pub fn critical_ratio(items: &mut [Divisible], mut capacity: f64) -> (f64, usize) {
    let density = |item: &Divisible| item.0 / item.1.max(1e-9);
    let (mut open, mut ratio, mut whole) = (items, 0.0, 0);
    while !open.is_empty() {
        let (better, middle, worse) =
            open.select_nth_unstable_by(open.len() / 2, |a, b| density(b).total_cmp(&density(a)));
        let size = middle.1 + better.iter().map(|item| item.1).sum::<f64>();
        if size > capacity || middle.0 <= 0.0 {
            (ratio, open) = (density(middle).max(0.0), better);
        } else {
            (capacity, whole, open) = (capacity - size, whole + better.len() + 1, worse);
        }
    }
    (ratio, whole)
}

/// No choice of `items` within `capacity` earns more, whatever the `ratio`.
pub fn dantzig_bound(items: &[Divisible], capacity: f64, ratio: f64) -> f64 {
    ratio * capacity + items.iter().map(|item| (item.0 - ratio * item.1).max(0.0)).sum::<f64>()
}
