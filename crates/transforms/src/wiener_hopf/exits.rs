//! The paths that leave a corridor, by the side on which they first do.
//!
//! Let P(u) = E[exp(-qτ + u·(X_τ - c)); the barrier c is passed first], for the side of sign σ and
//! factor φ. With P′ and c′ those of the other side, and the integral along the side's contour,
//!
//! ```text
//! P(u)·φ(u) = σ ∫ φ(w)·(exp(-wc) - exp(w(c′ - c))·P′(w)) / (w - u) dw.
//! ```
//!
//! The numerator is the side's *density*. At an exponential horizon, those paths have the transform
//! exp(uc)·P(u)/S(u).

use std::cell::OnceCell;

use stickbreak_increments::{Complex, Side};

use super::Obstacle;
use super::factors::Factors;
use super::order::Order;
use super::sides::{SIDES, Sides};
use crate::method::Number;
use crate::numerics::sheet::Operand::{Entries, Rows};
use crate::numerics::sheet::Sheet;
use crate::numerics::split::exponentials;

/// The work of all reflections, in products of a coefficient and a rate: about a second.
const MOST_WORK: usize = 2_000_000_000;
/// Reflections that shrink by 1% each have ended by then.
const MOST_REFLECTIONS: usize = 4000;

pub(crate) struct Exits<'a> {
    factors: &'a Factors<'a>,
    /// Of each barrier from the start: positive, or ∞ for none.
    pub(crate) distances: Sides<f64>,
    /// About the largest that the integrands allow a chance to be.
    sizes: Sides<f64>,
    /// They have no rows on a side with no barrier.
    densities: Sides<Sheet>,
    /// P(0) at each rate.
    passages: Sides<Vec<Complex>>,
    chances: Sides<Number>,
    /// What exp(X_T - c) then comes to, at each rate.
    growths: Sides<OnceCell<Vec<Complex>>>,
    /// P/S on the opposite contour.
    laws: Sides<OnceCell<Sheet>>,
}

impl<'a> Exits<'a> {
    /// Every mean that they give is of this order in the spot.
    pub(crate) fn new(
        factors: &'a Factors<'a>,
        distances: Sides<f64>,
        order: Order,
    ) -> Result<Self, Obstacle> {
        let mut densities = Sides::from_fn(|side| {
            factors.decayed(side, &factors.own[side], distances[side], |w| order.of_power(w))
        });
        let width = distances.up + distances.down;
        if width < f64::INFINITY {
            densities = reflect(factors, densities, width)?;
        }
        let passages = Sides::from_fn(|side| passage(factors, side, &densities[side], 0.0));
        // Beside a barrier, the density of a derivative is far larger than its integral.
        let bound = factors.nodes.bound_of(order);
        let sizes = Sides::from_fn(|side| densities[side].largest().max(bound));
        let chances = Sides::from_fn(|side| match distances[side] {
            f64::INFINITY => Number::default(),
            _ => factors.at_horizon(&passages[side], sizes[side]),
        });
        let (growths, laws) = Default::default();
        Ok(Self { factors, distances, sizes, densities, passages, chances, growths, laws })
    }

    /// The chance of leaving on this side by the horizon.
    pub(crate) fn chance(&self, side: Side) -> Number {
        self.chances[side]
    }

    /// The mean of min(τ, T), where τ is the time of leaving on this side.
    pub(crate) fn time(&self, side: Side) -> Number {
        let Factors { watch, rates, .. } = self.factors;
        let lifetime = |&rate| watch.killing(rate).inv() - watch.step().unwrap_or(0.0);
        let passages = self.passages[side].iter().zip(rates.iter().map(lifetime));
        let times: Vec<Complex> = passages.map(|(passage, life)| (1.0 - passage) * life).collect();
        self.factors.at_horizon(&times, watch.horizon)
    }

    /// The mean of how far the paths that leave on this side land beyond it, which is σP′(0).
    pub(crate) fn overshoot(&self, side: Side) -> Number {
        let factors = self.factors;
        let slopes = factors.integral(side, &self.densities[side], |w| (w * w).inv());
        let slopes = factors.over_factor(side, 0.0, slopes);
        let parts = slopes.iter().zip(&self.passages[side]).zip(factors.mean_extremum(side));
        let means: Vec<Complex> =
            parts.map(|((slope, passage), mean)| slope - passage * mean).collect();
        factors.at_horizon(&means, self.sizes[side] * factors.nodes.spread) * side.sign()
    }

    /// The mean at the horizon of a unit that is paid on leaving, and then earns this rate.
    pub(crate) fn invested(&self, side: Side, rate: f64) -> Number {
        self.factors
            .at_horizon(&self.factors.grown(self.passages[side].clone(), rate), self.sizes[side])
    }

    /// The mean of asset·exp(X_T) + cash on the paths that leave on this side. The two are summed
    /// before the inversion, so that their errors cancel as they do.
    pub(crate) fn forward(&self, side: Side, asset: f64, cash: f64) -> Number {
        let factors = self.factors;
        let growths = self.growths[side].get_or_init(|| {
            let passage = passage(factors, side, &self.densities[side], 1.0);
            factors.grown(passage, factors.watch.law.exponent(1.0))
        });
        let at_barrier = asset * libm::exp(side.sign() * self.distances[side]);
        let pairs = growths.iter().zip(&self.passages[side]);
        let means: Vec<_> = pairs.map(|(growth, one)| at_barrier * growth + cash * one).collect();
        // With no tilt, the bound on a far barrier is the asset's own mean.
        let apart = at_barrier.abs().min(asset.abs() / factors.nodes.bound) + cash.abs();
        let together = (at_barrier + cash).abs() + apart * self.usual_move();
        factors.at_horizon(&means, self.sizes[side] * apart.min(together))
    }

    /// About how far the price moves after a passage, as a share of itself.
    pub(crate) fn usual_move(&self) -> f64 {
        self.factors.nodes.spread.min(1.0)
    }

    /// The mean of a payoff on the paths that leave on this side and end more than `depth` back
    /// inside. Its `transform` at u is ∫ exp(-ux)·payoff dx, with x measured from that point,
    /// and `usual` is the size of what it pays.
    pub(crate) fn returned(
        &self,
        side: Side,
        depth: f64,
        usual: f64,
        transform: impl Fn(Complex) -> Complex,
    ) -> Number {
        let (factors, opposite) = (self.factors, side.opposite());
        let law = self.laws[side].get_or_init(|| {
            let extent = factors.nodes.extents[opposite];
            let integrals = factors.nodes.across[side].apply(&self.densities[side], extent);
            integrals.times(Entries(&factors.own[opposite]))
        });
        let means = factors.decayed_integral(opposite, law, depth, transform);
        factors.at_horizon(&means, self.sizes[side] * usual) * side.sign()
    }
}

/// P(u) at each rate, for a real u between the contours.
pub(crate) fn passage(factors: &Factors<'_>, side: Side, density: &Sheet, u: f64) -> Vec<Complex> {
    factors.over_factor(side, u, factors.integral(side, density, |w| (w - u).inv()))
}

/// The densities under two barriers, from those under each alone. Each term of the series is one
/// more crossing of the corridor.
pub(crate) fn reflect(
    factors: &Factors<'_>,
    alone: Sides<Sheet>,
    width: f64,
) -> Result<Sides<Sheet>, Obstacle> {
    let nodes = factors.nodes;
    // The sign is minus that of the opposite side, whose integral the mirror multiplies.
    let mirrors = Sides::from_fn(|side| {
        factors.decayed(side, factors.ratio(side), width, |_| side.sign().into())
    });
    let reflected = |side: Side, opposite: &Sheet| {
        let integrals = nodes.across[side.opposite()].apply(opposite, mirrors[side].rows());
        integrals.times(Entries(&mirrors[side]))
    };
    // The inversion multiplies what is left out by the root of 1/tolerance.
    let negligible = nodes.tolerance * nodes.tolerance.sqrt();
    let work = 2 * mirrors.up.rows() * mirrors.down.rows() * factors.rates.len();

    // Sweeping the sides in turn needs half the products of summing both series.
    let mut sums = alone;
    sums.down.add(&reflected(Side::Down, &sums.up));
    let mut term = sums.down.clone();
    let mut sizes = Sides::from_fn(|side| sums[side].largest());
    for _ in 0..MOST_REFLECTIONS.min(MOST_WORK / work.max(1)) {
        for side in SIDES {
            term = reflected(side, &term);
            sums[side].add(&term);
            let size = term.largest();
            sizes[side] = sizes[side].max(size);
            if size <= negligible * sizes[side] {
                return Ok(sums);
            }
        }
    }
    Err(Obstacle::NarrowCorridor)
}

impl Factors<'_> {
    /// function(w)·exp(-σw·distance) at the nodes of one side where that counts.
    pub(crate) fn decays(
        &self,
        side: Side,
        distance: f64,
        function: impl Fn(Complex) -> Complex,
    ) -> Vec<Complex> {
        let upper = || self.nodes.within(side, distance).iter().step_by(2);
        let decays = exponentials(upper().map(|w| -side.sign() * distance * w));
        let values = upper().zip(decays).map(|(&w, decay)| function(w) * decay);
        values.flat_map(|value| [value, value.conj()]).collect()
    }

    /// σ∫ function(w)·exp(-σw·distance)·φ(w)/φ(0) dw at each rate. With 1/w it is the chance that the
    /// extremum is beyond that distance.
    pub(crate) fn tail_integral(
        &self,
        side: Side,
        distance: f64,
        function: impl Fn(Complex) -> Complex,
    ) -> Vec<Complex> {
        self.over_factor(
            side,
            0.0,
            self.decayed_integral(side, &self.own[side], distance, |w| side.sign() * function(w)),
        )
    }

    /// ∫ function(w)·exp(-σw·distance)·sheet(w) dw.
    fn decayed_integral(
        &self,
        side: Side,
        sheet: &Sheet,
        distance: f64,
        function: impl Fn(Complex) -> Complex,
    ) -> Vec<Complex> {
        let mut weights = self.decays(side, distance, function);
        weights.iter_mut().zip(&self.nodes.contours[side].weights).for_each(|(own, by)| *own *= by);
        sheet.sum_rows(&weights)
    }

    /// The sheet times those.
    pub(crate) fn decayed(
        &self,
        side: Side,
        sheet: &Sheet,
        distance: f64,
        function: impl Fn(Complex) -> Complex,
    ) -> Sheet {
        let decays = self.decays(side, distance, function);
        sheet.head(decays.len()).times(Rows(&decays))
    }
}
