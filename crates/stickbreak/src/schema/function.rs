//! A payoff that a program supplies as a function. The job says only what is known of it.

use std::fmt;
use std::sync::Arc;

use stickbreak_book::Request;
use stickbreak_core::{Triplet, Triplets};
use stickbreak_payoffs::{Growth, Payoff, Profile};

use super::payoffs::EXTREMA_OF_X;
use super::request::Setting;
use crate::input::{Fault, Table};

/// The function behind a payoff of the kind `function`: see
/// [`Job::with_functions`](crate::Job::with_functions).
pub trait PayoffFunction: Send + Sync {
    /// Writes the undiscounted payoff of each path to `out`. All four slices have one length.
    /// A NaN ends the run with an error.
    fn evaluate(&self, positions: &[f64], extrema: &[f64], times: &[f64], out: &mut [f64]);
}

impl fmt::Debug for dyn PayoffFunction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("dyn PayoffFunction")
    }
}

/// What a job says of a function, and the function once it is supplied.
#[derive(Clone, Debug)]
pub(super) struct Function {
    profile: Profile,
    is_discounted: bool,
    supplied: Option<Arc<dyn PayoffFunction>>,
}

impl Function {
    pub(super) fn is_discounted(&self) -> bool {
        self.is_discounted
    }

    pub(super) fn supply(&mut self, function: Option<Arc<dyn PayoffFunction>>) {
        self.supplied = function;
    }

    /// None until it is supplied.
    pub(super) fn request(&self, expiry: f64) -> Option<Request> {
        let Self { profile, is_discounted, supplied } = self.clone();
        let function = supplied?;
        Some(Request::of_function(expiry, move |valuation| {
            let mut profile = profile.clone();
            profile.rate = if is_discounted { valuation.rate() } else { 0.0 };
            Ok(Arc::new(Supplied { profile, function: function.clone() }))
        }))
    }

    pub(super) fn read(t: &mut Table<'_>, setting: &Setting<'_>) -> Result<Self, Fault> {
        let mut profile = Profile::new(t.choice_or("side", EXTREMA_OF_X, 0));
        let ends = ["minimum", "maximum"].map(|key| (key, t.optional_number(key)));
        let is_discounted = t.flag("discounted").unwrap_or(false);
        t.record("discounted", is_discounted);

        for (key, end) in ends {
            if let Some(end) = end.filter(|end| !end.is_finite()) {
                let rest = format!(" = {end} is not allowed: it must be finite, or left out");
                return Err(t.error(key, rest).into());
            }
        }
        if let [(_, Some(low)), (key, Some(high))] = ends {
            if high <= low {
                let rest = format!(" = {high} is not allowed: it must be above the minimum, {low}");
                return Err(t.error(key, rest).into());
            }
            profile.growth = Some(Growth::Bounded { low, high });
        }
        let [(_, low), (_, high)] = ends;
        profile.range = [low.unwrap_or(f64::NEG_INFINITY), high.unwrap_or(f64::INFINITY)];
        if is_discounted && setting.market.is_none() {
            return Err(t.error("discounted", " needs a rate, and [market] is missing").into());
        }
        Ok(Self { profile, is_discounted, supplied: None })
    }
}

/// A function, with the profile that its job gives it.
struct Supplied {
    profile: Profile,
    function: Arc<dyn PayoffFunction>,
}

impl Payoff for Supplied {
    fn value(&self, path: Triplet) -> f64 {
        let mut out = [0.0];
        self.function.evaluate(&[path.position], &[path.extremum], &[path.time], &mut out);
        out[0]
    }

    fn profile(&self) -> Profile {
        self.profile.clone()
    }

    fn values(&self, paths: &Triplets, out: &mut [f64]) {
        self.function.evaluate(paths.positions(), paths.extrema(), paths.times(), out);
    }
}
