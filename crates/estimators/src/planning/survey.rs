//! The first pilot: deep paths, each of which shows the error at every depth.

use stickbreak_bounds::Regularity;
use stickbreak_increments::Side;

use super::curve::Curve;
use crate::EstimateError;
use crate::execution::{Quantity, RUNGS, Series, Session, Term, is_sparse};
use crate::problem::Entry;
use crate::statistics::Moments;

const FIRST_PATHS: u64 = 1024;
const MOST_PATHS: u64 = 1 << 18;
/// The share of a run's work that may go into a better survey.
const SHARE: f64 = 0.015;
/// A rung is measured if its mean rests on about this many paths.
const ENOUGH: f64 = 12.0;
/// Beyond this depth the remainder is too short for a float, on nearly every path.
const DEEPEST: u32 = 900;
/// The paths that an infinite variance gets, since no target can be met.
pub(crate) const HEAVY_TAIL_PATHS: f64 = (1 << 22) as f64;

pub(crate) struct Survey {
    series: [Series; 1],
    pub(crate) findings: Vec<Finding>,
}

/// What the survey says of one payoff.
pub(crate) struct Finding {
    pub(crate) value: f64,
    std_error: f64,
    /// The variance on one path.
    pub(crate) variance: f64,
    /// Whether hardly any path differed from the others.
    pub(crate) is_rare: bool,
    /// The size of a value that stands out, and of a difference between levels that does.
    pub(crate) scale: f64,
    pub(crate) difference_scale: f64,
    /// E|P - P_n|, which bounds the bias, and E(P - P_n)².
    pub(crate) bias: Curve,
    pub(crate) square: Curve,
    /// Whether the error had hardly begun to decay by the last rung.
    is_slow: bool,
}

impl Survey {
    pub(crate) fn run(session: &mut Session<'_>, smooth: bool) -> Result<Self, EstimateError> {
        let mut stride = 1;
        loop {
            let term = Term { smooth, ..Term::plain(Quantity::Survey { stride }) };
            let mut survey = Self { series: [session.series(term, 1)], findings: Vec::new() };
            session.start(&mut survey.series, &[FIRST_PATHS], 0.2)?;
            session.calibrate(&survey.series[0]);
            survey.read(session);
            stride *= 3;
            if stride * RUNGS > DEEPEST || !survey.findings.iter().any(|finding| finding.is_slow) {
                return Ok(survey);
            }
        }
    }

    /// Draws more paths while that is cheap beside the main run, whose effort `forecast` gives.
    pub(crate) fn refine(
        &mut self,
        session: &mut Session<'_>,
        forecast: impl Fn(&Self, &Session<'_>) -> f64,
    ) -> Result<(), EstimateError> {
        loop {
            let (paths, term) = (4 * self.series[0].paths(), &self.series[0].term);
            let effort = paths as f64 * session.path_effort(term.quantity, term.smooth);
            let allowance = SHARE * forecast(self, session).min(session.remaining());
            if paths > MOST_PATHS || effort > allowance || session.stop.is_some() {
                return Ok(());
            }
            session.extend(&mut self.series, &[paths])?;
            self.read(session);
        }
    }

    /// The error to plan for: the target's, but no less than the budget can reach. `variances` are
    /// those of one path in the main run.
    pub(crate) fn tolerances(&self, session: &Session<'_>, variances: &[f64]) -> Vec<f64> {
        let target = &session.settings.target;
        let most_paths = (session.remaining() / session.path_work(Quantity::Level(0))).max(2.0);
        let payoffs = self.findings.iter().zip(variances).zip(&session.problem.simulated);
        let tolerance = |((finding, variance), entry): ((&Finding, &f64), &Entry<'_>)| {
            let size =
                (finding.value.abs() - 2.0 * finding.std_error).max(finding.value.abs() / 4.0);
            let (wanted, paths) = match (target.tolerance(size), target.paths()) {
                (_, Some(paths)) => (0.0, most_paths.min(paths as f64)),
                _ if entry.infinite_variance.is_some() => (0.0, most_paths.min(HEAVY_TAIL_PATHS)),
                (wanted, None) => (wanted.unwrap_or(0.0), most_paths),
            };
            // A rare event's variance is mostly guesswork, and may be far smaller.
            let reachable =
                if finding.is_rare { finding.scale / paths } else { (variance / paths).sqrt() };
            wanted.max(reachable).max(1e-15 * finding.scale).max(1e-150)
        };
        payoffs.map(tolerance).collect()
    }

    pub(crate) fn variances(&self) -> Vec<f64> {
        self.findings.iter().map(|finding| finding.variance).collect()
    }

    /// The fewest sticks that leave every payoff's bias within its share of the tolerance.
    pub(crate) fn sticks_for(&self, tolerances: &[f64]) -> u32 {
        let needs = self.findings.iter().zip(tolerances);
        let sticks = needs.map(|(finding, tolerance)| {
            finding.bias.sticks_for(super::BIAS_SHARE * tolerance, DEEPEST)
        });
        sticks.max().unwrap_or(0)
    }

    fn read(&mut self, session: &Session<'_>) {
        let (series, problem) = (&self.series[0], session.problem);
        let Quantity::Survey { stride } = series.term.quantity else { return };
        // No error decays faster in the end than the supremum's own, whatever a short fit says.
        let fastest =
            problem.bounds(Side::Up).map_or(2.0 / 3.0, |bounds| 1.0 / bounds.indices().eta(1.0));
        let finding = |(payoff, entry): (usize, &Entry<'_>)| {
            let column = |rung: u32| series.pooled(payoff * (RUNGS as usize + 1) + rung as usize);
            let rungs: Vec<_> = (0..RUNGS).map(column).collect();
            let is_continuous = matches!(
                entry.profile.regularity,
                Some(Regularity::Lipschitz { .. } | Regularity::LocallyLipschitz { .. })
            );
            let ratios = [fastest, if is_continuous { 0.5 } else { fastest }];
            Finding::new(&column(RUNGS), &rungs, entry.scale(problem.horizon), stride, ratios)
        };
        self.findings = problem.simulated.iter().enumerate().map(finding).collect();
    }
}

impl Finding {
    /// `fastest` are the least ratios for the bias and for the square.
    fn new(
        value: &Moments,
        rungs: &[Moments],
        stated_scale: f64,
        stride: u32,
        fastest: [f64; 2],
    ) -> Self {
        let paths = value.count();
        let is_rare = is_sparse(value, value.mean().abs());
        let scale = value.outlier_size().max(if is_rare { stated_scale } else { 0.0 });
        let variance = value.variance() + if is_rare { scale * scale / paths } else { 0.0 };

        let support = |rung: &Moments| paths * rung.mean() * rung.mean() / rung.mean_square();
        let shows = |rung: &Moments| rung.mean() > 1e-13 * scale && support(rung) >= ENOUGH;
        let (measured, later) =
            rungs.split_at(rungs.iter().rposition(shows).map_or(0, |last| last + 1));
        let difference_scale =
            if let [_, .., last] = measured { last.outlier_size() } else { scale };

        // Seeing no difference does not make it 0: allow for three paths that would have shown one.
        let unseen = 3.0 * difference_scale / paths;
        let most_mean = |rung: &Moments| 2.0 * rung.mean() + unseen;
        let most_square = |rung: &Moments| 2.0 * rung.mean_square() + unseen * difference_scale;
        let (bias, square) = if measured.len() >= 2 {
            let raised = |rung: &Moments| rung.mean() * (1.0 + 1.0 / support(rung).max(1.0).sqrt());
            let (means, squares) =
                measured.iter().map(|rung| (raised(rung), rung.mean_square())).unzip();
            (
                Curve::fitted(means, later.iter().map(most_mean), stride, fastest[0]),
                Curve::fitted(squares, later.iter().map(most_square), stride, fastest[1]),
            )
        } else {
            let (means, squares) =
                rungs.iter().map(|rung| (most_mean(rung), most_square(rung))).unzip();
            (Curve::assumed(means, stride, fastest[0]), Curve::assumed(squares, stride, fastest[1]))
        };
        Self {
            value: value.mean(),
            std_error: (variance / paths).sqrt(),
            variance,
            is_rare,
            scale,
            difference_scale,
            is_slow: measured.len() == rungs.len()
                && bias.ratio > libm::pow(0.8, 1.0 / f64::from(stride)),
            bias,
            square,
        }
    }

    /// A forecast of the variance of P_fine - P_coarse.
    pub(crate) fn difference_variance(&self, coarse: u32, fine: u32) -> f64 {
        let whole = self.square.at(coarse);
        (whole - self.square.at(fine)).max(whole / 4.0)
    }
}
