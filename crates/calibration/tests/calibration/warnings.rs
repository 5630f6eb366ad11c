//! A fit says what it cannot know.

use stickbreak_book::Family;
use stickbreak_calibration::{Fit, Quote, Warning};

use crate::{EXPIRIES, calibration, quotes, structure};

#[track_caller]
fn assert_warns(fit: &Fit, words: &str) {
    let warnings: Vec<_> = fit.warnings().iter().map(Warning::to_string).collect();
    assert!(warnings.iter().any(|warning| warning.contains(words)), "{warnings:?}");
}

#[test]
fn a_flat_smile_sends_the_jumps_to_an_edge() {
    let flat = quotes(structure(&Family::brownian(), &[0.2]), &EXPIRIES);
    let fit = calibration(Family::nig(), flat).run().unwrap();
    assert_warns(&fit, "kappa ran to the lower edge");
    assert!(fit.volatility_rmse() < 1e-4);
}

#[test]
fn crashes_leave_their_size_open() {
    let quotes = quotes(structure(&Family::merton(), &[0.15, 0.05, -4.0, 0.3]), &EXPIRIES);
    let fit = calibration(Family::merton(), quotes).run().unwrap();
    assert_warns(&fit, "jump_std");
    assert!(!fit.warnings().iter().any(|warning| warning.to_string().contains("sigma")));
}

#[test]
fn parts_that_do_the_same_are_not_determined() {
    let flat = quotes(structure(&Family::brownian(), &[0.2]), &[1.0]);
    let fit = calibration(Family::sum(vec![Family::brownian(); 2]), flat).run().unwrap();
    assert_warns(&fit, "barely determine parts[1].sigma");
}

#[test]
fn few_quotes_are_counted_by_period() {
    let mut quotes = quotes(structure(&Family::nig(), &[0.2, -0.1, 0.5]), &[0.5]);
    assert_warns(&calibration(Family::nig(), quotes[..2].to_vec()).run().unwrap(), "2 against 3");
    quotes.push(Quote::volatility(1.0, 100.0, 0.2));
    let fit = calibration(Family::nig(), quotes).by_expiry().run().unwrap();
    assert_warns(&fit, "for periods[1], 1 against 3");
    assert_eq!(fit.warnings().len(), 1);
}

#[test]
fn a_falling_total_variance_empties_its_period() {
    let quotes = [Quote::volatility(0.5, 100.0, 0.3), Quote::volatility(1.0, 100.0, 0.15)];
    let fit = calibration(Family::brownian(), quotes).by_expiry().run().unwrap();
    assert_warns(&fit, "periods[1].model.sigma ran to the lower edge");
}

#[test]
fn a_search_that_is_stopped_has_not_converged() {
    let quotes = quotes(structure(&Family::nig(), &[0.2, -0.1, 0.5]), &[0.5]);
    let fit = calibration(Family::nig(), quotes).run_watched(|| false).unwrap();
    assert!(!fit.has_converged());
}
