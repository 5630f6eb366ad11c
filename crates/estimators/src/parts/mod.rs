//! Jobs that one run on shared paths cannot serve: rare passages, which each want paths tilted
//! their own way; an infinite horizon; and quantiles.
//!
//! Each comes down to ordinary runs on *parts*: some payoffs, a finite horizon, and perhaps a tilt.
//! Every layer asks the next for means:
//!
//! ```text
//! quantile.rs   searches among crossing probabilities
//! forever.rs    takes a finite horizon, and bounds what lies beyond
//! tilting.rs    gives each group of rare passages a tilt, if a trial shows that it pays
//! director.rs   runs one part by measure, choose and run, within the job's budget
//! ```

mod director;
mod forever;
mod part;
mod quantile;
mod tilting;

pub(crate) use part::{Part, PartCache};

use self::director::Director;
use self::part::Item;
use crate::per_payoff::PerPayoff;
use crate::{EstimateError, Estimates, Estimator, Executor, Problem, methods};

pub(crate) fn estimate(
    settings: &Estimator,
    problem: &Problem<'_>,
    executor: &mut dyn Executor,
) -> Result<Estimates, EstimateError> {
    let (quantiles, means): (Vec<_>, Vec<_>) =
        problem.simulated.iter().partition(|(_, entry)| entry.profile.quantile.is_some());
    let is_whole =
        quantiles.is_empty() && !problem.is_endless && !tilting::may_pay(settings, problem);
    if is_whole || problem.simulated.is_empty() {
        return methods::estimate(settings, problem, executor);
    }
    quantiles.iter().try_for_each(|(_, entry)| quantile::check(settings, entry))?;

    let mut director = Director::new(settings, problem, executor);
    let mut results = Vec::new();
    let mut claims_left = quantiles.len() + usize::from(!means.is_empty());
    for (payoff, entry) in quantiles {
        let found = director
            .within_share(claims_left, |director| quantile::find(director, settings, entry))?;
        results.push((payoff, found));
        claims_left -= 1;
    }
    let items: Vec<_> = means.iter().map(|&(payoff, _)| Item::Listed(payoff)).collect();
    if !items.is_empty() {
        let found = forever::means(&mut director, settings, &items)?;
        director.report_levels(&found.levels);
        results.extend(means.iter().map(|&(payoff, _)| payoff).zip(found.results));
    }

    results.sort_by_key(|&(payoff, _)| payoff);
    let simulated: PerPayoff<_> = results.into_iter().map(|(_, result)| result).collect();
    let method = simulated.values().next().map_or(settings.method, |result| result.method);
    let results =
        problem.in_order(simulated, |entry, value| methods::certain(entry, value, method));
    Ok(director.finish(results))
}
