//! Terms as plain data, and the payoffs that are built from them again.

use stickbreak_core::Triplet;
use stickbreak_increments::Side;
use stickbreak_payoffs::OptionType::{Call, Put};
use stickbreak_payoffs::terms::{Step, Window};
use stickbreak_payoffs::*;

fn market(spot: f64) -> Market {
    Market::new(spot, 0.05, 0.0).unwrap()
}

fn stepping() -> Terms {
    let call = Barrier::new(&market(100.0), Call, Knock::UpAndOut, 100.0, 120.0).unwrap();
    let watched = Watched::from(call).with_barrier_after(0.25, 130.0).unwrap();
    watched.with_opposite_barrier(80.0).unwrap().within(0.125, 0.5).unwrap().terms().unwrap()
}

#[test]
fn every_payoff_is_built_again_from_its_terms() {
    for (payoff, _) in super::catalogue() {
        let terms = payoff.terms().unwrap();
        let again = terms.payoff(None, &[]).unwrap();
        assert_eq!(again.profile(), payoff.profile(), "{terms:?}");
        assert_eq!(again.terms(), Some(terms));
    }
    assert_eq!(stepping().payoff(None, &[]).unwrap().terms(), Some(stepping()));
}

#[test]
fn a_record_follows_the_spot_unless_it_was_given() {
    let fresh = Lookback::new(&market(100.0), Put);
    let seasoned = fresh.clone().with_running_extremum(100.0).unwrap();
    let paid = |payoff: Lookback| {
        let moved = payoff.terms().unwrap().payoff(Some(&market(90.0)), &[]).unwrap();
        moved.value(Triplet::default())
    };
    assert_eq!(paid(fresh), 0.0);
    assert!((paid(seasoned) - 10.0).abs() < 1e-12);
}

#[test]
fn only_cash_at_the_hit_needs_changing_rates() {
    let needs_periods = |pays, rates: &[(f64, f64)]| {
        let touch = Touch::new(&market(100.0), Side::Up, 110.0, pays).unwrap();
        touch.terms().unwrap().payoff(None, rates).unwrap().profile().needs_periods
    };
    let curve = [(0.0, 0.04), (0.5, 0.06)];
    assert!(needs_periods(Pays::Hit, &curve));
    assert!(!needs_periods(Pays::Hit, &[(0.0, 0.05)]));
    assert!(!needs_periods(Pays::Expiry, &curve));
}

#[test]
fn times_move_and_what_has_passed_drops_out() {
    let moved = |by: f64| match stepping().delayed(by) {
        Terms::Barriers(barriers) => (barriers.window, barriers.upper),
        other => panic!("{other:?}"),
    };
    let step = |after, level| Step { after, level };
    let later = (Window { from: 1.125, until: 1.5 }, vec![step(0.0, 120.0), step(1.25, 130.0)]);
    assert_eq!(moved(1.0), later);
    assert_eq!(moved(-0.375), (Window { from: 0.0, until: 0.125 }, vec![step(0.0, 130.0)]));
    assert!(moved(-1.0).0.until < 0.0);
}

#[test]
fn rates_of_its_own_are_not_lost_in_terms() {
    let touch = Watched::from(Touch::new(&market(100.0), Side::Up, 110.0, Pays::Hit).unwrap());
    assert!(touch.clone().with_rate_after(0.5, 0.05).unwrap().terms().is_some());
    assert!(touch.with_rate_after(0.5, 0.06).unwrap().terms().is_none());
}
