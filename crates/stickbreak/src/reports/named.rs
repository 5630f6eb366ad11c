//! Results that repeat the names of their payoffs.

use serde::Serialize;

use super::ResolvedJob;

/// Serialises as the result, after its payoff's `name` and its spot among several.
#[derive(Serialize)]
pub(super) struct Named<'a, T> {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) name: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) spot: Option<f64>,
    #[serde(flatten)]
    pub(super) result: &'a T,
}

pub(super) fn named<'a, T>(job: &'a ResolvedJob, results: &'a [T]) -> Vec<Named<'a, T>> {
    let results = results.iter().enumerate();
    results
        .map(|(index, result)| Named { name: job.name(index), spot: job.spot(index), result })
        .collect()
}
