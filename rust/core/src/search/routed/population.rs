//! A population whose members must keep a distance that shrinks as the time runs out (Constantino and
//! Segura, 2022).

/// Of `candidates`, which are sorted from the best, those that keep `least` apart from all better
/// survivors, and then those that are farthest away.
pub fn survivors<T>(
    candidates: Vec<T>,
    size: usize,
    least: f64,
    distance: impl Fn(&T, &T) -> f64,
) -> Vec<T> {
    let mut candidates: Vec<_> = candidates.into_iter().map(|one| (one, f64::INFINITY)).collect();
    let mut chosen = Vec::new();
    while chosen.len() < size {
        let farthest =
            || (0..candidates.len()).max_by(|&a, &b| candidates[a].1.total_cmp(&candidates[b].1));
        let Some(index) = candidates.iter().position(|one| one.1 > least).or_else(farthest) else {
            break;
        };
        let (member, _) = candidates.remove(index);
        candidates.iter_mut().for_each(|other| other.1 = other.1.min(distance(&member, &other.0)));
        chosen.push(member);
    }
    chosen
}

/// Between neighbours in the list.
pub fn mean_distance<T>(members: &[T], distance: impl Fn(&T, &T) -> f64) -> f64 {
    let total: f64 = members.windows(2).map(|pair| distance(&pair[0], &pair[1])).sum();
    total / (members.len() - 1).max(1) as f64
}
