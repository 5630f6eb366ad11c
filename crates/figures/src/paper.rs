//! What the paper plots, and with how many samples.

use std::sync::LazyLock;

use crate::series::find;
use crate::{Point, Series};

pub(crate) const CREDIT: &str = "González Cázares, Mijatović and Uribe Bravo, \
    Mathematics of Operations Research 47(2), 2022, arXiv:1810.11039";

pub(crate) const LOOKBACK: &str = "3.1-lookback-put";
pub(crate) const BARRIER: &str = "3.1-up-and-out-call";
pub(crate) const CERTIFIED: &str = "3.2-hindsight-put";
pub(crate) const ASYMPTOTIC: &str = "3.2-up-and-out-call";
pub(crate) const MEANS: &str = "3.3-log2-level-mean";
pub(crate) const VARIANCES: &str = "3.3-log2-level-variance";
pub(crate) const SAMPLES: &str = "3.3-log2-samples";
pub(crate) const COST: &str = "3.3-log2-cost";

/// The paths behind a point of Figure 3.1, and of the left of Figure 3.2.
///
/// Figure 3.3 states no number, but implies the same. If just one of N paths is not 0, the
/// variance over the squared mean is N, and at its last level that ratio is 1.0e7.
pub(crate) const PATHS: u64 = 10_000_000;
/// The paths behind a limit in Figure 3.1.
pub(crate) const LIMIT_PATHS: u64 = 100_000_000;
/// log₂ N at the last point on the right of Figure 3.2.
pub(crate) const MOST_DOUBLINGS: u32 = 24;
/// log₂(1/ε) for each curve of samples in Figure 3.3.
pub(crate) const SAMPLE_ACCURACIES: [u32; 3] = [7, 9, 11];

static SERIES: LazyLock<Vec<Series>> = LazyLock::new(|| {
    let rows: Vec<_> =
        include_str!("../data/paper-points.csv").lines().skip(1).map(parse).collect();
    let runs = rows.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1));
    runs.map(|run| Series::new(run[0].0, run[0].1, run.iter().map(|row| row.2))).collect()
});

fn parse(row: &str) -> (&str, &str, Point) {
    let fields: Vec<_> = row.split(',').collect();
    let number = |column: usize| fields[column].parse::<f64>().expect("the table is built in");
    (fields[0], fields[1], Point::plain(number(2), number(3)))
}

/// The points of Figures 3.1 to 3.3 as published by González Cázares, Mijatović and Uribe Bravo,
/// Mathematics of Operations Research 47(2), 2022, arXiv:1810.11039.
pub fn paper_series() -> &'static [Series] {
    &SERIES
}

pub(crate) fn points(panel: &str, name: &str) -> &'static [Point] {
    find(paper_series(), panel, name)
}

/// The name of the curve of samples for ε = 2^-`accuracy`.
pub(crate) fn samples_name(accuracy: u32) -> String {
    format!("eps=2^-{accuracy}")
}
