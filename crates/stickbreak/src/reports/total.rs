//! The value of a whole book.

use serde::{Serialize, Serializer};
use stickbreak_estimators::{Estimate, Method, Sensitivity};

use super::ResolvedJob;
use super::comparison::{Found, Reading};
use super::named::Named;

/// The sum of `quantity` × `value` over some `(quantity, result)`, and of each sensitivity that all
/// the results have.
///
/// Results from shared paths err together, in ways that depend on the payoffs. So their errors are
/// added as if each went against its holder: that is never too little, and for a hedged book it is
/// more than the truth.
///
/// ```
/// use stickbreak::{Estimate, total};
///
/// let [bought, sold] = [Estimate::of_transform(3.0, 0.25), Estimate::of_transform(2.0, 0.5)];
/// assert_eq!(total([(10.0, &bought), (-5.0, &sold)]).interval, [15.0, 25.0]);
/// ```
pub fn total<'a>(positions: impl IntoIterator<Item = (f64, &'a Estimate)>) -> Estimate {
    let all = Vec::from_iter(positions);
    let held = || all.iter().copied().filter(|&(quantity, _)| quantity != 0.0);
    let sum = weighted_sum(held().map(|(quantity, result)| (quantity, result.reading())));
    let mut total = Estimate::of_transform(sum.value, sum.bias);
    (total.std_error, total.interval, total.warnings) = (sum.std_error, sum.interval, sum.warnings);

    total.converged = held().all(|(_, result)| result.converged);
    for (_, result) in held() {
        if total.method == Method::Transform {
            total.method = result.method;
        }
        for technique in &result.techniques {
            if !total.techniques.contains(technique) {
                total.techniques.push(*technique);
            }
        }
    }
    for name in all.first().iter().flat_map(|(_, first)| first.sensitivities.keys()) {
        let parts = held()
            .map(|(quantity, result)| Some((quantity, result.sensitivities.get(name)?.reading())));
        if let Some(parts) = parts.collect::<Option<Vec<_>>>() {
            total.sensitivities.insert(name.clone(), weighted_sum(parts.into_iter()));
        }
    }
    total
}

fn weighted_sum<'a>(parts: impl Iterator<Item = (f64, Reading<'a>)>) -> Sensitivity {
    let (mut sum, mut warned) = (Sensitivity::default(), 0);
    for (quantity, part) in parts {
        let [one, other] = part.interval.map(|end| quantity * end);
        sum.value += quantity * part.value;
        sum.std_error += quantity.abs() * part.std_error;
        sum.bias += quantity.abs() * part.bias;
        sum.interval = [sum.interval[0] + one.min(other), sum.interval[1] + one.max(other)];
        warned += usize::from(!part.warnings.is_empty());
    }
    sum.warnings.extend((warned > 0).then(|| format!("see the warnings of {warned} of its parts")));
    sum
}

/// The total at each spot, if a payoff has a quantity. It is None where a result is.
pub(super) fn at_each_spot(
    job: &ResolvedJob,
    results: &[Option<&Estimate>],
) -> Vec<Option<Estimate>> {
    let payoffs = job.value()["payoffs"].as_array().map_or(&[][..], Vec::as_slice);
    let quantities = || payoffs.iter().map(|payoff| payoff["quantity"].as_f64());
    if quantities().all(|quantity| quantity.is_none()) {
        return Vec::new();
    }
    let of_one_spot = |results: &[Option<&Estimate>]| {
        let positions = quantities()
            .zip(results)
            .map(|(quantity, &result)| Some((quantity.unwrap_or(1.0), result?)));
        let mut total = total(positions.collect::<Option<Vec<_>>>()?);
        if job.value()["estimator"]["interval"] == "certified" && payoffs.len() > 1 {
            total.warnings.push("the interval of each part is certified, but not their sum".into());
        }
        Some(total)
    };
    results.chunks(payoffs.len()).map(of_one_spot).collect()
}

/// Serialises as the one total, or with a list of spots as a list that has one for each.
pub(super) struct Totals<'a, T>(pub(super) &'a ResolvedJob, pub(super) &'a [T]);

impl<T: Serialize> Serialize for Totals<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(job, totals) = self;
        match totals {
            [only] if job.ladder(0).is_none() => only.serialize(serializer),
            _ => serializer.collect_seq(totals.iter().enumerate().map(|(rung, result)| Named {
                name: None,
                spot: job.ladder(rung),
                result,
            })),
        }
    }
}
