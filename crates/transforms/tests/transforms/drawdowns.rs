//! The maximum drawdown, against closed forms, reference values and whole paths.

use std::f64::consts::PI;

use stickbreak_book::{Book, Model, Monitoring, Request, TermStructure};
use stickbreak_increments::Side::{Down, Up};
use stickbreak_increments::*;
use stickbreak_payoffs::MaxDrawdown;
use stickbreak_transforms::Solver;

use crate::ruin::{assert_right, insurer, solve};

/// With no drift, the fall from the peak is a reflected Brownian motion.
#[test]
fn brownian_motion_has_its_closed_form_down_to_tiny_chances() {
    let process = Brownian::new(0.5).unwrap();
    for depth in [1e-6, 0.4, 1.0, 3.0, 9.0] {
        let term = |k: u32| libm::erfc(f64::from(2 * k + 1) * depth / 2f64.sqrt());
        let series: f64 = (0..40).map(|pair| 2.0 * (term(2 * pair) - term(2 * pair + 1))).sum();
        let right = if depth < 0.1 { 1.0 } else { series };
        for side in [Down, Up] {
            assert_right(
                &solve(&process, MaxDrawdown(side).above(depth).unwrap(), 4.0),
                right,
                1e-4,
            );
        }
    }
    assert_right(&solve(&process, MaxDrawdown(Down), 4.0), (PI / 2.0).sqrt(), 1e-6);
}

/// The values are from a prototype of the same method in NumPy, and are good to 1e-7.
#[test]
fn jumps_both_ways_meet_the_reference() {
    let check = |process: &dyn Process, horizon, chances: [f64; 3]| {
        let process = process.with_drift(0.15).unwrap();
        for (depth, right) in [0.05, 0.2, 0.5].into_iter().zip(chances) {
            let found = solve(&process, MaxDrawdown(Down).above(depth).unwrap(), horizon);
            let is_right = (found.value - right).abs() <= found.error + 1e-7 * right;
            assert!(is_right && found.error < 1e-6, "{found:?}, and not {right}");
        }
    };
    check(&Brownian::new(0.2).unwrap(), 1.0, [0.999_999_943_9, 0.400_669_883_3, 0.003_973_885_028]);
    let nig = Nig::new(0.1836, -0.1313, 1.2819).unwrap();
    check(&nig, 1.0, [0.780_758_649_7, 0.260_889_774_8, 0.059_428_743_48]);
    let kou = Kou::new(0.15, 3.0, 0.3, 25.0, 12.0).unwrap();
    check(&kou, 5.0, [1.0, 0.986_651_678_3, 0.552_547_249_5]);
    let cgmy = TemperedStable::new(0.05, 10.0, 1.3, 0.05, 5.0, 1.3).unwrap();
    check(&cgmy, 0.25, [0.641_477_538_4, 0.041_184_528_29, 0.001_259_630_386]);
    let variance_gamma = VarianceGamma::new(0.1213, -0.1436, 0.1686).unwrap();
    check(&variance_gamma, 1.0, [0.875_734_341_6, 0.188_881_504_6, 0.003_394_393_012]);
}

const PATHS: u32 = 40_000;

/// Five standard errors, which raise a false alarm less than once in a million.
fn assert_mean(draws: &[f64], function: impl Fn(f64) -> f64, solved: f64) {
    let moment =
        |order| draws.iter().map(|&x| function(x).powi(order)).sum::<f64>() / f64::from(PATHS);
    let std_error = ((moment(2) - moment(1).powi(2)) / f64::from(PATHS)).sqrt();
    assert!((moment(1) - solved).abs() < 5.0 * std_error, "{} ± {std_error}: {solved}", moment(1));
}

/// The largest move to one side from a running extremum, along these steps.
fn largest_move(side: Side, steps: &[f64]) -> f64 {
    let next = |(now, most): (f64, f64), step: &f64| {
        let now = (now + side.sign() * step).max(0.0);
        (now, most.max(now))
    };
    steps.iter().fold((0.0, 0.0), next).1
}

#[test]
fn a_queue_agrees_with_its_whole_paths_in_both_directions() {
    let (queue, horizon) = (insurer(0.9, Jumps::gamma(2.0, 2.0).unwrap(), 1.0), 20.0);
    let mut stream = Stream::new(1);
    let mut wait = || -(1.0 - rand::RngExt::random::<f64>(&mut stream)).ln();
    let mut path = |_| {
        let (mut steps, mut left) = (Vec::new(), horizon);
        loop {
            let gap = (wait() / 0.9).min(left);
            steps.push(-gap);
            left -= gap;
            if left == 0.0 {
                return steps;
            }
            steps.push((wait() + wait()) / 2.0);
        }
    };
    let paths: Vec<_> = (0..PATHS).map(&mut path).collect();
    let solver = Solver::new().relative_error(1e-4);
    for side in [Up, Down] {
        let draws: Vec<_> = paths.iter().map(|steps| largest_move(side, steps)).collect();
        let chance = solver.solve(&queue, &MaxDrawdown(side).above(5.0).unwrap(), horizon).unwrap();
        assert_mean(&draws, |largest| f64::from(largest > 5.0), chance.value);
        let mean = solver.solve(&queue, &MaxDrawdown(side), horizon).unwrap();
        assert_mean(&draws, |largest| largest, mean.value);
        assert!(chance.converged && mean.converged, "{chance:?} {mean:?}");
    }
}

#[test]
fn dates_agree_with_a_walk() {
    let process = Nig::new(0.2, -0.2, 0.5).unwrap().with_drift(0.1).unwrap();
    let (mut steps, mut stream) = (vec![0.0; 12 * PATHS as usize], Stream::new(1));
    process.sample_slice(&vec![1.0 / 12.0; steps.len()], &mut steps, &mut stream);
    for side in [Up, Down] {
        let draws: Vec<_> = steps.chunks(12).map(|path| largest_move(side, path)).collect();
        let chance = Request::new(MaxDrawdown(side).above(0.15).unwrap(), 1.0);
        let requests = [chance, Request::new(MaxDrawdown(side), 1.0)];
        let requests = requests.map(|request| request.with_monitoring(Monitoring::Count(12)));
        let book = Book::new(TermStructure::new(Model::of_process(process.clone())), requests);
        let found = Solver::new().relative_error(1e-4).run(&book).unwrap();
        let [chance, mean] = [0, 1].map(|place| found[place].as_ref().unwrap().value);
        assert_mean(&draws, |largest| f64::from(largest > 0.15), chance);
        assert_mean(&draws, |largest| largest, mean);
    }
}
