//! Reads the books of `tests/data`, which are written as jobs are.

use serde_json::Value;
use stickbreak_book::{Book, Drift, Family, Model, Monitoring, Request, TermStructure};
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
    let drift = job["model"]["drift"].as_f64().map_or(otherwise, Drift::Fixed);
    let mut structure = TermStructure::new(model(&job["model"]).with_drift(drift).unwrap());
    if let Some(market) = &market {
        structure = structure.with_rates_of(market).unwrap();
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
    Book::new(structure, job["payoffs"].as_array().unwrap().iter().map(request))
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
    ["supremum", "infimum", "crossing", "quantile"]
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
        let plain = Barrier::new(market, option, knock, number("strike"), number(level)).ok()?;
        let styled = if text("option").starts_with("digital") { plain.digital() } else { plain };
        let at = if text("rebate_at") == "hit" { RebateAt::Hit } else { RebateAt::Expiry };
        styled.with_rebate(payoff["rebate"].as_f64().unwrap_or(0.0), at).ok()
    };
    let double = |upper: Watched| upper.with_opposite_barrier(number("lower")).ok()?.terms();
    match text("kind") {
        "european" => European::new(market, option, number("strike")).ok()?.terms(),
        "barrier" => barrier("barrier")?.terms(),
        "double-barrier" => double(barrier("upper")?.into()),
        "touch" => Touch::new(market, side(text("direction") == "up"), number("barrier"), pays)
            .ok()?
            .terms(),
        "double-touch" => double(Touch::new(market, Side::Up, number("upper"), pays).ok()?.into()),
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
