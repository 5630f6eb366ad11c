//! Cases for sensitivities. The truth is a difference of a closed form, with a tiny step.

use rayon::prelude::*;
use serde_json::{Value, json};

use super::closed_forms::{BlackScholes, Merton, Normal, Vanilla, exponential_ruin};
use super::regions::merton_keys;
use super::{Case, Dice, most_misses};

pub(super) const GREEKS: [&str; 5] = ["delta", "gamma", "theta", "rho", "vega"];
const SPOT: f64 = 100.0;
/// A share of each parameter. The spot's steps stay short of a barrier that is 0.01% away.
const TINY: f64 = 4e-5;

/// A contract's keys, and its price at a spot.
pub(super) struct Contract {
    pub(super) keys: Value,
    pub(super) price: Box<dyn Fn(BlackScholes, f64) -> f64>,
}

fn slope(f: impl Fn(f64) -> f64, at: f64) -> f64 {
    (f(at * (1.0 + TINY)) - f(at * (1.0 - TINY))) / (2.0 * TINY * at)
}

fn case(mut job: Value, name: &str, truth: f64) -> Case {
    job["sensitivities"] = json!([name]);
    Case { job, truth, accuracy: 1e-6 + 1e-5 * truth.abs() }
}

pub(super) fn greek(model: BlackScholes, contract: &Contract, name: &str) -> Case {
    let (price, step) = (&contract.price, TINY * SPOT);
    let truth = match name {
        "delta" => slope(|spot| price(model, spot), SPOT),
        "gamma" => {
            let [down, same, up] = [-step, 0.0, step].map(|shift| price(model, SPOT + shift));
            (up - 2.0 * same + down) / (step * step)
        }
        "theta" => -slope(|horizon| price(BlackScholes { horizon, ..model }, SPOT), model.horizon),
        "rho" => slope(|rate| price(BlackScholes { rate, ..model }, SPOT), model.rate),
        _ => slope(|sigma| price(BlackScholes { sigma, ..model }, SPOT), model.sigma),
    };
    let job = json!({
        "horizon": model.horizon,
        "model": { "kind": "brownian", "sigma": model.sigma },
        "market": { "spot": SPOT, "rate": model.rate },
        "payoffs": [contract.keys],
    });
    case(job, name, truth)
}

/// The four barrier options, three touches and one seasoned lookback on this side of the spot.
fn contracts(barrier: f64, strike: f64) -> Vec<Contract> {
    let (direction, side) = if barrier > SPOT { ("up", 1.0) } else { ("down", -1.0) };
    let level = move |spot: f64| (barrier / spot).ln();
    let mut all = Vec::new();
    for (option, sign) in [("call", 1.0), ("put", -1.0)] {
        for (index, knock) in ["out", "in"].into_iter().enumerate() {
            let keys = json!({
                "kind": "barrier", "option": option, "strike": strike, "barrier": barrier,
                "knock": format!("{direction}-and-{knock}"),
            });
            let price = move |model: BlackScholes, spot: f64| {
                spot * model.barrier_pair(Vanilla { sign, strike: strike / spot }, level(spot))
                    [index]
            };
            all.push(Contract { keys, price: Box::new(price) });
        }
    }
    for pays in ["hit", "expiry", "no-touch"] {
        let keys =
            json!({ "kind": "touch", "barrier": barrier, "direction": direction, "pays": pays });
        let price = move |model: BlackScholes, spot| match pays {
            "hit" => model.passage(level(spot), model.rate),
            "expiry" => model.discount() * model.passage(level(spot), 0.0),
            _ => model.discount() * (1.0 - model.passage(level(spot), 0.0)),
        };
        all.push(Contract { keys, price: Box::new(price) });
    }
    let option = if side > 0.0 { "put" } else { "call" };
    let keys = json!({ "kind": "lookback", "option": option, "running_extremum": barrier });
    let price = move |model: BlackScholes, spot: f64| {
        spot * model.hindsight(level(spot)) + side * (barrier * model.discount() - spot)
    };
    all.push(Contract { keys, price: Box::new(price) });
    all
}

/// Any Greek of any contract, whose barrier is this share of the spot away.
pub(super) fn black_scholes(dice: &mut Dice, [nearest, furthest]: [f64; 2]) -> Case {
    let (sigma, rate) = (dice.uniform(0.1, 0.4), dice.uniform(0.01, 0.08));
    let model = BlackScholes { sigma, rate, horizon: dice.log_uniform(0.05, 5.0) };
    let barrier = SPOT * (1.0 + dice.pick(&[-1.0, 1.0]) * dice.log_uniform(nearest, furthest));
    let all = contracts(barrier, dice.uniform(85.0, 115.0));
    greek(model, dice.pick(&all.iter().collect::<Vec<_>>()), dice.pick(&GREEKS))
}

/// Any Greek of an option with no barrier, struck up to 4 standard deviations away. Half of the
/// models have rare jumps.
pub(super) fn european(dice: &mut Dice) -> Case {
    let (sigma, rate) = (dice.uniform(0.1, 0.4), dice.uniform(0.01, 0.08));
    let model = BlackScholes { sigma, rate, horizon: dice.log_uniform(0.004, 5.0) };
    let strike = SPOT * (dice.uniform(-4.0, 4.0) * sigma * model.horizon.sqrt()).exp();
    let (option, sign) = dice.pick(&[("call", 1.0), ("put", -1.0)]);
    let (intensity, jump) = (dice.pick(&[0.0, 0.5]), Normal { mean: -0.2, deviation: 0.1 });
    let price = move |diffusion: BlackScholes, spot: f64| {
        let option = Vanilla { sign, strike: strike / spot };
        spot * if intensity == 0.0 {
            diffusion.barrier_pair(option, 0.1).iter().sum()
        } else {
            Merton { diffusion, intensity, jump }.european(option)
        }
    };
    let keys = json!({ "kind": "european", "option": option, "strike": strike });
    let mut case = greek(model, &Contract { keys, price: Box::new(price) }, dice.pick(&GREEKS));
    if intensity > 0.0 {
        case.job["model"] = merton_keys(Merton { diffusion: model, intensity, jump });
    }
    case
}

/// Claims of mean 1 against premiums at the rate 1. Other rates are a change of the unit of time.
fn ruin(load: f64, reserve: f64, horizon: f64, name: &str) -> Case {
    let truth = match name {
        "theta" => -slope(|horizon| exponential_ruin(load, reserve, horizon), horizon),
        "model.intensity" => slope(|load| exponential_ruin(load, reserve, horizon), load),
        "model.drift" => -slope(|rate| exponential_ruin(load / rate, reserve, horizon * rate), 1.0),
        _ => slope(|mean| exponential_ruin(load * mean, reserve / mean, horizon / mean), 1.0),
    };
    let jumps = json!({ "kind": "exponential", "mean": 1 });
    let job = json!({
        "horizon": horizon,
        "model": { "kind": "compound-poisson", "intensity": load, "drift": -1, "jumps": jumps },
        "payoffs": [{ "kind": "crossing-probability", "level": reserve }],
    });
    case(job, name, truth)
}

pub(super) fn any_ruin(dice: &mut Dice) -> Case {
    let name = dice.pick(&["theta", "model.intensity", "model.drift", "model.jumps.mean"]);
    ruin(dice.uniform(0.3, 0.9), dice.log_uniform(0.1, 15.0), dice.log_uniform(1e-2, 1e3), name)
}

/// The derivative of a put in the intensity, which changes the number of jumps.
fn merton_put(intensity: f64, horizon: f64, strike: f64) -> Case {
    let diffusion = BlackScholes { sigma: 0.15, rate: 0.05, horizon };
    let (jump, put) = (Normal { mean: -0.2, deviation: 0.1 }, Vanilla { sign: -1.0, strike });
    let price = |intensity| SPOT * Merton { diffusion, intensity, jump }.european(put);
    let job = json!({
        "horizon": horizon,
        "model": merton_keys(Merton { diffusion, intensity, jump }),
        "market": { "spot": SPOT, "rate": diffusion.rate },
        "payoffs": [{ "kind": "european", "option": "put", "strike": SPOT * strike }],
    });
    case(job, "model.intensity", slope(price, intensity))
}

pub(super) fn any_merton_put(dice: &mut Dice) -> Case {
    merton_put(dice.log_uniform(0.01, 10.0), dice.log_uniform(0.004, 2.0), dice.uniform(0.8, 1.1))
}

#[track_caller]
fn assert_covered(cases: &[Case]) {
    let missed = cases.par_iter().filter_map(|case| {
        let found = case.run();
        (!case.is_covered_by(&found)).then(|| format!("{} is {}: {found:?}", case.job, case.truth))
    });
    let missed: Vec<_> = missed.collect();
    println!("{} of {} missed, such as {}", missed.len(), cases.len(), cases[0].job);
    assert!(missed.len() <= most_misses(cases.len()), "{}", missed.join("\n"));
}

fn check_closed_forms(distances: &[f64], paths: u64) {
    let model = BlackScholes { sigma: 0.25, rate: 0.05, horizon: 1.0 };
    let barriers = distances.iter().flat_map(|share| [1.0 - share, 1.0 + share].map(|x| SPOT * x));
    let contracts = barriers.flat_map(|barrier| contracts(barrier, 102.0));
    let cases = contracts.flat_map(|contract| GREEKS.map(|name| greek(model, &contract, name)));
    let seeded = cases.zip(0..).map(|(mut case, seed)| {
        case.job["estimator"] = json!({ "paths": paths, "seed": seed });
        case
    });
    assert_covered(&seeded.collect::<Vec<_>>());
}

#[test]
fn greeks_agree_with_closed_forms() {
    check_closed_forms(&[1e-4, 0.1], 12_288);
}

#[test]
#[ignore = "takes minutes"]
fn greeks_agree_with_closed_forms_closely() {
    check_closed_forms(&[1e-4, 1e-3, 1e-2, 0.1, 0.5], 1_572_864);
}

#[test]
#[ignore = "takes minutes"]
fn sensitivities_are_covered_over_many_seeds() {
    let model = BlackScholes { sigma: 0.2, rate: 0.05, horizon: 1.0 };
    let call = &contracts(115.0, 100.0)[0];
    let of_ruin =
        ["theta", "model.drift", "model.intensity"].map(|name| ruin(0.8, 5.0, 10.0, name));
    let of_jumps = [merton_put(1.0, 1.0, 1.0), merton_put(0.1, 1.0 / 252.0, 1.0)];
    for case in GREEKS.map(|name| greek(model, call, name)).iter().chain(&of_ruin).chain(&of_jumps)
    {
        let seeded = |seed| {
            let mut job = case.job.clone();
            job["estimator"] = json!({ "relative_rmse": 0.01, "seed": seed });
            Case { job, ..*case }
        };
        assert_covered(&(0..200).map(seeded).collect::<Vec<_>>());
    }
}
