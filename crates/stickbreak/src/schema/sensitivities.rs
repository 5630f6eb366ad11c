//! The names under `sensitivities`.

use stickbreak_book::{Book, Drift, Greek, TermStructure};

use super::Listed;
use crate::input::{Fault, Table};
use crate::limits::MAX_ESTIMATES;

pub(super) const KEY: &str = "sensitivities";

/// What the list asks for.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sensitivities {
    greeks: Vec<Greek>,
    /// The time of the next business day, for `overnight`.
    night: Option<f64>,
}

impl Sensitivities {
    pub(crate) fn ask(&self, book: Book) -> Book {
        self.night
            .into_iter()
            .fold(book.with_greeks(self.greeks.iter().cloned()), Book::with_overnight)
    }
}

/// Reads the list, for a job with this many `periods` and this many values in all.
pub(super) fn read(
    t: &mut Table<'_>,
    structure: &TermStructure,
    periods: usize,
    payoffs: &[Listed],
    values: usize,
) -> Result<Sensitivities, Fault> {
    if !t.has(KEY) {
        return Ok(Sensitivities::default());
    }
    let offered = offered(structure, periods, payoffs);
    let names: Vec<_> = offered.iter().map(Greek::name).collect();
    let mut names: Vec<_> = names.iter().map(String::as_str).collect();
    names.extend(t.calendar().map(|_| Book::OVERNIGHT));
    let has_market = structure.rates().is_some();
    let chosen = t.choices(KEY, &names, |name| why_not(name, has_market))?;

    let estimates = values * (1 + chosen.len());
    if estimates > MAX_ESTIMATES {
        let rest = format!(
            " makes {estimates} estimates with the {values} payoffs, and the limit is {MAX_ESTIMATES}"
        );
        return Err(t.error(KEY, rest).into());
    }
    let has_night = chosen.contains(&offered.len());
    Ok(Sensitivities {
        greeks: chosen.into_iter().filter_map(|index| offered.get(index).cloned()).collect(),
        night: t.calendar().filter(|_| has_night).map(|calendar| calendar.overnight()),
    })
}

/// The Greeks that apply to this job.
fn offered(structure: &TermStructure, periods: usize, payoffs: &[Listed]) -> Vec<Greek> {
    let has_market = structure.rates().is_some();
    let sees_spot = has_market && !payoffs.iter().any(Listed::hides_spot);
    let has_time = payoffs.is_empty()
        || payoffs.iter().any(|listed| 0.0 < listed.expiry && listed.expiry < f64::INFINITY);
    let named = [
        (Greek::Delta, sees_spot),
        (Greek::Gamma, sees_spot),
        (Greek::Theta, has_time),
        (Greek::Rho, has_market),
        (Greek::DividendRho, has_market),
        (Greek::Vega, structure.scale(&Greek::Vega.input()).is_some()),
    ];
    let mut greeks: Vec<_> =
        named.into_iter().filter_map(|(greek, applies)| applies.then_some(greek)).collect();
    greeks.extend(keys(structure, None));
    if periods > 0 && structure.model(None).is_some_and(|model| model.drift() == Drift::RiskNeutral)
    {
        greeks.retain(|greek| *greek != Greek::key("drift"));
    }
    greeks.push(Greek::RelativeVega);
    greeks.extend((0..periods).flat_map(|period| keys(structure, Some(period))));
    greeks
}

/// The derivative in each number of one model.
fn keys(structure: &TermStructure, period: Option<usize>) -> Vec<Greek> {
    let Some(model) = structure.model(period) else { return Vec::new() };
    let of_drift = if matches!(model.drift(), Drift::Loading(_)) { "loading" } else { "drift" };
    let names = model.family().parameters().iter().map(|parameter| parameter.name());
    names.chain([of_drift.to_owned()]).map(|name| Greek::Key { period, name }).collect()
}

fn why_not(name: &str, has_market: bool) -> Option<&'static str> {
    match name.to_ascii_lowercase().as_str() {
        "delta" | "gamma" if has_market => {
            Some("a payoff that is a function sees no spot, unless it has prices = true")
        }
        "delta" | "gamma" => Some("it needs [market], or there is no spot"),
        "model.drift" => Some(
            "it needs a drift, which with periods must be a number, since a risk-neutral one varies",
        ),
        "theta" => Some("it needs a horizon that is positive and finite"),
        Book::OVERNIGHT => Some("it needs the key today"),
        "rho" | "dividend-rho" => Some("it needs [market]"),
        "vega" => Some("it needs a [model] with the key sigma, and relative-vega needs none"),
        _ => None,
    }
}
