//! A window that may take jobs in part. It charges a rent for room, and takes those that can pay it.

/// A job's profit, size and number.
pub type Bid = (f64, f64, u32);

/// The rent at which `bids` just fill `capacity`, and how many win. Puts the winners first, and
/// the bid that sets the rent next.
pub fn clearing_rent(bids: &mut [Bid], mut capacity: f64) -> (f64, usize) {
    let density = |bid: &Bid| bid.0 / bid.1.max(1e-9);
    let (mut open, mut rent, mut winners) = (bids, 0.0, 0);
    while !open.is_empty() {
        let (better, middle, worse) =
            open.select_nth_unstable_by(open.len() / 2, |a, b| density(b).total_cmp(&density(a)));
        let size = middle.1 + better.iter().map(|bid| bid.1).sum::<f64>();
        if size > capacity || middle.0 <= 0.0 {
            (rent, open) = (density(middle).max(0.0), better);
        } else {
            (capacity, winners, open) = (capacity - size, winners + better.len() + 1, worse);
        }
    }
    (rent, winners)
}

/// No choice of `bids` within `capacity` earns more, whatever the `rent`.
pub fn profit_ceiling(bids: &[Bid], capacity: f64, rent: f64) -> f64 {
    rent * capacity + bids.iter().map(|bid| (bid.0 - rent * bid.1).max(0.0)).sum::<f64>()
}
