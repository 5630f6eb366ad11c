//! The two contours and the rates, which stay fixed while a Greek moves the model.
//!
//! The contour of each side leans to that side. Between them lie the origin, at which the factors
//! are 1, and the poles of the payoffs. Neither there nor in their bands does q - ψ vanish.

use std::f64::consts::LN_10;

use stickbreak_increments::{Complex, Side};

use super::Obstacle;
use super::order::Order;
use super::sides::{SIDES, Sides};
use super::tilt::Tilt;
use super::watch::Watch;
use crate::method::Precision;
use crate::numerics::band::{Band, Forbidden, frequency, room};
use crate::numerics::cauchy::Cauchy;
use crate::numerics::contour::Contour;
use crate::numerics::inversion::{Inversion, Line};

/// The rates at each precision. The first two serve where the value is smooth in time. More are
/// for a sharp front, as when a drift alone comes to a barrier near the expiry.
const TERMS: [usize; 5] = [28, 32, 64, 96, 144];
/// Digits beyond a precision's. The terms of a price are of the size of the spot, and cancel.
const EXTRA_DIGITS: f64 = 2.0;
/// The most digits at each precision: beyond ten, the inversion loses more by rounding than it
/// gains. Neighbours stay over half a digit apart, so that their gap shows the larger error.
const MOST_DIGITS: [f64; 5] = [8.9, 9.5, 10.1, 9.55, 10.15];
/// A band crosses the real axis where ψ has gone at most this share of the way to the rates. Its
/// error grows with exp(Tψ) there, while a narrower band costs only a logarithm.
const SHARE_OF_RATE: f64 = 0.2;
/// A band is at most this many times 1/spread wide, where ψ never rises.
const WIDEST_STRIP: f64 = 1e3;
/// Digits that the step has beyond the inversion's, which multiplies some of its errors.
const STEP_MARGIN: f64 = 1.5;
/// A decay of exp(-this) beyond the precision outweighs the powers that derivatives bring.
const DECAY_MARGIN: f64 = 8.0;
/// These keep a case under a second and about 200 MB.
const MOST_NODES: usize = 40_000;
const MOST_COEFFICIENTS: usize = 6_000_000;
/// No exponent overflows up to here.
const LONGEST_REACH: f64 = 1e55;

/// What some cases ask of their nodes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Demands {
    /// For each side the least d in an integral of exp(-|u|d) times its factor, or ∞ for none.
    pub(crate) nearest: Sides<f64>,
    /// The least distance of a barrier from the start, or ∞.
    pub(crate) nearest_barrier: f64,
    /// Whether E exp(X) is needed, which puts a pole at 1.
    pub(crate) has_asset: bool,
    /// The highest rate that cash earns from a hit on.
    pub(crate) interest: f64,
    /// Whether a mean of an extremum is needed, which a heavy tail makes sensitive near 0.
    pub(crate) has_mean: bool,
    /// Whether a time is needed, whose integrand decays only as 1/ψ.
    pub(crate) has_time: bool,
    pub(crate) tilt: Tilt,
}

impl Demands {
    pub(crate) fn none(tilt: Tilt) -> Self {
        Self {
            nearest: Sides::from_fn(|_| f64::INFINITY),
            nearest_barrier: f64::INFINITY,
            has_asset: false,
            interest: 0.0,
            has_mean: false,
            has_time: false,
            tilt,
        }
    }

    /// Asks for integrals of the factor of `side` that decay at this distance.
    pub(crate) fn decay(&mut self, side: Side, distance: f64) {
        self.nearest[side] = self.nearest[side].min(distance);
    }

    /// Asks for the passage of a barrier at this distance.
    pub(crate) fn barrier(&mut self, side: Side, distance: f64) {
        self.decay(side, distance);
        self.nearest_barrier = self.nearest_barrier.min(distance);
    }
}

#[derive(Debug)]
pub(crate) struct Nodes {
    pub(crate) contours: Sides<Contour>,
    /// How many nodes of each contour get the value of its factor.
    pub(crate) extents: Sides<usize>,
    /// Cauchy integrals over each contour, at those nodes of the other.
    pub(crate) across: Sides<Cauchy>,
    pub(crate) origin: f64,
    pub(crate) forbidden: Forbidden,
    /// The relative error that they are made for.
    pub(crate) tolerance: f64,
    /// What errors in the chance of a passage are in proportion to.
    pub(crate) bound: f64,
    pub(crate) spread: f64,
    /// The distance that stands for 0.
    pub(crate) least_distance: f64,
    /// None for an infinite horizon, where the one rate is 0.
    line: Option<Line>,
}

/// Where the bands cross the real axis, and what they must avoid.
struct Layout {
    inner: Sides<f64>,
    outer: Sides<f64>,
    origin: f64,
    spread: f64,
    forbidden: Forbidden,
    line: Option<Line>,
}

impl Nodes {
    pub(crate) fn new(
        watch: &Watch<'_>,
        demands: &Demands,
        precision: Precision,
    ) -> Result<Self, Obstacle> {
        let rung = precision.rung.min(TERMS.len() - 1);
        let wanted = precision.digits + EXTRA_DIGITS;
        let digits = match rung {
            _ if watch.is_for_ever() => wanted,
            0 | 1 => wanted.min(MOST_DIGITS[rung]),
            _ => MOST_DIGITS[rung],
        };
        let terms = TERMS[rung];
        let Layout { inner, outer, origin, spread, forbidden, line } = if watch.is_for_ever() {
            Layout::for_ever(watch, demands)?
        } else {
            Layout::until_horizon(watch, demands, digits, terms)?
        };
        let tolerance = libm::exp10(-digits);

        // An error in the far nodes at |u| moves every barrier by about 1/|u| of it.
        let least_distance = spread * libm::exp10(-2.0 * digits.min(precision.digits));
        let shortest = demands.nearest_barrier.clamp(least_distance, spread);
        let mut onset = (1.0 / shortest).max(outer.up.abs()).max(outer.down.abs());
        if demands.has_time {
            let size = watch
                .step()
                .map_or(1.0 / (watch.time_scale() * tolerance), |step| digits * LN_10 / step);
            onset = onset.max(frequency(|u| watch.exponent(u), size));
        }
        let reach = onset * libm::exp10(digits);
        if reach > LONGEST_REACH {
            return Err(Obstacle::TooManyNodes);
        }

        let contours = Sides::try_from_fn(|side| {
            let band = Band::widest(inner[side], outer[side], reach, |points| {
                forbidden.is_avoided_by(points.map(|u| watch.exponent(u)))
            });
            let band = band.ok_or(Obstacle::NoLean)?;
            let step = band.step(digits + STEP_MARGIN);
            let fits = band.middle().count(step, reach) <= MOST_NODES;
            fits.then(|| band.middle().thinned(step, onset, reach)).ok_or(Obstacle::TooManyNodes)
        })?;
        let extents =
            Sides::from_fn(|side| undecayed(&contours[side], demands.nearest[side], tolerance));
        let coefficients = SIDES.map(|side| contours[side].nodes.len() * extents[side.opposite()]);
        if coefficients.iter().sum::<usize>() > MOST_COEFFICIENTS {
            return Err(Obstacle::TooManyNodes);
        }
        let targets = |side: Side| &contours[side].nodes[..extents[side]];
        let across = Sides::from_fn(|side| Cauchy::new(&contours[side], targets(side.opposite())));
        let bound = libm::exp(demands.tilt.ln_bound);
        Ok(Self {
            contours,
            extents,
            across,
            origin,
            forbidden,
            tolerance,
            bound,
            spread,
            least_distance,
            line,
        })
    }

    /// The rule for the horizon, unless that is infinite.
    pub(crate) fn inversion(&self, watch: &Watch<'_>) -> Option<Inversion> {
        self.line.map(|line| inversion(line, watch))
    }

    /// What the errors in a derivative of that chance are in proportion to.
    pub(crate) fn bound_of(&self, order: Order) -> f64 {
        // A band reaches about twice as far as its contour.
        let crossings = SIDES.map(|side| 2.0 * self.contours[side].nodes[0].re.abs());
        let frequency = crossings.into_iter().fold(2.0 / self.spread, f64::max);
        self.bound * order.of_power(frequency.into()).re
    }

    /// The nodes of one side at which exp(-|u|·distance) still counts.
    pub(crate) fn within(&self, side: Side, distance: f64) -> &[Complex] {
        let count = undecayed(&self.contours[side], distance, self.tolerance);
        &self.contours[side].nodes[..count.min(self.extents[side])]
    }
}

fn inversion(line: Line, watch: &Watch<'_>) -> Inversion {
    watch.dates.map_or_else(|| line.at(watch.horizon), |dates| line.on_dates(watch.horizon, dates))
}

fn undecayed(contour: &Contour, distance: f64, tolerance: f64) -> usize {
    let depth = DECAY_MARGIN - libm::log(tolerance);
    let first = contour.nodes[0].re;
    contour.nodes.partition_point(|node| (node.re - first).abs() * distance < depth)
}

impl Layout {
    fn until_horizon(
        watch: &Watch<'_>,
        demands: &Demands,
        digits: f64,
        terms: usize,
    ) -> Result<Self, Obstacle> {
        let spread = watch.spread();
        if !spread.is_normal() {
            return Err(Obstacle::NoScale);
        }
        let mut beyond = demands.tilt.beyond;
        beyond.up = beyond.up.max(if demands.has_asset { 1.0 } else { 0.0 });
        let growth = Tilt { beyond, ..demands.tilt }.growth(watch).max(demands.interest);
        let line = Line { digits, growth, terms };
        let level = growth + SHARE_OF_RATE * digits * LN_10 / (2.0 * watch.horizon);

        let inner = Sides::from_fn(|side| side.sign() * beyond[side]);
        let outer = Sides::try_from_fn(|side| {
            let tail = watch.law.tail(side);
            let width = if tail.exponential_limit() > 0.0 {
                room(|u| watch.law.exponent(u), inner[side], side, level).min(WIDEST_STRIP / spread)
            } else if demands.has_mean && tail.has_moment(1.0) {
                // With no strip the contour goes through the cut, so near 0 that it is not felt.
                libm::exp10(-digits / (tail.moment_limit().min(2.0) - 1.0).max(0.25)) / spread
            } else {
                frequency(|u| watch.exponent(u), libm::exp10(-digits - 1.0) / watch.horizon)
            };
            let outer = inner[side] + side.sign() * width;
            (outer.is_finite() && outer != inner[side]).then_some(outer).ok_or(Obstacle::NoScale)
        })?;

        let rates = inversion(line, watch).rates;
        let highest = rates[rates.len() - 1];
        // On dates the symbol repeats in the imaginary part of ψ.
        let height = if watch.dates.is_some() { f64::INFINITY } else { highest.im };
        let forbidden = Forbidden { real: highest.re, height };
        Ok(Self { inner, outer, origin: 0.0, spread, forbidden, line: Some(line) })
    }

    /// At q = 0 both contours cross between 0 and the other zero of ψ, which is Lundberg's root.
    fn for_ever(watch: &Watch<'_>, demands: &Demands) -> Result<Self, Obstacle> {
        let (side, root) = watch.lundberg_root().ok_or(Obstacle::NoLundbergRoot)?;
        let origin = side.sign() * root / 2.0;
        let tilted = side.sign() * demands.tilt.beyond[side].max(root / 2.0);
        let choose =
            |own: f64, other: f64| Sides::from_fn(|at| if at == side { own } else { other });
        Ok(Self {
            inner: choose(tilted, origin),
            outer: choose(side.sign() * root, 0.0),
            origin,
            spread: 1.0 / root,
            forbidden: Forbidden { real: 0.0, height: 0.0 },
            line: None,
        })
    }
}
