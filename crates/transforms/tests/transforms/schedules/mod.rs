//! Periods, windows, steps and lists of dates.

mod identities;
mod known;
mod quadrature;

use stickbreak_book::{Book, Family, Greek, Model, Request, TermStructure};
use stickbreak_payoffs::Market;
use stickbreak_transforms::{Solution, Solver};

const SPOT: f64 = 100.0;

/// A book's curves replace its rates.
fn market() -> Market {
    Market::new(SPOT, 0.0, 0.0).unwrap()
}

fn model(family: Family, values: &[f64]) -> Model {
    Model::new(family, values).unwrap().risk_neutral().unwrap()
}

/// The value, delta and gamma of each request, each with its error.
fn solve(solver: Solver, structure: &TermStructure, requests: &[Request]) -> Vec<[[f64; 2]; 3]> {
    let book = Book::new(structure.clone(), requests.iter().cloned());
    let results = solver.threads(1).run(&book.with_greeks([Greek::Delta, Greek::Gamma])).unwrap();
    let numbers = |found: Solution| {
        let [delta, gamma] = ["delta", "gamma"].map(|name| &found.sensitivities[name]);
        [[found.value, found.error], [delta.value, delta.error], [gamma.value, gamma.error]]
    };
    results.into_iter().map(|result| numbers(result.unwrap())).collect()
}
