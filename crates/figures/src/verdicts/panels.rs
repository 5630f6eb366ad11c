//! What is checked in each panel.

use super::distance::Pairs;
use super::{Check, Verdict};
use crate::paper::{
    self, ASYMPTOTIC, BARRIER, CERTIFIED, COST, LOOKBACK, MEANS, SAMPLES, VARIANCES,
};
use crate::{Figure, Point, Reproduction};

/// The paper's last digit in a price, and in a logarithm.
const PRICE_DIGIT: f64 = 1e-4;
const LOG_DIGIT: f64 = 1e-2;
const PUT_TOLERANCE: f64 = 0.002;
const LEVEL_TOLERANCE: f64 = 0.2;
/// Beyond this level, fewer than 100 of the paper's paths change their payoff, and the error of a
/// logarithm is far from normal.
const LAST_CLEAR_LEVEL: f64 = 13.0;
/// A path costs about n increments, and log₂ n has about this slope in log₂(1/ε). So whether the
/// paper counts paths or increments moves the slope of its cost this much.
const UNIT_IN_COST: f64 = 0.1;
/// Samples go as 1/√cost. Our estimator charges about n + 2 for a level with n sticks, and the
/// paper may charge as little as n. This is the slope of ½·log₂((n + 2)/n) over levels 2 to 10.
const UNIT_IN_SAMPLES: f64 = 0.043;

/// A verdict for each panel of the figure. The illustrations have none.
pub fn verdicts(data: &Reproduction) -> Vec<Verdict> {
    let judge = |panel, checks: fn(&Panel<'_>) -> Vec<Check>| Verdict {
        panel,
        checks: checks(&Panel { data, name: panel }),
    };
    match data.figure {
        Figure::Sticks | Figure::Majorant => vec![],
        Figure::RandomWalk => vec![judge(LOOKBACK, convergence), judge(BARRIER, convergence)],
        Figure::Intervals => vec![judge(CERTIFIED, certified), judge(ASYMPTOTIC, asymptotic)],
        Figure::Multilevel => vec![
            judge(MEANS, decay),
            judge(VARIANCES, decay),
            judge(SAMPLES, samples),
            judge(COST, cost),
        ],
    }
}

struct Panel<'a> {
    data: &'a Reproduction,
    name: &'static str,
}

impl Panel<'_> {
    fn ours(&self, series: &str) -> &[Point] {
        self.data.points(self.name, series)
    }

    fn pairs(&self, series: &str) -> Pairs {
        Pairs::new(self.ours(series), paper::points(self.name, series))
    }

    /// The paper's limit from `paths` paths, and then ours, against the value by transform. A limit
    /// is one number, drawn as a line. `suffix` and `parameters` say which of ours it is.
    fn limits(&self, suffix: &str, parameters: &str, paths: u64, last_digit: f64) -> [Check; 2] {
        let simulated = self.ours(&format!("limit{suffix}")).first();
        let both = simulated.zip(self.ours(&format!("transform{suffix}")).first());
        let published = paper::points(self.name, "limit")[0].y;
        // The paper's paths have the spread of ours.
        let papers =
            both.map(|(ours, solved)| (Point { spread: ours.spread, ..*solved }, published));
        let ours = both.map(|(ours, solved)| (*ours, solved.y));
        let subject = |whose| format!("{whose} limit against the transform{parameters}");
        [
            Pairs(Vec::from_iter(papers)).score(
                &subject("the paper's"),
                |_| paths as f64,
                last_digit,
            ),
            Pairs(Vec::from_iter(ours)).score(&subject("our"), |_| f64::INFINITY, 0.0),
        ]
    }
}

fn usual_paths(_x: f64) -> f64 {
    paper::PATHS as f64
}

fn convergence(panel: &Panel<'_>) -> Vec<Check> {
    let checks = [("", "as captioned"), ("-fitted", "fitted")].map(|(suffix, parameters)| {
        let curve = |name: &str| {
            Pairs::new(panel.ours(&format!("{name}{suffix}")), paper::points(panel.name, name))
                .score(&format!("{name}, {parameters}"), usual_paths, PRICE_DIGIT)
        };
        let [papers, ours] =
            panel.limits(suffix, &format!(", {parameters}"), paper::LIMIT_PATHS, 0.0);
        let of_paper = [curve("random-walk"), curve("stick-breaking"), papers];
        of_paper.map(Check::known_to_differ).into_iter().chain([ours])
    });
    checks.into_iter().flatten().collect()
}

fn certified(panel: &Panel<'_>) -> Vec<Check> {
    let estimates = panel.pairs("estimate");
    let [papers, ours] = panel.limits("", "", paper::PATHS, PRICE_DIGIT);
    vec![
        estimates.score("estimates", usual_paths, PRICE_DIGIT),
        estimates.gap("estimates", PUT_TOLERANCE),
        papers,
        ours,
        outside(panel).score("the paper's limit, outside our intervals", usual_paths, PRICE_DIGIT),
    ]
}

/// The point of each of our intervals that is nearest to the paper's limit, with that limit.
fn outside(panel: &Panel<'_>) -> Pairs {
    let limit = paper::points(panel.name, "limit")[0].y;
    let intervals = panel.ours("lower").iter().zip(panel.ours("upper"));
    Pairs(
        intervals
            .map(|(low, high)| (Point { y: limit.max(low.y).min(high.y), ..*low }, limit))
            .collect(),
    )
}

fn asymptotic(panel: &Panel<'_>) -> Vec<Check> {
    // A few dozen paths know their own variance too badly, so take that of the long run.
    let spread = panel.ours("limit").first().map_or(f64::NAN, |limit| limit.spread);
    let mut estimates = panel.pairs("estimate");
    for (our, _) in &mut estimates.0 {
        *our = Point { std_error: Some(spread / libm::exp2(our.x / 2.0)), spread, ..*our };
    }
    let [papers, ours] = panel.limits("", "", 1 << paper::MOST_DOUBLINGS, PRICE_DIGIT);
    vec![estimates.score("estimates", libm::exp2, PRICE_DIGIT), papers, ours]
}

fn decay(panel: &Panel<'_>) -> Vec<Check> {
    let up_to = |last: f64| panel.pairs("observed").within(1.0..=last);
    let subject = format!("levels 1 to {LAST_CLEAR_LEVEL}");
    vec![
        up_to(LAST_CLEAR_LEVEL).score(&subject, usual_paths, LOG_DIGIT),
        up_to(10.0).gap("levels 1 to 10", LEVEL_TOLERANCE),
        panel.pairs("bound").score("the line of the proven rate", usual_paths, LOG_DIGIT),
    ]
}

fn samples(panel: &Panel<'_>) -> Vec<Check> {
    // The first level is no difference, and the paper's shortest curve ends at the tenth.
    let slope = |accuracy| {
        let pairs = panel.pairs(&paper::samples_name(accuracy)).within(2.0..=10.0);
        pairs.slope(&format!("ε = 2^-{accuracy}, levels 2 to 10"), UNIT_IN_SAMPLES)
    };
    paper::SAMPLE_ACCURACIES.map(slope).into()
}

fn cost(panel: &Panel<'_>) -> Vec<Check> {
    vec![
        panel.pairs("mlmc-observed").slope("multilevel", UNIT_IN_COST),
        panel.pairs("mc-observed").slope("Monte Carlo", UNIT_IN_COST),
    ]
}
