//! What must be known of a path, so that no more is drawn.

/// The times at which a [`Chain`](crate::Chain) is cut, and the stretches that it watches. The
/// default needs nothing but the position at the horizon.
#[derive(Clone, Debug, Default)]
pub struct Needs {
    /// Rising.
    pub(super) cuts: Vec<f64>,
    pub(super) watched: Stretches,
    pub(super) split: Stretches,
}

/// Closed intervals of time, disjoint and rising.
#[derive(Clone, Debug, Default)]
pub(super) struct Stretches(Vec<[f64; 2]>);

impl Needs {
    /// The position at each of `cuts`, and the extrema within each interval of `watched`. Those of
    /// `split` are watched in as many pieces as the chain is asked for. All times must lie from 0
    /// to the horizon, and the ends of the intervals are cuts too.
    pub fn new(mut cuts: Vec<f64>, watched: &[[f64; 2]], split: &[[f64; 2]]) -> Self {
        let watched = [watched, split].concat();
        cuts.extend(watched.as_flattened());
        cuts.sort_by(f64::total_cmp);
        cuts.dedup();
        Self { cuts, watched: Stretches::union(watched), split: Stretches::union(split.to_vec()) }
    }

    /// The number of different times at which the path is cut.
    pub fn cut_count(&self) -> usize {
        self.cuts.len()
    }
}

impl Stretches {
    fn union(mut intervals: Vec<[f64; 2]>) -> Self {
        intervals.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let mut merged: Vec<[f64; 2]> = Vec::new();
        for [from, until] in intervals {
            match merged.last_mut() {
                Some([_, end]) if from <= *end => *end = until.max(*end),
                _ => merged.push([from, until]),
            }
        }
        Self(merged)
    }

    pub(super) fn contains(&self, time: f64) -> bool {
        let next = self.0.partition_point(|&[_, until]| until < time);
        self.0.get(next).is_some_and(|&[from, _]| from <= time)
    }

    pub(super) fn length(&self) -> f64 {
        self.0.iter().map(|[from, until]| until - from).sum()
    }
}
