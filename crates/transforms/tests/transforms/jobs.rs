//! Reads the books of `tests/data`, which are written as jobs are.

use serde_json::Value;
use stickbreak_book::{
    Book, Curve, Drift, Family, Greek, Model, Monitoring, Request, TermStructure,
};
use stickbreak_increments::Side;
use stickbreak_payoffs::*;

fn number(table: &Value, key: &str) -> f64 {
    table[key].as_f64().unwrap_or_else(|| panic!("{table} has no number {key}"))
}

fn text<'a>(table: &'a Value, key: &str) -> &'a str {
    table[key].as_str().unwrap_or("")
}

pub(crate) fn book(job: &Value) -> Book {
    let market = job.get("market").map(|market| {
        let dividend = market["dividend"].as_f64().unwrap_or(0.0);
        Market::new(number(market, "spot"), number(market, "rate"), dividend).unwrap()
    });
    let otherwise = if market.is_some() { Drift::RiskNeutral } else { Drift::Fixed(0.0) };
    let drifted = |table: &Value| {
        model(table).with_drift(table["drift"].as_f64().map_or(otherwise, Drift::Fixed)).unwrap()
    };
    let periods = list(job, "periods").iter();
    let models = periods.clone().map(|own| (number(own, "until"), own.get("model").map(drifted)));
    let mut structure = TermStructure::new(drifted(&job["model"])).with_periods(models);
    if let Some(market) = &market {
        let rates = Vec::from_iter(periods.map(|own| (number(own, "until"), own["rate"].as_f64())));
        let interest = Curve::flat(market.rate()).unwrap().with_forward_rates(&rates).unwrap();
        structure = structure.with_rates(interest, Curve::flat(market.dividend()).unwrap());
    }
    let expiry = job["horizon"].as_f64().unwrap_or(f64::INFINITY);
    let monitoring = job["monitoring"].as_u64().map_or(Monitoring::Continuous, Monitoring::Count);
    let request = |payoff| {
        let terms = match market {
            Some(market) if !is_statistic(payoff) => contract(payoff, &market),
            _ => statistic(payoff),
        };
        Request::of_terms(terms.unwrap(), expiry).with_monitoring(monitoring.clone())
    };
    let greek = |name: &Value| match name.as_str().unwrap() {
        "delta" => Greek::Delta,
        "gamma" => Greek::Gamma,
        "theta" => Greek::Theta,
        "rho" => Greek::Rho,
        key => Greek::key(key.strip_prefix("model.").unwrap()),
    };
    Book::new(structure, list(job, "payoffs").iter().map(request))
        .with_greeks(list(job, "sensitivities").iter().map(greek))
}

fn list<'a>(table: &'a Value, key: &str) -> &'a [Value] {
    table[key].as_array().map_or(&[], Vec::as_slice)
}

/// The terms with the payoff's steps, second barrier and window.
fn watched(payoff: &Value, first: impl Into<Watched>) -> Option<Terms> {
    let mut watched: Watched = first.into();
    for [before, step] in list(payoff, "barrier").array_windows() {
        watched =
            watched.with_barrier_after(number(before, "until"), number(step, "level")).ok()?;
    }
    if let Some(lower) = payoff["lower"].as_f64() {
        watched = watched.with_opposite_barrier(lower).ok()?;
    }
    if let [from, until] = list(payoff, "window") {
        watched = watched.within(from.as_f64()?, until.as_f64()?).ok()?;
    }
    watched.terms()
}

fn model(model: &Value) -> Model {
    let family = match (text(model, "kind"), text(&model["jumps"], "kind")) {
        ("brownian", _) => Family::brownian(),
        ("merton", _) => Family::merton(),
        ("kou", _) => Family::kou(),
        ("nig", _) => Family::nig(),
        ("variance-gamma", _) => Family::variance_gamma(),
        ("normal-tempered-stable", _) => Family::normal_tempered_stable(),
        ("cgmy", _) => Family::cgmy(),
        ("meixner", _) => Family::meixner(),
        ("generalized-hyperbolic", _) => Family::generalized_hyperbolic(),
        ("stable", _) => Family::stable(),
        ("gamma", _) => Family::gamma(),
        ("compound-poisson", "exponential") => {
            Family::compound_poisson(Family::exponential_jumps())
        }
        ("compound-poisson", "gamma") => Family::compound_poisson(Family::gamma_jumps()),
        _ => panic!("no family for {model}"),
    };
    let value = |name: String| match name.strip_prefix("jumps.") {
        Some(key) => number(&model["jumps"], key),
        None => number(model, &name),
    };
    let values: Vec<f64> = family.parameters().iter().map(|own| value(own.name())).collect();
    Model::new(family, &values).unwrap()
}

fn is_statistic(payoff: &Value) -> bool {
    ["supremum", "infimum", "crossing", "exit", "quantile"]
        .iter()
        .any(|own| text(payoff, "kind").starts_with(own))
}

fn side(is_up: bool) -> Side {
    if is_up { Side::Up } else { Side::Down }
}

fn statistic(payoff: &Value) -> Option<Terms> {
    let kind = text(payoff, "kind");
    match kind {
        "supremum" | "infimum" => Extremum(side(kind == "supremum")).terms(),
        "supremum-time" | "infimum-time" => ExtremumTime(side(kind == "supremum-time")).terms(),
        "quantile" => {
            let of = side(text(payoff, "of") == "supremum");
            Quantile::new(of, number(payoff, "probability")).ok()?.terms()
        }
        "exit-probability" => {
            watched(payoff, Crossing::new(Side::Up, number(payoff, "upper")).ok()?)
        }
        "crossing-probability" => {
            let level = number(payoff, "level");
            Crossing::new(side(level >= 0.0), level).ok()?.terms()
        }
        _ => None,
    }
}

fn contract(payoff: &Value, market: &Market) -> Option<Terms> {
    let (number, text) = (|key| number(payoff, key), |key| text(payoff, key));
    let option = if text("option").ends_with("call") { OptionType::Call } else { OptionType::Put };
    let pays = match text("pays") {
        "hit" => Pays::Hit,
        "expiry" => Pays::Expiry,
        _ => Pays::NoTouch,
    };
    let barrier = |level| {
        let knock = match text("knock") {
            "up-and-out" | "out" => Knock::UpAndOut,
            "up-and-in" | "in" => Knock::UpAndIn,
            "down-and-out" => Knock::DownAndOut,
            _ => Knock::DownAndIn,
        };
        let plain = Barrier::new(market, option, knock, number("strike"), level).ok()?;
        let styled = if text("option").starts_with("digital") { plain.digital() } else { plain };
        let at = if text("rebate_at") == "hit" { RebateAt::Hit } else { RebateAt::Expiry };
        styled.with_rebate(payoff["rebate"].as_f64().unwrap_or(0.0), at).ok()
    };
    let level = || payoff["barrier"][0]["level"].as_f64().unwrap_or_else(|| number("barrier"));
    let touch = |side, level| Touch::new(market, side, level, pays).ok();
    match text("kind") {
        "european" => {
            let plain = European::new(market, option, number("strike")).ok()?;
            if text("option").starts_with("digital") { plain.digital() } else { plain }.terms()
        }
        "barrier" => watched(payoff, barrier(level())?),
        "double-barrier" => watched(payoff, barrier(number("upper"))?),
        "touch" => watched(payoff, touch(side(text("direction") == "up"), level())?),
        "double-touch" => watched(payoff, touch(Side::Up, number("upper"))?),
        "hindsight" => {
            Hindsight::new(market, option, side(text("on") == "maximum"), number("strike"))
                .ok()?
                .terms()
        }
        "lookback" => match payoff["running_extremum"].as_f64() {
            Some(price) => Lookback::new(market, option).with_running_extremum(price).ok()?.terms(),
            None => Lookback::new(market, option).terms(),
        },
        _ => None,
    }
}
