//! Ranges, payoffs that are done, both targets at once, and the warning of a long run.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use stickbreak_core::Triplet;
use stickbreak_estimators::*;
use stickbreak_increments::*;
use stickbreak_payoffs::*;

use crate::cases::*;

/// Its paths are worth more than 1 or less, and about 0.99996 on average.
#[test]
fn a_payment_of_one_is_never_worth_more_unless_the_method_is_unbiased() {
    let market = Market::new(99.999, 0.04, 0.0).unwrap();
    let process = Brownian::new(0.2).unwrap().risk_neutral(market.carry()).unwrap();
    let touch = Touch::new(&market, Side::Up, 100.0, Pays::Hit).unwrap();
    for method in METHODS {
        let run = |seed| {
            Estimator::paths(3072)
                .method(method)
                .seed(seed)
                .estimate(&process, &touch, 1.0)
                .unwrap()
        };
        let runs: Vec<_> = (0..30).map(run).collect();
        assert!(runs.iter().all(|run| run.interval[1] <= 1.0 && run.std_error > 1e-4));
        let is_unbiased = matches!(method, Method::SingleTerm | Method::IndependentSum);
        assert_eq!(runs.iter().any(|run| run.value > 1.0), is_unbiased, "{method}");
    }
}

#[test]
fn a_payoff_that_has_met_its_target_is_not_evaluated_again() {
    let (case, calls) = (brownian_supremum(), AtomicU64::new(0));
    let easy = |path: Triplet| {
        calls.fetch_add(1, Relaxed);
        1e-3 * path.extremum
    };
    let problem = Problem::new(&case.process, &[&easy, &*case.payoff], 1.0).unwrap();
    for method in [Method::MonteCarlo, Method::Multilevel, Method::SingleTerm] {
        calls.store(0, Relaxed);
        let run = Estimator::rmse(5e-4).method(method).run(&problem, &mut Threads::new()).unwrap();
        assert_agrees(&run.results[0], 1e-3 * case.value);
        assert_agrees(&run.results[1], case.value);
        // The survey has evaluated it, at every depth.
        assert!(4 * calls.load(Relaxed) < run.levels[0].paths, "{method}: {calls:?}");
    }
}

/// A supremum, and a crossing with the probability 6e-7, which no relative target can reach.
fn with_a_rare_payoff<T>(run: impl FnOnce(&Problem<'_>) -> T) -> T {
    let (case, rare) = (brownian_supremum(), Crossing::new(Side::Up, 5.0).unwrap());
    run(&Problem::new(&case.process, &[&*case.payoff, &rare], 1.0).unwrap())
}

#[test]
fn a_payoff_is_done_when_it_meets_either_target() {
    let estimator = Estimator::rmse_or_relative(1e-5, 1e-2).method(Method::MonteCarlo);
    let run = with_a_rare_payoff(|problem| estimator.run(problem, &mut Threads::new())).unwrap();
    let [supremum, rare] = &run.results[..] else { panic!() };
    assert!(supremum.converged && (1e-3..8e-3).contains(&supremum.std_error), "{supremum:?}");
    assert!(rare.converged && rare.std_error <= 1e-5 && rare.interval[1] > 6e-7, "{rare:?}");
}

/// The run would take years, so no machine is too fast for this.
#[test]
fn a_long_run_is_announced_with_the_payoff_that_makes_it_long() {
    let (case, large) = (brownian_supremum(), |path: Triplet| 1e6 * path.extremum);
    let problem = Problem::new(&case.process, &[&*case.payoff, &large], 1.0).unwrap();
    let heard = std::cell::Cell::new(None);
    let mut threads = Threads::new()
        .forewarned(|forecast| heard.set(Some(forecast)))
        .watched(|progress| heard.get().is_none() && progress.done < 1_000_000_000);
    let estimator = Estimator::rmse(1e-3).method(Method::MonteCarlo).max_increments(1 << 59);
    estimator.run(&problem, &mut threads).unwrap();
    let forecast = heard.get().unwrap();
    assert!(forecast.payoff() == Some(1) && forecast.to_string().contains("rmse = "), "{forecast}");
}
