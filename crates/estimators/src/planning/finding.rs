//! What the survey says of one payoff.

use super::curve::{Curve, Decay};
use crate::execution::Quantity;
use crate::rare::Allowance;
use crate::statistics::{Moments, ROUNDING};

/// An error counts as measured at a depth if its mean rests on about this many paths.
const ENOUGH_PATHS: f64 = 12.0;
/// Seeing no error does not make it 0. With no event in N paths, 3/N bounds its chance at 95%.
const UNSEEN_PATHS: f64 = 3.0;
/// An error that rests on a few paths may be this many times what they show.
const FEW_PATHS_MARGIN: f64 = 2.0;
/// An error that keeps more than this share over the last stride has hardly begun to fall.
const HARDLY_FALLING: f64 = 0.8;

/// A payoff's moments in a survey.
pub(super) struct Evidence {
    pub(super) value: Moments,
    /// Of |P_deep - P_n| at each depth.
    pub(super) errors: Vec<Moments>,
    pub(super) allowance: Allowance,
    pub(super) stated_scale: f64,
    /// The depth from which the payoff is known to have no error, if there is one.
    pub(super) exact_depth: Option<u32>,
    pub(super) has_infinite_variance: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Finding {
    pub(super) value: f64,
    std_error: f64,
    /// The variance on one path.
    pub(crate) variance: f64,
    pub(super) has_infinite_variance: bool,
    /// Whether hardly any path differed from the others.
    pub(crate) is_rare: bool,
    /// The size of a value that stands out, and of a difference between levels that does.
    pub(super) scale: f64,
    difference_scale: f64,
    /// For the outcomes that the survey saw too seldom.
    pub(super) allowance: Allowance,
    /// E|P - P_n|, which bounds the bias, and E(P - P_n)², as far as the paths show them.
    mean_error: Curve,
    square_error: Curve,
    /// What those outcomes may add to the mean error.
    hidden_error: Curve,
    exact_depth: Option<u32>,
    /// Whether the error had hardly begun to fall by the last depth.
    pub(super) is_slow: bool,
}

impl Finding {
    pub(super) fn new(evidence: &Evidence, of_mean: Decay<'_>, of_square: Decay<'_>) -> Self {
        let Evidence { value, errors, allowance, .. } = evidence;
        let paths = value.count();
        let is_rare = value.is_sparse(value.mean().abs());
        let scale = value.outlier_size().max(if is_rare { evidence.stated_scale } else { 0.0 });
        let unseen = allowance.at(paths).max(if is_rare { scale / paths } else { 0.0 });
        let variance = value.variance() + paths * unseen * unseen;

        let shows = |error: &Moments| error.mean() > ROUNDING * scale && is_measured(error);
        let measured_depths = errors.iter().rposition(shows).map_or(0, |last| last + 1);
        let (measured, later) = errors.split_at(measured_depths);
        let difference_scale =
            if let [_, .., last] = measured { last.outlier_size() } else { scale };

        let unseen_error = UNSEEN_PATHS * difference_scale / paths;
        let most_mean = |error: &Moments| FEW_PATHS_MARGIN * error.mean() + unseen_error;
        let most_square = |error: &Moments| {
            FEW_PATHS_MARGIN * error.mean_square() + unseen_error * difference_scale
        };
        let (mean_error, square_error) = if measured.len() >= 2 {
            // Raised by about one standard error.
            let raised =
                |error: &Moments| error.mean() * (1.0 + 1.0 / support(error).max(1.0).sqrt());
            (
                Curve::fitted(each(measured, raised), &each(later, most_mean), of_mean),
                Curve::fitted(
                    each(measured, Moments::mean_square),
                    &each(later, most_square),
                    of_square,
                ),
            )
        } else {
            (
                Curve::assumed(each(errors, most_mean), of_mean),
                Curve::assumed(each(errors, most_square), of_square),
            )
        };
        let kept_over_stride = libm::pow(mean_error.ratio, of_mean.stride.into());
        Self {
            value: value.mean(),
            std_error: (variance / paths).sqrt(),
            variance,
            has_infinite_variance: evidence.has_infinite_variance,
            is_rare,
            scale,
            difference_scale,
            allowance: *allowance,
            is_slow: later.is_empty() && kept_over_stride > HARDLY_FALLING,
            exact_depth: evidence.exact_depth,
            mean_error,
            square_error,
            hidden_error: Curve::assumed(vec![allowance.at(paths)], of_mean),
        }
    }

    /// A size that the value is unlikely to be below: two standard errors less than was seen, but
    /// at least a quarter of it. A run goes deeper if the value proves smaller still.
    pub(super) fn cautious_size(&self) -> f64 {
        (self.value.abs() - 2.0 * self.std_error).max(self.value.abs() / 4.0)
    }

    /// A cautious estimate of the bias with this many sticks.
    pub(crate) fn bias(&self, sticks: u32) -> f64 {
        if self.is_exact_at(sticks) {
            return 0.0;
        }
        self.mean_error.at(sticks) + self.hidden_error.at(sticks)
    }

    pub(super) fn is_exact_at(&self, sticks: u32) -> bool {
        self.exact_depth.is_some_and(|depth| sticks >= depth)
    }

    /// A forecast of the variance of P_fine - P_coarse. Both errors come from the same paths, so it
    /// is about the difference of their squares; a quarter of the first guards a flat curve.
    pub(crate) fn difference_variance(&self, coarse: u32, fine: u32) -> f64 {
        let square = |sticks| {
            if self.is_exact_at(sticks) {
                return 0.0;
            }
            self.square_error.at(sticks) + self.hidden_error.at(sticks) * self.allowance.stake
        };
        (square(coarse) - square(fine)).max(square(coarse) / 4.0)
    }

    /// The size of a value of this quantity that stands out.
    pub(crate) fn scale_of(&self, quantity: Quantity) -> f64 {
        if quantity.is_difference() { self.difference_scale } else { self.scale }
    }
}

/// Whether the mean of an error rests on enough paths.
pub(super) fn is_measured(error: &Moments) -> bool {
    support(error) >= ENOUGH_PATHS
}

/// About how many paths the mean of an error rests on.
fn support(error: &Moments) -> f64 {
    error.count() * error.mean() * error.mean() / error.mean_square()
}

fn each(errors: &[Moments], number: impl Fn(&Moments) -> f64) -> Vec<f64> {
    errors.iter().map(number).collect()
}

#[cfg(test)]
impl Finding {
    /// A payoff of value 1 whose error is `deviation`·2⁻ⁿ, with nothing rare about it.
    pub(super) fn halving(deviation: f64) -> Self {
        let around = |mean: f64, gap: f64| Moments::of(&[mean - gap, mean + gap].repeat(1 << 15));
        let errors = (0..17).map(|sticks| deviation * libm::exp2(-f64::from(sticks)));
        let evidence = Evidence {
            value: around(1.0, deviation),
            errors: errors.map(|error| around(error, error)).collect(),
            allowance: Allowance::default(),
            stated_scale: 1.0,
            exact_depth: None,
            has_infinite_variance: false,
        };
        let decay = Decay { stride: 1, onset: 0, of_extremum: &[], fastest: 0.5 };
        Self::new(&evidence, decay, decay)
    }
}
