//! The mean of one term for one payoff, and its uncertainty.

use crate::execution::{Output, Series, Session};
use crate::per_payoff::PayoffId;
use crate::planning::Design;
use crate::rare::Allowance;
use crate::statistics::{FEW_OUTLIERS, Moments};

/// Controls are dropped if the main run has this many times the variance with them as without. A
/// smaller excess may be noise, and choosing by noise would make the error bars too narrow.
const HARM: f64 = 1.25;

#[derive(Clone, Copy, Debug)]
pub(super) struct Summary {
    pub(super) mean: f64,
    /// The variance of the mean that the paths show, and its degrees of freedom.
    pub(super) sample_variance: f64,
    pub(super) freedom: f64,
    pub(super) paths: f64,
    /// For what the paths may have failed to show.
    pub(super) allowance: Allowance,
    /// The size of the deviations that the sample variance comes from.
    pub(super) outlier_size: f64,
    /// Whether that variance rests on a handful of paths, or none.
    pub(super) is_sparse: bool,
    pub(super) has_controls: bool,
}

impl Summary {
    /// Of a term that is known to be 0 on every path.
    const ZERO: Self = Self {
        mean: 0.0,
        sample_variance: 0.0,
        freedom: f64::INFINITY,
        paths: 1.0,
        allowance: Allowance { stake: 0.0, most: 0.0 },
        outlier_size: 0.0,
        is_sparse: false,
        has_controls: false,
    };

    /// With the controls, unless these paths, which they were not fitted to, show that they harm.
    pub(super) fn best(
        session: &Session<'_>,
        design: &Design<'_>,
        series: &Series,
        payoff: PayoffId,
    ) -> Self {
        if !series.has(Output::Value(payoff)) {
            return Self::ZERO;
        }
        let plain = Self::of(session, design, series, payoff, Output::Value);
        if !series.has(Output::Adjusted(payoff)) {
            return plain;
        }
        let controlled = Self::of(session, design, series, payoff, Output::Adjusted);
        if controlled.variance() > HARM * plain.variance() {
            return plain;
        }
        Self { has_controls: true, ..controlled }
    }

    /// Of one of a payoff's outputs.
    pub(super) fn of(
        session: &Session<'_>,
        design: &Design<'_>,
        series: &Series,
        payoff: PayoffId,
        output: fn(PayoffId) -> Output,
    ) -> Self {
        let scale = design.finding(payoff).scale_of(series.term.quantity);
        Self::new(
            series,
            output(payoff),
            scale,
            series.allowance(payoff, &session.outcomes[payoff]),
        )
    }

    /// Of any output, where `scale` is the size of a value that stands out.
    pub(super) fn new(series: &Series, output: Output, scale: f64, of_outcomes: Allowance) -> Self {
        let moments = series.pooled(output);
        let (paths, is_sparse) = (moments.count().max(1.0), moments.is_sparse(scale));
        // A variance that rests on a handful of paths has an unseen outcome too, of unknown kind.
        let of_sparseness =
            is_sparse.then(|| Allowance::of_stake(scale.max(moments.outlier_size())));
        let spread = series.variance_of_mean(output);
        Self {
            mean: moments.mean(),
            sample_variance: spread.variance,
            freedom: spread.freedom.min(freedom_of_outliers(&moments)).max(1.0),
            paths,
            allowance: Allowance::largest(of_sparseness.into_iter().chain([of_outcomes]), paths),
            outlier_size: moments.outlier_size(),
            is_sparse,
            has_controls: false,
        }
    }

    /// How far one more path of an outcome that has hardly been seen would move the mean.
    pub(super) fn unseen(&self) -> f64 {
        self.allowance.at(self.paths)
    }

    /// The variance of the mean, with that path counted in.
    pub(super) fn variance(&self) -> f64 {
        self.sample_variance + self.unseen() * self.unseen()
    }

    /// A forecast of that variance with `growth` times the paths. The sample variance is raised by
    /// one standard error of itself, so that stopping by it meets a target on average.
    pub(super) fn cautious_variance(&self, growth: f64) -> f64 {
        let unseen = self.allowance.at(growth * self.paths);
        self.sample_variance * (1.0 + (2.0 / self.freedom).sqrt()) / growth + unseen * unseen
    }
}

/// A variance that rests on k outliers is as uncertain as that of 2k normal values. The allowance
/// takes care of fewer than a handful.
pub(super) fn freedom_of_outliers(moments: &Moments) -> f64 {
    2.0 * moments.effective_count().max(FEW_OUTLIERS)
}
