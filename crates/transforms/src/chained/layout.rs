//! Chooses two contours that suit every stretch, and how finely and how far to sample them.

use std::f64::consts::LN_10;

use stickbreak_increments::{Complex, Side, complex};

use super::exponent::Exponent;
use super::grid::{Grid, Rule};
use super::plan::{Run, Step};
use crate::method::{Precision, Reason};
use crate::numerics::band::{Band, largest_size};
use crate::numerics::contour::Hyperbola;
use crate::numerics::inversion::Line;

/// The logarithm of what E exp(uX) may grow to where a band ends on the real axis, and anywhere on
/// its edge. Errors grow with it. It stays below the damping of an inversion.
const GROWTH_ON_AXIS: f64 = 1.5;
const GROWTH_ON_EDGE: f64 = 3.5;

/// A band keeps this share of the room, so that a moved parameter brings no singularity into it.
const SHARE_OF_ROOM: f64 = 0.95;

/// The digits that the step has beyond a precision's, for errors that add up over the steps.
const SPARE_DIGITS: f64 = 2.5;

/// An inversion has one digit more than a precision, up to this, beyond which rounding prevails.
const MOST_INVERSION_DIGITS: f64 = 10.5;

/// Contours resolve nothing that is finer than the strip by more than this factor, beside their digits.
const MOST_FINENESS: f64 = 1e5;

/// Beyond this the exponent, less its drift, is lost in rounding.
const FURTHEST: f64 = 1e14;

/// The matrices of this many nodes take 64 MB.
const MOST_NODES: usize = 4000;

/// The most of nodes² times dates, which takes some ten seconds. A run counts as many dates.
const MOST_WORK: f64 = 2e11;
const DATES_IN_A_RUN: f64 = 100.0;

/// What a batch needs of its nodes.
pub(super) struct Needs<'a> {
    pub(super) exponents: &'a [Exponent<'a>],
    pub(super) steps: &'a [Step],
    /// 1 if a price is paid, and else 0.
    pub(super) top_pole: f64,
    /// How many times larger the parts of a value are than its usual size.
    pub(super) cancellation: f64,
    /// The least distance of a spot from a barrier.
    pub(super) nearest: f64,
}

pub(super) struct Layout {
    pub(super) grid: Grid,
    /// Each run sets its growth.
    pub(super) line: Line,
}

impl Layout {
    pub(super) fn new(needs: &Needs<'_>, precision: Precision) -> Result<Self, Reason> {
        let digits = precision.digits + libm::log10(needs.cancellation);
        let rules = [needs.rule(Side::Down, digits)?, needs.rule(Side::Up, digits)?];
        let nodes = rules[0].half.saturating_add(rules[1].half).saturating_mul(4);
        let dates = |step: &Step| match step {
            Step::Free(_) => 0.0,
            Step::Date(_) => 1.0,
            Step::Run(_) => DATES_IN_A_RUN,
        };
        let work = needs.steps.iter().map(dates).sum::<f64>() * nodes as f64 * nodes as f64;
        if nodes > MOST_NODES || work > MOST_WORK {
            return Err("the contours would need too many nodes for this schedule".to_owned());
        }
        Ok(Self { grid: Grid::new(rules, needs.top_pole), line: line(precision) })
    }
}

/// Later precisions are for cases that proved hard, which mostly lack terms.
fn line(Precision { digits, rung }: Precision) -> Line {
    const TERMS_FOR_A_DIGIT: f64 = 3.0;
    const MORE_TERMS: [f64; 5] = [1.0, 1.0, 1.25, 1.75, 2.5];
    let digits = digits + 1.0;
    Line {
        // Neighbours at the limit must still differ.
        digits: digits.min(MOST_INVERSION_DIGITS - 0.25 * (rung % 2) as f64),
        growth: 0.0,
        terms: (TERMS_FOR_A_DIGIT * digits * MORE_TERMS[rung.min(MORE_TERMS.len() - 1)]) as usize,
    }
}

impl Needs<'_> {
    fn rule(&self, side: Side, digits: f64) -> Result<Rule, Reason> {
        let bases =
            Vec::from_iter(self.exponents.iter().map(|own| own.at_real(self.top_pole).max(0.0)));
        // No stretch is given credit for another's decay, so that this bounds each alone too.
        let growth = |real_part: &dyn Fn(Exponent<'_>) -> f64| -> f64 {
            let excess = |(own, base): (&Exponent<'_>, &f64)| match real_part(*own) - base {
                excess if excess < 0.0 => 0.0,
                excess => own.length * excess,
            };
            self.exponents.iter().zip(&bases).map(excess).sum()
        };
        let inner = if side == Side::Up { self.top_pole } else { 0.0 };
        let beside = |distance: f64| inner + side.sign() * distance;
        let room =
            largest_size(|distance| growth(&|own| own.at_real(beside(distance))) <= GROWTH_ON_AXIS);
        // A side to which X never moves has all the room in the world, and needs little.
        let room = SHARE_OF_ROOM * room.min(MOST_FINENESS * self.frequency().min(MOST_FINENESS));
        if beside(room) == inner {
            return Err(
                "over a schedule, a transform needs exponential moments on both sides".into()
            );
        }
        let finest = self.frequency().max(1.0 / self.nearest).clamp(room, MOST_FINENESS * room);
        let furthest = (finest * libm::exp10(digits)).min(FURTHEST);
        let is_clear = |point: Complex| growth(&|own| own.at(point).re) <= GROWTH_ON_EDGE;
        let band = Band::widest(inner, beside(room), furthest, |mut edge| edge.all(is_clear)).ok_or(
            "over a schedule, no contour can lean with this model's drift or the size of its jumps",
        )?;
        let (curve, step) = (band.middle(), band.step(digits + SPARE_DIGITS));
        let reach = self.reach(curve, digits).min(furthest);
        Ok(Rule { curve, step, half: curve.count(2.0 * step, reach) / 2 + 1 })
    }

    /// One over the distance that X moves in all.
    fn frequency(&self) -> f64 {
        largest_size(|frequency| {
            let at = |own: &Exponent<'_>| own.length * own.at(Complex::new(0.0, frequency));
            self.exponents.iter().map(|own| complex::abs(at(own))).sum::<f64>() <= 1.0
        })
    }

    /// How far out the moves between two dates leave something of a transform.
    fn reach(&self, curve: Hyperbola, digits: f64) -> f64 {
        /// Derivatives in the spot multiply by u², which this many more digits make up for.
        const MORE_DIGITS: f64 = 5.0;
        let mut shortest = vec![f64::INFINITY; self.exponents.len()];
        let mut narrowest = f64::INFINITY;
        for group in self.steps.chunk_by(|a, b| a.is_free() && b.is_free()) {
            let spans = group.iter().filter_map(|step| match *step {
                Step::Free(span) => Some((span.stretch, span.length)),
                Step::Date(_) => None,
                Step::Run(Run { span, dates, .. }) => {
                    Some((span.stretch, dates.map_or(0.0, |dates| span.length / dates as f64)))
                }
            });
            let gap: f64 = spans.clone().map(|(_, length)| length).sum();
            spans.for_each(|(stretch, _)| shortest[stretch] = shortest[stretch].min(gap));
            if let [Step::Run(run)] = group {
                narrowest = narrowest.min(run.corridor.levels[1] - run.corridor.levels[0]);
            }
        }
        let depth = (digits + MORE_DIGITS) * LN_10;
        let (sine, cosine) = libm::sincos(curve.lean);
        let point = |distance: f64| Complex::new(curve.center + distance * sine, distance * cosine);
        let lives = |own: &Exponent<'_>, gap: f64| {
            largest_size(|distance| {
                distance < FURTHEST && gap * own.at(point(distance)).re > -depth
            })
        };
        let each = self.exponents.iter().zip(shortest).filter(|(_, gap)| gap.is_finite());
        each.map(|(own, gap)| lives(own, gap)).fold(depth / (narrowest * sine.abs()), f64::max)
    }
}
