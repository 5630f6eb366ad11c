//! What holds for every table.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use stickbreak_increments::{Process, Stream};
use stickbreak_random::SimdLevel;
use stickbreak_tables::{GeneralizedHyperbolic, Meixner, Table};

use crate::common::{law, probability, quantile};

fn size(decades: f64) -> impl Strategy<Value = f64> {
    (-decades..decades).prop_map(|power| 10f64.powf(power))
}

fn model(decades: f64) -> impl Strategy<Value = Box<dyn Process>> {
    (size(decades), -0.95..0.95, size(decades), proptest::option::of(-25.0..25.0)).prop_map(
        |(alpha, skew, delta, lambda)| match lambda {
            Some(lambda) => {
                Box::new(GeneralizedHyperbolic::new(lambda, alpha, skew * alpha, delta).unwrap())
                    as _
            }
            None => Box::new(Meixner::new(alpha, skew * 3.0, delta).unwrap()) as _,
        },
    )
}

proptest! {
    #![proptest_config(Config { cases: 24, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn quantiles_rise_and_undo_the_distribution(process in model(2.0), horizon in size(2.0), share in 1e-3..1.0) {
        let table = Table::new(law(&process), horizon).unwrap();
        let (time, mut last) = (share * horizon, f64::NEG_INFINITY);
        for p in [1e-6, 0.01, 0.3, 0.5, 0.7, 0.99, 1.0 - 1e-6] {
            let x = quantile(&table, time, p);
            let [low, high] = [-1.0, 1.0].map(|sign| probability(&table, time, x + sign * table.resolution()));
            let slack = 3.0 * table.worst_error();
            prop_assert!(x >= last && low - slack <= p && p <= high + slack, "{p}: {low} to {high}");
            last = x;
        }
    }

    #[test]
    fn extreme_parameters_give_finite_draws_or_a_reason(process in model(29.0), horizon in size(11.0)) {
        if process.approximation(horizon).is_ok() {
            let mut draws = [0.0; 5];
            let times = [horizon, horizon / 3.0, horizon * 1e-9, 1e-300, 0.0];
            process.sample_slice(&times, &mut draws, &mut Stream::new(1));
            prop_assert!(draws.iter().all(|draw| draw.is_finite()) && draws[4] == 0.0, "{draws:?}");
        }
    }
}

#[test]
fn every_simd_level_builds_and_reads_the_same_bits() {
    let bits_at = |level: SimdLevel| {
        level.set_as_limit();
        let process = GeneralizedHyperbolic::new(0.6, 13.0, -5.0, 0.2).unwrap();
        let table = Table::new(law(&process), 1.0).unwrap();
        let times: Vec<f64> = (0..99).map(|i| (-f64::from(i) / 3.0).exp()).collect();
        let (mut draws, mut probabilities) = ([0.0; 99], [0.0; 99]);
        table.sample_slice(&times, &mut draws, &mut Stream::new(1));
        table.distribution(&times, &draws, &mut probabilities);
        (draws.map(f64::to_bits), probabilities.map(f64::to_bits), table.error())
    };
    let all: Vec<_> = SimdLevel::available().into_iter().map(bits_at).collect();
    assert!(all.iter().all(|bits| *bits == all[0]));
}
