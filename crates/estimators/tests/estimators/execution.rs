//! Executors, budgets and interruptions.

use stickbreak_estimators::*;

use crate::cases::*;

/// Sends every task and tally through JSON, in odd batches and backwards.
struct Courier;

impl Executor for Courier {
    fn batch_size(&self) -> usize {
        7
    }

    fn execute(
        &mut self,
        problem: &Problem<'_>,
        tasks: &[Task],
    ) -> Result<Vec<Tally>, EstimateError> {
        let run = |task| {
            let task = serde_json::from_str(&serde_json::to_string(task).unwrap()).unwrap();
            serde_json::from_str(&serde_json::to_string(&problem.execute(&task).unwrap()).unwrap())
                .unwrap()
        };
        let mut tallies: Vec<Tally> = tasks.iter().rev().map(run).collect();
        tallies.reverse();
        Ok(tallies)
    }
}

#[test]
fn the_executor_does_not_change_the_result() {
    let case = lookback();
    for method in METHODS {
        let estimator = Estimator::rmse(0.02).method(method);
        assert_eq!(estimator.run(&case.problem(), &mut Courier).unwrap(), case.run(&estimator));
    }
}

#[test]
fn a_budget_ends_a_run_with_the_result_so_far() {
    let case = barrier();
    for method in METHODS {
        for budget in [1, 3000, 200_000, 10_000_000] {
            for estimator in [Estimator::rmse(1e-6), Estimator::paths(1 << 40)] {
                let run = case.run(&estimator.method(method).max_increments(budget));
                let estimate = &run.results[0];
                assert!(
                    !estimate.converged && estimate.warnings.last().unwrap().contains("budget"),
                    "{run:?}"
                );
                assert!(
                    run.increments <= budget + 20_000,
                    "{method}: {} of {budget}",
                    run.increments
                );
                assert!(budget < 1_000_000 || run.increments > budget / 10 * 9);
                assert_agrees(estimate, case.value);
            }
        }
    }
}

#[test]
fn an_interruption_ends_a_run_with_the_result_so_far() {
    let case = barrier();
    for method in METHODS {
        for after in [0, 20_000_000] {
            let mut threads =
                Threads::with_count(1).unwrap().watched(|progress| progress.done < after);
            let run =
                Estimator::rmse(1e-5).method(method).run(&case.problem(), &mut threads).unwrap();
            assert!(run.increments < after + 30_000_000);
            assert!(
                !run.results[0].converged && run.results[0].warnings[0].contains("interrupted")
            );
            assert_agrees(&run.results[0], case.value);
        }
    }
}

#[test]
fn bad_settings_are_refused_by_name() {
    for (estimator, name) in [
        (Estimator::rmse(f64::NAN), "rmse = NaN"),
        (Estimator::paths(1), "paths = 1"),
        (Estimator::default().confidence(99.0), "percentage"),
        (Estimator::default().sticks(10_001), "sticks = 10001"),
        (Estimator::default().method(Method::SingleTerm).sticks(3), "sticks"),
        (
            Estimator::default()
                .method(Method::Multilevel)
                .ladder(Ladder::Every { first: 1, step: 0 }),
            "level_step",
        ),
        (Estimator::default().method(Method::Multilevel).interval(Interval::Certified), "method"),
    ] {
        let error = estimator.run(&barrier().problem(), &mut Threads::new()).unwrap_err();
        assert!(error.to_string().contains(name), "{error}");
    }
}
