//! Bad input is refused by name.

use stickbreak_book::Family;
use stickbreak_calibration::{Calibration, Quote};
use stickbreak_increments::Jumps;
use stickbreak_payoffs::OptionType::{Call, Put};

use crate::calibration;

#[track_caller]
fn assert_refused(calibration: &Calibration, words: &str) {
    let message = calibration.run().unwrap_err().to_string();
    assert!(message.contains(words), "{message}");
}

fn good() -> Quote {
    Quote::volatility(1.0, 100.0, 0.2)
}

#[test]
fn a_bad_quote_is_refused_with_its_place() {
    for (quote, words) in [
        (
            Quote::price(1.0, 80.0, Call, 23.9),
            "price = 23.9 is not allowed: it must be above 23.9016",
        ),
        (Quote::price(1.0, 80.0, Call, 100.0), "price = 100"),
        (Quote::price(1.0, 80.0, Put, 76.1), "price = 76.1"),
        (Quote::price(1.0, 80.0, Put, 0.0), "price = 0"),
        (Quote::price(1.0, 80.0, Put, f64::NAN), "price = NaN"),
        (
            Quote::bid_and_ask(1.0, 80.0, Put, 2.0, 1.0),
            "bid = 2 is not allowed: it must be at most the ask",
        ),
        (Quote::bid_and_ask(1.0, 80.0, Call, 20.0, 21.0), "ask = 21"),
        (Quote::bid_and_ask(1.0, 80.0, Call, 101.0, 102.0), "bid = 101"),
        (Quote::volatility(1.0, 80.0, 20.0), "volatility = 20"),
        (Quote::volatility(1.0, 80.0, 0.0), "volatility = 0"),
        (Quote::volatility(0.0, 80.0, 0.2), "expiry = 0"),
        (Quote::volatility(1.0, -80.0, 0.2), "strike = -80"),
        (good().with_weight(-1.0), "weight = -1"),
    ] {
        assert_refused(&calibration(Family::nig(), [good(), quote]), &format!("quotes[1].{words}"));
    }
}

#[test]
fn a_fit_needs_quotes_and_a_risk_neutral_model_with_prices() {
    let of = |family| calibration(family, [good()]);
    assert_refused(&calibration(Family::nig(), [good().with_weight(0.0)]), "nothing to fit");
    assert_refused(&of(Family::nig()).with_fixed("nu", 1.0), "which has sigma, theta, kappa");
    assert_refused(&of(Family::nig()).with_start("kappa", -1.0), "kappa = -1");
    assert_refused(&of(Family::kou()).with_fixed("eta_up", 0.5), "risk-neutral drift needs");
    assert_refused(
        &of(Family::compound_poisson(Family::pareto_jumps())),
        "risk-neutral drift needs",
    );
    let lattice = Family::of_jumps(Jumps::empirical(&[0.1]).unwrap());
    assert_refused(&of(Family::compound_poisson(lattice)), "lattice");
    let daily = (1..200).map(|day| Quote::volatility(f64::from(day) / 365.0, 100.0, 0.2));
    assert_refused(&calibration(Family::nig(), daily).by_expiry(), "597 numbers");
}
