//! The regions of the sweep. Distances are in standard deviations of the diffusion at the horizon.

use serde_json::{Value, json};

use super::closed_forms::{BlackScholes, Merton, Normal, Vanilla, exponential_ruin};
use super::corridors::{
    asset_or_nothing, double, early_touch, in_periods, two_stretches, windowed_record,
};
use super::small_probabilities::{passage, quantile, ruin_for_ever};
use super::{Case, Dice, claims, power_tails, sensitivities, sharp_bends};

pub(super) type Span = [f64; 2];
type Draw = fn(&mut Dice) -> Case;

const NEAR: Span = [1e-5, 1e-2];
pub(super) const MIDDLE: Span = [1e-2, 2.5];
const FAR: Span = [2.5, 6.0];
/// Jumps on a path.
const RARE: Span = [1e-4, 1e-2];
const COMMON: Span = [1e-2, 100.0];

#[rustfmt::skip]
pub(super) const REGIONS: &[(&str, Draw)] = &[
    ("barrier option, near barrier", |dice| barrier(dice, NEAR, MIDDLE)),
    ("barrier option, middling barrier", |dice| barrier(dice, MIDDLE, [1e-5, 2.5])),
    ("barrier option, far barrier", |dice| barrier(dice, FAR, MIDDLE)),
    ("barrier option, far strike", |dice| barrier(dice, [1e-2, 6.0], FAR)),
    ("touch, near", |dice| touch(dice, NEAR)),
    ("touch, middling", |dice| touch(dice, MIDDLE)),
    ("touch, far", |dice| touch(dice, FAR)),
    ("hindsight option", |dice| hindsight(dice, [0.1, 6.0])),
    ("Merton option, rare jumps", |dice| merton_option(dice, RARE)),
    ("Merton option, common jumps", |dice| merton_option(dice, COMMON)),
    ("Merton extremum, rare jumps", |dice| merton_extremum(dice, RARE)),
    ("Merton extremum, common jumps", |dice| merton_extremum(dice, COMMON)),
    ("Merton touch", |dice| merton_touch(dice, [1e-4, 100.0])),
    ("ruin, 1e-4 to 1 claims", |dice| ruin(dice, [1e-4, 1.0])),
    ("ruin, 1 to 1e4 claims", |dice| ruin(dice, [1.0, 1e4])),
    ("ruin, 1e4 to 1e9 claims", |dice| ruin(dice, [1e4, 1e9])),
    ("dates, near barrier", |dice| on_dates(dice, NEAR)),
    ("dates, middling barrier", |dice| on_dates(dice, MIDDLE)),
    ("dates, far barrier", |dice| on_dates(dice, FAR)),
    ("dates, Merton extremum", |dice| merton_extremum_on_dates(dice, [1e-4, 100.0])),
    ("no exact sampler", super::tabulated::exponent_only),
    ("passage near 1e-3", |dice| passage(dice, 1e-3)),
    ("passage near 1e-8", |dice| passage(dice, 1e-8)),
    ("passage near 1e-14", |dice| passage(dice, 1e-14)),
    ("ruin for ever", ruin_for_ever),
    ("quantile", quantile),
    ("Greeks, near barrier", |dice| sensitivities::black_scholes(dice, [1e-4, 1e-2])),
    ("Greeks, further barrier", |dice| sensitivities::black_scholes(dice, [1e-2, 0.5])),
    ("sensitivities of ruin", sensitivities::any_ruin),
    ("sensitivity to Merton's intensity", sensitivities::any_merton_put),
    ("two barriers, middling or narrow", |dice| double(dice, [[0.3, 2.5]; 2])),
    ("two barriers, one near", |dice| double(dice, [NEAR, [0.5, 6.0]])),
    ("two barriers, one far", |dice| double(dice, [FAR, [0.1, 6.0]])),
    ("window or step, near to middling", |dice| two_stretches(dice, [1e-4, 2.5])),
    ("window or step, far", |dice| two_stretches(dice, FAR)),
    ("window, paid at the hit", |dice| early_touch(dice, [1e-4, 6.0])),
    ("periods, rare jumps", |dice| in_periods(dice, |dice| merton_extremum(dice, RARE))),
    ("periods between dates", |dice| in_periods(dice, |dice| on_dates(dice, [1e-4, 6.0]))),
    ("in a grid", |dice| in_grid(barrier_on_dates(dice))),
    ("Greeks, no barrier", sensitivities::european),
    ("calls under a wide law", wide_law),
    ("overshoot", claims::overshoot),
    ("time of a passage", claims::passage_time),
    ("time of ruin", claims::time_of_ruin),
    ("quantile or shortfall of the position", claims::position),
    ("shortfall for ever", claims::shortfall),
    ("asset or nothing", asset_or_nothing),
    ("record over a window", windowed_record),
    ("Greeks, barrier starts soon", sharp_bends::late_window),
    ("Greeks, early first date", sharp_bends::early_date),
    ("Greeks, narrow peaks", sharp_bends::narrow_peaks),
    ("Greeks, where the drift leads", sharp_bends::where_the_drift_leads),
    ("power tails", power_tails::mean_supremum),
];

pub(super) const SPOT: f64 = 100.0;

/// From a day to five years.
pub(super) fn black_scholes(dice: &mut Dice) -> BlackScholes {
    let horizon = dice.log_uniform(1.0 / 252.0, 5.0);
    BlackScholes { sigma: dice.uniform(0.1, 0.4), rate: dice.uniform(0.0, 0.08), horizon }
}

fn merton(dice: &mut Dice, [fewest, most]: Span) -> Merton {
    let (diffusion, jumps) = (black_scholes(dice), dice.log_uniform(fewest, most));
    let size = dice.uniform(0.05, 0.4) / jumps.max(1.0).sqrt();
    let jump =
        Normal { mean: size * dice.uniform(-1.0, 0.5), deviation: size * dice.uniform(0.1, 0.7) };
    Merton { diffusion, intensity: jumps / diffusion.horizon, jump }
}

/// A logarithm of a price, on either side of the spot.
pub(super) fn level(dice: &mut Dice, model: BlackScholes, [nearest, furthest]: Span) -> f64 {
    dice.pick(&[-1.0, 1.0]) * dice.log_uniform(nearest, furthest) * model.position().deviation
}

pub(super) fn vanilla(dice: &mut Dice, model: BlackScholes, strikes: Span) -> Vanilla {
    Vanilla { sign: dice.pick(&[-1.0, 1.0]), strike: level(dice, model, strikes).exp() }
}

pub(super) fn option_name(sign: f64) -> &'static str {
    if sign > 0.0 { "call" } else { "put" }
}

fn direction(level: f64) -> &'static str {
    if level > 0.0 { "up" } else { "down" }
}

pub(super) fn contract(model: BlackScholes, payoff: &Value, truth: f64) -> Case {
    let job = json!({
        "horizon": model.horizon,
        "model": { "kind": "brownian", "sigma": model.sigma },
        "market": { "spot": SPOT, "rate": model.rate },
        "payoffs": [payoff],
    });
    Case { job, truth, accuracy: 1e-12 + 1e-8 * truth.abs() }
}

fn merton_contract(model: Merton, payoff: &Value, truth: f64) -> Case {
    let mut case = contract(model.diffusion, payoff, truth);
    case.job["model"] = merton_keys(model);
    case
}

pub(super) fn merton_keys(model: Merton) -> Value {
    json!({
        "kind": "merton", "sigma": model.diffusion.sigma, "intensity": model.intensity,
        "jump_mean": model.jump.mean, "jump_std": model.jump.deviation,
    })
}

pub(super) fn barrier_keys(option: Vanilla, level: f64, knock: &str) -> Value {
    json!({
        "kind": "barrier", "option": option_name(option.sign), "strike": SPOT * option.strike,
        "knock": format!("{}-and-{knock}", direction(level)), "barrier": SPOT * level.exp(),
    })
}

fn barrier(dice: &mut Dice, barriers: Span, strikes: Span) -> Case {
    let model = black_scholes(dice);
    let (option, level) = (vanilla(dice, model, strikes), level(dice, model, barriers));
    let [knock_out, knock_in] = model.barrier_pair(option, level);
    let (knock, truth) = dice.pick(&[("out", knock_out), ("in", knock_in)]);
    contract(model, &barrier_keys(option, level, knock), SPOT * truth)
}

pub(super) fn touch_keys(level: f64, pays: &str) -> Value {
    let (barrier, direction) = (SPOT * level.exp(), direction(level));
    json!({ "kind": "touch", "barrier": barrier, "direction": direction, "pays": pays })
}

fn touch(dice: &mut Dice, barriers: Span) -> Case {
    let model = black_scholes(dice);
    let level = level(dice, model, barriers);
    let (pays, truth) = dice.pick(&[
        ("hit", model.passage(level, model.rate)),
        ("expiry", model.discount() * model.passage(level, 0.0)),
        ("no-touch", model.discount() * (1.0 - model.passage(level, 0.0))),
    ]);
    contract(model, &touch_keys(level, pays), truth)
}

fn hindsight(dice: &mut Dice, strikes: Span) -> Case {
    let model = black_scholes(dice);
    let level = level(dice, model, strikes);
    let payoff = json!({
        "kind": "hindsight", "option": option_name(level), "strike": SPOT * level.exp(),
        "on": if level > 0.0 { "maximum" } else { "minimum" },
    });
    contract(model, &payoff, SPOT * model.hindsight(level))
}

/// σ√T is from 0.7 to 8, so that most of a price's mean comes from rare paths.
fn wide_law(dice: &mut Dice) -> Case {
    let horizon = dice.log_uniform(1.0, 100.0);
    let sigma = dice.log_uniform(0.7, 8.0) / horizon.sqrt();
    let model = BlackScholes { sigma, rate: dice.uniform(0.0, 0.05), horizon };
    let (call, level) =
        (Vanilla { sign: 1.0, strike: dice.log_uniform(1.01, 5.0) }, -dice.uniform(0.1, 2.0));
    let ([knock_out, knock_in], strike) = (model.barrier_pair(call, level), SPOT * call.strike);
    let (payoff, truth) = match dice.pick(&["european", "hindsight", "out", "in"]) {
        "european" => (
            json!({ "kind": "european", "option": "call", "strike": strike }),
            knock_out + knock_in,
        ),
        "hindsight" => (
            json!({ "kind": "hindsight", "option": "call", "on": "maximum", "strike": strike }),
            model.hindsight(call.strike.ln()),
        ),
        "out" => (barrier_keys(call, level, "out"), knock_out),
        _ => (barrier_keys(call, level, "in"), knock_in),
    };
    contract(model, &payoff, SPOT * truth)
}

fn merton_option(dice: &mut Dice, jumps: Span) -> Case {
    let model = merton(dice, jumps);
    let option = vanilla(dice, model.diffusion, [0.1, 6.0]);
    let (name, strike) = (option_name(option.sign), SPOT * option.strike);
    let payoff = json!({ "kind": "european", "option": name, "strike": strike });
    merton_contract(model, &payoff, SPOT * model.european(option))
}

fn merton_extremum(dice: &mut Dice, jumps: Span) -> Case {
    let model = merton(dice, jumps);
    let (kind, sign) = dice.pick(&[("supremum", 1.0), ("infimum", -1.0)]);
    merton_contract(model, &json!({ "kind": kind }), model.extremum(sign))
}

fn merton_touch(dice: &mut Dice, jumps: Span) -> Case {
    let mut model = merton(dice, jumps);
    model.jump = Normal { mean: -model.jump.deviation, deviation: model.jump.deviation / 10.0 };
    let level = level(dice, model.diffusion, [0.1, 6.0]).abs();
    let passage = model.upward_passage(level);
    let (pays, chance) = dice.pick(&[("expiry", passage), ("no-touch", 1.0 - passage)]);
    merton_contract(model, &touch_keys(level, pays), model.diffusion.discount() * chance)
}

/// The reserve puts ruin at any time between nearly the load and 1e-5 of it.
fn ruin(dice: &mut Dice, [fewest, most]: Span) -> Case {
    let (load, claims) = (dice.uniform(0.3, 0.9), dice.log_uniform(fewest, most));
    let reserve = dice.uniform(0.01, 11.5) / (1.0 - load) * claims.min(1.0).powf(0.2);
    // Money and time have units of their own, which must not matter.
    let (money, time) = (dice.log_uniform(1e-4, 1e4), dice.log_uniform(1e-4, 1.0));
    let job = json!({
        "horizon": claims / load * time,
        "model": {
            "kind": "compound-poisson", "intensity": load / time, "drift": -money / time,
            "jumps": { "kind": "exponential", "mean": money },
        },
        "payoffs": [{ "kind": "crossing-probability", "level": reserve * money }],
    });
    Case { job, truth: exponential_ruin(load, reserve, claims / load), accuracy: 1e-13 }
}

/// A barrier option, or a touch that is paid at the hit, on 1 to 4 dates.
fn barrier_on_dates(dice: &mut Dice) -> Case {
    let mut cases = std::iter::repeat_with(|| on_dates(dice, [1e-4, 6.0]));
    cases.find(is_barrier_option).unwrap()
}

pub(super) fn is_barrier_option(case: &Case) -> bool {
    case.job["payoffs"][0]["kind"] == "barrier"
}

/// The same barrier option as the first of 16, which share their cuts.
pub(super) fn in_grid(mut case: Case) -> Case {
    for key in ["strike", "barrier"] {
        let number = &mut case.job["payoffs"][0][key];
        let own = number.as_f64().unwrap();
        *number = json!([1.0, 1.01, 1.02, 1.03].map(|power| SPOT * (own / SPOT).powf(power)));
        number[0] = own.into();
    }
    case
}

fn on_dates(dice: &mut Dice, barriers: Span) -> Case {
    let (model, dates) = (black_scholes(dice), dice.pick(&[1, 2, 3, 4]));
    let (option, level) = (vanilla(dice, model, MIDDLE), level(dice, model, barriers));
    let (knock_out, paid_at_hit) = model.on_dates(option, level, dates);
    let (barrier, touch) = (barrier_keys(option, level, "out"), touch_keys(level, "hit"));
    let (payoff, truth) = dice.pick(&[(&barrier, SPOT * knock_out), (&touch, paid_at_hit)]);
    let mut case = Case { accuracy: 1e-12 + 1e-6 * truth, ..contract(model, payoff, truth) };
    case.job["monitoring"] = dates.into();
    case
}

fn merton_extremum_on_dates(dice: &mut Dice, jumps: Span) -> Case {
    let (model, dates) = (merton(dice, jumps), dice.log_uniform(1.0, 1e4) as u32);
    let (kind, sign) = dice.pick(&[("supremum", 1.0), ("infimum", -1.0)]);
    let truth = model.extremum_on_dates(sign, dates);
    let mut case = merton_contract(model, &json!({ "kind": kind }), truth);
    case.job["monitoring"] = dates.into();
    case
}
