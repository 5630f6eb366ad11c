//! Processes whose errors and moments are known exactly.

use std::f64::consts::{FRAC_2_PI, PI};

use stickbreak_bounds::{Bounds, Regularity, Remainder};
use stickbreak_increments::*;

use crate::{CAPPED, LOOKBACK, Outcome, SUPREMUM, assert_close, barrier, bounds};

#[test]
fn the_mean_error_of_brownian_motion_is_attained() -> Outcome {
    let bounds = bounds(&Brownian::new(0.3)?, 4.0);
    for sticks in [0, 1, 20, 300] {
        let exact = 0.3 * (4.0 * FRAC_2_PI).sqrt() / 1.5_f64.powf(sticks.into());
        assert_close(bounds.supremum_error(Remainder::Dropped, 1.0, sticks)?, exact, 1e-12);
        assert_eq!(bounds.fewest_sticks(&SUPREMUM, 1.01 * exact)?, sticks);
        let time = 4.0 / 2.0_f64.powf(sticks.into());
        assert_close(bounds.time_error(1.0, sticks)?, time, 1e-12);
        assert_close(bounds.wasserstein_distance(1.0, sticks)?, exact + time, 1e-12);
    }
    Ok(())
}

#[test]
fn brownian_tails_and_exponential_moments_are_bounded() -> Outcome {
    let bounds = bounds(&Brownian::new(1.0)?, 1.0);
    let twice_normal = |x: f64| libm::erfc(-x / 2.0_f64.sqrt());
    for rate in [0.1, 1.0, 5.0_f64] {
        let exact = (rate * rate / 2.0).exp() * twice_normal(rate);
        let (best, shifted) = (&bounds, bounds.clone().with_c(5.0)?);
        let doob_at_eight = (8.0_f64 / 7.0).powi(8) * (rate * rate / 2.0).exp();
        assert!((exact..doob_at_eight).contains(&best.exponential_moment(rate)?));
        let excess = 2.0 * (rate * rate / 2.0).exp() - 1.0;
        let paper = (5.0 * rate).exp() * (1.0 + excess / (1.0 - 0.8 * FRAC_2_PI.sqrt()));
        assert_close(shifted.exponential_moment(rate)?, paper, 1e-12);
    }
    for level in [0.1, 1.0, 4.0] {
        let bound = bounds.error_tail(Remainder::Dropped, level, 2.0, 0)?;
        assert!((twice_normal(-level)..=1.0).contains(&bound));
    }
    Ok(())
}

#[test]
fn a_pure_drift_has_an_error_only_without_its_remainder() -> Outcome {
    let bounds = Bounds::new(&LevyTriplet::new(2.0, 0.0, vec![]), 3.0)?;
    assert_close(bounds.supremum_error(Remainder::Dropped, 1.0, 4)?, 6.0 / 16.0, 1e-14);
    assert_eq!(bounds.payoff_error(&SUPREMUM, 3.0, 0)?, 0.0);
    assert_eq!(bounds.payoff_error(&barrier(1.0, 1.0), 1.0, 0)?, 0.0);
    assert!(bounds.payoff_error(&LOOKBACK, 1.0, 40)? < 1e-6);
    assert!(bounds.exponential_moment(1.0)? >= 6.0_f64.exp());
    Ok(())
}

#[test]
fn a_subordinator_is_its_own_supremum() -> Outcome {
    for horizon in [0.01, 1.0, 30.0] {
        let bounds = bounds(&Gamma::new(2.0, 3.0)?, horizon);
        let shape = 2.0 * horizon;
        assert_close(bounds.supremum_moment(1.0)?, shape / 3.0, 1e-9);
        for p in [0.2, 1.5, 2.0, 3.5] {
            let exact = (libm::lgamma(shape + p) - libm::lgamma(shape)).exp() / 3.0_f64.powf(p);
            assert!(bounds.supremum_moment(p)? >= exact);
        }
        assert!(bounds.exponential_moment(2.0)? >= 3.0_f64.powf(shape));
    }
    Ok(())
}

/// The natural drift is 0 here, and the jumps of mean 100 per unit time add only 1e-4 to I_0^2.
#[test]
fn finite_variation_may_take_a_beta_plus_above_one() -> Outcome {
    let jumps = JumpMeasure::single_size(Side::Up, 1e-6, 1e8);
    let bounds = Bounds::new(&LevyTriplet::new(0.0, 0.0, vec![jumps]), 1.0)?;
    for beta_plus in [0.5, 1.0, 1.5, 2.0] {
        assert!(bounds.clone().with_beta_plus(beta_plus)?.moment_until(2.0, 1.0)? >= 1e4);
    }
    Ok(())
}

#[test]
fn compensation_moves_the_natural_drift() -> Outcome {
    // The density x^(-3/2) exp(-x) has the mean √π.
    let jumps = JumpMeasure::new(Side::Down, 0.5, Tail::exponential(1.0, true), |x| -x);
    let triplet = LevyTriplet::new(0.25, 0.0, vec![jumps.compensated(Compensation::All)]);
    let bounds = Bounds::new(&triplet, 1.0)?.with_beta_plus(0.75)?;
    assert_close(bounds.constants(1.0)?.c_p3, 0.25 + PI.sqrt(), 1e-10);
    assert_eq!(bounds.indices().alpha_plus, 1.0);
    Ok(())
}

#[test]
fn the_level_of_a_barrier_bound_is_the_best_one() -> Outcome {
    let bounds = bounds(&Kou::new(0.2, 3.0, 0.5, 30.0, 30.0)?, 1.0).with_q(2.0)?;
    let at = |level: f64| {
        bounds.error_tail(Remainder::Kept, level, 2.0, 20).unwrap() + 3.0 * level.sqrt()
    };
    let best = (0..8000).map(|step| at((-f64::from(step) / 1000.0).exp())).fold(1.0, f64::min);
    assert_close(bounds.payoff_error(&barrier(3.0, 0.5), 1.0, 20)?, best, 1e-6);
    Ok(())
}

#[test]
fn bounds_shrink_at_the_stated_rates() -> Outcome {
    let brownian = bounds(&Brownian::new(1.0)?, 1.0);
    let kou = bounds(&Kou::new(0.2, 3.0, 0.3, 2.0, 4.0)?, 1.0);
    let kou_at_q = kou.clone().with_q(1.5)?;
    let nig = bounds(&Nig::new(0.2, -0.1, 0.3)?, 1.0).with_beta_plus(1.25)?;
    let stable = bounds(&Stable::new(1.5, 0.0, 1.0)?, 1.0).with_beta_plus(1.6)?;
    let timed = Regularity::Lipschitz { extremum: 0.0, time: 1.0, cap: f64::INFINITY };
    for (bounds, payoff, p, rate) in [
        (&brownian, SUPREMUM, 1.0, 1.5),
        (&brownian, timed, 2.0, 3.0),
        (&kou, barrier(1.0, 1.0), 1.0, 2.0_f64.cbrt()),
        (&kou_at_q, LOOKBACK, 1.0, 2.0_f64.cbrt()),
        (&nig, barrier(1.0, 1.0), 2.0, 2.0_f64.powf(1.0 / 2.25)),
        (&stable, SUPREMUM, 1.0, 1.625),
        (&stable, CAPPED, 2.0, 2.0),
    ] {
        assert_close(bounds.rate(&payoff, p)?, rate, 1e-14);
        let error = |sticks| bounds.payoff_error(&payoff, p, sticks);
        assert_close(error(400)? / error(401)?, rate, 1e-9);
    }
    Ok(())
}

/// One of X and -X drifts down, and rises only by its jumps.
#[test]
fn a_drift_does_not_slow_a_barrier_bound_as_it_does_the_rate() -> Outcome {
    let bounds = bounds(&VarianceGamma::new(0.2, -0.1, 0.3)?.with_drift(0.1)?, 1.0);
    let rate = bounds.rate(&barrier(1.0, 1.0), 1.0)?;
    assert_close(rate, 2.0_f64.sqrt(), 1e-14);
    let error = |sticks| bounds.payoff_error(&barrier(1.0, 1.0), 1.0, sticks);
    assert!(error(400)? / error(401)? > rate);
    Ok(())
}
