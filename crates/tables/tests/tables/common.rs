//! Single look-ups, and quadrature.

use stickbreak_increments::{Characteristics, Process};
use stickbreak_tables::Table;

pub(crate) const TIMES: [f64; 7] = [1e-9, 1e-6, 1e-3, 0.07, 1.0, 30.0, 1000.0];

pub(crate) fn law(process: &dyn Process) -> &dyn Characteristics {
    process.characteristics().unwrap()
}

pub(crate) fn probability(table: &Table, time: f64, x: f64) -> f64 {
    let mut out = [0.0];
    table.distribution(&[time], &[x], &mut out);
    out[0]
}

pub(crate) fn quantile(table: &Table, time: f64, p: f64) -> f64 {
    let mut out = [0.0];
    table.quantiles(&[time], &[p], &mut out);
    out[0]
}

/// The integral of f from exp(`low`) to exp(`high`), by the trapezoid rule in ln x.
pub(crate) fn integrate(low: f64, high: f64, step: f64, f: impl Fn(f64) -> f64) -> f64 {
    let nodes = (0..((high - low) / step) as u32).map(|i| (low + f64::from(i) * step).exp());
    nodes.map(|x| f(x) * x * step).sum()
}
