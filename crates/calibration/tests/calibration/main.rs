//! Fits to quotes whose model is known.

mod recovery;
mod refusals;
mod warnings;

use stickbreak_book::{Book, Curve, Family, Model, Request, TermStructure};
use stickbreak_calibration::{Calibration, Quote};
use stickbreak_payoffs::{European, Market, OptionType};
use stickbreak_transforms::Solver;

const SPOT: f64 = 100.0;
const EXPIRIES: [f64; 5] = [0.05, 0.25, 0.5, 1.0, 2.0];
/// Strikes, in standard deviations from the spot at a volatility of 20%.
const DISTANCES: [f64; 7] = [-2.0, -1.2, -0.5, 0.0, 0.5, 1.0, 1.6];

fn rates() -> [Curve; 2] {
    [0.05, 0.0].map(|rate| Curve::flat(rate).unwrap())
}

fn calibration(family: Family, quotes: impl IntoIterator<Item = Quote>) -> Calibration {
    Calibration::new(family, SPOT, rates(), quotes)
}

fn model(family: &Family, values: &[f64]) -> Model {
    Model::new(family.clone(), values).unwrap().risk_neutral().unwrap()
}

fn structure(family: &Family, values: &[f64]) -> TermStructure {
    let [interest, dividend] = rates();
    TermStructure::new(model(family, values)).with_rates(interest, dividend)
}

/// The solver's prices of calls and puts at these expiries, as quotes.
fn quotes(structure: TermStructure, expiries: &[f64]) -> Vec<Quote> {
    let option = |expiry: f64, distance: f64| {
        let option = if distance > 0.0 { OptionType::Call } else { OptionType::Put };
        (expiry, SPOT * (0.2 * distance * expiry.sqrt()).exp(), option)
    };
    let smiles = expiries.iter().map(|&expiry| DISTANCES.map(|distance| option(expiry, distance)));
    let options: Vec<_> = smiles.flatten().collect();
    let market = Market::new(SPOT, 0.0, 0.0).unwrap();
    let request = |&(expiry, strike, option): &_| {
        Request::new(European::new(&market, option, strike).unwrap(), expiry)
    };
    let solved = Solver::new().run(&Book::new(structure, options.iter().map(request))).unwrap();
    let prices = solved.into_iter().map(|solution| solution.unwrap().value);
    let quote = |((expiry, strike, option), price)| Quote::price(expiry, strike, option, price);
    options.into_iter().zip(prices).map(quote).collect()
}
