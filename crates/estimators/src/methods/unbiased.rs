//! The single-term and independent-sum estimators, after Rhee and Glynn (2015) and Vihola (2018).
//!
//! N draws of a random level R decide how many paths N_k each term gets, and the estimate is
//! Σ (sum of term k) / E N_k. The draws are stratified: the j-th lies in the j-th N-tile of R.

use rand::RngExt;
use stickbreak_core::MAX_STICKS;
use stickbreak_random::{Stream, Variate};

use super::growth::{Demand, MOST_GROWTH};
use super::outcome::Outcome;
use crate::execution::{Quantity, Series, Session, Stop, Summary, is_sparse};
use crate::planning::{Plan, rungs};
use crate::{EstimateError, Ladder, LevelLaw, Method};

const FIRST_DRAWS: f64 = 2048.0;
/// The most work in one round, since an interrupted round cannot be used.
const ROUND_WORK: f64 = 2e9;
/// A level with less weight would need a uniform below 2⁻⁵³ even in 1e18 draws, so it is never
/// drawn. Nor does a level beyond `MAX_STICKS` differ from the one before, in floating point.
const NEVER: f64 = 1e-40;

struct Rung {
    quantity: Quantity,
    /// P(R ≥ this level).
    tail: f64,
    /// The probability that a draw gives this level a path.
    chance: f64,
    /// E N_k so far, and a bound on Var N_k.
    expected: f64,
    count_variance: f64,
}

pub(super) fn run(
    session: &mut Session<'_>,
    plan: &Plan,
) -> Result<(Vec<Series>, Vec<Outcome>), EstimateError> {
    let mut law = level_law(session, plan);
    let work_per_draw: f64 =
        law.iter().map(|rung| rung.chance * session.path_work(rung.quantity)).sum();
    let fixed = session.settings.target.paths().map(|paths| paths as f64);
    let (mut series, mut draws) = (Vec::new(), 0.0);
    let mut wanted = fixed.unwrap_or(FIRST_DRAWS).min(FIRST_DRAWS);

    for round in 0.. {
        // A round is sized before its levels are drawn, and then run whole or not at all.
        let affordable = (0.98 * session.remaining() / work_per_draw).floor();
        let new = (wanted - draws).ceil().min((ROUND_WORK / work_per_draw).ceil());
        let is_last = new > affordable;
        let new = new.min(affordable).max(if round == 0 { 2.0 } else { 0.0 });
        let counts = stratified_counts(&law, new, plan.method, [session.settings.seed, round]);

        let mut extended = series.clone();
        for rung in law.iter().take(counts.len()).skip(series.len()) {
            extended.push(session.series(plan.term(rung.quantity), 1));
        }
        let paths: Vec<_> = extended
            .iter()
            .zip(&counts)
            .map(|(series, count): (&Series, _)| series.paths() + count)
            .collect();
        session.run(&mut extended, &paths, round > 0)?;
        if round > 0 && session.stop == Some(Stop::Interrupted) {
            break;
        }
        (series, draws) = (extended, draws + new);
        record_round(&mut law, new, plan.method);
        if is_last {
            session.stop.get_or_insert(Stop::Budget);
        }

        let demands = demands(session, plan, &law, &series, draws);
        let excess = demands.iter().map(|demand| demand.excess()).fold(0.0, f64::max);
        session.expected = fixed.unwrap_or(draws * excess) * work_per_draw;
        wanted = fixed.unwrap_or(draws * (1.03 * excess).min(MOST_GROWTH));
        if wanted <= draws || session.stop.is_some() {
            break;
        }
    }

    let outcome = |(demand, finding): (Demand, _)| {
        Outcome::of_sum(&demand.terms, 0.0, session.settings.confidence, finding)
    };
    let rare = plan.survey.findings.iter().map(|finding| finding.is_rare);
    let outcomes =
        demands(session, plan, &law, &series, draws).into_iter().zip(rare).map(outcome).collect();
    Ok((series, outcomes))
}

fn level_law(session: &Session<'_>, plan: &Plan) -> Vec<Rung> {
    let (settings, problem) = (session.settings, session.problem);
    let (first, step) = match (settings.level_law, settings.ladder) {
        (LevelLaw::Paper, Ladder::Cheapest) => (1, 1),
        _ => {
            let last = plan.depth(session) + 4;
            let (first, step) = plan.ladder(session, last);
            (first, if first == last && settings.ladder == Ladder::Cheapest { 4 } else { step })
        }
    };
    let slowest =
        problem.simulated.iter().map(|entry| problem.proven_rate(entry, 2.0)).fold(2.0, f64::min);
    let weight = |(quantity, level): (Quantity, u32)| match settings.level_law {
        LevelLaw::Paper => (libm::pow(slowest, -f64::from(level)) / f64::from(level)).sqrt(),
        LevelLaw::Tuned => (plan.need(quantity) / session.path_work(quantity)).sqrt(),
    };

    let mut law: Vec<Rung> = Vec::new();
    for (quantity, level) in rungs(first, step, MAX_STICKS).zip(1..) {
        // Chances never rise, nor fall faster than the square of the fastest variance does.
        let chance = match law.last() {
            Some(before) => weight((quantity, level))
                .clamp(before.chance * libm::pow(0.5, step.min(60).into()), before.chance),
            None => weight((quantity, level)).max(1e-100),
        };
        if law.first().is_some_and(|first| chance < NEVER * first.chance) {
            break;
        }
        law.push(Rung { quantity, tail: chance, chance, expected: 0.0, count_variance: 0.0 });
    }
    if plan.method == Method::SingleTerm {
        (1..law.len()).rev().for_each(|level| law[level - 1].tail += law[level].tail);
    }
    let total = law[0].tail;
    law.iter_mut()
        .for_each(|rung| (rung.tail, rung.chance) = (rung.tail / total, rung.chance / total));
    law
}

/// The paths that `draws` stratified draws give each level, up to the last that any reaches.
fn stratified_counts(
    law: &[Rung],
    draws: f64,
    method: Method,
    [seed, round]: [u64; 2],
) -> Vec<u64> {
    // Strata are counted from the deep end. Only the one that a level's boundary cuts is random.
    let reaching = |rung: &Rung| {
        let boundary = draws * rung.tail;
        let mut stream = Stream::from_key(&[seed, u64::MAX, round, boundary as u64]);
        boundary as u64 + u64::from(stream.sample(Variate::Uniform) < boundary.fract())
    };
    let mut counts: Vec<_> = law.iter().map(reaching).take_while(|&count| count > 0).collect();
    if method == Method::SingleTerm {
        (1..counts.len()).for_each(|level| counts[level - 1] -= counts[level]);
    }
    counts
}

fn record_round(law: &mut [Rung], draws: f64, method: Method) {
    let mut deeper = 0.0;
    for rung in law.iter_mut().rev() {
        let cut = (draws * rung.tail).fract();
        let boundary = cut * (1.0 - cut);
        rung.expected += draws * rung.chance;
        rung.count_variance += (boundary + deeper).min(draws * rung.chance);
        deeper = if method == Method::SingleTerm { boundary } else { 0.0 };
    }
}

/// Each term has the variance Var D / E N_k + (E D)² Var N_k / (E N_k)². Where a level has too few
/// paths to show its variance, or none, the survey's forecast stands in.
fn demands(
    session: &Session<'_>,
    plan: &Plan,
    law: &[Rung],
    series: &[Series],
    draws: f64,
) -> Vec<Demand> {
    let demand = |payoff: usize| {
        let term = |(level, rung): (usize, &Rung)| {
            let moments = series.get(level).map(|series| series.pooled(payoff)).unwrap_or_default();
            let (mean, scale) = (moments.mean(), plan.scale(payoff, rung.quantity));
            let (mut variance, mut unseen) = (moments.variance(), 0.0);
            match rung.quantity {
                _ if !is_sparse(&moments, scale) => {}
                Quantity::Difference { coarse, fine } => {
                    let forecast = plan.survey.findings[payoff].difference_variance(coarse, fine);
                    // A level that is rarely drawn counts by what it gave, or by its forecast.
                    variance =
                        forecast.max(moments.mean_square() * moments.count() / rung.expected);
                }
                _ => unseen = scale.max(moments.outlier_size()) / rung.expected,
            }
            Summary {
                mean: mean * moments.count() / rung.expected,
                seen: (variance + mean * mean * rung.count_variance / rung.expected.max(1.0))
                    / rung.expected,
                unseen,
                freedom: (2.0 * moments.effective_count()).max(20.0).min(draws - 1.0),
            }
        };
        Demand::new(session, payoff, law.iter().enumerate().map(term).collect(), 0.0, draws)
    };
    (0..session.problem.simulated.len()).map(demand).collect()
}
