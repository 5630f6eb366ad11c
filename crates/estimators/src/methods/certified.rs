//! Plain Monte Carlo with an interval that is proven, for any number of paths.
//!
//! The inequalities need the number of paths, and the choice between them, to be independent of the
//! paths themselves. So a separate run settles both.

use stickbreak_increments::Side;

use super::conclusion::Conclusion;
use super::proof::{Inequality, Proof};
use super::standing::Standing;
use super::summary::Summary;
use super::{Run, START_BUDGET_SHARE};
use crate::EstimateError;
use crate::execution::{Adjustment, Output, PILOT_BUDGET_SHARE, Quantity, Series, Session, Term};
use crate::paths::Sampling;
use crate::per_payoff::{PayoffId, PerPayoff};
use crate::planning::{BIAS_SHARE, Design};

/// The effective count at which a rehearsal knows a variance to 3%, and the margin that covers that.
const WELL_KNOWN: f64 = 1000.0;
const MARGIN: f64 = 1.15;
/// A rehearsal grows by this factor at a time, while that takes at most this share of the budget.
const REHEARSAL_GROWTH: u64 = 4;
const REHEARSAL_BUDGET_SHARE: f64 = 0.01;
/// The least bias that the bounds are asked for.
const LEAST_BIAS: f64 = 1e-30;

pub(super) fn run(
    session: &mut Session<'_>,
    design: &Design<'_>,
    proofs: &PerPayoff<Proof>,
) -> Result<Run, EstimateError> {
    let sticks = match (session.settings.sticks, session.group.paths.end_of_sticks()) {
        (Some(sticks), _) => sticks,
        (None, Some(end)) => end.depth,
        (None, None) => proven_depth(design, proofs)?,
    };
    let bias = |proof: &Proof| proof.bias.as_ref().map_or(Ok(0.0), |bound| bound.at(sticks));
    let biases = proofs.values().map(bias).collect::<Result<_, _>>()?;
    let mut term = Term::new(Quantity::Level(sticks), Sampling::PLAIN, proofs.ids());
    let paths = match session.settings.target.paths() {
        Some(paths) => {
            let cost = session.costs.of_path(&term).times(paths as f64);
            session.expect(cost, Vec::new());
            paths
        }
        None => rehearse(session, design, &term, &biases)?,
    };

    let risk = 1.0 - session.settings.confidence;
    let inequalities = proofs.map(|payoff, proof| {
        proof.best_inequality(design.finding(payoff).variance, paths as f64, risk)
    });
    for request in &mut term.requests {
        if let Inequality::Bernstein { low, high, .. } = inequalities[request.payoff] {
            let is_capped = [low, high] != proofs[request.payoff].range;
            request.adjustment = is_capped.then_some(Adjustment::Clamp { low, high });
        }
    }
    let mut series = vec![session.series(term, 1)];
    session.start(&mut series, &[paths.min(design.first_paths())], START_BUDGET_SHARE)?;
    session.extend(&mut series, &[paths])?;

    let conclusions = proofs.map(|payoff, proof| {
        let sampled = Sampled { series: &series[0], proof, inequality: inequalities[payoff] };
        sampled.conclude(session, design, payoff, biases[payoff])
    });
    Ok(Run { series, conclusions })
}

/// The fewest sticks whose proven bias is within its share of every tolerance.
fn proven_depth(design: &Design<'_>, proofs: &PerPayoff<Proof>) -> Result<u32, EstimateError> {
    let mut depth = 0;
    for (payoff, proof) in proofs.iter() {
        let bias = (BIAS_SHARE * design.workload.tolerances[payoff]).max(LEAST_BIAS);
        if let Some(bound) = &proof.bias {
            depth = depth.max(bound.fewest_sticks(bias)?);
        }
    }
    Ok(depth)
}

struct Sampled<'a> {
    series: &'a Series,
    proof: &'a Proof,
    inequality: Inequality,
}

impl Sampled<'_> {
    fn conclude(
        &self,
        session: &Session<'_>,
        design: &Design<'_>,
        payoff: PayoffId,
        bias: f64,
    ) -> Conclusion {
        let summary = Summary::of(session, design, self.series, payoff, Output::Value);
        let is_capped = self.series.has(Output::Adjusted(payoff));
        let output = if is_capped { Output::Adjusted(payoff) } else { Output::Value(payoff) };
        let bounded = self.series.pooled(output);
        let risk = 1.0 - session.settings.confidence;
        let radius = self.proof.radius(self.inequality, bounded.variance(), bounded.count(), risk);

        let of_cap = (bounded.mean() - summary.mean).abs();

        // More sticks may move the value only one way.
        let monotone = session.group.simulated[payoff].profile.monotone;
        let reach = |side: Side| {
            let of_bias = if monotone == Some(side.opposite()) { 0.0 } else { bias };
            radius + of_cap + of_bias
        };
        Conclusion {
            paths: summary.paths,
            value: summary.mean,
            variance: summary.variance(),
            bias,
            table_bias: 0.0,
            gap: 0.0,
            below: reach(Side::Down),
            above: reach(Side::Up),
            is_rare: design.finding(payoff).is_rare && summary.is_sparse,
            techniques: Vec::new(),
        }
    }
}

/// The paths that meet the target, by a rehearsal that is then thrown away.
fn rehearse(
    session: &mut Session<'_>,
    design: &Design<'_>,
    term: &Term,
    biases: &PerPayoff<f64>,
) -> Result<u64, EstimateError> {
    let mut rehearsal = [session.series(term.clone(), 1)];
    session.start(&mut rehearsal, &[design.first_paths()], PILOT_BUDGET_SHARE)?;
    loop {
        let [series] = &rehearsal;
        let standings = biases.map(|payoff, &bias| {
            let summary = Summary::of(session, design, series, payoff, Output::Value);
            Standing::new(session, payoff, vec![summary], bias)
        });
        let excess = standings.values().map(Standing::excess).fold(1.0, f64::max);
        let needed = MARGIN * series.paths() as f64 * excess;
        let is_known = |standing: &Standing| {
            let moments = series.pooled(Output::Value(standing.payoff));
            moments.effective_count() >= WELL_KNOWN && standing.terms[0].unseen() == 0.0
        };

        let more = [REHEARSAL_GROWTH * series.paths()];
        let affords = session.budget.affords(session.cost_to_reach(&rehearsal, &more));
        let is_costly = more[0] as f64 > needed || REHEARSAL_BUDGET_SHARE * affords < 1.0;
        if standings.values().all(is_known) || is_costly || session.stop.is_some() {
            let shortfalls =
                standings.values().map(|standing| standing.shortfall(session)).collect();
            session.expect(session.costs.of_path(term).times(needed), shortfalls);
            return Ok(needed as u64);
        }
        session.extend(&mut rehearsal, &more)?;
    }
}
