//! Why each design is picked. Every payoff here has the value 1 and the variance 1.

use super::*;
use crate::Technique;
use crate::execution::{Budget, CostModel};
use crate::planning::Finding;
use crate::planning::measurements::TableFindings;

/// A job as its pilots would measure it.
#[derive(Clone, Copy)]
struct Job {
    payoffs: usize,
    has_exact_bridge: bool,
    end_of_sticks: Option<u32>,
    can_smooth: bool,
    /// The factors by which a trial divides the variance.
    smoothed_gain: f64,
    unsmoothed_gain: f64,
    tabulated_gain: f64,
    /// What tables would add to the bias, if the process has any.
    table_bias: Option<f64>,
}

const USUAL: Job = Job {
    payoffs: 1,
    has_exact_bridge: false,
    end_of_sticks: None,
    can_smooth: true,
    smoothed_gain: 30.0,
    unsmoothed_gain: 4.0,
    tabulated_gain: 300.0,
    table_bias: None,
};

impl Job {
    fn measure(self, settings: &Estimator) -> Measurements {
        let findings: PerPayoff<_> = (0..self.payoffs).map(|_| Finding::halving(1.0)).collect();
        let survey = SurveyResult {
            findings: findings.clone(),
            costs: CostModel {
                copies: 1.0,
                links: crate::paths::Links::ONE,
                sharing: crate::execution::Sharing::NONE,
                single_jumps: 0.0,
                most_increments: f64::INFINITY,
                work_per_increment: 1.0,
            },
            budget: Budget::of(settings, self.payoffs),
        };
        let mut measured = Measurements {
            has_exact_bridge: self.has_exact_bridge,
            end_of_sticks: self.end_of_sticks,
            can_smooth: findings.map(|_, _| self.can_smooth),
            sampler_biases: None,
            tables: None,
            proven_rate: Some(2.0),
            first_survey: survey.clone(),
            trials: Vec::new(),
            last_survey: survey,
        };
        let costs = measured.first_survey.costs;
        let trial = |TrialPlan { quantity, sampling, .. }| {
            let gain = match sampling.smoothing {
                Smoothing::None => self.unsmoothed_gain,
                Smoothing::Normals => self.smoothed_gain,
                Smoothing::Tables => self.tabulated_gain,
            };
            let (variances, slopes) = (findings.map(|_, _| 1.0 / gain), findings.map(|_, _| None));
            Trial { quantity, sampling, variances, costs, controls: vec![], slopes }
        };
        while let Some(plan) = next_trial(settings, &measured) {
            measured.trials.push(trial(plan));
        }
        measured.tables =
            self.table_bias.filter(|_| wants_tables(settings, &measured)).map(|bias| {
                TableFindings {
                    can_smooth: findings.map(|_, _| true),
                    biases: findings.map(|_, _| bias),
                }
            });
        measured.trials.extend(table_trial(settings, &measured).map(trial));
        measured.trials.extend(larger_trial(settings, &measured).map(trial));
        measured
    }

    fn choice(self, settings: &Estimator) -> (Method, Vec<Technique>) {
        let measured = self.measure(settings);
        let design = choose(settings, &measured);
        (design.method, design.techniques(measured.can_smooth.ids().next().unwrap(), None))
    }

    fn levels(self, settings: &Estimator) -> Levels {
        choose(settings, &self.measure(settings)).levels
    }
}

fn large() -> Estimator {
    Estimator::rmse(1e-4)
}

#[test]
fn a_small_job_is_over_before_a_trial_would_pay() {
    assert_eq!(USUAL.choice(&Estimator::rmse(0.01)), (Method::MonteCarlo, vec![]));
}

#[test]
fn a_tight_budget_is_not_spent_on_trials() {
    assert_eq!(USUAL.choice(&large().max_increments(100_000)), (Method::MonteCarlo, vec![]));
}

#[test]
fn a_large_job_gets_sobol_points_with_smoothing_and_levels() {
    let techniques = vec![Technique::Smoothing, Technique::Levels];
    assert_eq!(USUAL.choice(&large()), (Method::QuasiMonteCarlo, techniques));
}

#[test]
fn brownian_motion_takes_the_bridge_at_any_size_unless_the_sticks_are_fixed() {
    let brownian = Job { has_exact_bridge: true, ..USUAL };
    let bridge = vec![Technique::BrownianBridge];
    assert_eq!(brownian.choice(&Estimator::rmse(0.01)), (Method::MonteCarlo, bridge.clone()));
    assert_eq!(brownian.choice(&large()), (Method::QuasiMonteCarlo, bridge));
    assert!(matches!(brownian.levels(&large().sticks(9)), Levels::UpTo { depth: 9, .. }));
}

#[test]
fn smoothing_is_dropped_when_many_payoffs_make_it_dearer_than_its_gain() {
    let job = Job { smoothed_gain: 6.0, ..USUAL };
    let settings = Estimator::rmse(1e-3);
    assert!(job.choice(&settings).1.contains(&Technique::Smoothing));
    assert!(!Job { payoffs: 1000, ..job }.choice(&settings).1.contains(&Technique::Smoothing));
}

#[test]
fn dear_smoothing_stays_when_nothing_else_fits_the_budget() {
    let job = Job { payoffs: 1000, smoothed_gain: 6.0, ..USUAL };
    let settings = Estimator::rmse(1e-3).max_increments(3_000_000);
    assert!(job.choice(&settings).1.contains(&Technique::Smoothing));
}

#[test]
fn sobol_points_that_gain_little_give_way_to_levels_or_with_fixed_paths_to_plain_ones() {
    let rough = Job { can_smooth: false, unsmoothed_gain: 1.5, ..USUAL };
    assert_eq!(rough.choice(&large()).0, Method::Multilevel);
    assert_eq!(rough.choice(&Estimator::paths(1 << 24)).0, Method::MonteCarlo);
}

#[test]
fn a_named_method_gets_no_technique_unless_it_is_asked_for() {
    let plain = large().method(Method::MonteCarlo);
    assert_eq!(USUAL.choice(&plain), (Method::MonteCarlo, vec![]));
    let asked = plain.variance_reduction(true);
    assert_eq!(USUAL.choice(&asked), (Method::MonteCarlo, vec![Technique::Smoothing]));
}

/// 2⁻¹⁶ is the first power of two below a fifth of 1e-4.
#[test]
fn the_depth_is_the_least_that_leaves_a_fifth_of_the_error_to_the_bias() {
    let levels = USUAL.levels(&large().method(Method::MonteCarlo));
    assert_eq!(levels, Levels::UpTo { spacing: Spacing::single(16), depth: 16 });
}

#[test]
fn an_unbiased_method_has_no_last_level_and_the_papers_law_has_the_papers_ladder() {
    let settings = large().method(Method::SingleTerm).level_law(LevelLaw::Paper);
    assert_eq!(
        USUAL.levels(&settings),
        Levels::Random { spacing: Spacing::PAPER, end: MAX_STICKS }
    );
}

#[test]
fn on_dates_the_last_level_takes_every_stick_unless_their_number_is_fixed() {
    let (daily, plain) =
        (Job { end_of_sticks: Some(127), ..USUAL }, large().method(Method::MonteCarlo));
    let measured = daily.measure(&plain);
    let design = choose(&plain, &measured);
    assert_eq!((design.quantities(), design.depth()), (vec![Quantity::Level(127)], None));
    assert!(matches!(daily.levels(&plain.sticks(3)), Levels::UpTo { depth: 3, .. }));
}

const TABULATED: Job = Job { table_bias: Some(1e-6), ..USUAL };

fn uses_tables(job: Job, settings: &Estimator) -> bool {
    job.choice(settings).1.contains(&Technique::Tables)
}

#[test]
fn tables_are_built_only_for_a_job_that_earns_them_back() {
    assert!(uses_tables(TABULATED, &large()));
    assert!(TABULATED.measure(&Estimator::rmse(1e-3)).tables.is_none());
    assert!(!uses_tables(Job { tabulated_gain: 31.0, ..TABULATED }, &large()));
}

#[test]
fn a_large_job_fits_its_slopes_again_unless_tables_have_won() {
    let last_two = |job: Job, settings| {
        let trials = job.measure(&settings).trials;
        Vec::from_iter(trials.iter().rev().take(2).map(|trial| trial.sampling.smoothing))
    };
    assert_eq!(last_two(USUAL, Estimator::rmse(1e-3)), [Smoothing::Normals]);
    assert_eq!(last_two(USUAL, large()), [Smoothing::Normals; 2]);
    assert_eq!(last_two(TABULATED, large()), [Smoothing::Tables, Smoothing::Normals]);
}

#[test]
fn the_error_of_tables_is_in_the_bias_and_must_be_small_beside_the_target() {
    let settings = large().sticks(200);
    let measured = TABULATED.measure(&settings);
    let bias = choose(&settings, &measured).bias(measured.can_smooth.ids().next().unwrap());
    assert!((bias - 1e-6).abs() < 1e-12);
    assert!(!uses_tables(Job { table_bias: Some(6e-5), ..USUAL }, &large()));
}

#[test]
fn the_papers_methods_and_the_unbiased_ones_keep_the_exact_sampler() {
    assert!(!uses_tables(TABULATED, &large().method(Method::MonteCarlo)));
    assert!(!uses_tables(TABULATED, &large().method(Method::SingleTerm).variance_reduction(true)));
}
