//! An autocallable note with a continuously watched knock-in, its delta, and a plain walk beside it.
//!
//! At the first quarter's end with the price at 100 or above, the note pays 100 and 2 for each quarter
//! so far. If there is none, it pays 100 after a year, or the price if that was ever below 80.

use std::sync::Arc;

use stickbreak::{
    Book, Curve, Estimator, Family, Greek, Model, PeriodFunction, Profile, Request, Side, Stream,
    TermStructure, Threads, Triplet,
};

const SPOT: f64 = 100.0;
const RATE: f64 = 0.05;
const DATES: [f64; 4] = [0.25, 0.5, 0.75, 1.0];

/// The quarter at whose end the note pays, counted from 0, and the amount.
fn redemption(spot: f64, quarters: &[Triplet]) -> (usize, f64) {
    let (mut price, mut is_knocked_in) = (spot, false);
    for (index, quarter) in quarters.iter().enumerate() {
        is_knocked_in |= price * quarter.extremum.exp() < 80.0;
        price *= quarter.position.exp();
        if price >= 100.0 {
            return (index, 102.0 + 2.0 * index as f64);
        }
    }
    (quarters.len() - 1, if is_knocked_in { price } else { 100.0 })
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let model = Model::new(Family::nig(), &[0.1836, -0.1313, 1.2819])?.risk_neutral()?;
    let process = model.process_at(RATE)?;
    let structure = TermStructure::new(model).with_rates(Curve::flat(RATE)?, Curve::flat(0.0)?);

    // A Greek builds the payoff again, at a moved spot, rate or time.
    let note = Request::of_function(1.0, |valuation| {
        let spot = valuation.spot().unwrap_or(SPOT);
        let dates = DATES.map(|date| valuation.time(date));
        let discounts = dates.map(|date| valuation.discount(date));
        let present_value = move |quarters: &[Triplet]| {
            let (quarter, amount) = redemption(spot, quarters);
            amount * discounts[quarter]
        };
        Ok(Arc::new(PeriodFunction::new(Profile::new(Side::Down), &dates[..3], present_value)?))
    });
    let book = Book::new(structure, [note.at_spot(SPOT)?]).with_greeks([Greek::Delta]);
    let price = Estimator::rmse(0.05).run_book(&book, &mut Threads::new())?.results.remove(0);
    println!("sticks {price}, delta {:.3}", price.sensitivities["delta"].value);

    // The walk sees the price once a day, so it misses a few knock-ins.
    let (paths, days, mut stream) = (20_000, 63, Stream::new(1));
    let (mut sum, mut squares) = (0.0, 0.0);
    for _ in 0..paths {
        let mut quarters = [Triplet::default(); 4];
        for quarter in &mut quarters {
            for _ in 0..days {
                quarter.position += process.sample(0.25 / f64::from(days), &mut stream);
                quarter.extremum = quarter.extremum.min(quarter.position);
            }
        }
        let (quarter, amount) = redemption(SPOT, &quarters);
        let value = amount * (-RATE * DATES[quarter]).exp();
        (sum, squares) = (sum + value, squares + value * value);
    }
    let mean = sum / f64::from(paths);
    let std_error = ((squares / f64::from(paths) - mean * mean) / f64::from(paths)).sqrt();
    println!("walk   {mean:.2} ± {std_error:.2}");
    assert!((price.value - mean).abs() < 4.0 * std_error.hypot(price.std_error));
    Ok(())
}
