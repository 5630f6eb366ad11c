//! Control variates: functions of a path whose means are known, scaled to mean 0 and variance 1.

use libm::expm1;
use serde::{Deserialize, Serialize};
use stickbreak_random::{Formula, Real, math};

use crate::paths::{Paths, Sampling, Smoothing};
use crate::rare::ENOUGH_SIGHTINGS;

/// Past this ratio of the mean of X_T to its deviation, rounding in the mean would show as a bias.
const LARGEST_MEAN: f64 = 1e6;
/// The range of ln(1 + variance/mean²) in which exp(X_T) is of use. Nearly constant, it adds
/// nothing to X_T. Spread widely, its mean hides in rare paths.
const USEFUL_SPREAD: std::ops::Range<f64> = 1e-6..1.0;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Control {
    function: Function,
    /// One over the standard deviation of that function as drawn.
    scale: f64,
    /// Whether it is averaged over the normals, given the clocks, as a smoothed payoff is.
    pub(super) smoothed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
enum Function {
    /// X_T - mean.
    Position { mean: f64 },
    /// exp(X_T - ln_mean) - 1.
    Price { ln_mean: f64 },
}

/// A function of X_T, with its moments.
struct Candidate {
    function: Function,
    variance: f64,
    kurtosis: f64,
}

impl Control {
    /// The controls whose slopes a pilot of `pilot_paths` paths can fit.
    ///
    /// A control's variance rests on one path in `kurtosis`, such as those with a rare jump. A
    /// pilot that has too few of them would fit slopes that are wild on those very paths.
    ///
    /// Tables get none: X_T is mostly the longest face, which their payoffs have integrated out.
    pub(crate) fn available(paths: &Paths<'_>, sampling: Sampling, pilot_paths: u64) -> Vec<Self> {
        let mut controls = Vec::new();
        if sampling.smoothing == Smoothing::Tables {
            return controls;
        }
        for candidate in [position(paths), price(paths)].into_iter().flatten() {
            if pilot_paths as f64 >= ENOUGH_SIGHTINGS as f64 * candidate.kurtosis {
                let scale = 1.0 / candidate.variance.sqrt();
                let control = Self { function: candidate.function, scale, smoothed: false };
                controls.push(control);
                if sampling.smoothing == Smoothing::Normals {
                    controls.push(Self { smoothed: true, ..control });
                }
            }
        }
        controls
    }
}

fn position(paths: &Paths<'_>) -> Option<Candidate> {
    let (mean, variance) = (paths.cumulant(1)?, paths.cumulant(2)?);
    let kurtosis = 3.0 + paths.cumulant(4)? / (variance * variance);
    let candidate = Candidate { function: Function::Position { mean }, variance, kurtosis };
    (mean.abs() < LARGEST_MEAN * variance.sqrt()).then_some(candidate)
}

fn price(paths: &Paths<'_>) -> Option<Candidate> {
    let ln_mean = paths.exponent(1.0)?;
    let ln_moment = |order: f64| Some(paths.exponent(order)? - order * ln_mean);
    let (second, third, fourth) = (ln_moment(2.0)?, ln_moment(3.0)?, ln_moment(4.0)?);
    let variance = expm1(second);
    let kurtosis = (expm1(fourth) - 4.0 * expm1(third) + 6.0 * variance) / (variance * variance);
    let candidate = Candidate { function: Function::Price { ln_mean }, variance, kurtosis };
    USEFUL_SPREAD.contains(&second).then_some(candidate)
}

/// The control's mean over a normal X_T with this mean and standard deviation.
impl Formula<2, 1> for Control {
    #[inline(always)]
    fn apply<R: Real>(&self, [centre, deviation]: [R; 2]) -> [R; 1] {
        let value = match self.function {
            Function::Position { mean } => centre - mean,
            Function::Price { ln_mean } => {
                math::exp_m1(centre - ln_mean + deviation * deviation * 0.5)
            }
        };
        [value * self.scale]
    }
}
