//! A fit finds the model that made its quotes, from its family alone.

use std::sync::Arc;

use approx::assert_relative_eq;
use rand::rngs::SmallRng;
use rand::{RngExt, SeedableRng};
use stickbreak_book::{Curve, Family, Parameter, TermStructure};
use stickbreak_calibration::{Calibration, Errors, Fit, Quote};
use stickbreak_increments::Nig;
use stickbreak_payoffs::OptionType;
use stickbreak_random::SimdLevel;

use crate::{EXPIRIES, SPOT, calibration, model, quotes, rates, structure};

/// Prices from a separate program in NumPy, by contours and by quadrature, good to seven digits.
const SMILES: &str = include_str!("smiles.csv");

fn smiles(name: &str) -> Vec<Quote> {
    let rows = SMILES.lines().map(|line| line.split(',').collect::<Vec<_>>());
    let quote = |cells: Vec<&str>| {
        let option = if cells[3] == "call" { OptionType::Call } else { OptionType::Put };
        let [expiry, strike, price] = [1, 2, 4].map(|column| cells[column].parse().unwrap());
        Quote::price(expiry, strike, option, price)
    };
    rows.filter(|cells| cells[0] == name).map(quote).collect()
}

#[track_caller]
fn assert_finds(fit: &Fit, period: usize, values: &[f64], share: f64) {
    let found = fit.models()[period].values();
    let is_near = |(found, value): (&f64, &f64)| (found - value).abs() <= share * value.abs();
    assert!(found.iter().zip(values).all(is_near), "{found:?} for {values:?}");
    assert!(fit.has_converged(), "{values:?}");
}

#[test]
fn the_reference_smiles_give_their_models_back() {
    for (name, family, values) in [
        ("nig", Family::nig(), &[0.1836, -0.1313, 1.2819][..]),
        ("vg", Family::variance_gamma(), &[0.1213, -0.1436, 0.1686]),
        ("cgmy", Family::cgmy(), &[0.05, 5.0, 10.0, 1.3]),
        ("kou", Family::kou(), &[0.15, 3.0, 0.3, 25.0, 12.0]),
        ("merton", Family::merton(), &[0.15, 1.0, -0.1, 0.1]),
        ("meixner", Family::meixner(), &[0.4, -1.5, 0.35]),
    ] {
        for errors in [Errors::Volatility, Errors::Price] {
            let fit = calibration(family.clone(), smiles(name)).with_errors(errors).run().unwrap();
            assert_finds(&fit, 0, values, 1e-4);
            assert!(fit.price_rmse() < 1e-6 && fit.volatility_rmse() < 1e-6, "{name}");
            assert_eq!(fit.warnings(), [], "{name}");
        }
    }
}

/// Each family, with the ends of each parameter's range.
fn families() -> Vec<(Family, Vec<[f64; 2]>)> {
    let on_a_clock = vec![[0.08, 0.5], [-0.4, -0.03], [0.05, 1.5]];
    let (skews, tempering) = ([-6.0, -1.0], [3.0, 20.0]);
    let normal_jumps = Family::compound_poisson(Family::normal_jumps());
    let side = [[0.1, 1.0], tempering, [0.2, 1.2]];
    let (zero, one) = ([0.0; 2], [1.0; 2]);
    vec![
        (Family::brownian(), vec![[0.08, 1.5]]),
        (Family::nig(), on_a_clock.clone()),
        (Family::variance_gamma(), on_a_clock),
        (Family::nig_alpha_beta_delta(), vec![[7.0, 25.0], skews, [0.1, 1.0]]),
        (Family::cgmy(), vec![[0.05, 1.0], [2.0, 12.0], tempering, [0.1, 1.4]]),
        (Family::tempered_stable(), [side, side].concat()),
        (Family::merton(), vec![[0.08, 0.3], [0.2, 3.0], [-0.3, -0.03], [0.08, 0.3]]),
        (Family::kou(), vec![[0.08, 0.3], [0.5, 5.0], [0.15, 0.6], [6.0, 30.0], [3.0, 15.0]]),
        (Family::meixner(), vec![[0.15, 0.8], [-2.2, -0.3], [0.15, 1.5]]),
        (Family::generalized_hyperbolic(), vec![[-2.0, 1.5], [7.0, 15.0], skews, [0.1, 0.5]]),
        (Family::stable(), vec![[1.3, 1.9], [-1.0; 2], [0.05, 0.3]]),
        (
            Family::normal_tempered_stable(),
            vec![[0.2, 0.7], [0.05, 0.3], [8.0, 40.0], [0.003, 0.02], one, [-5.0, -1.0]],
        ),
        (normal_jumps, vec![[2.0, 10.0], [-0.1, -0.02], [0.05, 0.2]]),
        (
            Family::sum(vec![Family::brownian(), Family::variance_gamma()]),
            vec![[0.08, 0.2], zero, [0.1, 0.3], [-0.3, -0.05], [0.2, 1.0], zero],
        ),
    ]
}

/// With exact quotes a fit has the true numbers. With noise, its sum of squares is no larger than
/// the true model's, which is all that least squares can promise.
fn find_random_models(rounds: u64) {
    const NOISE: f64 = 0.003;
    for seed in 0..rounds {
        let mut rng = SmallRng::seed_from_u64(seed);
        for (family, ranges) in families() {
            let mut draw = |&[low, high]: &[f64; 2]| low + (high - low) * rng.random::<f64>();
            let values: Vec<f64> = ranges.iter().map(&mut draw).collect();
            let exact = quotes(structure(&family, &values), &EXPIRIES);
            let fit = calibration(family.clone(), exact).run().unwrap();
            assert_finds(&fit, 0, &values, 1e-3);

            let (mut noisy, mut squares) = (Vec::new(), 0.0);
            for quote in fit.quotes() {
                let noise = draw(&[-NOISE, NOISE]);
                noisy.push(Quote::volatility(
                    quote.expiry,
                    quote.strike,
                    quote.market_volatility + noise,
                ));
                squares += noise * noise;
            }
            let true_rmse = f64::sqrt(squares / noisy.len() as f64);
            let fit = calibration(family, noisy).run().unwrap();
            assert!(
                fit.volatility_rmse() <= true_rmse,
                "{values:?}: {:?}",
                fit.models()[0].values()
            );
        }
    }
}

#[test]
fn random_models_are_found_with_and_without_noise() {
    find_random_models(1);
}

#[test]
#[ignore = "takes about a minute"]
fn many_random_models_are_found_with_and_without_noise() {
    find_random_models(20);
}

#[test]
fn each_period_is_found_under_curves() {
    let family = Family::nig();
    let periods = [(0.1, [0.3, -0.4, 0.05]), (0.5, [0.2, -0.2, 0.4]), (1.5, [0.15, -0.1, 1.5])];
    let interest = Curve::of_zero_rates(&[(0.25, 0.01), (1.0, 0.04)]).unwrap();
    let dividend = Curve::flat(0.02).unwrap();
    let truth =
        TermStructure::of_periods(periods.map(|(until, values)| (until, model(&family, &values))))
            .with_rates(interest.clone(), dividend.clone());
    let ends = periods.map(|(until, _)| until);
    let mut given = quotes(truth, &ends);
    given.reverse();
    let fit =
        Calibration::new(family, SPOT, [interest, dividend], given).by_expiry().run().unwrap();

    assert_eq!(fit.period_ends().unwrap(), ends);
    assert_eq!(fit.quotes()[0].expiry, 1.5);
    for (period, (_, values)) in periods.iter().enumerate() {
        assert_finds(&fit, period, values, 1e-5);
    }
    // The fitted structure prices the quotes as the fit says.
    let again = calibration(Family::brownian(), quotes(fit.structure(), &ends)).run().unwrap();
    for (quote, priced) in fit.quotes().iter().rev().zip(again.quotes()) {
        assert_relative_eq!(quote.model_price, priced.market_price, max_relative = 1e-7);
    }
}

#[test]
fn a_family_of_your_own_and_fixed_numbers_agree() {
    let parameters = [Parameter::positive("width", 1.0), Parameter::positive("tails", 1.0)];
    let own = Family::new(parameters, |x| Ok(Arc::new(Nig::new(x[0], -0.1, x[1])?) as _));
    let own = calibration(own, smiles("nig")).run().unwrap();
    let fixed = calibration(Family::nig(), smiles("nig")).with_fixed("theta", -0.1).run().unwrap();
    let &[width, tails] = own.models()[0].values() else { panic!("it has two numbers") };
    assert_finds(&fixed, 0, &[width, -0.1, tails], 1e-4);
    assert_eq!(fixed.models()[0].value("theta"), Some(-0.1));
}

#[test]
fn a_start_says_which_of_two_equal_fits_is_meant_and_a_poor_one_does_no_harm() {
    let two = Family::sum(vec![Family::brownian(), Family::brownian()]);
    let flat = [Quote::volatility(1.0, 100.0, 0.5), Quote::volatility(1.0, 120.0, 0.5)];
    let started =
        calibration(two, flat).with_start("parts[0].sigma", 0.3).with_start("parts[1].sigma", 0.4);
    assert_finds(&started.run().unwrap(), 0, &[0.3, 0.0, 0.4, 0.0], 1e-6);

    let poor = calibration(Family::merton(), smiles("merton")).with_start("intensity", 0.0);
    assert_finds(&poor.run().unwrap(), 0, &[0.15, 1.0, -0.1, 0.1], 1e-4);
}

#[test]
fn weights_multiply_squared_errors() {
    let quote = |volatility, weight| Quote::volatility(1.0, 90.0, volatility).with_weight(weight);
    let fit = calibration(Family::brownian(), [quote(0.2, 1.0), quote(0.3, 3.0), quote(0.9, 0.0)]);
    let fit = fit.run().unwrap();
    assert_finds(&fit, 0, &[0.275], 1e-5);
    let squares: f64 = 0.075 * 0.075 + 0.025 * 0.025 + 0.625 * 0.625;
    assert_relative_eq!(fit.volatility_rmse(), (squares / 3.0).sqrt(), max_relative = 1e-4);
}

#[test]
fn every_form_of_a_quote_means_the_same() {
    // Black and Scholes's prices at a volatility of 0.2.
    let (call, put) = (10.450_583_572, 5.573_526_022);
    for quote in [
        Quote::volatility(1.0, 100.0, 0.2).of(OptionType::Call),
        Quote::price(1.0, 100.0, OptionType::Call, call),
        Quote::price(1.0, 100.0, OptionType::Put, put),
        Quote::bid_and_ask(1.0, 100.0, OptionType::Put, put - 0.5, put + 0.5),
        // A bid below the lower bound counts from there.
        Quote::bid_and_ask(1.0, 100.0, OptionType::Call, 1.0, call + put),
    ] {
        let fit = calibration(Family::brownian(), [quote]).run().unwrap();
        assert_finds(&fit, 0, &[0.2], 1e-8);
        let fitted = fit.quotes()[0];
        let price = if fitted.option == OptionType::Call { call } else { put };
        assert_relative_eq!(fitted.model_price, price, max_relative = 1e-8);
        assert_relative_eq!(fit.smile(3.0, &[250.0]).unwrap()[0], 0.2, max_relative = 1e-7);
    }
}

#[test]
fn the_bits_depend_on_neither_threads_nor_instructions() {
    let fit = |threads| {
        let calibration = Calibration::new(Family::variance_gamma(), SPOT, rates(), smiles("nig"));
        let fit = calibration.threads(threads).run().unwrap();
        (fit.models()[0].values().to_vec(), fit.quotes().to_vec())
    };
    let first = fit(3);
    for level in SimdLevel::available() {
        level.set_as_limit();
        assert_eq!(fit(1), first);
    }
}
