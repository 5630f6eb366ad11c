//! The second pilot: a trial of variance reduction, which also fits the control variates.

use crate::EstimateError;
use crate::execution::controls::{COUNT, Controls, KnownMeans};
use crate::execution::{Session, Term};
use crate::statistics::{Moments, regress};

const REPLICATES: usize = 48;
/// Controls are kept if they leave less than this share of the variance.
const WORTHWHILE: f64 = 0.7;

pub(super) struct Pilot {
    /// For each payoff, the variance of a replicate's mean times its paths.
    pub(super) variances: Vec<f64>,
    pub(super) controls: Controls,
}

impl Pilot {
    /// Slopes are fitted to the means of replicates, not to single paths: with Sobol points, the
    /// part of a payoff that a control explains on one path may be the part that has no error.
    /// They come from other paths than the estimate's, so they add no bias.
    pub(super) fn run(
        session: &mut Session<'_>,
        term: Term,
        paths_each: u64,
    ) -> Result<Self, EstimateError> {
        let has_controls = KnownMeans::of(session.problem).any();
        let term =
            Term { controls: if has_controls { Controls::Record } else { Controls::None }, ..term };
        let mut series = [session.series(term, REPLICATES)];
        session.start(&mut series, &[REPLICATES as u64 * paths_each], 0.2)?;
        let [series] = series;

        let payoffs = &session.problem.simulated;
        let recorded = (0..COUNT).filter(|_| has_controls);
        let controls: Vec<_> =
            recorded.map(|control| series.replicate_means(payoffs.len() + control)).collect();
        let (mut variances, mut slopes) = (Vec::new(), vec![[0.0; COUNT]; payoffs.len()]);
        for (payoff, entry) in payoffs.iter().enumerate() {
            let means = series.replicate_means(payoff);
            let mut variance = Moments::of(&means).variance();
            if has_controls
                && means.len() == REPLICATES
                && entry.infinite_variance.is_none()
                && series.pooled(payoff).effective_count() > 50.0
                && let Some((fit, squares)) = regress(&controls, &means)
            {
                // The variance to expect on new paths, which the fit's own residuals understate.
                let freedom = (REPLICATES - COUNT - 1) as f64;
                let expected = squares / freedom * (1.0 + COUNT as f64 / freedom);
                if expected < WORTHWHILE * variance {
                    variance = expected;
                    slopes[payoff].copy_from_slice(&fit);
                }
            }
            variances.push(variance * series.paths() as f64 / means.len() as f64);
        }
        let any = slopes.iter().any(|slopes| *slopes != [0.0; COUNT]);
        Ok(Self {
            variances,
            controls: if any { Controls::Subtract(slopes) } else { Controls::None },
        })
    }
}
