//! A process that is sampled from tables.

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use rand::Rng;
use stickbreak_increments::{
    Allowed, Approximation, Characteristics, Complex, ParameterError, Process, Side, Stream,
};
use stickbreak_random::Variate;

use crate::models::Closure;
use crate::{Table, TableError};

/// The longest time of each table. A process does not know its horizon, and a table resolves only
/// so far below its longest time, so the times are shared out among several.
const BAND_ENDS: [f64; 7] = [1e-6, 4e-3, 16.0, 4e3, 1e6, 1e9, 1e12];

/// A process with no exact sampler, whose increments are quantiles from [`Table`]s.
///
/// Tables are built when their times are first asked for, and clones share them.
/// [`Process::approximation`] states their error, or why they cannot be built; draws at such times
/// are NaN.
///
/// ```
/// use stickbreak_increments::{Complex, Process, complex};
/// use stickbreak_tables::Tabulated;
///
/// // A normal inverse Gaussian process, with E exp(uX) finite for u from -5 to 5.
/// let exponent = |u: Complex| 5.0 - complex::sqrt(25.0 - u * u);
/// let model = Tabulated::from_exponent(exponent, -5.0..5.0)?.risk_neutral(0.05)?;
/// assert!(model.approximation(1.0)?.is_some_and(|error| error.probability < 1e-5));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Tabulated {
    law: Arc<dyn Characteristics + Send + Sync>,
    bands: Arc<[OnceLock<Result<Table, TableError>>; BAND_ENDS.len()]>,
}

impl Tabulated {
    /// The process with these characteristics, which must include the
    /// [exponent at complex arguments](Characteristics::complex_exponent).
    pub fn new(law: impl Characteristics + Send + Sync + 'static) -> Self {
        Self { law: Arc::new(law), bands: Arc::default() }
    }

    /// The process with ln E exp(uX₁) = `exponent(u)`, which is finite for a real u strictly
    /// inside `moments`. An end may be 0 or infinite.
    ///
    /// The closure must continue analytically to within 45 degrees of the imaginary axis, as
    /// formulas with principal roots and logarithms usually do.
    ///
    /// # Errors
    ///
    /// If `moments` does not reach 0 from both sides, the exponent is not real and convex on it, or
    /// the law cannot be tabulated at times around 1: the exponent is not finite, is no Lévy
    /// exponent, or gives atoms.
    pub fn from_exponent(
        exponent: impl Fn(Complex) -> Complex + Send + Sync + 'static,
        moments: Range<f64>,
    ) -> Result<Self, TableError> {
        let closure = Closure::new(exponent, moments)?;
        let range = closure.check_range();
        let process = Self::new(closure);
        // A function that is no exponent on any range is told so first.
        process.table(band_of(1.0)).map_err(Clone::clone)?;
        range.map(|()| process)
    }

    fn table(&self, band: usize) -> Result<&Table, &TableError> {
        let shortest = band.checked_sub(1).map(|before| BAND_ENDS[before]);
        self.bands[band]
            .get_or_init(|| Table::between(&*self.law, shortest, BAND_ENDS[band]))
            .as_ref()
    }
}

fn band_of(time: f64) -> usize {
    BAND_ENDS[..BAND_ENDS.len() - 1].iter().filter(|&&end| time > end).count()
}

impl Process for Tabulated {
    fn sample(&self, t: f64, rng: &mut dyn Rng) -> f64 {
        self.table(band_of(t)).map_or(f64::NAN, |table| table.sample(t, rng))
    }

    fn sample_slice(&self, times: &[f64], out: &mut [f64], stream: &mut Stream) {
        stream.fill(Variate::Uniform, out);
        let mut members: [Vec<usize>; BAND_ENDS.len()] = Default::default();
        for (index, &time) in times.iter().enumerate() {
            members[band_of(time)].push(index);
        }
        for (band, indices) in members.iter().enumerate().filter(|(_, indices)| !indices.is_empty())
        {
            let pick =
                |values: &[f64]| indices.iter().map(|&index| values[index]).collect::<Vec<_>>();
            let mut draws = vec![f64::NAN; indices.len()];
            if let Ok(table) = self.table(band) {
                table.quantiles(&pick(times), &pick(out), &mut draws);
                stream.add_work((table.quantile_work() - 1) * draws.len() as u64);
            }
            indices.iter().zip(draws).for_each(|(&index, draw)| out[index] = draw);
        }
    }

    fn tilted(&self, theta: f64) -> Option<Box<dyn Process>> {
        let (law, shift) = (Arc::clone(&self.law), self.law.exponent(theta));
        let limit = |side: Side| side.sign() * law.tail(side).exponential_limit() - theta;
        let moments = limit(Side::Down)..limit(Side::Up);
        let exponent =
            move |u: Complex| law.complex_exponent(u + theta).unwrap_or(f64::NAN.into()) - shift;
        Some(Box::new(Self::new(Closure::new(exponent, moments).ok()?)))
    }

    fn approximation(&self, horizon: f64) -> Result<Option<Approximation>, ParameterError> {
        let mut total = Approximation::default();
        if Allowed::TIME.check("horizon", horizon)? == 0.0 {
            return Ok(Some(total));
        }
        for band in 0..=band_of(horizon) {
            let table = self.table(band).map_err(|reason| {
                let limit = match band.checked_sub(1) {
                    Some(before) => format!("at most {:e}", BAND_ENDS[before]),
                    None => "0".to_owned(),
                };
                ParameterError::new(
                    "horizon",
                    horizon,
                    format!(
                        "{limit}, since the model has no exact sampler and beyond that {reason}"
                    ),
                )
            })?;
            total = total + table.error_up_to(horizon);
        }
        Ok(Some(total))
    }

    fn characteristics(&self) -> Option<&dyn Characteristics> {
        Some(&*self.law)
    }
}

impl fmt::Debug for Tabulated {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tabulated").finish_non_exhaustive()
    }
}

/// Implements [`Process`] for a wrapper of [`Tabulated`].
macro_rules! forward_tabulated {
    ($type:ty) => {
        impl stickbreak_increments::Process for $type {
            fn sample(&self, t: f64, rng: &mut dyn rand::Rng) -> f64 {
                self.0.sample(t, rng)
            }
            fn sample_slice(
                &self,
                times: &[f64],
                out: &mut [f64],
                stream: &mut stickbreak_increments::Stream,
            ) {
                self.0.sample_slice(times, out, stream);
            }
            fn approximation(
                &self,
                horizon: f64,
            ) -> Result<Option<stickbreak_increments::Approximation>, ParameterError> {
                self.0.approximation(horizon)
            }
            fn tilted(&self, theta: f64) -> Option<Box<dyn stickbreak_increments::Process>> {
                self.0.tilted(theta)
            }
            fn characteristics(&self) -> Option<&dyn Characteristics> {
                self.0.characteristics()
            }
        }
    };
}
pub(crate) use forward_tabulated;
