//! Chooses two contours that suit every stretch, and how finely and how far to sample them.

use std::f64::consts::LN_10;

use stickbreak_increments::{Complex, Side, complex};

use stickbreak_random::LANES;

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

/// A band lies between these shares of the room. A pole on its edge would leave the same error on
/// every date, and a moved parameter must bring no singularity into it.
const SHARES_OF_ROOM: [f64; 2] = [0.4, 0.85];

/// The digits that the step, the reach and an inversion have beyond a precision's.
const SPARE_DIGITS: f64 = 0.6;

/// They have this share of the digits that cancel too. The worst is seldom met.
const SHARE_OF_CANCELLED: f64 = 0.6;

/// Beyond this many digits of an inversion, rounding prevails.
const MOST_INVERSION_DIGITS: f64 = 11.0;

/// Two precisions may agree by luck. So a value's error is at least this share of the aim, which
/// the error of the nodes seldom exceeds.
const LEAST_ERROR: f64 = 1.0;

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
    /// The frequency at which a value varies in x.
    pub(super) frequency: f64,
    /// The least error of a value, as a share of its size.
    pub(super) least_error: f64,
    pub(super) has_runs: bool,
}

impl Layout {
    pub(super) fn new(needs: &Needs<'_>, precision: Precision) -> Result<Self, Reason> {
        let digits =
            precision.digits + SPARE_DIGITS + SHARE_OF_CANCELLED * libm::log10(needs.cancellation);
        // Digits that an inversion cannot have are worth one more precision, and no further one.
        let has_runs = needs.steps.iter().any(|step| matches!(step, Step::Run(_)));
        let lacking = if has_runs { (digits - MOST_INVERSION_DIGITS).max(0.0) } else { 0.0 };
        if lacking > 1.0 && precision.rung > 1 {
            return Err("rounding leaves an inversion in time no more digits".to_owned());
        }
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
        let crossings = rules.iter().map(|rule| rule.curve.crossing().abs());
        Ok(Self {
            grid: Grid::new(rules, needs.top_pole),
            line: line(digits, precision.rung),
            frequency: crossings.fold(needs.frequency().min(MOST_FINENESS), f64::max),
            least_error: LEAST_ERROR * libm::exp10(lacking - precision.digits),
            has_runs,
        })
    }
}

fn line(digits: f64, rung: usize) -> Line {
    const TERMS_FOR_A_DIGIT: f64 = 2.8;
    /// Later precisions are for cases that proved hard, which mostly lack terms.
    const MORE_TERMS: [f64; 5] = [1.0, 1.0, 1.3, 1.8, 2.5];
    // Terms come in whole vectors, and neighbouring precisions must differ even at the limits.
    let (fewer_digits, fewer_terms) = if rung.is_multiple_of(2) { (0.5, 3) } else { (0.0, 0) };
    let digits = digits.min(MOST_INVERSION_DIGITS - fewer_digits);
    let terms = TERMS_FOR_A_DIGIT * digits * MORE_TERMS[rung.min(MORE_TERMS.len() - 1)];
    Line {
        digits,
        growth: 0.0,
        terms: (terms as usize + fewer_terms).next_multiple_of(LANES) - fewer_terms,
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
        let pole = if side == Side::Up { self.top_pole } else { 0.0 };
        let beside = |distance: f64| pole + side.sign() * distance;
        let room =
            largest_size(|distance| growth(&|own| own.at_real(beside(distance))) <= GROWTH_ON_AXIS);
        // A side to which X never moves has all the room in the world, and needs little.
        let room = room.min(MOST_FINENESS * self.frequency().min(MOST_FINENESS));
        let [inner, outer] = SHARES_OF_ROOM.map(|share| beside(share * room));
        if inner == outer {
            return Err(
                "over a schedule, a transform needs exponential moments on both sides".into()
            );
        }
        let finest = self.frequency().max(1.0 / self.nearest).clamp(room, MOST_FINENESS * room);
        let furthest = (finest * libm::exp10(digits)).min(FURTHEST);
        let is_clear = |point: Complex| growth(&|own| own.at(point).re) <= GROWTH_ON_EDGE;
        let band = Band::widest(inner, outer, furthest, |mut edge| edge.all(is_clear)).ok_or(
            "over a schedule, no contour can lean with this model's drift or the size of its jumps",
        )?;
        let (curve, step) = (band.middle(), band.step(digits));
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
