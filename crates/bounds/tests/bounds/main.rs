//! The bounds against closed forms and independently computed values.

mod closed_forms;
mod properties;
mod quadrature;
mod reference;
mod refusals;
mod triplets;

use stickbreak_bounds::{Bounds, Holder, Regularity};
use stickbreak_increments::{LevyTriplet, Process};

type Outcome = Result<(), Box<dyn std::error::Error>>;

const SUPREMUM: Regularity = Regularity::Lipschitz { extremum: 1.0, time: 0.0, cap: f64::INFINITY };
const CAPPED: Regularity = Regularity::Lipschitz { extremum: 1.0, time: 0.0, cap: 1.0 };
const LOOKBACK: Regularity = Regularity::LocallyLipschitz { constant: 1.0, growth: 1.0 };

fn barrier(constant: f64, exponent: f64) -> Regularity {
    Regularity::Barrier { jump: 1.0, holder: Some(Holder::new(constant, exponent).unwrap()) }
}

fn triplet(model: &(impl Process + ?Sized)) -> LevyTriplet {
    model.characteristics().unwrap().triplet().unwrap()
}

fn bounds(model: &(impl Process + ?Sized), horizon: f64) -> Bounds {
    Bounds::new(&triplet(model), horizon).unwrap()
}

/// Relative, with no absolute floor: some integrals are as small as 1e-19.
#[track_caller]
fn assert_close(value: f64, expected: f64, tolerance: f64) {
    approx::assert_relative_eq!(value, expected, epsilon = 0.0, max_relative = tolerance);
}
