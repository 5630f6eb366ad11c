//! Regions with two barriers, windows, steps and periods, and their values by the method of images.

use serde_json::{Value, json};

use super::closed_forms::{BlackScholes, Normal, Vanilla, integral};
use super::regions::{
    MIDDLE, SPOT, Span, barrier_keys, black_scholes, contract, level, option_name, touch_keys,
    vanilla,
};
use super::{Case, Dice};

/// Standard deviations beyond which nothing counts.
const REACH: f64 = 9.0;
const OPEN: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

/// A stretch of time in which X is killed outside `room`.
#[derive(Clone, Copy)]
pub(crate) struct Killed {
    pub(crate) model: BlackScholes,
    pub(crate) room: [f64; 2],
}

impl Killed {
    /// The discounted sum of `f` over the normal laws that add up to that of the surviving paths
    /// from `start`. It is also given the room, without what is out of reach.
    fn images(self, start: f64, f: impl Fn(Normal, [f64; 2]) -> f64) -> f64 {
        let (law, [lower, upper]) = (self.model.position(), self.room);
        if start <= lower || start >= upper {
            return 0.0;
        }
        let reach = REACH * law.deviation + law.mean.abs();
        let room @ [lower, upper] = [lower.max(start - reach), upper.min(start + reach)];
        let image = |shift: f64| {
            let weight = (law.mean * shift / law.deviation.powi(2)).exp();
            weight * f(Normal { mean: start + law.mean + shift, ..law }, room)
        };
        let period = 2.0 * (upper - lower);
        let count = (reach / period) as i32 + 1;
        let shifts = (-count..=count).map(|number| f64::from(number) * period);
        let sum: f64 =
            shifts.map(|shift| image(shift) - image(shift + 2.0 * (upper - start))).sum();
        sum * self.model.discount()
    }

    fn option(self, start: f64, option: Vanilla) -> f64 {
        self.images(start, |law, room| law.option_between(option, room))
    }

    pub(crate) fn no_touch(self) -> f64 {
        self.images(0.0, Normal::mass_between)
    }

    /// The knock-out that lives through this stretch and then through `later`.
    fn option_after(self, later: Self, option: Vanilla) -> f64 {
        let law = self.model.position();
        let reach = REACH * law.deviation + law.mean.abs();
        let low = self.room[0].max(later.room[0]).max(-reach);
        let high = self.room[1].min(later.room[1]).min(reach);
        let at = |x: f64| self.images(0.0, |law, _| law.density(x)) * later.option(x, option);
        (high - low).max(0.0) * integral(|share| at(low + share * (high - low)))
    }
}

fn one_sided(level: f64) -> [f64; 2] {
    if level > 0.0 { [OPEN[0], level] } else { [level, OPEN[1]] }
}

fn corridor(dice: &mut Dice, model: BlackScholes, distances: [Span; 2]) -> [f64; 2] {
    let one = level(dice, model, distances[0]);
    let other = -one.signum() * level(dice, model, distances[1]).abs();
    [one.min(other), one.max(other)]
}

fn double_keys(option: Vanilla, [lower, upper]: [f64; 2], knock: &str) -> Value {
    json!({
        "kind": "double-barrier", "option": option_name(option.sign), "knock": knock,
        "strike": SPOT * option.strike, "lower": SPOT * lower.exp(), "upper": SPOT * upper.exp(),
    })
}

/// A double barrier option or a double touch.
pub(super) fn double(dice: &mut Dice, distances: [Span; 2]) -> Case {
    let model = black_scholes(dice);
    let (option, room) = (vanilla(dice, model, MIDDLE), corridor(dice, model, distances));
    let (killed, free) = (Killed { model, room }, Killed { model, room: OPEN });
    let [lower, upper] = room.map(|end| SPOT * end.exp());
    let touch =
        |pays| json!({ "kind": "double-touch", "lower": lower, "upper": upper, "pays": pays });
    let knock_out = SPOT * killed.option(0.0, option);
    let (payoff, truth) = match dice.pick(&["out", "in", "no-touch", "expiry"]) {
        "out" => (double_keys(option, room, "out"), knock_out),
        "in" => (double_keys(option, room, "in"), SPOT * free.option(0.0, option) - knock_out),
        "no-touch" => (touch("no-touch"), killed.no_touch()),
        _ => (touch("expiry"), model.discount() - killed.no_touch()),
    };
    Case { accuracy: 1e-11, ..contract(model, &payoff, truth) }
}

/// An option whose barrier starts, ends or moves at some time, at which the model may change too.
pub(super) fn two_stretches(dice: &mut Dice, barriers: Span) -> Case {
    let model = black_scholes(dice);
    let (horizon, change) = (model.horizon, dice.uniform(0.05, 0.95) * model.horizon);
    let early = BlackScholes { horizon: change, ..model };
    let other = black_scholes(dice);
    let late = BlackScholes { horizon: horizon - change, ..dice.pick(&[model, other]) };

    let (option, first) = (vanilla(dice, model, MIDDLE), level(dice, model, barriers));
    let knock = dice.pick(&["out", "in"]);
    let mut payoff = barrier_keys(option, first, knock);
    let rooms = match dice.pick(&["early", "late", "step", "late double"]) {
        "early" => {
            payoff["window"] = json!([0, change]);
            [one_sided(first), OPEN]
        }
        "late" => {
            payoff["window"] = json!([change, horizon]);
            [OPEN, one_sided(first)]
        }
        "step" => {
            let second = first.signum() * level(dice, model, barriers).abs();
            let step =
                |until: f64, level: f64| json!({ "until": until, "level": SPOT * level.exp() });
            payoff["barrier"] = json!([step(change, first), step(horizon, second)]);
            [one_sided(first), one_sided(second)]
        }
        _ => {
            let room = corridor(dice, model, [barriers, [0.5, 3.0]]);
            payoff = double_keys(option, room, knock);
            payoff["window"] = json!([change, horizon]);
            [OPEN, room]
        }
    };
    let value = |[first, second]: [[f64; 2]; 2]| {
        let later = Killed { model: late, room: second };
        SPOT * Killed { model: early, room: first }.option_after(later, option)
    };
    let truth = if knock == "out" { value(rooms) } else { value([OPEN; 2]) - value(rooms) };
    let mut case = Case { accuracy: 1e-8, ..contract(model, &payoff, truth) };
    if late.sigma != model.sigma {
        let model = json!({ "kind": "brownian", "sigma": late.sigma });
        case.job["periods"] =
            json!([{ "until": change }, { "until": horizon, "model": model, "rate": late.rate }]);
    }
    case
}

/// A touch that is paid at the hit, and watched only at first.
pub(super) fn early_touch(dice: &mut Dice, barriers: Span) -> Case {
    let model = black_scholes(dice);
    let early = BlackScholes { horizon: dice.uniform(0.05, 0.95) * model.horizon, ..model };
    let level = level(dice, early, barriers);
    let mut payoff = touch_keys(level, "hit");
    payoff["window"] = json!([0, early.horizon]);
    contract(model, &payoff, early.passage(level, model.rate))
}

/// An option that pays the asset, with or without a barrier.
pub(super) fn asset_or_nothing(dice: &mut Dice) -> Case {
    let model = black_scholes(dice);
    let (option, level) = (vanilla(dice, model, [1e-2, 5.0]), level(dice, model, [1e-4, 5.0]));
    let paid = |law: Normal, [low, high]: [f64; 2]| {
        let strike = option.strike.ln().clamp(low, high);
        let chance =
            law.mass_between(if option.sign > 0.0 { [strike, high] } else { [low, strike] });
        SPOT * (option.sign * law.option_between(option, [low, high]) + option.strike * chance)
    };
    let [knock_out, european] =
        [one_sided(level), OPEN].map(|room| Killed { model, room }.images(0.0, paid));
    let (mut payoff, truth) = match dice.pick(&["european", "out", "in"]) {
        "european" => (json!({ "kind": "european", "strike": SPOT * option.strike }), european),
        "out" => (barrier_keys(option, level, "out"), knock_out),
        _ => (barrier_keys(option, level, "in"), european - knock_out),
    };
    payoff["option"] = format!("asset-{}", option_name(option.sign)).into();
    Case { accuracy: 1e-10, ..contract(model, &payoff, truth) }
}

/// A lookback or a hindsight option whose window opens late or closes early.
pub(super) fn windowed_record(dice: &mut Dice) -> Case {
    let model = black_scholes(dice);
    let (horizon, change) = (model.horizon, dice.uniform(0.05, 0.95) * model.horizon);
    let [early, late] = [change, horizon - change].map(|horizon| BlackScholes { horizon, ..model });
    let level = level(dice, model, [0.1, 4.0]);
    let (sign, strike) = (level.signum(), level.exp());
    // What the option is worth when its window opens with X at x.
    let opened = |x: f64| {
        let sure = late.discount() * (sign * (x.exp() - strike)).max(0.0);
        sure + x.exp() * late.hindsight(sign * (sign * (level - x)).max(1e-300))
    };
    let mut payoff = json!({
        "kind": "hindsight", "option": option_name(sign), "strike": SPOT * strike,
        "on": if sign > 0.0 { "maximum" } else { "minimum" }, "window": [change, horizon],
    });
    let truth = match dice.pick(&["early", "late", "lookback"]) {
        "early" => {
            payoff["window"] = json!([0, change]);
            early.hindsight(level) * late.discount()
        }
        "late" => {
            let law = early.position();
            let reach = level.abs() + REACH * law.deviation + law.mean.abs();
            let part = |span: f64| {
                span.abs()
                    * integral(|share| {
                        law.density(level + share * span) * opened(level + share * span)
                    })
            };
            early.discount() * (part(reach) + part(-reach))
        }
        _ => {
            payoff = json!({ "kind": "lookback", "option": option_name(-sign), "window": [change, horizon] });
            late.hindsight(sign * 1e-300) + sign * (late.discount() - 1.0)
        }
    };
    Case { accuracy: 1e-8, ..contract(model, &payoff, SPOT * truth) }
}

/// A case of another region, cut into periods that change nothing.
pub(super) fn in_periods(dice: &mut Dice, draw: fn(&mut Dice) -> Case) -> Case {
    let mut case = draw(dice);
    let horizon = case.job["horizon"].as_f64().unwrap();
    let shares = [dice.uniform(0.01, 0.5), dice.uniform(0.5, 0.99), 1.0];
    case.job["periods"] = shares.map(|share| json!({ "until": share * horizon })).into();
    case
}
