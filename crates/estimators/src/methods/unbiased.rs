//! The single-term and independent-sum estimators, after Rhee and Glynn (2015) and Vihola (2018).
//!
//! N draws of a random level R decide how many paths N_k each term gets, and the estimate is
//! Σ (sum of term k) / E N_k. The draws are stratified: the j-th lies in the j-th N-tile of R.

use super::Run;
use super::ledger::Ledger;
use super::level_law::{LevelChance, RandomLevel};
use super::rounds::{STEP, most_growth};
use super::standing::Standing;
use super::summary::{Summary, freedom_of_outliers};
use crate::EstimateError;
use crate::execution::{Output, Quantity, Series, Session, Stop};
use crate::per_payoff::PayoffId;
use crate::planning::Design;
use crate::rare::Allowance;

/// Twice the first paths of other methods, since the deeper levels get a share.
const FIRST_DRAWS: f64 = 2048.0;
/// The most work in one round, since an interrupted round cannot be used.
const ROUND_WORK: f64 = 2e9;
/// The share of the budget that a last round aims at, since its levels are random.
const LAST_ROUND_MARGIN: f64 = 0.98;

pub(super) fn run(session: &mut Session<'_>, design: &Design<'_>) -> Result<Run, EstimateError> {
    let (mut law, mut ledger) = (RandomLevel::new(session, design), Ledger::new(session));
    let fixed = session.settings.target.paths().map(|paths| paths as f64);
    let (mut series, mut draws, mut round) = (Vec::new(), 0.0, 0);
    let mut wanted = fixed.unwrap_or(FIRST_DRAWS).min(FIRST_DRAWS);
    loop {
        // A round is sized before its levels are drawn, and then run whole or not at all.
        let cost = law.cost_of_draw(session, design, ledger.open());
        let affordable = (LAST_ROUND_MARGIN * session.budget.affords(cost)).floor();
        let asked = (wanted - draws).ceil().min((ROUND_WORK / cost.work).ceil());
        let new_draws = asked.min(affordable).max(if round == 0 { 2.0 } else { 0.0 });
        let counts = law.draw(new_draws, session.settings.seed, round);
        if let Some(extended) = extend(session, design, &law, &series, ledger.open(), &counts)? {
            series = extended;
            draws += new_draws;
            law.record(new_draws);
        }
        if asked > affordable {
            session.stop.get_or_insert(Stop::Budget);
        }

        let standing = |&payoff: &PayoffId| standing(session, design, &law, &series, payoff, draws);
        let standings = ledger.open().iter().map(standing).collect();
        let is_final = |standing: &Standing| {
            session.stop.is_some() || fixed.map_or(standing.is_done(), |fixed| draws >= fixed)
        };
        let open = ledger.close(session, design, &mut series, standings, is_final);
        if open.is_empty() {
            return Ok(ledger.into_run(series));
        }

        let excess = open.iter().map(Standing::excess).fold(1.0, f64::max);
        let shortfalls = open.iter().map(|standing| standing.shortfall(session)).collect();
        let cost = cost.times(fixed.unwrap_or(draws * excess) - draws);
        session.expect(cost, shortfalls);
        wanted = fixed.unwrap_or(draws * (STEP * excess).min(most_growth(session, &series[0])));
        round += 1;
    }
}

/// The series with `counts` more paths at each level, unless the user interrupts. The first round
/// always ends, so that there is a result.
fn extend(
    session: &mut Session<'_>,
    design: &Design<'_>,
    law: &RandomLevel,
    series: &[Series],
    payoffs: &[PayoffId],
    counts: &[u64],
) -> Result<Option<Vec<Series>>, EstimateError> {
    let mut extended = series.to_vec();
    for level in law.levels.iter().take(counts.len()).skip(series.len()) {
        extended.push(session.series(design.term(level.quantity, payoffs), 1));
    }
    let totals = extended.iter().zip(counts).map(|(series, count)| series.paths() + count);
    let paths: Vec<_> = totals.collect();
    if series.is_empty() {
        session.draw_whole(&mut extended, &paths)?;
        return Ok(Some(extended));
    }
    session.draw(&mut extended, &paths)?;
    Ok((session.stop != Some(Stop::Interrupted)).then_some(extended))
}

fn standing(
    session: &Session<'_>,
    design: &Design<'_>,
    law: &RandomLevel,
    series: &[Series],
    payoff: PayoffId,
    draws: f64,
) -> Standing {
    let terms = law.levels.iter().enumerate().map(|(index, level)| {
        let summary = summarise(session, design, level, series.get(index), payoff);
        Summary { freedom: summary.freedom.min(draws - 1.0), ..summary }
    });
    Standing::new(session, payoff, terms.collect(), design.bias(payoff))
}

/// A term D has the variance Var D / E N + (E D)² Var N / (E N)². The controls that a trial found
/// helpful stay whatever these paths show, since choosing by them would be a bias.
fn summarise(
    session: &Session<'_>,
    design: &Design<'_>,
    level: &LevelChance,
    series: Option<&Series>,
    payoff: PayoffId,
) -> Summary {
    let has_controls = series.is_some_and(|series| series.has(Output::Adjusted(payoff)));
    let output = if has_controls { Output::Adjusted(payoff) } else { Output::Value(payoff) };
    let moments = series.map(|series| series.pooled(output)).unwrap_or_default();
    let (finding, paths) = (design.finding(payoff), level.expected_paths);
    let scale = finding.scale_of(level.quantity);
    let is_sparse = moments.is_sparse(scale);
    let outcomes = &session.outcomes[payoff];
    let of_outcomes = series.map(|series| series.allowance(payoff, outcomes)).unwrap_or_default();

    let (mut variance, mut outlier_size) = (moments.variance(), moments.outlier_size());
    let mut allowance = Allowance::default();
    match level.quantity {
        // Deep levels have too few paths to show their variance, so the survey's forecast stands
        // in, unless what they gave was larger.
        Quantity::Difference { coarse, fine } if is_sparse || of_outcomes.stake > 0.0 => {
            let given = moments.mean_square() * moments.count() / paths;
            variance = finding.difference_variance(coarse, fine).max(given);
            if is_sparse {
                outlier_size = 0.0;
            }
        }
        Quantity::Difference { .. } => {}
        _ => {
            let of_sparseness = is_sparse.then(|| Allowance::of_stake(scale.max(outlier_size)));
            allowance = Allowance::largest(of_sparseness.into_iter().chain([of_outcomes]), paths);
        }
    }
    let of_count = moments.mean() * moments.mean() * level.paths_variance / paths.max(1.0);
    Summary {
        mean: moments.mean() * moments.count() / paths,
        sample_variance: (variance + of_count) / paths,
        freedom: freedom_of_outliers(&moments),
        paths,
        allowance,
        outlier_size,
        is_sparse,
        has_controls,
    }
}
