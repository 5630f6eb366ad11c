//! Warns when contracts are priced under a drift that is not risk-neutral.
//!
//! A report's job holds its drift as a number, which stays when someone edits the model.

use stickbreak_increments::{Process, Side};

/// The error in the log of the forward price that is let pass: a basis point. A drift that is
/// rounded to four decimals is off by at most half of that in unit time.
const TOLERANCE: f64 = 1e-4;
/// Far above the relative rounding error of an exponent.
const ROUNDING: f64 = 1e-12;

/// The warning, if exp(X_t - carry·t) is clearly no martingale. `process` includes `drift`.
pub(crate) fn warning(
    process: &dyn Process,
    drift: f64,
    carry: f64,
    horizon: f64,
) -> Option<String> {
    let law = process.characteristics()?;
    let start = format!("model.drift = {drift:?} is not risk-neutral");
    if !law.tail(Side::Up).has_exponential_moment(1.0) {
        return Some(format!("{start}, and no drift is, since E exp(X) is infinite"));
    }
    let excess = law.exponent(1.0) - carry;
    // A short horizon shrinks an option's price too, so it excuses nothing.
    let is_clear = excess.abs() > TOLERANCE / horizon.max(1.0) + ROUNDING * drift.abs();
    is_clear.then(|| {
        format!(
            "{start}, so this value is not a price: write \"risk-neutral\", which is {:.6} here",
            drift - excess
        )
    })
}
