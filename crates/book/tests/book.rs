//! A book says the same whichever way it is built, and moves as its Greeks are defined.

use std::sync::Arc;

use approx::assert_relative_eq;
use stickbreak_book::{
    Book, Curve, Drift, Family, Greek, Input, Model, Monitoring, Request, TermStructure,
};
use stickbreak_increments::Side;
use stickbreak_payoffs::{Extremum, Market, Pays, Touch, Watched};

fn brownian(sigma: f64) -> Model {
    Model::new(Family::brownian(), &[sigma]).unwrap().risk_neutral().unwrap()
}

fn flat(rate: f64) -> Curve {
    Curve::flat(rate).unwrap()
}

fn touch() -> Touch {
    Touch::new(&Market::new(100.0, 0.0, 0.0).unwrap(), Side::Up, 110.0, Pays::Expiry).unwrap()
}

/// The end, the drift and the variance of each stretch.
fn laws(structure: &TermStructure) -> Vec<f64> {
    let stretches = structure.stretches().unwrap().iter();
    let law = |stretch: &stickbreak_book::Stretch| {
        let law = stretch.process.characteristics().unwrap();
        [stretch.until, law.cumulant(1).unwrap(), law.cumulant(2).unwrap()]
    };
    stretches.flat_map(law).collect()
}

#[test]
fn a_curve_passes_through_its_zero_rates_and_its_last_forward_goes_on() {
    let curve = Curve::of_zero_rates(&[(0.5, 0.02), (2.0, 0.05)]).unwrap();
    for (time, accrued) in [(0.25, 0.005), (0.5, 0.01), (1.0, 0.04), (2.0, 0.1), (3.0, 0.16)] {
        assert_relative_eq!(curve.discount(time), f64::exp(-accrued), max_relative = 1e-14);
        assert_relative_eq!(curve.zero_rate(time), accrued / time, max_relative = 1e-14);
    }
    assert_eq!(Curve::of_zero_rates(&[(0.1, 0.03), (0.7, 0.03), (3.0, 0.03)]).unwrap(), flat(0.03));

    let replaced = curve.with_forward_rates(&[(0.25, None), (1.0, Some(0.0))]).unwrap();
    assert_relative_eq!(replaced.zero_rate(2.0), (0.005 + 0.06) / 2.0, max_relative = 1e-14);
    for points in [&[][..], &[(0.0, 0.01)], &[(1.0, 0.01), (1.0, 0.02)], &[(1.0, f64::NAN)]] {
        assert!(Curve::of_zero_rates(points).is_err(), "{points:?}");
    }
}

#[test]
fn each_stretch_has_the_risk_neutral_drift_of_its_own_model_and_rates() {
    let rates = Curve::of_forward_rates(&[(0.5, 0.01), (2.0, 0.07)]).unwrap();
    let periods = [(1.0, None), (2.0, Some(brownian(0.4)))];
    let base = TermStructure::new(brownian(0.2));
    let one_way = base.clone().with_periods(periods.clone()).with_rates(rates.clone(), flat(0.02));
    let other_way = base.with_rates(rates, flat(0.02)).with_periods(periods);

    let expected = [0.5, -0.03, 0.04, 1.0, 0.03, 0.04, 2.0, -0.03, 0.16];
    assert_relative_eq!(&laws(&one_way)[..], &expected[..], max_relative = 1e-12);
    assert_eq!(laws(&one_way), laws(&other_way));
    assert!(one_way.stretches_until(2.5).unwrap_err().to_string().contains("must reach"));
}

#[test]
fn periods_that_change_nothing_share_their_process() {
    let structure = TermStructure::new(brownian(0.2)).with_periods([(1.0, None), (2.0, None)]);
    assert!(structure.stretches().unwrap_err().to_string().contains("needs rates"));
    let structure = structure.with_rates(flat(0.05), flat(0.0));
    let [first, second] = structure.stretches().unwrap() else { panic!("two periods") };
    assert!(Arc::ptr_eq(&first.process, &second.process));
}

#[test]
fn a_move_changes_what_its_greek_says_and_the_drift_follows() {
    let structure = TermStructure::new(brownian(0.2))
        .with_periods([(1.0, None), (2.0, Some(brownian(0.4)))])
        .with_rates(flat(0.05), flat(0.0));
    let book = Book::new(structure, [Request::new(touch(), 2.0)]);
    let own = Greek::Key { period: Some(1), name: "sigma".into() };
    for (greek, expected) in [
        (Greek::Rho, [1.0, 0.13, 0.04, 2.0, 0.07, 0.16]),
        (Greek::DividendRho, [1.0, -0.07, 0.04, 2.0, -0.13, 0.16]),
        (Greek::Vega, [1.0, 0.005, 0.09, 2.0, -0.03, 0.16]),
        (own, [1.0, 0.03, 0.04, 2.0, -0.075, 0.25]),
        (Greek::RelativeVega, [1.0, 0.0258, 0.0484, 2.0, -0.0468, 0.1936]),
        (Greek::key("drift"), [1.0, 0.13, 0.04, 2.0, -0.03, 0.16]),
        (Greek::Theta, [1.1, 0.03, 0.04, 2.1, -0.03, 0.16]),
    ] {
        let moved = book.moved(&greek.input(), 0.1).unwrap();
        assert_relative_eq!(&laws(moved.structure())[..], &expected[..], max_relative = 1e-12);
    }
    assert_eq!(book.moved(&Input::Spot, 0.5).unwrap().requests()[0].spot(), Some(100.5));
    assert!(book.moved(&Greek::Vega.input(), -0.3).is_err());
}

#[test]
fn time_moves_dates_and_windows_but_none_into_the_past() {
    let structure = TermStructure::new(brownian(0.2)).with_rates(flat(0.0), flat(0.0));
    let windowed = Watched::from(touch()).within(0.25, 1.0).unwrap();
    let request = Request::new(windowed, 1.0).with_monitoring(Monitoring::Dates([0.5, 1.0].into()));
    let book = Book::new(structure.clone(), [request.clone()]);

    let later = book.moved(&Input::Time, -0.125).unwrap();
    assert_eq!(later.requests()[0].monitoring().dates_until(0.875), Some(&[0.375, 0.875][..]));
    assert_eq!(later.first_time(), Ok(0.125));
    assert!(book.moved(&Input::Time, -0.25).is_err());

    let counted = Book::new(structure, [request.with_monitoring(Monitoring::Count(4))]);
    assert!(counted.with_greeks([Greek::Theta]).check().unwrap_err().to_string().contains("list"));
}

#[test]
fn a_key_matters_only_where_its_model_holds() {
    let structure = TermStructure::new(brownian(0.2)).with_periods([
        (1.0, Some(brownian(0.3))),
        (2.0, None),
        (3.0, Some(brownian(0.4))),
    ]);
    let book = Book::new(structure, []);
    let depends = |expiry, period| {
        let request = Request::new(Extremum(Side::Up), expiry);
        book.depends_on(&request, &Input::Key { period, name: "sigma".into() })
    };
    assert_eq!([1.0, 1.5].map(|expiry| depends(expiry, None)), [false, true]);
    assert_eq!([2.0, 2.5].map(|expiry| depends(expiry, Some(2))), [false, true]);
}

/// Ten claims a year of mean 2, limited to 3, have the mean 20·(1 - exp(-1.5)).
#[test]
fn a_loading_follows_the_claims_through_a_sum_of_named_parts() {
    let claims = Family::compound_poisson(Family::exponential_jumps().limited());
    let family = Family::sum(vec![claims, Family::brownian()]);
    let model = Model::new(family.clone(), &[10.0, 2.0, 3.0, 0.0, 0.5, 0.0]).unwrap();
    assert_eq!(model.value("parts[0].jumps.limit"), Some(3.0));

    let loaded = model.with_drift(Drift::Loading(0.25)).unwrap();
    assert_relative_eq!(loaded.drift_at(0.0), -25.0 * (1.0 - f64::exp(-1.5)), max_relative = 1e-9);
    assert!(Model::new(family, &[1.0]).unwrap_err().to_string().contains("parts[1].sigma"));
}

#[test]
fn every_family_takes_its_typical_values() {
    for family in [
        Family::brownian(),
        Family::nig(),
        Family::nig_alpha_beta_delta(),
        Family::variance_gamma(),
        Family::normal_tempered_stable(),
        Family::cgmy(),
        Family::tempered_stable(),
        Family::stable(),
        Family::merton(),
        Family::kou(),
        Family::gamma(),
        Family::inverse_gaussian(),
        Family::meixner(),
        Family::generalized_hyperbolic(),
        Family::compound_poisson(Family::normal_jumps()),
    ] {
        let values: Vec<_> = family.parameters().iter().map(|each| each.typical()).collect();
        let model = Model::new(family.clone(), &values).unwrap().risk_neutral();
        assert!(model.is_ok(), "{family:?}: {model:?}");
    }
}
