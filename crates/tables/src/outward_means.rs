//! What one face adds to an extremum, on average.

use libm::{exp, expm1, log1p};
use stickbreak_increments::{Characteristics, Side};
use stickbreak_random::{Vector, math};

use crate::distribution::Distribution;
use crate::grid::LEAST_TAIL;
use crate::lookup::Lookup;
use crate::spline::{Axis, QUINTIC, Splines};
use crate::{Table, check};

/// The step of the trapezoid rule in ln |x|.
const STEP: f64 = 0.125;
/// The table's splines cannot serve this many rows at each end.
const UNSERVED_ROWS: usize = QUINTIC / 2;

/// Means of X_t⁺ = max(X_t, 0) and of X_t⁻ = min(X_t, 0) over a table's times. An extremum is a sum
/// of such parts, one for each face.
#[derive(Clone, Debug)]
pub struct OutwardMeans {
    shortest: f64,
    ln_times: Axis,
    /// For X⁻ and for X⁺.
    curves: Splines<QUINTIC>,
    error: f64,
}

impl OutwardMeans {
    /// E X⁺ and E X⁻, if X has a mean. `table` must be that of `law`.
    pub fn linear(table: &Table, law: &dyn Characteristics) -> Option<Self> {
        let mean = law.cumulant(1)?;
        Self::new(&table.distribution, |_| 1.0, |time| mean * time, |mean| mean)
    }

    /// ln E exp(X⁺) and ln E exp(X⁻), if E exp(X) fits a float. `table` must be that of `law`.
    pub fn exponential(table: &Table, law: &dyn Characteristics) -> Option<Self> {
        let rate = law.exponent(1.0);
        Self::new(&table.distribution, exp, |time| expm1(rate * time), log1p)
    }

    /// Tabulates `kept(E f(X±))` for an f with f(0) = 0, from the slope of f and from E f(X_t).
    fn new(
        table: &Distribution,
        slope: fn(f64) -> f64,
        whole_mean: impl Fn(f64) -> f64,
        kept: fn(f64) -> f64,
    ) -> Option<Self> {
        let grid = &table.grid;
        let rows = grid.ln_times;
        let ln_times =
            Axis { first: rows.node(UNSERVED_ROWS), len: rows.len - 2 * UNSERVED_ROWS, ..rows };
        let means_by = |rules: &[Rule; 2], time: f64| {
            // The side without the centre is smooth, and the other is what remains.
            let [lower, upper] = rules;
            if table.centre(time) > 0.0 {
                let mean = lower.mean(table, time);
                [mean, whole_mean(time) - mean].map(kept)
            } else {
                let mean = upper.mean(table, time);
                [whole_mean(time) - mean, mean].map(kept)
            }
        };
        let rules = Rule::both(grid.ln_distances, 0.0, slope);
        let means: Vec<f64> =
            ln_times.nodes().flat_map(|node| means_by(&rules, exp(node))).collect();
        if !means.iter().all(|mean| mean.is_finite()) {
            return None;
        }
        let mut result = Self {
            shortest: grid.shortest,
            ln_times,
            curves: Splines::curves(means, 2),
            error: 0.0,
        };

        let shifted_rules = Rule::both(grid.ln_distances, STEP / 2.0, slope);
        for time in check::times(grid) {
            let mut worst = 0.0_f64;
            for (side, truth) in
                [Side::Down, Side::Up].into_iter().zip(means_by(&shifted_rules, time))
            {
                let mut found = [0.0];
                result.means(side, &[time], &mut found);
                worst = worst.max((found[0] - truth).abs());
            }
            result.error += worst * check::sticks_per_check(grid);
        }
        Some(result)
    }

    /// Writes the mean on `side` for each time, in slices of one length.
    pub fn means(&self, side: Side, times: &[f64], out: &mut [f64]) {
        OneSide { means: self, side }.map(times, times, out);
    }

    /// The error that integration and interpolation add to the table's own, over a path's sticks.
    pub fn error(&self) -> f64 {
        self.error
    }
}

struct OneSide<'a> {
    means: &'a OutwardMeans,
    side: Side,
}

impl Lookup for OneSide<'_> {
    #[inline(always)]
    fn at<V: Vector>(&self, time: V, _: V) -> V {
        let OutwardMeans { shortest, ln_times, curves, .. } = self.means;
        let [lower, upper] =
            curves.curves_at(&ln_times.locate(math::ln_normal(time.max(*shortest))));
        (if self.side == Side::Up { upper } else { lower }) * (time * (1.0 / shortest)).min(1.0)
    }
}

/// The trapezoid rule for the integral of f'(x) times the tail beyond x, from 0 outwards.
struct Rule {
    side: Side,
    values: Vec<f64>,
    weights: Vec<f64>,
}

impl Rule {
    fn both(ln_distances: Axis, shift: f64, slope: fn(f64) -> f64) -> [Self; 2] {
        let axis = Axis::covering(ln_distances.first + shift, ln_distances.last(), STEP, 0);
        [Side::Down, Side::Up].map(|side| {
            let values: Vec<f64> = axis.nodes().map(|node| side.sign() * exp(node)).collect();
            let weights = values.iter().map(|&x| slope(x) * x * STEP).collect();
            Self { side, values, weights }
        })
    }

    fn mean(&self, table: &Distribution, time: f64) -> f64 {
        let mut below = vec![0.0; self.values.len()];
        table.map(&vec![time; below.len()], &self.values, &mut below);
        let tails =
            below.iter().map(|&below| if self.side == Side::Up { 1.0 - below } else { below });
        // Rounding far out must not meet the large weights there.
        let known = tails.take_while(|&tail| tail > LEAST_TAIL);
        known.zip(&self.weights).map(|(tail, weight)| tail * weight).sum()
    }
}
