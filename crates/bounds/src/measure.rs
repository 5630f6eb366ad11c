//! A checked triplet, and the integrals of its Lévy measure.

use libm::{expm1, log};
use stickbreak_increments::{
    Allowed, Compensation, JumpMeasure, LevyTriplet, ParameterError, Side, Tail,
};

use crate::error::{BoundError, Result, finite};
use crate::memo::Memo;
use crate::quadrature::{Quadrature, Sizes};

pub(crate) const SIDES: [Side; 2] = [Side::Up, Side::Down];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Integrand {
    /// x^a.
    Power,
    /// exp(ax).
    Exponential,
    /// |exp(ax) - 1|, less ax for small jumps.
    Exponent,
}

/// What depends on the process alone, and so is shared by all choices of the free parameters.
#[derive(Debug)]
pub(crate) struct Measure {
    pub(crate) triplet: LevyTriplet,
    parts: Vec<Quadrature>,
    integrals: Memo<(Integrand, Side, Sizes, u64), Result<f64>>,
    drifts: Memo<Sizes, Result<f64>>,
}

impl Measure {
    pub(crate) fn new(triplet: &LevyTriplet) -> Result<Self> {
        Allowed::between(-1e300, 1e300).check("drift", triplet.drift)?;
        Allowed::between(-1e150, 1e150).check("sigma", triplet.sigma)?;
        triplet.jumps.iter().try_for_each(check)?;
        Ok(Self {
            triplet: triplet.clone(),
            parts: triplet.jumps.iter().cloned().map(Quadrature::new).collect(),
            integrals: Memo::default(),
            drifts: Memo::default(),
        })
    }

    /// The Blumenthal-Getoor index.
    pub(crate) fn beta(&self) -> f64 {
        self.triplet.jumps.iter().map(JumpMeasure::index).fold(0.0, f64::max)
    }

    fn tails(&self, side: Side) -> impl Iterator<Item = Tail> {
        self.triplet.jumps.iter().filter(move |jumps| jumps.side() == side).map(JumpMeasure::tail)
    }

    pub(crate) fn has_moment(&self, side: Side, order: f64) -> bool {
        self.tails(side).all(|tail| tail.has_moment(order))
    }

    pub(crate) fn exponential_limit(&self, side: Side) -> f64 {
        self.tails(side).map(Tail::exponential_limit).fold(f64::INFINITY, f64::min)
    }

    pub(crate) fn require_exponential_moment(&self, side: Side, rate: f64) -> Result<()> {
        if self.tails(side).all(|tail| tail.has_exponential_moment(rate)) {
            return Ok(());
        }
        Err(BoundError::InfiniteExponentialMoment { rate, limit: self.exponential_limit(side) })
    }

    fn integral(&self, integrand: Integrand, side: Side, sizes: Sizes, a: f64) -> Result<f64> {
        let of_part = |part: &Quadrature| match (integrand, sizes) {
            (Integrand::Power, _) => part.integrate(sizes, a, |_| 0.0),
            (Integrand::Exponential, _) => part.integrate(sizes, 0.0, |x| a * x),
            (Integrand::Exponent, Sizes::Small) => {
                Ok(a * a * part.integrate(sizes, 2.0, |x| ln_curvature(a * x))?)
            }
            (Integrand::Exponent, Sizes::Large) => {
                part.integrate(sizes, 0.0, |x| (a * x).max(0.0) + log(-expm1(-a.abs() * x)))
            }
        };
        self.integrals.get((integrand, side, sizes, a.to_bits()), || {
            let mut parts = self.parts.iter().filter(|part| part.measure.side() == side);
            parts.try_fold(0.0, |sum, part| Ok(sum + of_part(part)?))
        })
    }

    /// ∫ |x|^order ν(dx) over the small jumps on one side, for an order above the index.
    pub(crate) fn small_on(&self, side: Side, order: f64) -> Result<f64> {
        self.integral(Integrand::Power, side, Sizes::Small, order)
    }

    /// The same over both sides.
    pub(crate) fn small(&self, order: f64) -> Result<f64> {
        Ok(self.small_on(Side::Up, order)? + self.small_on(Side::Down, order)?)
    }

    /// ∫ |x|^order ν(dx) over the large jumps on one side.
    pub(crate) fn large(&self, side: Side, order: f64) -> Result<f64> {
        if !self.has_moment(side, order) {
            return Err(BoundError::InfiniteMoment { order, side });
        }
        self.integral(Integrand::Power, side, Sizes::Large, order)
    }

    /// ∫ exp(rate·x) ν(dx) over the large upward jumps.
    pub(crate) fn large_exponential(&self, rate: f64) -> Result<f64> {
        self.require_exponential_moment(Side::Up, rate)?;
        self.integral(Integrand::Exponential, Side::Up, Sizes::Large, rate)
    }

    /// ln E exp(u X₁), with the large jumps on the `kept` sides only.
    pub(crate) fn exponent(&self, u: f64, kept: &[Side]) -> Result<f64> {
        let sigma = self.triplet.sigma;
        let mut sum = u * (self.cutoff_drift()? + sigma * sigma * u / 2.0);
        for side in SIDES {
            let rate = u * side.sign();
            sum += self.integral(Integrand::Exponent, side, Sizes::Small, rate)?;
            if kept.contains(&side) && rate != 0.0 {
                self.require_exponential_moment(side, rate)?;
                let size = self.integral(Integrand::Exponent, side, Sizes::Large, rate)?;
                sum += size.copysign(rate);
            }
        }
        finite(sum)
    }

    /// The drift b that remains when exactly the small jumps are compensated.
    pub(crate) fn cutoff_drift(&self) -> Result<f64> {
        self.drifts.get(Sizes::Small, || {
            self.drift_with(|compensation, mean| match compensation {
                Compensation::None => mean(Sizes::Small),
                Compensation::Small => Ok(0.0),
                Compensation::All => Ok(-mean(Sizes::Large)?),
            })
        })
    }

    /// The drift b_0 that remains when nothing is compensated, for jumps of finite variation.
    pub(crate) fn natural_drift(&self) -> Result<f64> {
        self.drifts.get(Sizes::Large, || {
            self.drift_with(|compensation, mean| match compensation {
                Compensation::None => Ok(0.0),
                Compensation::Small => Ok(-mean(Sizes::Small)?),
                Compensation::All => Ok(-mean(Sizes::Small)? - mean(Sizes::Large)?),
            })
        })
    }

    fn drift_with(
        &self,
        shift: impl Fn(Compensation, &dyn Fn(Sizes) -> Result<f64>) -> Result<f64>,
    ) -> Result<f64> {
        let shifts = self.parts.iter().map(|part| {
            let mean = |sizes| part.integrate(sizes, 1.0, |_| 0.0);
            Ok(part.measure.side().sign() * shift(part.measure.compensation(), &mean)?)
        });
        finite(self.triplet.drift + shifts.sum::<Result<f64>>()?)
    }
}

fn check(jumps: &JumpMeasure) -> Result<()> {
    let index = Allowed::between(0.0, 2.0).excluding_high().check("index", jumps.index())?;
    if jumps.compensation() == Compensation::None && index >= 1.0 {
        let allowed = "below 1 for jumps that are not compensated";
        return Err(ParameterError::new("index", index, allowed).into());
    }
    let power = jumps.tail().moment_limit();
    let least = if jumps.compensation() == Compensation::All { 1.0 } else { 0.0 };
    Allowed::between(least, f64::INFINITY).excluding_low().check("tail power", power)?;
    Allowed::between(0.0, f64::INFINITY).check("tail rate", jumps.tail().exponential_limit())?;
    if let Some((size, intensity)) = jumps.atom() {
        Allowed::between(0.0, 1e300).excluding_low().check("size", size)?;
        Allowed::between(0.0, 1e300).check("intensity", intensity)?;
    }
    Ok(())
}

/// ln((exp(y) - 1 - y)/y²), without cancellation or overflow.
fn ln_curvature(y: f64) -> f64 {
    if y.abs() < 0.01 {
        log(0.5 + y * (1.0 / 6.0 + y * (1.0 / 24.0 + y * (1.0 / 120.0 + y / 720.0))))
    } else if y > 50.0 {
        y - 2.0 * log(y)
    } else {
        log((expm1(y) - y) / y / y)
    }
}
