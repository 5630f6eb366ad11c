//! Control variates: functions of a path whose means are known, shifted to mean 0.

use serde::{Deserialize, Serialize};
use stickbreak_core::{Block, Triplets};
use stickbreak_increments::Side;
use stickbreak_random::{Formula, Real, math};

use crate::Problem;

/// X_T and exp(X_T), as drawn and given the clocks. Smoothed payoffs follow the second pair.
pub(crate) const COUNT: usize = 4;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Controls {
    None,
    /// Adds a column for each control, so that slopes can be fitted.
    Record,
    /// Takes this multiple of each control from each payoff.
    Subtract(Vec<[f64; COUNT]>),
}

impl Controls {
    pub(super) fn recorded(&self) -> usize {
        if *self == Self::Record { COUNT } else { 0 }
    }
}

/// E X_T and ln E exp(X_T), each if its control is safe to use. An unsafe control is 0.
#[derive(Clone, Copy)]
pub(crate) struct KnownMeans {
    position: Option<f64>,
    ln_growth: Option<f64>,
}

impl KnownMeans {
    /// A control needs a fourth moment too, or its variance could not be estimated.
    pub(crate) fn of(problem: &Problem<'_>) -> Self {
        let (law, horizon) = (problem.process.characteristics(), problem.horizon);
        let position = law.and_then(|law| {
            let (mean, variance) = (law.cumulant(1)? * horizon, law.cumulant(2)? * horizon);
            // Past this ratio, rounding in the mean would show as a bias.
            law.cumulant(4).filter(|_| mean * mean < 1e12 * variance).map(|_| mean)
        });
        let ln_growth =
            law.filter(|law| law.tail(Side::Up).has_exponential_moment(4.0)).and_then(|law| {
                let [first, second] = [1.0, 2.0].map(|u| law.exponent(u) * horizon);
                // Nearly constant, it adds nothing to X_T; spread widely, its mean hides in rare paths.
                (1e-6..1.0).contains(&(second - 2.0 * first)).then_some(first)
            });
        Self { position, ln_growth }
    }

    pub(crate) fn any(self) -> bool {
        self.position.is_some() || self.ln_growth.is_some()
    }

    pub(super) fn evaluate(
        self,
        block: &Block,
        triplets: &Triplets,
        out: &mut [[f64; Block::MAX_PATHS]; COUNT],
    ) {
        let len = block.paths();
        let [a, b, c, d] = out.each_mut().map(|column| &mut column[..len]);
        self.map([triplets.positions(), &[0.0; Block::MAX_PATHS][..len]], [a, b]);
        if let Some(paths) = block.conditional() {
            let [means, deviations] = paths.position_law();
            self.map([&means[..len], &deviations[..len]], [c, d]);
        }
    }
}

/// Both controls, from the mean and the deviation of X_T.
impl Formula<2, 2> for KnownMeans {
    #[inline(always)]
    fn apply<R: Real>(&self, [mean, deviation]: [R; 2]) -> [R; 2] {
        let mut controls = [mean.splat(0.0); 2];
        if let Some(known) = self.position {
            controls[0] = mean - known;
        }
        if let Some(known) = self.ln_growth {
            controls[1] = math::exp_m1(mean - known + deviation * deviation * 0.5);
        }
        controls
    }
}
