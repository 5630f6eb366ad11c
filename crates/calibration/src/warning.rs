//! What a fit cannot know.

use std::fmt;

use crate::least_squares::Minimum;
use crate::objective::Objective;
use crate::space::{Axis, Map};

/// However well a model fits, no quote's volatility is known better than this.
const LEAST_NOISE: f64 = 1e-4;
/// A parameter is barely determined if the standard error of its coordinate is above this. For a
/// size, that is a factor of 1.6.
const LARGEST_ERROR: f64 = 0.5;
/// A search slows down as a parameter stops mattering. So one that is barely determined has run
/// to an end once its coordinate is this share of the way there from the typical one.
const NEARLY_THERE: f64 = 0.5;

/// A reason to doubt a fit, although it may match the quotes well.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Warning {
    /// There are fewer quotes than numbers to find.
    #[non_exhaustive]
    FewQuotes {
        /// The period, in a fit by expiry. The quotes are then those that expire at its end.
        period: Option<usize>,
        /// The quotes with a positive weight.
        quotes: usize,
        /// The parameters that are not fixed.
        parameters: usize,
    },
    /// A parameter ran to an end of its range, or so far that it no longer matters.
    #[non_exhaustive]
    AtEdge {
        /// Its name, such as `kappa` or `periods[2].model.kappa`.
        name: String,
        /// Its fitted value.
        value: f64,
        /// Whether the end is the lower one.
        is_low: bool,
    },
    /// Quite other values of a parameter fit about as well.
    #[non_exhaustive]
    Undetermined {
        /// Its name.
        name: String,
        /// Its fitted value.
        value: f64,
    },
    /// The search was stopped, ran out of steps, or ran into models with no prices.
    NotConverged,
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::FewQuotes { period, quotes, parameters } => {
                let place = period.map(|period| format!(" for periods[{period}]"));
                write!(
                    f,
                    "there are fewer quotes than parameters{}, {quotes} against {parameters}, so \
                     that many models fit them equally well: add quotes, or fix parameters",
                    place.unwrap_or_default()
                )
            }
            Self::AtEdge { name, value, is_low } => write!(
                f,
                "{name} ran to the {} edge of its range, at {}: the quotes ask for more than this \
                 kind of model can give, or for less. Do not trust it for payoffs unlike the quotes",
                if *is_low { "lower" } else { "upper" },
                Rounded(*value)
            ),
            Self::Undetermined { name, value } => write!(
                f,
                "the quotes barely determine {name}: values far from {} fit them about as well, \
                 and may price other payoffs differently. Fix it, or add quotes at far strikes",
                Rounded(*value)
            ),
            Self::NotConverged => f.write_str(
                "the search did not converge: it was stopped, ran out of steps, or ran into models \
                 with no risk-neutral drift or no prices. A better fit may exist",
            ),
        }
    }
}

/// Shows three digits.
struct Rounded(f64);

impl fmt::Display for Rounded {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = format!("{:.2e}", self.0);
        match digits.parse::<f64>() {
            Ok(value) if value == 0.0 || (1e-3..1e6).contains(&value.abs()) => write!(f, "{value}"),
            _ => f.write_str(&digits),
        }
    }
}

/// The warnings of a fit. `names_periods` if it is one by expiry, even with a single expiry.
pub(crate) fn warnings(
    objective: &Objective<'_>,
    least: &Minimum,
    names_periods: bool,
) -> Vec<Warning> {
    let Objective { space, targets, starts, .. } = objective;
    let mut warnings = Vec::new();
    if !least.has_converged {
        warnings.push(Warning::NotConverged);
    }

    let spare = targets.len().saturating_sub(least.point.len()).max(1);
    let noise = (least.squares.sum / spare as f64).max(objective.mean_square_for(LEAST_NOISE));
    let mut errors =
        least.squares.variances().into_iter().map(|variance| (noise * variance).sqrt());
    for (period, point) in objective.by_period(&least.point).enumerate() {
        let end = starts.get(period + 1).copied().unwrap_or(f64::INFINITY);
        let is_within = |expiry: f64| starts[period] < expiry && expiry <= end;
        let quotes = targets.iter().filter(|target| is_within(target.expiry)).count();
        let period = names_periods.then_some(period);
        let has_few_quotes = quotes < point.len();
        if has_few_quotes {
            warnings.push(Warning::FewQuotes { period, quotes, parameters: point.len() });
        }
        let prefix = period.map(|period| format!("periods[{period}].model.")).unwrap_or_default();
        let values = space.values(point);
        for ((axis, &at), error) in space.axes.iter().zip(point).zip(errors.by_ref()) {
            let name = prefix.clone() + &space.family.parameters()[axis.parameter].name();
            let value = values[axis.parameter];
            let is_determined = error <= LARGEST_ERROR;
            if axis.ends.contains(&at) || (!is_determined && is_far_out(axis, at)) {
                let is_low = at < axis.typical || at == axis.ends[0];
                warnings.push(Warning::AtEdge { name, value, is_low });
            } else if !is_determined && !has_few_quotes {
                warnings.push(Warning::Undetermined { name, value });
            }
        }
    }
    warnings
}

/// Whether a coordinate that never quite reaches an end of the range is well on its way.
fn is_far_out(axis: &Axis, at: f64) -> bool {
    let is_near = |&end: &f64| (at - axis.typical) / (end - axis.typical) > NEARLY_THERE;
    !matches!(axis.map, Map::Linear { .. }) && axis.ends.iter().any(is_near)
}
