//! The maximum drawdown, as the limit of a corridor whose near barrier closes in on the start.
//!
//! Put one barrier at the depth d, and the other ε behind the start. A path that leaves by the near
//! one is at a new peak, and starts afresh. So as ε → 0, the time τ of the first fall by more than d
//! has E exp(-qτ) = P_far(0)/(1 - P_near(0)). With δ for the chance that the peak stays within ε up
//! to an exponential time, the near barrier alone has P = 1 - δ/φ_near. In the equations of
//! [`exits`](super::exits) that leaves no source on the near side, and on the far side the usual one
//! times δ/φ_near. The solutions for δ = 1 then give
//!
//! ```text
//! E exp(-qτ) = P_far(0) / (1 - P_near(0)).
//! ```
//!
//! This argument is ours.

use std::f64::consts::PI;

use stickbreak_increments::{Complex, Side, complex};

use super::Obstacle;
use super::exits::{passage, reflect};
use super::factors::Factors;
use super::nodes::Demands;
use super::order::Order;
use super::question::{Question, Work, one_barrier};
use super::sides::{SIDES, Sides};
use super::statistics::refusal_of_mean;
use super::watch::Watch;
use crate::method::{Number, Reason};

/// Below this share of the spread a chance may take thousands of reflections, so the chance at that
/// depth is tried first: if it is 1, so is any above it.
const SHALLOW: f64 = 0.05;
/// The mean takes depths from this share of the spread to its reciprocal.
const SHALLOWEST: f64 = 1e-8;
/// The step in ln depth times the digits, which suits a law as smooth as Brownian motion's.
const STEP_BY_DIGITS: f64 = 1.3;
/// Rates beyond this many are for a sharp front in time, which is one in the depth too. The step
/// shrinks in proportion.
const USUAL_RATES: usize = 32;
/// The products of a coefficient and a rate in the first reflection of each depth, in all: some
/// seconds, after which shallower depths are left to the error.
const MOST_WORK: usize = 500_000_000;

const FOR_EVER: &str = "over an infinite horizon a drawdown has no bound; give a finite one";

/// The chance of a move to `side` by more than `depth` from a running extremum.
pub(super) struct DrawdownChance {
    pub(super) side: Side,
    pub(super) depth: f64,
}

/// The mean of the largest such move, which is the integral of that chance over the depth.
pub(super) struct MeanDrawdown(pub(super) Side);

fn chance(factors: &Factors<'_>, side: Side, depth: f64) -> Result<Number, Obstacle> {
    let sources = Sides::from_fn(|at| {
        factors.decayed(at, factors.ratio(at), depth, |_| f64::from(at == side).into())
    });
    let densities = reflect(factors, sources, depth)?;
    let [far, near] = [side, side.opposite()].map(|at| passage(factors, at, &densities[at], 0.0));
    let means: Vec<Complex> = far.iter().zip(near).map(|(far, near)| far / (1.0 - near)).collect();
    Ok(factors.at_horizon(&means, factors.nodes.bound))
}

fn demand(side: Side, depth: f64, demands: &mut Demands) {
    demands.barrier(side, depth);
    demands.decay(side.opposite(), depth);
}

impl Question for DrawdownChance {
    fn refusal(&self, watch: &Watch<'_>) -> Option<&'static str> {
        watch.is_for_ever().then_some(FOR_EVER)
    }

    fn needed_passage(&self, _: &Watch<'_>) -> Sides<f64> {
        one_barrier(self.side, self.depth)
    }

    fn demand(&self, _: &Watch<'_>, demands: &mut Demands) {
        demand(self.side, self.depth, demands);
    }

    fn mean(&self, work: &mut Work<'_, '_>, _: Order) -> Result<Number, Reason> {
        let shallow = SHALLOW * work.factors.nodes.spread;
        if self.depth < shallow {
            let least = chance(work.factors, self.side, shallow)?;
            if 1.0 - least.value <= least.error
                && least.error <= work.factors.nodes.tolerance.sqrt()
            {
                return Ok(Number { value: 1.0, error: 2.0 * least.error });
            }
        }
        Ok(chance(work.factors, self.side, self.depth)?)
    }

    fn range(&self, _: &Watch<'_>) -> [f64; 2] {
        [0.0, 1.0]
    }
}

impl Question for MeanDrawdown {
    fn refusal(&self, watch: &Watch<'_>) -> Option<&'static str> {
        watch.is_for_ever().then_some(FOR_EVER).or_else(|| refusal_of_mean(watch, self.0))
    }

    fn demand(&self, watch: &Watch<'_>, demands: &mut Demands) {
        demand(self.0, SHALLOWEST * watch.spread(), demands);
        demands.has_mean = true;
    }

    /// By the trapezoid rule in ln depth, outwards from the spread until the chance is 0 or 1.
    fn mean(&self, work: &mut Work<'_, '_>, _: Order) -> Result<Number, Reason> {
        let (factors, nodes) = (work.factors, work.factors.nodes);
        let sharpness = (factors.rates.len() as f64 / USUAL_RATES as f64).max(1.0);
        let step = STEP_BY_DIGITS / -libm::log10(nodes.tolerance) / sharpness;
        let depth_at = |place: i32| nodes.spread * libm::exp(f64::from(place) * step);
        let furthest = (-libm::log(SHALLOWEST) / step) as i32;
        let chance_at = |place| match work.is_stopped() {
            true => Err(Obstacle::Interrupted),
            false => chance(factors, self.0, depth_at(place)),
        };
        let mut rule = LogRule { step, ..LogRule::default() };

        for place in 0..=furthest {
            let found = chance_at(place)?;
            rule.add(place, depth_at(place), found);
            if found.value <= found.error.min(nodes.tolerance.sqrt()) || place == furthest {
                // Beyond here the chance falls at least as the tail's power does, or as the square.
                let power = factors.watch.law.tail(self.0).moment_limit().min(2.0);
                rule.sum.error +=
                    (found.value.abs() + found.error) * depth_at(place) / (power - 1.0);
                break;
            }
        }

        // Once it is known well enough, the chance lies between the last one and 1.
        let (mut last, mut work_done, mut is_known) = (Number::default(), 0, false);
        for place in (-2 * furthest..0).rev() {
            let depth = depth_at(place);
            let [up, down] = SIDES.map(|side| nodes.within(side, depth).len());
            work_done += up * down * factors.rates.len();
            is_known |= work_done > MOST_WORK || place < -furthest;
            if !is_known {
                match chance_at(place) {
                    Ok(found) => last = found,
                    Err(Obstacle::NarrowCorridor) => is_known = true,
                    Err(obstacle) => return Err(obstacle.into()),
                }
            }
            let half_gap = if is_known { (1.0 - last.value) / 2.0 } else { 0.0 };
            let error = last.error + half_gap.abs();
            rule.add(place, depth, Number { value: last.value + half_gap, error });
            is_known |= (1.0 - last.value) * depth <= nodes.tolerance * (rule.sum.value + depth);
        }
        Ok(rule.integral())
    }

    fn range(&self, _: &Watch<'_>) -> [f64; 2] {
        [0.0, f64::INFINITY]
    }
}

/// The trapezoid rule in a logarithm. Its error is the integrand's Fourier transform at the frequency
/// 2π/step, which is judged from that at a fifth and at two fifths of it.
#[derive(Default)]
struct LogRule {
    step: f64,
    sum: Number,
    waves: [Complex; 2],
}

impl LogRule {
    fn add(&mut self, place: i32, depth: f64, value: Number) {
        let term = value * (self.step * depth);
        self.sum = self.sum + term;
        for (wave, fifths) in self.waves.iter_mut().zip([1.0, 2.0]) {
            *wave += term.value * complex::exp(Complex::I * 0.4 * PI * fifths * f64::from(place));
        }
    }

    fn integral(&self) -> Number {
        // Both signs of the frequency count, and its multiples.
        const ALIASES: f64 = 4.0;
        let [slow, fast] = self.waves.map(complex::abs);
        let error = self.sum.error + ALIASES * fast * (fast / slow).min(1.0);
        Number { error, ..self.sum }
    }
}
