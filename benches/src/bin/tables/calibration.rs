//! What a calibration costs, with all its starts, on one thread.

use stickbreak_benches::cases::Fallible;
use stickbreak_book::{Curve, Family};
use stickbreak_calibration::{Calibration, Errors, Quote};

use crate::{fastest, print_header, tick};

/// The days to each expiry, and how many strikes it has. They add up to 75.
const SMILES: [(u32, u32); 7] =
    [(29, 6), (64, 11), (155, 12), (246, 13), (337, 10), (428, 11), (610, 12)];

pub(crate) fn time_to_fit() -> Fallible<()> {
    let tick = tick()?;
    let rates = [Curve::flat(0.02)?, Curve::flat(0.01)?];
    let of = |family, density| {
        Calibration::new(family, 100.0, rates.clone(), quotes(density)).threads(1)
    };

    print_header(&["fit", "quotes", "time", "ticks", "target"]);
    for (name, calibration, target) in [
        ("NIG", of(Family::nig(), 1), "10"),
        ("NIG by price", of(Family::nig(), 1).with_errors(Errors::Price), "10"),
        ("NIG", of(Family::nig(), 10), "10 times the first"),
        ("NIG by expiry", of(Family::nig(), 1).by_expiry(), "100"),
        ("NIG by expiry", of(Family::nig(), 10).by_expiry(), "10 times that"),
        ("variance gamma", of(Family::variance_gamma(), 1), ""),
        ("CGMY", of(Family::cgmy(), 1), ""),
        ("Kou", of(Family::kou(), 1), ""),
    ] {
        let fit = calibration.run()?;
        if !fit.has_converged() {
            return Err(format!("{name} did not converge").into());
        }
        let (count, seconds) = (fit.quotes().len(), fastest(|| calibration.run()));
        println!(
            "| {name} | {count} | {:.0} ms | {:.1} | {target} |",
            1e3 * seconds,
            seconds / tick
        );
    }
    Ok(())
}

/// A made-up surface like an index's, which no one Lévy process fits: its skew falls as one over
/// the root of the expiry. `density` multiplies the number of strikes.
fn quotes(density: u32) -> Vec<Quote> {
    let smile = |(days, strikes): (u32, u32)| {
        let (expiry, count) = (f64::from(days) / 365.0, strikes * density);
        (0..count).map(move |index| {
            let distance = -1.5 + 2.8 * f64::from(index) / f64::from(count - 1);
            let volatility =
                0.165 + 0.006 * expiry - 0.025 * distance + 0.007 * distance * distance;
            Quote::volatility(expiry, 100.0 * (0.17 * distance * expiry.sqrt()).exp(), volatility)
        })
    };
    SMILES.into_iter().flat_map(smile).collect()
}
