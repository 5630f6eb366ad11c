//! What each method promises beyond an honest interval.

use rand::{Rng, RngExt};
use stickbreak_core::Triplet;
use stickbreak_estimators::*;
use stickbreak_increments::*;
use stickbreak_payoffs::*;

use crate::cases::*;

#[test]
fn unbiased_methods_show_no_bias_where_five_sticks_do() {
    let case = barrier();
    let five = case.estimate(&Estimator::rmse(4e-3).method(Method::MonteCarlo).sticks(5));
    assert!(five.value - case.value > 8.0 * five.std_error);
    assert!(!five.converged && five.warnings[0].contains("sticks = 5"));
    assert!((0.7..2.0).contains(&(five.bias / (five.value - case.value))), "{five:?}");

    for method in [Method::SingleTerm, Method::IndependentSum] {
        for law in [LevelLaw::Tuned, LevelLaw::Paper] {
            let estimate = case.estimate(&Estimator::rmse(4e-3).method(method).level_law(law));
            assert_eq!(estimate.bias, 0.0);
            assert_agrees(&estimate, case.value);
        }
    }
}

/// With two draws nearly every level is drawn less than once, so only the weights keep the mean.
#[test]
fn unbiased_methods_are_unbiased_with_two_draws() {
    let case = brownian_supremum();
    for method in [Method::SingleTerm, Method::IndependentSum] {
        let estimator =
            Estimator::paths(2).method(method).level_law(LevelLaw::Paper).max_increments(2000);
        let values: Vec<_> =
            (0..4000).map(|seed| case.estimate(&estimator.clone().seed(seed)).value).collect();
        let mean = values.iter().sum::<f64>() / 4e3;
        let error = values.iter().map(|value| (value - mean).powi(2)).sum::<f64>().sqrt() / 4e3;
        assert!((mean - case.value).abs() < 4.5 * error && error < 0.025, "{mean} ± {error}");
    }
}

fn check_work(exponents: &[i32], compared_at: i32) {
    let case = barrier();
    let work = |estimator: Estimator, exponent: i32| {
        let run = case.run(&estimator);
        assert_agrees(&run.results[0], case.value);
        run.increments as f64 * 0.25f64.powi(exponent)
    };
    let at = |exponent: i32, method| Estimator::rmse(0.5f64.powi(exponent)).method(method);
    let paper: Vec<_> = exponents
        .iter()
        .map(|&e| work(at(e, Method::Multilevel).ladder(Ladder::PAPER), e))
        .collect();
    let [cheapest, plain] = [Method::Multilevel, Method::MonteCarlo]
        .map(|method| work(at(compared_at, method), compared_at));
    println!(
        "work times ε²: paper's ladder {paper:.0?}, default ladder {cheapest:.0}, plain {plain:.0}"
    );
    assert!(paper.iter().all(|a| paper.iter().all(|b| a / b < 1.3)));
    assert!(cheapest < plain);
}

#[test]
fn multilevel_work_grows_as_the_inverse_square_of_the_error() {
    check_work(&[8, 9], 10);
}

#[test]
#[ignore = "long"]
fn multilevel_work_grows_as_the_inverse_square_of_the_error_down_to_two_to_the_minus_twelve() {
    check_work(&[8, 9, 10, 11, 12], 11);
}

#[test]
fn an_allocation_from_constants_meets_its_target() {
    // The bias is (2/3)^k/√(2π), and a difference is at most the remainder's supremum, whose mean
    // square is 2^(1-k).
    let (case, rmse) = (brownian_supremum(), 0.01);
    // The variance may take half the square; the formula's geometric sums leave some of it unused.
    for (cost_rate, share) in [(0.3, 0.357_618), (1.0, 0.5), (1.2, 0.25)] {
        let allocation =
            Allocation::new(rmse, (0.4, 1.5f64.log2()), (2.0, 1.0), cost_rate).unwrap();
        assert_eq!(allocation.paths().len(), 10);
        let variance: f64 =
            allocation.paths().iter().zip(1..).map(|(&n, k)| 2.0 * 0.5f64.powi(k) / n as f64).sum();
        assert!((0.99 * share..=share).contains(&(variance / (rmse * rmse))), "{variance}");

        let run = case.run(&Estimator::allocation(&allocation));
        assert!(run.levels.iter().map(|level| level.paths).eq(allocation.paths().iter().copied()));
        assert_agrees(&run.results[0], case.value);
    }
}

#[test]
fn fixed_paths_take_their_sticks_from_the_central_limit_rule() {
    assert_eq!(central_limit_sticks(1 << 19, 2.0), Ok(10));
    let run = barrier().run(&Estimator::paths(1 << 16).method(Method::MonteCarlo));
    assert_eq!((run.levels[0].sticks, run.levels[0].paths), (17, 1 << 16));
}

/// The level means of the Brownian supremum are (2/3)^n/(2√(2π)).
#[test]
fn level_diagnostics_find_the_known_decay() {
    let case = brownian_supremum();
    let diagnostics =
        Estimator::paths(100_000).levels(&case.problem(), &mut Threads::new()).unwrap();
    let found = &diagnostics.results[0];
    for level in &found.levels[1..] {
        let expected = (2.0f64 / 3.0).powi(level.sticks as i32) * case.value / 4.0;
        assert!((level.mean - expected).abs() < 4.5 * (level.variance / 1e5).sqrt(), "{level:?}");
        assert_eq!(level.cost, f64::from(level.sticks + 1));
    }
    assert!((found.fitted_rates.mean.unwrap() - 1.5f64.log2()).abs() < 0.05);
    assert!((found.fitted_rates.variance.unwrap() - 1.0).abs() < 0.15);
    assert!((found.theoretical_rates.mean.unwrap() - 1.5f64.log2()).abs() < 1e-12);
}

/// The time of the supremum of a Cauchy process has the arcsine law, with mean square 3/8.
#[test]
fn every_method_takes_a_users_own_process_and_closure() {
    struct Cauchy;
    impl Process for Cauchy {
        fn sample(&self, t: f64, rng: &mut dyn Rng) -> f64 {
            t * (std::f64::consts::PI * (rng.random::<f64>() - 0.5)).tan()
        }
    }
    let square = |path: Triplet| path.time * path.time;
    for method in METHODS {
        let estimate =
            Estimator::rmse(1e-3).method(method).estimate(&Cauchy, &square, 1.0).unwrap();
        assert!(estimate.converged);
        assert_agrees(&estimate, 0.375);
    }
}

#[test]
fn every_method_works_with_variance_reduction_and_it_pays() {
    for case in [barrier(), lookback()] {
        for method in METHODS {
            let estimator = Estimator::rmse(case.spread / 700.0).method(method);
            let [plain, reduced] =
                [false, true].map(|on| case.run(&estimator.clone().variance_reduction(on)));
            assert_agrees(&plain.results[0], case.value);
            assert_agrees(&reduced.results[0], case.value);
            assert!(plain.results[0].techniques.is_empty());
            assert!(reduced.results[0].techniques.contains(&Technique::Smoothing));
            assert!(reduced.increments < plain.increments, "{} by {method}", case.name);
        }
    }
}

/// Only sticks far shorter than the horizon matter, so the error does not decay at first. The
/// all-time supremum is exponential with mean sigma²/(2|drift|).
#[test]
fn a_long_horizon_gets_enough_sticks() {
    let process = Brownian::new(1.0).unwrap().with_drift(-1.0).unwrap();
    for horizon in [1e3, 1e7, 1e12] {
        for method in &METHODS[..4] {
            let estimator = Estimator::rmse(3e-3).method(*method);
            assert_agrees(
                &estimator.estimate(&process, &Extremum(Side::Up), horizon).unwrap(),
                0.5,
            );
            let crossing = Crossing::new(Side::Up, 1.0).unwrap();
            assert_agrees(
                &estimator.estimate(&process, &crossing, horizon).unwrap(),
                (-2.0f64).exp(),
            );
        }
    }
}

/// Two to five events are expected. 99% intervals miss more than 9 times in 200 with probability 4e-5.
#[test]
fn intervals_cover_a_rare_event() {
    let process = Brownian::new(1.0).unwrap();
    for level in [3.5, 3.7, 6.0] {
        let (crossing, truth) =
            (Crossing::new(Side::Up, level).unwrap(), libm::erfc(level / 2f64.sqrt()));
        for reduction in [false, true] {
            let estimator = Estimator::paths(10_000)
                .method(Method::MonteCarlo)
                .sticks(25)
                .variance_reduction(reduction);
            let misses = (0..200).filter(|&seed| {
                let estimate =
                    estimator.clone().seed(seed).estimate(&process, &crossing, 1.0).unwrap();
                !(estimate.interval[0]..estimate.interval[1]).contains(&truth)
            });
            assert!(misses.count() <= 9, "level {level}, reduction {reduction}");
        }
    }
}

#[test]
fn a_payoff_that_is_not_finite_is_an_error() {
    let logarithm = |path: Triplet| path.position.ln();
    let result = Estimator::default().estimate(&Brownian::new(1.0).unwrap(), &logarithm, 1.0);
    assert_eq!(result, Err(EstimateError::NotFinite { payoff: 0 }));
}
