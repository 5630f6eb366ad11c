//! What must hold for every process.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use stickbreak_bounds::{Bounds, Remainder};
use stickbreak_increments::*;

use crate::{CAPPED, LOOKBACK, SUPREMUM, barrier, bounds};

const ROUNDING: f64 = 1.0 + 1e-9;

fn model() -> impl Strategy<Value = Sum> {
    let sigma = prop_oneof![Just(0.0), 0.0..1.0];
    let drift = prop_oneof![Just(0.0), -1.0..1.0];
    let side = || (0.01..1.0, 2.5..20.0, -1.5..1.8);
    (sigma, drift, side(), side()).prop_map(|(sigma, drift, up, down)| {
        let jumps = TemperedStable::new(up.0, up.1, up.2, down.0, down.1, down.2).unwrap();
        Sum::new().plus(jumps).plus(Brownian::new(sigma).unwrap().with_drift(drift).unwrap())
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 48,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn bounds_exceed_the_moments_of_the_position(model in model(), horizon in 0.01..5.0) {
        let (law, bounds) = (model.characteristics().unwrap(), bounds(&model, horizon));
        let mean = horizon * law.cumulant(1).unwrap();
        prop_assert!(bounds.supremum_moment(1.0)? * ROUNDING >= mean);
        // Next to index 1 the mean is so large that the moment itself overflows.
        match (horizon * law.exponent(2.0)).exp() {
            f64::INFINITY => prop_assert!(bounds.exponential_moment(2.0).is_err()),
            at_horizon => prop_assert!(bounds.exponential_moment(2.0)? >= at_horizon),
        }
        let reflected = Bounds::new(&law.triplet().unwrap().reflected(), horizon)?;
        let square = mean * mean + horizon * law.cumulant(2).unwrap();
        prop_assert!(bounds.supremum_moment(2.0)? + reflected.supremum_moment(2.0)? >= square);
    }

    #[test]
    fn bounds_are_no_worse_than_the_papers(
        model in model(),
        horizon in 0.01..5.0_f64,
        p in prop_oneof![Just(1.0), 0.1..4.0],
        sticks in 0..60_u32,
    ) {
        let bounds = bounds(&model, horizon);
        let row = bounds.constants(p)?;
        let paper = row.c_p * horizon.powf(row.eta_p - 1.0) / row.eta_p.powf(sticks.into());
        prop_assert!(bounds.supremum_error(Remainder::Dropped, p, sticks)? <= paper * ROUNDING);
        let time = horizon / 2.0_f64.powf(sticks.into());
        prop_assert!(bounds.moment_until(p, time)? <= row.c_p * time.powf(row.eta_p - 1.0) * ROUNDING);
        prop_assert!(bounds.mean_until(time)? <= bounds.moment_until(1.0, time)? * ROUNDING);
    }

    #[test]
    fn the_fewest_sticks_are_just_enough(model in model(), horizon in 0.01..5.0) {
        let bounds = bounds(&model, horizon);
        for payoff in [SUPREMUM, CAPPED, LOOKBACK, barrier(2.0, 0.5)] {
            let sticks = bounds.fewest_sticks(&payoff, 1e-6)?;
            prop_assert!(bounds.payoff_error(&payoff, 1.0, sticks)? <= 1e-6);
            prop_assert!(sticks == 0 || bounds.payoff_error(&payoff, 1.0, sticks - 1)? > 1e-6);
        }
    }
}

#[test]
fn bounds_can_be_shared_between_threads() {
    fn shareable<T: Send + Sync + Clone + std::fmt::Debug>() {}
    shareable::<Bounds>();
}
