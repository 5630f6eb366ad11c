//! Greeks where a value bends over a far shorter distance than the spread at its horizon.

use rayon::prelude::*;
use serde_json::{Value, json};
use stickbreak::{Job, Threads};

use super::closed_forms::{BlackScholes, Merton, Normal, Vanilla, integral};
use super::regions::{SPOT, merton_keys, option_name, touch_keys};
use super::sensitivities::{Contract, GREEKS, greek};
use super::{Case, Dice, most_misses};

/// Half of the cases are for the spot, whose bends are the sharpest.
fn any_greek(dice: &mut Dice) -> &'static str {
    let (of_spot, any) = (dice.pick(&GREEKS[..2]), dice.pick(&GREEKS));
    dice.pick(&[of_spot, any])
}

/// A no-touch whose barrier is first watched soon, and is then within two deviations. `survives`
/// is the chance of lasting the rest of the time at a distance from it. Returns that first time too.
fn watched_soon(dice: &mut Dice, survives: fn(BlackScholes, f64) -> f64) -> (Case, f64) {
    let (sigma, rate) = (dice.uniform(0.1, 0.4), dice.uniform(0.01, 0.08));
    let model = BlackScholes { sigma, rate, horizon: dice.log_uniform(0.25, 2.0) };
    let (soon, side) = (dice.log_uniform(1e-3, 0.03), dice.pick(&[-1.0, 1.0]));
    let level = side * dice.uniform(0.05, 2.0) * sigma * soon.sqrt();
    let rest = model.horizon - soon;
    let price = move |model: BlackScholes, spot: f64| {
        let first = BlackScholes { horizon: model.horizon - rest, ..model }.position();
        let (level, span) = (level - (spot / SPOT).ln(), side * 12.0 * sigma * soon.sqrt());
        let lasting = integral(|share| {
            let distance = span * share.max(1e-12);
            first.density(level - distance)
                * survives(BlackScholes { horizon: rest, ..model }, distance)
        });
        model.discount() * span.abs() * lasting
    };
    let contract = Contract { keys: touch_keys(level, "no-touch"), price: Box::new(price) };
    (greek(model, &contract, any_greek(dice)), soon)
}

pub(super) fn late_window(dice: &mut Dice) -> Case {
    let (mut case, soon) = watched_soon(dice, |model, level| 1.0 - model.passage(level, 0.0));
    case.job["payoffs"][0]["window"] = json!([soon, case.job["horizon"]]);
    case
}

pub(super) fn early_date(dice: &mut Dice) -> Case {
    let (mut case, soon) = watched_soon(dice, |model, level| {
        let inside = if level > 0.0 { [f64::NEG_INFINITY, level] } else { [level, f64::INFINITY] };
        model.position().mass_between(inside)
    });
    case.job["monitoring"] = json!([soon, case.job["horizon"]]);
    case
}

/// An option with this strike, whose price at a spot of 1 is known.
fn european(
    dice: &mut Dice,
    model: BlackScholes,
    strike: f64,
    price: impl Fn(BlackScholes, Vanilla) -> f64 + 'static,
) -> Case {
    let sign = dice.pick(&[-1.0, 1.0]);
    let keys = json!({ "kind": "european", "option": option_name(sign), "strike": strike });
    let price =
        move |model, spot: f64| spot * price(model, Vanilla { sign, strike: strike / spot });
    greek(model, &Contract { keys, price: Box::new(price) }, any_greek(dice))
}

/// The strike is near the peak of the paths with no jump, or of those with one. Nothing but the
/// paths tells an estimator of the second.
pub(super) fn narrow_peaks(dice: &mut Dice) -> Case {
    let (sigma, intensity) = (dice.log_uniform(0.005, 0.03), dice.uniform(0.3, 2.0));
    let diffusion = BlackScholes { sigma, rate: dice.uniform(0.01, 0.08), horizon: 1.0 };
    let jump = Normal { mean: -0.15, deviation: dice.log_uniform(0.01, 0.2) };
    let growth = (jump.mean + jump.deviation.powi(2) / 2.0).exp_m1();
    let peak = diffusion.position().mean - intensity * growth + dice.pick(&[0.0, jump.mean]);
    let strike = SPOT * (peak + dice.uniform(-2.0, 2.0) * sigma).exp();
    let merton = move |diffusion| Merton { diffusion, intensity, jump };
    let mut case = european(dice, diffusion, strike, move |it, option| merton(it).european(option));
    case.job["model"] = merton_keys(merton(diffusion));
    case
}

/// Over a short time, variance gamma's density is infinite where its drift alone leads.
pub(super) fn where_the_drift_leads(dice: &mut Dice) -> Case {
    const THETA: f64 = -0.14;
    const KAPPA: f64 = 0.2;
    let peak = |it: BlackScholes| {
        (it.rate + (1.0 - KAPPA * (THETA + it.sigma * it.sigma / 2.0)).ln() / KAPPA) * it.horizon
    };
    let model = BlackScholes { sigma: 0.12, rate: 0.05, horizon: dice.uniform(0.05, 0.2) };
    let strike =
        SPOT * (peak(model) + dice.pick(&[-1.0, 1.0]) * dice.log_uniform(5e-4, 1e-2)).exp();
    let price = move |model: BlackScholes, option| {
        // Over the logarithm of the clock, in units of κ.
        let (shape, lowest, span) = (model.horizon / KAPPA, -90.0, 94.0);
        let mean = integral(|share| {
            let ln_clock = lowest + span * share;
            let clock = KAPPA * ln_clock.exp();
            let law =
                Normal { mean: peak(model) + THETA * clock, deviation: model.sigma * clock.sqrt() };
            let density = (shape * ln_clock - clock / KAPPA - libm::lgamma(shape)).exp();
            density * law.option_between(option, [f64::NEG_INFINITY, f64::INFINITY])
        });
        model.discount() * span * mean
    };
    let mut case = european(dice, model, strike, price);
    case.job["model"] =
        json!({ "kind": "variance-gamma", "sigma": model.sigma, "theta": THETA, "kappa": KAPPA });
    // The truth's own step is up to a twelfth of the distance to the peak.
    Case { accuracy: case.accuracy + 1e-3 * case.truth.abs(), ..case }
}

/// Judges each job of `data/sharp-bends.json` and all together. A warning is no excuse.
fn check_known_jobs(seeds: u64) {
    let jobs: Vec<Value> =
        serde_json::from_str(include_str!("../../data/sharp-bends.json")).unwrap();
    let (mut all_intervals, mut all_misses, mut squares) = (0, 0, 0.0);
    for mut job in jobs {
        let name = job.as_object_mut().unwrap().remove("name").unwrap();
        let known = job["payoffs"][0].as_object_mut().unwrap().remove("sensitivities").unwrap();
        let run = |seed: u64| {
            let mut job = job.clone();
            job["estimator"]["seed"] = json!(seed);
            let report = Job::from_value(job).unwrap().estimate(&mut Threads::new()).unwrap();
            report.results()[0].sensitivities.clone()
        };
        let runs: Vec<_> = (0..seeds).into_par_iter().map(run).collect();
        for (greek, truth) in known.as_object().unwrap() {
            let (truth, mut misses) = (truth.as_f64().unwrap(), 0);
            for found in runs.iter().map(|run| &run[greek]) {
                let ([low, high], accuracy) = (found.interval, 1e-4 * truth.abs());
                misses += usize::from(truth < low - accuracy || high + accuracy < truth);
                squares += ((found.value - truth) / found.std_error.hypot(found.bias)).powi(2);
            }
            println!("{name} {greek}: {misses} of {seeds} miss");
            assert!(misses <= most_misses(runs.len()), "{name} {greek} is {truth}: {runs:#?}");
            (all_intervals, all_misses) = (all_intervals + runs.len(), all_misses + misses);
        }
    }
    assert!(all_misses <= most_misses(all_intervals), "{all_misses} of {all_intervals}");
    let sharpness = (squares / all_intervals as f64).sqrt();
    println!("sharpness {sharpness:.2}");
    assert!(sharpness > 0.5);
}

#[test]
fn greeks_are_covered_at_sharp_bends() {
    check_known_jobs(4);
}

#[test]
#[ignore = "takes a minute"]
fn greeks_are_covered_at_sharp_bends_over_many_seeds() {
    check_known_jobs(100);
}
