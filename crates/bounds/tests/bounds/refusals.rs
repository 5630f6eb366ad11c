//! A bound that does not exist is an error that says why.

use stickbreak_bounds::{BoundError, Bounds, Regularity, Remainder};
use stickbreak_increments::*;

use crate::{CAPPED, LOOKBACK, Outcome, SUPREMUM, barrier, bounds};

#[track_caller]
fn refused<T: std::fmt::Debug>(result: Result<T, BoundError>) -> &'static str {
    match result {
        Err(BoundError::Parameter(error)) => error.name,
        other => panic!("{other:?}"),
    }
}

#[test]
fn missing_moments_are_named() -> Outcome {
    let cauchy = bounds(&Stable::new(1.0, 0.0, 1.0)?, 1.0);
    assert_eq!(
        cauchy.payoff_error(&SUPREMUM, 1.0, 5),
        Err(BoundError::InfiniteMoments { order: 1.0 })
    );
    assert!(cauchy.rate(&SUPREMUM, 1.0).is_err());
    assert!(cauchy.payoff_error(&CAPPED, 1.0, 40)? < 1e-8);
    let no_growth = BoundError::InfiniteExponentialMoment { rate: 1.0, limit: 0.0 };
    assert_eq!(cauchy.payoff_error(&LOOKBACK, 1.0, 5), Err(no_growth));

    let barely = bounds(&TemperedStable::cgmy(1.0, 3.0, 1.001, 0.7)?, 1.0);
    let error = barely.payoff_error(&LOOKBACK, 1.0, 5);
    assert!(matches!(error, Err(BoundError::InfiniteExponentialMoment { limit: 1.001, .. })));

    let skewed = bounds(&Stable::new(1.5, 1.0, 1.0)?, 1.0);
    let missing = BoundError::InfiniteMoment { order: 2.0, side: Side::Up };
    assert_eq!(skewed.supremum_error(Remainder::Dropped, 2.0, 5), Err(missing));
    assert!(skewed.supremum_error(Remainder::Kept, 2.0, 5).is_ok());
    assert_eq!(skewed.starred_constants(2.0)?.i_plus, 0.0);
    Ok(())
}

#[test]
fn barriers_need_a_bound_and_holder_constants() -> Outcome {
    let bounds = bounds(&Brownian::new(1.0)?, 1.0);
    let error = |jump| bounds.payoff_error(&Regularity::Barrier { jump, holder: None }, 1.0, 5);
    assert_eq!(error(1.0), Err(BoundError::MissingHolder));
    assert_eq!(error(f64::INFINITY), Err(BoundError::UnboundedBarrier));
    let too_many = BoundError::TooManySticks { bias: 1e-9, limit: 10_000 };
    assert_eq!(bounds.fewest_sticks(&barrier(1.0, 1e-4), 1e-9), Err(too_many));
    Ok(())
}

#[test]
fn bad_numbers_are_named() -> Outcome {
    let nig = bounds(&Nig::new(0.2, -0.1, 1.0)?, 1.0);
    assert_eq!(refused(nig.clone().with_beta_plus(1.0)), "beta_plus");
    assert_eq!(refused(nig.clone().with_q(1.0)?.payoff_error(&LOOKBACK, 1.0, 5)), "q");
    assert_eq!(refused(nig.clone().with_c(0.1)?.payoff_error(&LOOKBACK, 1.0, 5)), "c");
    assert_eq!(refused(nig.supremum_moment(f64::NAN)), "p");
    assert_eq!(refused(nig.moment_until(1.0, 2.0)), "time");
    assert_eq!(refused(nig.fewest_sticks(&SUPREMUM, 0.0)), "bias");
    assert_eq!(refused(Bounds::new(&LevyTriplet::new(0.0, 1.0, vec![]), -1.0)), "horizon");
    let with = |jumps| Bounds::new(&LevyTriplet::new(0.0, 0.0, vec![jumps]), 1.0);
    assert_eq!(refused(with(JumpMeasure::new(Side::Up, 2.0, Tail::LIGHT, |x| -x * x))), "index");
    let broken = with(JumpMeasure::new(Side::Up, 0.5, Tail::LIGHT, |_| f64::NAN))?;
    assert_eq!(broken.supremum_moment(1.0), Err(BoundError::Quadrature));
    assert_eq!(
        bounds(&Brownian::new(1.0)?, 1.0).exponential_moment(100.0),
        Err(BoundError::Overflow)
    );
    Ok(())
}

#[test]
fn nothing_can_go_wrong_in_no_time() -> Outcome {
    let bounds = bounds(&Stable::new(0.5, 0.0, 1.0)?, 0.0);
    for payoff in [SUPREMUM, CAPPED, LOOKBACK, barrier(1.0, 1.0)] {
        assert_eq!(bounds.payoff_error(&payoff, 1.0, 0)?, 0.0);
    }
    assert_eq!(bounds.wasserstein_distance(2.0, 0)?, 0.0);
    assert_eq!((bounds.supremum_moment(2.0)?, bounds.exponential_moment(1.0)?), (0.0, 1.0));
    Ok(())
}
