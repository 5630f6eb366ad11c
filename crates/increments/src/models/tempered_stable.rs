use rand::Rng;

use crate::process::forward_process;
use crate::sampling::add_scaled;
use crate::tempered::Tempered;
use crate::tempered_law::TemperedLaw;
use crate::{
    Allowed, Characteristics, Complex, LevyTriplet, ParameterError, Process, Side, Stream, Tail,
};

/// Below 0 the jumps are a compound Poisson process with gamma sizes.
const INDEX: Allowed = Allowed::between(-5.0, 2.0).excluding_high();

/// The tempered stable process. Its jumps of size x have the density
/// c·|x|^(-1 - alpha)·exp(-lambda·|x|), with separate constants on each side. The
/// [CGMY model](Self::cgmy) is the case of equal c and alpha. The upward jumps add
///
/// ```text
/// c·Γ(-alpha)·((lambda - u)^alpha - lambda^alpha)
/// ```
///
/// to ln E exp(uX₁), and the downward jumps the same at -u. At `alpha` = 0 that is
/// -c·ln(1 - u/lambda), and at `alpha` = 1 it is c·((lambda - u)·ln(lambda - u) - lambda·ln(lambda)).
///
/// # Parameters
///
/// - `c_plus`, `c_minus`: how many jumps there are on each side.
/// - `lambda_plus`, `lambda_minus`: one over the size of the large jumps.
/// - `alpha_plus`, `alpha_minus`, the indices: below 0 there are finitely many jumps, and from 1
///   on their sizes have no finite sum.
///
/// Draws are exact at every index, and take a bounded number of proposals at any time.
///
/// # Example
///
/// ```
/// use stickbreak_increments::{Process, TemperedStable};
///
/// let model = TemperedStable::cgmy(0.1, 5.0, 10.0, 1.0)?;
/// let variance = model.characteristics().and_then(|law| law.cumulant(2)).unwrap();
/// assert!((variance - 0.1 * (1.0 / 5.0 + 1.0 / 10.0)).abs() < 1e-9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Reference
///
/// P. Carr, H. Geman, D. Madan and M. Yor, "The fine structure of asset returns: an empirical
/// investigation", *Journal of Business* 75, 2002.
#[derive(Clone, Debug)]
pub struct TemperedStable(Sides);

/// The sides that have jumps.
#[derive(Clone, Debug)]
struct Sides(Vec<(Side, Tempered)>);

impl TemperedStable {
    /// The process with these constants for its upward (`plus`) and downward (`minus`) jumps.
    ///
    /// # Errors
    ///
    /// Unless each c is 0 or positive, each lambda is positive and -5 ≤ alpha < 2, all in range.
    pub fn new(
        c_plus: f64,
        lambda_plus: f64,
        alpha_plus: f64,
        c_minus: f64,
        lambda_minus: f64,
        alpha_minus: f64,
    ) -> Result<Self, ParameterError> {
        check_weight("c_plus", c_plus)?;
        Allowed::POSITIVE.check("lambda_plus", lambda_plus)?;
        INDEX.check("alpha_plus", alpha_plus)?;
        check_weight("c_minus", c_minus)?;
        Allowed::POSITIVE.check("lambda_minus", lambda_minus)?;
        INDEX.check("alpha_minus", alpha_minus)?;

        // Near index 1 each side has a drift of c/(1 - alpha). Where the two cancel, the limit is
        // closer to the truth than their rounded difference.
        let cancel =
            c_plus == c_minus && alpha_plus == alpha_minus && (alpha_plus - 1.0).abs() < 1e-8;
        let sides = [
            (Side::Up, c_plus, lambda_plus, alpha_plus),
            (Side::Down, c_minus, lambda_minus, alpha_minus),
        ]
        .map(|(side, c, lambda, alpha)| {
            (side, Tempered(TemperedLaw::new(c, lambda, if cancel { 1.0 } else { alpha })))
        });
        Ok(Self(Sides(sides.into_iter().filter(|(_, jumps)| jumps.0.spread > 0.0).collect())))
    }

    /// The CGMY model, where `m` tempers the upward jumps, `g` the downward ones, and `y` is the
    /// index.
    ///
    /// # Errors
    ///
    /// Unless `c` is 0 or positive, `g` and `m` are positive and -5 ≤ `y` < 2, all in range.
    pub fn cgmy(c: f64, g: f64, m: f64, y: f64) -> Result<Self, ParameterError> {
        check_weight("c", c)?;
        Allowed::POSITIVE.check("g", g)?;
        Allowed::POSITIVE.check("m", m)?;
        INDEX.check("y", y)?;
        Self::new(c, m, y, c, g, y)
    }
}

fn check_weight(name: &'static str, c: f64) -> Result<(), ParameterError> {
    let allowed = c == 0.0 || Allowed::POSITIVE.check(name, c).is_ok();
    if allowed {
        Ok(())
    } else {
        Err(ParameterError::new(name, c, format!("0 or {}", Allowed::POSITIVE)))
    }
}

forward_process!(for TemperedStable, |self| self.0);

impl Process for Sides {
    fn sample(&self, t: f64, rng: &mut dyn Rng) -> f64 {
        self.0.iter().fold(0.0, |sum, (side, jumps)| sum + side.sign() * jumps.sample(t, rng))
    }

    fn sample_slice(&self, times: &[f64], out: &mut [f64], stream: &mut Stream) {
        out.fill(0.0);
        stream.add_work((self.0.len().saturating_sub(1) * times.len()) as u64);
        stream.with_scratch(times.len(), |stream, draws| {
            for (side, jumps) in &self.0 {
                jumps.sample_slice(times, draws, stream);
                add_scaled(out, side.sign(), draws);
            }
        });
    }

    fn tilted(&self, theta: f64) -> Option<Box<dyn Process>> {
        let tilt = |(side, jumps): &(Side, Tempered)| {
            Some((*side, Tempered(jumps.0.tilted(side.sign() * theta)?)))
        };
        Some(Box::new(Self(self.0.iter().map(tilt).collect::<Option<_>>()?)))
    }

    fn characteristics(&self) -> Option<&dyn Characteristics> {
        Some(self)
    }
}

impl Characteristics for Sides {
    fn exponent(&self, u: f64) -> f64 {
        let parts = self.0.iter().map(|(side, jumps)| jumps.0.exponent_parts(side.sign() * u));
        let (linear, rest) = parts.fold((0.0, 0.0), |sum, part| (sum.0 + part.0, sum.1 + part.1));
        linear + rest
    }

    fn complex_exponent(&self, u: Complex) -> Option<Complex> {
        let (mut linear, mut rest) = (Complex::ZERO, Complex::ZERO);
        for (side, jumps) in &self.0 {
            let (side_linear, side_rest) = jumps.0.complex_exponent_parts(side.sign() * u);
            linear += side_linear;
            rest += side_rest;
        }
        Some(linear + rest)
    }

    fn cumulant(&self, order: u32) -> Option<f64> {
        let sign = |side: &Side| if order % 2 == 1 { side.sign() } else { 1.0 };
        Some(self.0.iter().map(|(side, jumps)| sign(side) * jumps.0.cumulant(order)).sum())
    }

    fn tail(&self, side: Side) -> Tail {
        self.0.iter().find(|part| part.0 == side).map_or(Tail::LIGHT, |(_, jumps)| jumps.0.tail())
    }

    fn triplet(&self) -> Option<LevyTriplet> {
        let mut triplet = LevyTriplet::new(0.0, 0.0, Vec::new());
        for (side, jumps) in &self.0 {
            triplet.drift += side.sign() * jumps.triplet()?.drift;
            triplet.jumps.push(jumps.0.jumps(*side));
        }
        Some(triplet)
    }
}
