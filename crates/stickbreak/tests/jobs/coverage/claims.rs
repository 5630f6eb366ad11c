//! The time of a passage, its overshoot, shortfalls and quantiles of the position.

use std::f64::consts::PI;

use serde_json::{Value, json};

use super::closed_forms::{Normal, exponential_ruin, integral};
use super::regions::black_scholes;
use super::{Case, Dice};

/// Claims of mean `money` at the rate `load`, against premiums of `money`.
fn insurer(load: f64, money: f64, horizon: impl Into<Value>, payoff: &Value) -> Value {
    json!({
        "horizon": horizon.into(),
        "model": {
            "kind": "compound-poisson", "intensity": load, "drift": -money,
            "jumps": { "kind": "exponential", "mean": money },
        },
        "payoffs": [payoff],
    })
}

fn brownian(horizon: f64, sigma: f64, drift: f64, payoff: &Value) -> Value {
    let model = json!({ "kind": "brownian", "sigma": sigma, "drift": drift });
    json!({ "horizon": horizon, "model": model, "payoffs": [payoff] })
}

fn case(job: Value, truth: f64) -> Case {
    Case { job, truth, accuracy: 1e-12 + 1e-7 * truth.abs() }
}

/// An exponential claim overshoots by its own mean, whenever it does.
pub(super) fn overshoot(dice: &mut Dice) -> Case {
    let (load, horizon) = (dice.uniform(0.3, 0.9), dice.log_uniform(1e-3, 1e4));
    let reserve = dice.log_uniform(1e-3, 9.0) / (1.0 - load) * horizon.min(1.0).powf(0.2);
    let money = dice.log_uniform(1e-4, 1e4);
    let payoff = json!({ "kind": "overshoot", "level": reserve * money });
    case(insurer(load, money, horizon, &payoff), money * exponential_ruin(load, reserve, horizon))
}

/// Near and far levels, for Brownian motion with no drift.
pub(super) fn passage_time(dice: &mut Dice) -> Case {
    let model = black_scholes(dice);
    let score = dice.log_uniform(1e-4, 5.0);
    let level = dice.pick(&[-1.0, 1.0]) * score * model.sigma * model.horizon.sqrt();
    let payoff = json!({ "kind": "passage-time", "level": level });
    let beyond = 2.0 * STANDARD.mass_between([score, f64::INFINITY]);
    let after = (1.0 + score * score) * beyond - 2.0 * score * STANDARD.density(score);
    case(brownian(model.horizon, model.sigma, 0.0, &payoff), model.horizon * (1.0 - after))
}

pub(super) fn time_of_ruin(dice: &mut Dice) -> Case {
    let (load, horizon) = (dice.uniform(0.3, 0.9), dice.log_uniform(1e-2, 30.0));
    let reserve = dice.log_uniform(1e-2, 10.0);
    let payoff = json!({ "kind": "passage-time", "level": reserve });
    // The formula of `exponential_ruin`, integrated over time.
    let later = integral(|share| {
        let (sin, cos) = (PI * share).sin_cos();
        let (spread, phase) = (1.0 + load - 2.0 * load.sqrt() * cos, reserve * load.sqrt() * sin);
        let size = load * (reserve * (load.sqrt() * cos - 1.0)).exp() / (spread * spread);
        size * -(-spread * horizon).exp_m1() * (phase.cos() - (phase + 2.0 * PI * share).cos())
    });
    let never = 1.0 - load * ((load - 1.0) * reserve).exp();
    case(insurer(load, 1.0, horizon, &payoff), horizon * never + later)
}

const STANDARD: Normal = Normal { mean: 0.0, deviation: 1.0 };

/// Of a normal position, with a mean of either sign.
pub(super) fn position(dice: &mut Dice) -> Case {
    let (model, score) = (black_scholes(dice), dice.uniform(-3.0, 3.0));
    let (spread, above) =
        (model.sigma * model.horizon.sqrt(), STANDARD.mass_between([score, f64::INFINITY]));
    let mean = dice.uniform(-20.0, 20.0) * spread;
    let (kind, scaled) =
        dice.pick(&[("quantile", score), ("expected-shortfall", STANDARD.density(score) / above)]);
    let payoff = json!({ "kind": kind, "of": "position", "probability": 1.0 - above });
    case(
        brownian(model.horizon, model.sigma, mean / model.horizon, &payoff),
        mean + spread * scaled,
    )
}

/// For ever, the supremum is exponential but for an atom at 0, where the quantile may lie.
pub(super) fn shortfall(dice: &mut Dice) -> Case {
    let (load, tail) = (dice.uniform(0.2, 0.8), dice.log_uniform(1e-5, 0.9));
    let payoff =
        json!({ "kind": "expected-shortfall", "of": "supremum", "probability": 1.0 - tail });
    let (odds, money) = (load / tail, dice.log_uniform(1e-2, 1e2));
    let truth = money * (odds.ln().max(0.0) + odds.min(1.0)) / (1.0 - load);
    case(insurer(load, money, "infinite", &payoff), truth)
}
