//! The law of a position whose lower tail is light, such as a year's total of claims.
//!
//! It too is inverted on a vertical line, so any law of jumps will do. Levels count from an origin
//! so far down that what lies below it is not mistaken for them.

use std::f64::consts::PI;

use stickbreak_increments::{Characteristics, Complex, Side, complex};

use super::exponent::Exponent;
use super::ripple::Search;
use super::rule::{Rule, Total};
use crate::method::{Number, Precision};
use crate::tails::Measure;

/// The range of s in which the line is looked for, and the halvings of ln s that find it to 1%.
const LARGEST: f64 = 1e40;
const BISECTIONS: u32 = 14;
/// The trapezoid rule repeats after this many distances from the origin.
const PERIOD: f64 = 4.0;

/// The nodes for one level.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Aggregate {
    level: f64,
    /// From the origin to the level.
    distance: f64,
    rule: Rule,
    /// A lattice makes stairs, which differ from their slope over this width at most.
    stair: f64,
}

impl Aggregate {
    /// For the position of `law` at the time 1.
    pub(crate) fn new(law: &dyn Characteristics, level: f64, precision: Precision) -> Self {
        let (psi, rule) = (Exponent::new(law, 0.0, Side::Up), Rule::of(precision));
        let depth = PERIOD * rule.damping(1.0);
        // By Chernoff's bound at such an s, the chance one period down is negligible.
        let (mut low, mut high) = (1.0 / LARGEST, LARGEST);
        for _ in 0..BISECTIONS {
            let middle = (low * high).sqrt();
            if psi.real(middle) + middle * level <= depth { low = middle } else { high = middle }
        }
        Self { level, distance: depth / low, rule, stair: 0.0 }
    }

    /// The same with an allowance for the stairs of a lattice.
    pub(crate) fn with_stairs(self, law: &dyn Characteristics, precision: Precision) -> Self {
        let psi = &Exponent::new(law, 0.0, Side::Up);
        let least_strength = libm::exp10(-precision.digits);
        let highest_frequency = 1.0 / (least_strength * psi.cumulant(2).sqrt());
        let search = Search { psi, tilt: 0.0, time: 1.0, highest_frequency, least_strength };
        let ripples = search.ripples();
        let widths = ripples.iter().map(|ripple| 2.0 * PI * ripple.strength / ripple.frequency);
        Self { stair: widths.fold(0.0, f64::max), ..self }
    }

    /// The chance above the level, the density there, and the mean excess, which is NaN if the law
    /// has no mean.
    pub(crate) fn measures(&self, law: &dyn Characteristics) -> impl Fn(Measure) -> Number + use<> {
        let (psi, origin) = (Exponent::new(law, 0.0, Side::Up), self.level - self.distance);
        let mean = law.cumulant(1).unwrap_or(f64::NAN) - origin;
        let mut totals = [Total::default(); 3];
        for node in self.rule.nodes(self.distance) {
            let (s, over_s) = (node.at, node.at.inv());
            let (own, shift) = (psi.at(s), s * origin);
            let rest: Complex = -complex::exp_m1(own + shift);
            let noise =
                (psi.noise(s, own) + f64::EPSILON * shift.l1_norm()) * (1.0 - rest).l1_norm();
            let size = over_s.l1_norm();
            let of_excess = (noise * size + f64::EPSILON * (mean.abs() + origin.abs())) * size;
            totals[0].add(&node, rest * over_s, noise * size);
            totals[1].add(&node, -rest, noise);
            totals[2].add(&node, (mean - rest * over_s) * over_s, of_excess);
        }
        let [mut chance, density, mut excess] = totals.map(Total::number);
        let of_stairs = self.stair * (density.value.abs() + density.error);
        chance.error += of_stairs;
        excess.error += of_stairs * self.stair;
        move |measure| match measure {
            Measure::Density => density,
            Measure::Excess => excess,
            _ => chance,
        }
    }
}
