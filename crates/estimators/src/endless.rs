//! What can be asked over an infinite horizon, and which of it needs no paths.

use stickbreak_bounds::Regularity;
use stickbreak_core::Triplet;
use stickbreak_increments::Process;
use stickbreak_payoffs::{Growth, Payoff};

use crate::EstimateError;
use crate::description::{Description, Life};

/// A mean that is this small beside the drift is the rounding of 0.
const ROUNDING: f64 = 1e-14;

/// The value of a request, if its horizon is infinite and leaves no doubt of it.
pub(crate) fn certain_value(
    asked: &Description<'_>,
    number: usize,
) -> Result<Option<f64>, EstimateError> {
    let request = &asked.requests[&number];
    let Life::Endless = asked.lives[&request.life] else { return Ok(None) };
    if request.payoff.profile().needs_periods {
        let reason = "a window, a step or a second barrier needs a finite one";
        return Err(EstimateError::Conflict { setting: "horizon", reason });
    }
    if !asked.has_one_process() {
        let reason = "an infinite horizon needs one model and one drift at all times";
        return Err(EstimateError::Conflict { setting: "periods", reason });
    }
    limit(request.payoff, asked.first_process()).map_err(|reason| refusal(number, reason))
}

pub(crate) fn refusal(payoff: usize, reason: &str) -> EstimateError {
    let reason = format!("horizon = \"infinite\" is not allowed here: {reason}");
    EstimateError::Unsupported { payoff, reason }
}

/// The value if it is certain, None if it can be simulated, and else why it cannot.
fn limit(payoff: &dyn Payoff, process: &dyn Process) -> Result<Option<f64>, &'static str> {
    let (profile, law) = (payoff.profile(), process.characteristics());
    let side = profile.side;
    profile.refusal.map_or(Ok(()), Err)?;
    let is_of_extremum =
        !profile.uses_position && profile.rate == 0.0 && payoff.accrual().is_none();
    let has_bound = matches!(
        profile.regularity,
        Some(Regularity::Barrier { .. } | Regularity::Lipschitz { .. })
    );
    if !is_of_extremum || !(has_bound || profile.quantile.is_some()) {
        return Err(
            "it is for extrema, their times, crossings and quantiles; give a finite horizon",
        );
    }
    if let Some(Growth::Bounded { low, high }) = profile.growth
        && low == high
    {
        return Ok(Some(low + 0.0));
    }
    let law = law.ok_or("the process does not state its law; give a finite horizon")?;
    let triplet = law.triplet();
    if triplet.as_ref().is_some_and(|triplet| !triplet.can_move(side)) {
        return Ok(Some(payoff.value(Triplet::default()) + 0.0));
    }
    let (order, opposite_order) =
        (law.tail(side).moment_limit(), law.tail(side.opposite()).moment_limit());
    let drifts_away = match law.cumulant(1) {
        Some(mean) => {
            side.sign() * mean < -ROUNDING * triplet.map_or(0.0, |triplet| triplet.drift.abs())
        }
        // With no mean, the heavier tail decides.
        None => opposite_order < order,
    };
    if !drifts_away {
        let far = Triplet { extremum: side.sign() * f64::MAX, ..Triplet::default() };
        return match profile.regularity {
            Some(Regularity::Barrier { .. }) => Ok(Some(payoff.value(far))),
            _ => Err("the process does not drift away from that side, so the value is infinite"),
        };
    }
    if law.tail(side).exponential_limit() == 0.0 {
        return Err("the jumps to that side have no exponential moment, so nothing bounds what \
                    happens late; give a finite horizon");
    }
    Ok(None)
}
