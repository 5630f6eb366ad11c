//! Answers a problem, part by part.
//!
//! [`route`] says which requests share paths. Every part first runs its pilots, which forecast its
//! work. The parts then finish in the order of that work, each with an equal share of what is left
//! of the budget. So the easy ones are done before a hard one can run out of budget or patience.
//!
//! Every layer asks the next for means:
//!
//! ```text
//! shortfall.rs  adds the mean excess over a quantile
//! quantile.rs   searches among crossing probabilities, each grid of which is a stage.rs
//! forever.rs    takes a finite horizon for an infinite one, and bounds what lies beyond
//! tilting.rs    gives each group of rare passages a tilt, if a trial shows that it pays
//! director.rs   runs one part by measure, choose and run, within the problem's budget
//! ```

mod director;
mod forever;
mod omissions;
mod quantile;
mod shortfall;
mod stage;
mod tilting;

use std::collections::BTreeMap;
use std::sync::Arc;

use stickbreak_book::Book;
use stickbreak_increments::Process;
use stickbreak_payoffs::Payoff;

use self::director::{Director, Found};
use crate::description::Life;
use crate::route::{Fixed, route};
use crate::{
    Estimate, EstimateError, Estimates, Estimator, Executor, Interval, LevelDiagnostics, LevelLaw,
    Method, Problem, Scenario, Setup, Threads, methods,
};

impl Estimator {
    /// The mean of one payoff under continuous monitoring, on rayon's threads. For dates, see
    /// [`Problem::on_dates`].
    ///
    /// # Errors
    ///
    /// As for [`Problem::new`] and [`run`](Self::run).
    pub fn estimate(
        &self,
        process: &dyn Process,
        payoff: &dyn Payoff,
        horizon: f64,
    ) -> Result<Estimate, EstimateError> {
        let problem = Problem::new(process, &[payoff], horizon)?;
        Ok(self.run(&problem, &mut Threads::new())?.results.remove(0))
    }

    /// The means of a problem's payoffs, which share paths where none loses by it.
    ///
    /// # Errors
    ///
    /// If a setting is out of range or in conflict, a certified interval has no bound, a payoff is
    /// not finite on some path, or the executor fails. A missed target is not an error: see
    /// [`Estimate::converged`].
    pub fn run(
        &self,
        problem: &Problem<'_>,
        executor: &mut dyn Executor,
    ) -> Result<Estimates, EstimateError> {
        self.check()?;
        estimate(self, problem, executor)
    }

    /// The value and the Greeks of each request of a book.
    ///
    /// # Errors
    ///
    /// As for [`Setup::of_book`] and [`run`](Self::run), or if a request cannot be simulated.
    pub fn run_book(
        &self,
        book: &Book,
        executor: &mut dyn Executor,
    ) -> Result<Estimates, EstimateError> {
        self.run(&Setup::of_book(book)?.problem()?, executor)
    }

    /// The statistics of each level's difference, on the ladder if one is set and else the paper's.
    ///
    /// It goes to `sticks` or else 12 sticks, with `paths` or else 2¹⁹ paths at each level. It uses
    /// no variance reduction.
    ///
    /// # Errors
    ///
    /// As for [`run`](Self::run).
    pub fn levels(
        &self,
        problem: &Problem<'_>,
        executor: &mut dyn Executor,
    ) -> Result<LevelDiagnostics, EstimateError> {
        let plain = self.clone().variance_reduction(false).interval(Interval::Asymptotic);
        let plain = plain.level_law(LevelLaw::Tuned).method(Method::Multilevel);
        plain.check()?;

        levels(&plain, problem, executor)
    }
}

fn estimate(
    settings: &Estimator,
    problem: &Problem<'_>,
    executor: &mut dyn Executor,
) -> Result<Estimates, EstimateError> {
    let fixed = match (settings.sticks, settings.target.paths()) {
        (Some(_), _) => Fixed::Sticks,
        (_, Some(_)) if settings.reduces_variance() => Fixed::Paths,
        (_, Some(_)) => Fixed::PlainPaths,
        _ if settings.reduces_variance() => Fixed::Error,
        _ => Fixed::ErrorOfPlainPaths,
    };
    let mut director = Director::new(settings, problem, executor);
    let mut found = Found::default();
    let (mut means, mut quantiles) = (Vec::new(), Vec::new());
    for mut part in route(&problem.asked, fixed)? {
        found.add(forever::take_certain(&problem.asked, settings, &mut part));
        let Some(first) = part.items.first() else { continue };
        match problem.asked.requests[&first.number].payoff.profile().quantile {
            Some(_) => quantiles.push(part),
            None => means.push(part),
        }
    }
    quantiles.iter().try_for_each(|part| quantile::check(settings, part))?;

    let (mut waiting, mut claims) = (Vec::new(), means.len() + quantiles.len());
    for part in means {
        waiting.extend(director.within_share(claims, |d| forever::prepare(d, settings, part))?);
        claims -= 1;
    }
    waiting.sort_by(|a, b| b.work.total_cmp(&a.work));

    // A quantile has no forecast. Its turn comes after the parts that fit their shares.
    while waiting.len() + quantiles.len() > 0 {
        let claims = waiting.len() + quantiles.len();
        let share = director.budget.work_left() / claims as f64;
        let next = waiting.pop_if(|easiest| easiest.work <= share || quantiles.is_empty());
        director.later_work = waiting.iter().map(|prepared| prepared.work).sum();
        found.add(director.within_share(claims, |director| match next {
            Some(prepared) => forever::finish(director, settings, prepared),
            None => quantile::find(director, settings, &quantiles.remove(0)),
        })?);
    }
    let mut results = found.take_results();
    for result in &mut results {
        for name in &problem.asked.names {
            result.sensitivities.entry(name.clone()).or_default();
        }
    }
    Ok(Estimates { increments: director.budget.work, levels: found.levels, results })
}

fn levels(
    settings: &Estimator,
    problem: &Problem<'_>,
    executor: &mut dyn Executor,
) -> Result<LevelDiagnostics, EstimateError> {
    if problem.asked.lives.values().any(|life| matches!(life, Life::Endless)) {
        let reason = "levels need a finite one";
        return Err(EstimateError::Conflict { setting: "horizon", reason });
    }
    let mut director = Director::new(settings, problem, executor);
    let mut results = BTreeMap::new();
    let (parts, mut converged) = (route(&problem.asked, Fixed::Sticks)?, true);
    for (done, part) in parts.iter().enumerate() {
        let part = Arc::new(part.clone().values_only());
        let (found, _) = part.with_group(&problem.asked, |group| {
            director.within_share(parts.len() - done, |director| {
                director.in_session(settings, &part, group, None, methods::diagnose)
            })
        })?;
        converged &= found.converged;
        results.extend(part.items.iter().map(|item| item.number).zip(found.results));
    }
    let results = results.into_values().collect();
    Ok(LevelDiagnostics { increments: director.budget.work, converged, results })
}
