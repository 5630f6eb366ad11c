//! Integrals that nearly diverge, or whose mass is hard to find.

use stickbreak_bounds::Bounds;
use stickbreak_increments::*;

use crate::{Outcome, assert_close, bounds};

#[test]
fn small_jumps_stay_accurate_next_to_their_index() -> Outcome {
    for index in [0.0, 0.5, 1.0, 1.9] {
        let jumps = JumpMeasure::new(Side::Up, index, Tail::exponential(2.0, false), |x| -2.0 * x);
        let bounds = Bounds::new(&LevyTriplet::new(0.0, 0.0, vec![jumps]), 1.0)?;
        for gap in [1e-12, 1e-6, 1e-3, 0.1] {
            let p = index + gap;
            let (mut series, mut coefficient) = (0.0, 1.0);
            for k in (0..40).map(f64::from) {
                series += coefficient / (p - index + k);
                coefficient *= -2.0 / (k + 1.0);
            }
            assert_close(bounds.small_jump_moment(p)?, series, 1e-10);
        }
    }
    Ok(())
}

#[test]
fn large_jumps_stay_accurate_next_to_their_last_moment() -> Outcome {
    let pareto = bounds(&CompoundPoisson::new(1.0, Jumps::pareto(1.5, 2.0)?)?, 1.0);
    for p in [0.0, 1.49, 1.5 - 1e-6] {
        let exact = 1.5 * 2.0_f64.powf(p) / (1.5 - p);
        assert_close(pareto.large_jump_moment(Side::Up, p)?, exact, 1e-8);
    }
    let exponential = bounds(&CompoundPoisson::new(1.0, Jumps::exponential(0.5)?)?, 1.0);
    for rate in [1.0, 1.999_f64] {
        let exact = 2.0 * (rate - 2.0).exp() / (2.0 - rate);
        assert_close(exponential.large_jump_exponential_moment(rate)?, exact, 1e-9);
    }
    Ok(())
}

#[test]
fn the_variance_is_found_at_every_scale_and_under_every_peak() -> Outcome {
    for scale in [1e-25, 1e-8, 1e-2, 1.0, 1e4, 1e25] {
        let models: [Box<dyn Process>; 6] = [
            Box::new(Nig::new(scale, -scale, 0.5)?),
            Box::new(TemperedStable::cgmy(1.0, 1.0 / scale, 2.0 / scale, 1.2)?),
            Box::new(CompoundPoisson::new(3.0, Jumps::normal(scale, 1e-7 * scale)?)?),
            Box::new(CompoundPoisson::new(3.0, Jumps::gamma(1e4, 1e4 / scale)?)?),
            Box::new(CompoundPoisson::new(3.0, Jumps::lognormal(scale.ln(), 5.0)?)?),
            Box::new(CompoundPoisson::new(3.0, Jumps::pareto(1e4, scale)?)?),
        ];
        for model in models {
            let (law, bounds) = (model.characteristics().unwrap(), bounds(&*model, 1.0));
            println!("{scale} in {:?}", law.triplet());
            let large = |side| bounds.large_jump_moment(side, 2.0);
            let variance = bounds.small_jump_moment(2.0)? + large(Side::Up)? + large(Side::Down)?;
            assert_close(variance, law.cumulant(2).unwrap(), 1e-7);
        }
    }
    Ok(())
}
