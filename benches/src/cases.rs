//! The models and the contracts that are timed.

use std::error::Error;

use stickbreak_estimators::{EstimateError, Estimates, Estimator, Problem, Threads};
use stickbreak_increments::*;
use stickbreak_payoffs::{Barrier, Knock, Lookback, Market, OptionType, Payoff};
use stickbreak_random::Variate;

use crate::baseline;

/// Benchmarks only report an error.
pub type Fallible<T> = Result<T, Box<dyn Error>>;

/// A contract over one year, with the scalar loop that prices it.
#[derive(Debug)]
pub struct Case {
    /// For tables.
    pub name: &'static str,
    /// The model.
    pub process: Box<dyn Process>,
    /// The contract.
    pub payoff: Box<dyn Payoff>,
    /// [`baseline::run`] for this many paths and sticks.
    pub baseline: fn(u64, u32) -> (f64, f64),
}

impl Case {
    /// Runs `estimator` on this case.
    ///
    /// # Errors
    ///
    /// If the estimator refuses it.
    pub fn run(
        &self,
        estimator: &Estimator,
        threads: &mut Threads<'_>,
    ) -> Result<Estimates, EstimateError> {
        estimator.run(&Problem::new(&self.process, &[&*self.payoff], 1.0)?, threads)
    }
}

/// The up-and-out call of Figure 3.3 under NIG, variance gamma and normal tempered stable, and then
/// the lookback put under NIG.
///
/// # Errors
///
/// If a constructor refuses its constants.
pub fn cases() -> Fallible<[Case; 4]> {
    let market = Market::new(100.0, 0.05, 0.0)?;
    let call = Box::new(Barrier::new(&market, OptionType::Call, Knock::UpAndOut, 100.0, 115.0)?);
    let nig = Box::new(Nig::new(0.1836, -0.1313, 1.2819)?.with_drift(0.1571)?);
    Ok([
        Case {
            name: "NIG up-and-out call",
            process: nig.clone(),
            payoff: call.clone(),
            baseline: |paths, sticks| {
                baseline::run(baseline::nig, baseline::up_and_out_call, paths, sticks)
            },
        },
        Case {
            name: "variance gamma up-and-out call",
            process: Box::new(VarianceGamma::new(0.1213, -0.1436, 0.1686)?.risk_neutral(0.03)?),
            payoff: call.clone(),
            baseline: |paths, sticks| {
                baseline::run(baseline::variance_gamma, baseline::up_and_out_call, paths, sticks)
            },
        },
        Case {
            name: "normal tempered stable up-and-out call",
            process: Box::new(
                NormalTemperedStable::new(0.75, 0.1, 4.0, 0.05, 1.0, 0.0)?.with_drift(-0.05)?,
            ),
            payoff: call,
            baseline: |paths, sticks| {
                baseline::run(
                    baseline::normal_tempered_stable,
                    baseline::up_and_out_call,
                    paths,
                    sticks,
                )
            },
        },
        Case {
            name: "NIG lookback put",
            process: nig,
            payoff: Box::new(Lookback::new(&market, OptionType::Put)),
            baseline: |paths, sticks| {
                baseline::run(baseline::nig, baseline::lookback_put, paths, sticks)
            },
        },
    ])
}

/// Every model, with typical parameters.
///
/// # Errors
///
/// If a constructor refuses its constants.
pub fn models() -> Fallible<Vec<(&'static str, Box<dyn Process>)>> {
    let poisson = |jumps| CompoundPoisson::new(10.0, jumps);
    Ok(vec![
        ("brownian", Box::new(Brownian::new(0.2)?)),
        ("nig", Box::new(Nig::new(0.1836, -0.1313, 1.2819)?)),
        ("variance-gamma", Box::new(VarianceGamma::new(0.1213, -0.1436, 0.1686)?)),
        (
            "normal-tempered-stable",
            Box::new(NormalTemperedStable::new(0.6, 0.9, 3.0, 0.0, 0.2, -0.1)?),
        ),
        ("cgmy, y = 0.7", Box::new(TemperedStable::cgmy(1.0, 9.0, 8.0, 0.7)?)),
        ("cgmy, y = 1.3", Box::new(TemperedStable::cgmy(0.05, 4.0, 10.0, 1.3)?)),
        ("stable", Box::new(Stable::new(1.5, -0.5, 1.0)?)),
        ("merton", Box::new(Merton::new(0.15, 0.8, -0.1, 0.12)?)),
        ("kou", Box::new(Kou::new(0.2, 3.0, 0.3, 50.0, 25.0)?)),
        ("compound-poisson, exponential", Box::new(poisson(Jumps::exponential(1.0)?)?)),
        ("compound-poisson, lognormal", Box::new(poisson(Jumps::lognormal(0.0, 1.0)?)?)),
        ("gamma", Box::new(Gamma::new(3.0, 2.0)?)),
        ("inverse-gaussian", Box::new(InverseGaussian::new(1.0, 2.0)?)),
        (
            "sum, brownian + gamma",
            Box::new(Sum::new().plus(Brownian::new(0.2)?).plus(Gamma::new(3.0, 2.0)?)),
        ),
    ])
}

/// The lengths of the first 16 sticks of 64 paths: the times that a sampler meets.
pub fn stick_lengths() -> Vec<f64> {
    let mut lengths = vec![0.0; 1024];
    Stream::new(1).fill(Variate::Uniform, &mut lengths);
    let mut left = [1.0; 64];
    for (cell, length) in lengths.iter_mut().enumerate() {
        *length *= left[cell % 64];
        left[cell % 64] -= *length;
    }
    lengths
}
