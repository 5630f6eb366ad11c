//! What a user should hear of a job, whichever engine answers it.

use stickbreak_book::{Book, Greek, Input, Monitoring, Stretch};
use stickbreak_estimators::Estimate;
use stickbreak_increments::Side;

use super::Job;

/// The error in the log of the forward price that is let pass: a basis point. A drift that is
/// rounded to four decimals is off by at most half of that in unit time.
const TOLERANCE: f64 = 1e-4;

/// Far above the relative rounding error of an exponent.
const ROUNDING: f64 = 1e-12;

impl Job {
    /// Each result comes with the number of its request.
    pub(super) fn add_warnings<'r>(
        &self,
        book: &Book,
        results: impl IntoIterator<Item = (usize, &'r mut Estimate)>,
    ) {
        let wrong_drift = self.first_wrong_drift();
        for (number, result) in results {
            let request = &book.requests()[number];
            if *request.monitoring() != Monitoring::Continuous {
                result.warnings.iter_mut().for_each(name_watch_start);
            }
            if let Some((from, warning)) = &wrong_drift
                && (*from < request.expiry() || *from == 0.0)
                && self.listed(number).is_some_and(|listed| listed.is_contract())
            {
                result.warnings.push(warning.clone());
            }
            result.warnings.extend(self.doubt.clone());
            for greek in book.greeks() {
                if let Some(found) = result.sensitivities.get_mut(&greek.name()) {
                    let is_unused = !book.depends_on(request, &greek.input());
                    found.warnings.extend(warning_of_unused(greek).filter(|_| is_unused));
                }
            }
        }
    }

    /// The time from which a drift is not risk-neutral, with the warning. A report's job holds its
    /// drift as a number, which stays when someone edits the model.
    fn first_wrong_drift(&self) -> Option<(f64, String)> {
        let (structure, ends) = (&self.contents.structure, &self.contents.period_ends);
        let ([rate, dividend], mut from) = (structure.rates()?, 0.0);
        for stretch in structure.stretches().ok()? {
            let carry = rate.forward_rate(from) - dividend.forward_rate(from);
            if let Some(warning) = warning_of_drift(stretch, carry, self.horizon()) {
                let period = ends.partition_point(|&until| until <= from);
                let place =
                    if ends.is_empty() { String::new() } else { format!("in periods[{period}], ") };
                return Some((from, place + &warning));
            }
            from = stretch.until;
        }
        None
    }
}

/// On dates, a spot beyond a barrier may be no knock at all. A transform's warning says so already.
fn name_watch_start(warning: &mut String) {
    if warning.contains("already reached") && !warning.contains("watch_start") {
        warning.push_str("; if today's spot is no fixing, set watch_start = false");
    }
}

/// The warning, if exp(X_t - carry·t) is clearly no martingale.
fn warning_of_drift(stretch: &Stretch, carry: f64, horizon: f64) -> Option<String> {
    let (law, drift) = (stretch.process.characteristics()?, stretch.drift);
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

/// For a number of `[model]`, if no period has that model. A later period's own needs no word.
fn warning_of_unused(greek: &Greek) -> Option<String> {
    let Input::Key { period: None, name } = greek.input() else { return None };
    Some(format!(
        "it is 0, since every period up to the expiry has a model of its own, and none uses \
         model.{name}: ask for relative-vega, or for a key of one period, as periods[0].model.KEY"
    ))
}
