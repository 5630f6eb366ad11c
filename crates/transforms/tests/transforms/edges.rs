//! Random Brownian contracts at the edges, against closed forms: barriers from 1e-4 to 9 deviations
//! away, a day to 30 years, drifts of up to 12 deviations, and loose targets.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use stickbreak_book::{Book, Family, Greek, Model, Request, TermStructure};
use stickbreak_increments::Side;
use stickbreak_payoffs::terms::{BarrierTerms, Payout, RecordTerms, Style};
use stickbreak_payoffs::*;
use stickbreak_transforms::Solver;

use crate::brownian::{Corridor, Motion};

const SPOT: f64 = 100.0;
const SIDES: [Side; 2] = [Side::Up, Side::Down];

pub(crate) struct Draws(pub(crate) Xoshiro256PlusPlus);

impl Draws {
    pub(crate) fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.0.random::<f64>()
    }

    pub(crate) fn size(&mut self, low: f64, high: f64) -> f64 {
        self.between(low.ln(), high.ln()).exp()
    }

    pub(crate) fn one_of<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.0.random_range(0..choices.len())]
    }
}

struct Setting {
    market: Market,
    sigma: f64,
    expiry: f64,
    motion: Motion,
}

impl Setting {
    fn random(draws: &mut Draws) -> Self {
        loop {
            let (rate, dividend) = (draws.between(0.0, 0.12), draws.between(0.0, 0.08));
            let (sigma, expiry) = (draws.size(0.02, 1.0), draws.size(1.0 / 365.0, 30.0));
            let mean = (rate - dividend - sigma * sigma / 2.0) * expiry;
            let motion = Motion { mean, deviation: sigma * expiry.sqrt() };
            // A lookback's closed form divides by rate - dividend.
            if mean.abs() < 12.0 * motion.deviation && (rate - dividend).abs() > 0.005 {
                return Self {
                    market: Market::new(SPOT, rate, dividend).unwrap(),
                    sigma,
                    expiry,
                    motion,
                };
            }
        }
    }

    fn level(&self, draws: &mut Draws, side: Side) -> f64 {
        let choices = [draws.size(1e-4, 1.0), draws.between(0.2, 3.0), draws.between(1.0, 9.0)];
        let drift = (side.sign() * self.motion.mean).max(0.0) * draws.one_of(&[0.0, 1.0]);
        SPOT * (side.sign() * (drift + draws.one_of(&choices) * self.motion.deviation).min(15.0))
            .exp()
    }

    fn contract(&self, draws: &mut Draws) -> Terms {
        let (market, side) = (&self.market, draws.one_of(&SIDES));
        let option = draws.one_of(&[OptionType::Call, OptionType::Put]);
        let (level, opposite) = (self.level(draws, side), self.level(draws, side.opposite()));
        let near = SPOT * (self.motion.deviation * draws.between(-2.0, 2.0)).exp();
        let strikes = [near, near, near, SPOT, level, opposite, self.level(draws, side)];
        let strike = draws.one_of(&strikes);
        let is_seasoned = draws.one_of(&[false, true]);
        let watched: Watched = match draws.one_of(&["option", "option", "touch", "record"]) {
            "option" => {
                let knocks = match side {
                    Side::Up => [Knock::UpAndOut, Knock::UpAndIn],
                    Side::Down => [Knock::DownAndOut, Knock::DownAndIn],
                };
                let plain = Barrier::new(market, option, draws.one_of(&knocks), strike, level);
                let style = draws.one_of(&[|own| own, Barrier::digital, Barrier::asset_or_nothing]);
                let styled = style(plain.unwrap());
                let (rebate, at) =
                    (draws.one_of(&[0.0, 0.0, 3.0]), [RebateAt::Expiry, RebateAt::Hit]);
                styled.clone().with_rebate(rebate, draws.one_of(&at)).unwrap_or(styled).into()
            }
            "touch" => {
                let pays = draws.one_of(&[Pays::Hit, Pays::Expiry, Pays::NoTouch]);
                Touch::new(market, side, level, pays).unwrap().into()
            }
            _ if draws.one_of(&[false, true]) => {
                let option = if side == Side::Up { OptionType::Put } else { OptionType::Call };
                let new = Lookback::new(market, option);
                return if is_seasoned { new.with_running_extremum(level).unwrap() } else { new }
                    .terms()
                    .unwrap();
            }
            _ => {
                // At the spot itself the closed form has no second difference.
                let strike = if strike == SPOT { near } else { strike };
                let new = Hindsight::new(market, option, side, strike).unwrap();
                return if is_seasoned { new.with_running_extremum(level).unwrap() } else { new }
                    .terms()
                    .unwrap();
            }
        };
        if (level / opposite).ln().abs() < 0.3 * self.motion.deviation
            || draws.one_of(&[false, true])
        {
            return watched.terms().unwrap();
        }
        let double = watched.with_opposite_barrier(opposite).unwrap();
        let first = double.clone().if_first(side).ok().and_then(|first| first.terms()).filter(|terms| {
            matches!(terms, Terms::Barriers(own) if matches!(own.on_hit(side), Payout::Cash(_)))
        });
        first.filter(|_| draws.one_of(&[false, true])).or(double.terms()).unwrap()
    }

    /// The value at this spot, and the size of the terms that cancel in it.
    fn value(&self, terms: &Terms, spot: f64) -> [f64; 2] {
        let discount = (-self.market.rate() * self.expiry).exp();
        let parts = match *terms {
            Terms::Barriers(ref terms) => self.barriers(terms, spot),
            Terms::Lookback { record } => {
                let forward = spot * (self.market.carry() * self.expiry).exp();
                [self.record(record, spot, None), -forward]
                    .map(|part| record.side.sign() * part)
                    .into()
            }
            Terms::Hindsight { record, option, strike } => {
                let sign = if option == OptionType::Call { 1.0 } else { -1.0 };
                let furthest = sign * self.record(record, spot, Some(strike));
                if sign == record.side.sign() {
                    vec![furthest, -sign * strike]
                } else {
                    vec![-furthest, sign * self.record(record, spot, None)]
                }
            }
            _ => unreachable!(),
        };
        [parts.iter().sum::<f64>(), parts.iter().map(|part| part.abs()).sum()]
            .map(|sum| discount * sum)
    }

    /// The mean of the record, if `strike` counts as one so far too.
    fn record(&self, terms: RecordTerms, spot: f64, strike: Option<f64>) -> f64 {
        let sign = terms.side.sign();
        let prices = [terms.running_extremum, strike].into_iter().flatten();
        let so_far = sign * prices.fold(sign * spot, |most, price| most.max(sign * price));
        so_far + sign * spot * self.motion.record_beyond(terms.side, sign * (so_far / spot).ln())
    }

    fn barriers(&self, terms: &BarrierTerms, spot: f64) -> Vec<f64> {
        let level = |side: Side| {
            terms
                .steps(side)
                .first()
                .map_or(side.sign() * f64::INFINITY, |own| (own.level / spot).ln())
        };
        let (corridor, motion) =
            (Corridor { lower: level(Side::Down), upper: level(Side::Up) }, self.motion);
        let paid = |payout: Payout, sign: f64, mean: &dyn Fn(f64, [f64; 2]) -> f64| {
            let everywhere = [f64::NEG_INFINITY, f64::INFINITY];
            let option = match payout {
                Payout::Cash(amount) => return [sign * amount * mean(0.0, everywhere), 0.0],
                Payout::Option(option) => option,
            };
            let (is_call, mut ends) = (option.option == OptionType::Call, everywhere);
            ends[usize::from(!is_call)] = (option.strike / spot).ln();
            let (cash, asset) = (sign * mean(0.0, ends), sign * spot * mean(1.0, ends));
            match option.style {
                Style::Linear if is_call => [asset, -option.strike * cash],
                Style::Linear => [-asset, option.strike * cash],
                Style::Digital => [cash, 0.0],
                Style::Asset => [asset, 0.0],
            }
        };
        let leaving = |power, ends| motion.leaving(corridor, power, ends);
        let mut parts =
            Vec::from(paid(terms.on_miss, 1.0, &|power, ends| motion.free(power, ends)));
        parts.extend(paid(terms.on_miss, -1.0, &leaving));
        let interest = if terms.is_paid_at_hit { self.market.rate() * self.expiry } else { 0.0 };
        for side in SIDES {
            match terms.on_hit(side) {
                Payout::Cash(amount) => {
                    parts.push(amount * interest.exp() * motion.first_on(corridor, side, interest));
                }
                option if side == Side::Up => parts.extend(paid(option, 1.0, &leaving)),
                _ => {}
            }
        }
        parts
    }

    /// Delta and gamma by differences, each with a bound on its error.
    fn greeks(&self, terms: &Terms) -> [[f64; 2]; 2] {
        let levels = match *terms {
            Terms::Barriers(ref own) => {
                SIDES.map(|side| own.steps(side).first().map(|step| step.level))
            }
            Terms::Lookback { record } => [record.running_extremum, None],
            Terms::Hindsight { record, strike, .. } => [record.running_extremum, Some(strike)],
            _ => unreachable!(),
        };
        let gaps = levels.into_iter().flatten().map(|level| (level - SPOT).abs() / 5.0);
        let step = gaps.fold(2e-3 * SPOT * self.motion.deviation.min(1.0), f64::min);
        let differences = |step: f64| {
            let [a, b, c, d, e] =
                [-2.0, -1.0, 0.0, 1.0, 2.0].map(|k| self.value(terms, SPOT + k * step)[0]);
            [
                (a - e + 8.0 * (d - b)) / (12.0 * step),
                (16.0 * (b + d) - a - e - 30.0 * c) / (12.0 * step * step),
            ]
        };
        let (fine, coarse) = (differences(step), differences(2.0 * step));
        let rounding = ROUNDING * self.value(terms, SPOT)[1];
        [0, 1].map(|order| {
            [
                fine[order],
                (fine[order] - coarse[order]).abs() + 5.0 * rounding / step.powi(order as i32 + 1),
            ]
        })
    }

    /// With the volatility or the expiry greater by this share, and the size of what was moved.
    fn moved(&self, greek: &Greek, share: f64) -> (Self, f64) {
        let (sigma, expiry, size) = match greek {
            Greek::Vega => (self.sigma * (1.0 + share), self.expiry, self.sigma),
            _ => (self.sigma, self.expiry * (1.0 + share), -self.expiry),
        };
        let mean = (self.market.carry() - sigma * sigma / 2.0) * expiry;
        let motion = Motion { mean, deviation: sigma * expiry.sqrt() };
        (Self { market: self.market, sigma, expiry, motion }, size)
    }

    /// Vega or theta by differences, with a bound on its error.
    fn moved_greek(&self, terms: &Terms, greek: &Greek) -> [f64; 2] {
        const STEP: f64 = 1e-3;
        let difference = |step: f64| {
            let [a, b, d, e] =
                [-2.0, -1.0, 1.0, 2.0].map(|k| self.moved(greek, k * step).0.value(terms, SPOT)[0]);
            (a - e + 8.0 * (d - b)) / (12.0 * step)
        };
        let (fine, size) = (difference(STEP), self.moved(greek, 0.0).1);
        let rounding = ROUNDING * self.value(terms, SPOT)[1] / STEP;
        [fine / size, ((fine - difference(2.0 * STEP)).abs() + rounding) / size.abs()]
    }
}

/// That of a closed form, over the size of its terms. Their exponents reach the hundreds.
const ROUNDING: f64 = 2e-13;

/// The true errors over the stated ones.
#[derive(Debug, Default)]
pub(crate) struct Tally {
    count: usize,
    misses: usize,
    worst: f64,
}

impl Tally {
    /// `right` has an error of its own, which is forgiven.
    pub(crate) fn record(&mut self, found: [f64; 2], right: [f64; 2], name: impl Fn() -> String) {
        let ratio =
            ((found[0] - right[0]).abs() - right[1]).max(0.0) / found[1].max(f64::MIN_POSITIVE);
        assert!(!ratio.is_nan() && right[0].is_finite(), "{}", name());
        (self.count, self.worst) = (self.count + 1, self.worst.max(ratio));
        if ratio > 1.0 {
            self.misses += 1;
            println!("{found:?} is not {right:?}: {}", name());
        }
    }

    /// The promise: fewer than one error in a thousand is understated, and none by ten times.
    pub(crate) fn check(&self) {
        println!("{self:?}");
        assert!(1000 * self.misses < self.count && self.worst < 10.0, "{self:?}");
    }
}

/// The model with this volatility, as it holds up to this expiry.
type Structure = fn(&mut Draws, f64, f64) -> TermStructure;

fn brownian(sigma: f64) -> Model {
    Model::new(Family::brownian(), &[sigma]).unwrap().risk_neutral().unwrap()
}

fn one_period(_: &mut Draws, sigma: f64, _: f64) -> TermStructure {
    TermStructure::new(brownian(sigma))
}

/// Their volatilities differ in the last bit, so that nothing takes them for one.
fn two_periods(draws: &mut Draws, sigma: f64, expiry: f64) -> TermStructure {
    let change = draws.size(1e-3, 1.0) * expiry;
    let change = draws.one_of(&[change, expiry - change]);
    TermStructure::new(brownian(sigma))
        .with_periods([(change, Some(brownian(sigma.next_up()))), (expiry, None)])
}

fn sweep(books: usize, structure: Structure) {
    let mut draws = Draws(Xoshiro256PlusPlus::seed_from_u64(27));
    let (mut values, mut greeks, mut precise) = (Tally::default(), Tally::default(), [0, 0]);
    for _ in 0..books {
        let setting = Setting::random(&mut draws);
        let contracts: Vec<_> =
            (0..draws.one_of(&[1, 2, 6])).map(|_| setting.contract(&mut draws)).collect();
        let structure = structure(&mut draws, setting.sigma, setting.expiry);
        let structure = structure.with_rates_of(&setting.market).unwrap();
        let requests =
            contracts.iter().map(|terms| Request::of_terms(terms.clone(), setting.expiry));
        let wanted = draws.one_of(&[&[][..], &[Greek::Delta, Greek::Gamma]]);
        let book = Book::new(structure, requests).with_greeks(wanted.iter().cloned());
        let target = draws.one_of(&[None, None, Some(1e-2), Some(1e-4), Some(1e-9)]);
        let solver = target.map_or(Solver::new(), |error| Solver::new().error(error)).threads(1);
        for (terms, result) in contracts.iter().zip(solver.run(&book).unwrap()) {
            let name = || {
                format!("{:?} over {}, to {target:?}: {terms:?}", setting.motion, setting.expiry)
            };
            let found = result.unwrap_or_else(|reason| panic!("{reason}: {}", name()));
            let [right, size] = setting.value(terms, SPOT);
            values.record([found.value, found.error], [right, ROUNDING * size], name);
            for (own, right) in found.sensitivities.values().zip(setting.greeks(terms)) {
                greeks.record([own.value, own.error], right, name);
            }
            if target.is_none() {
                let is_precise = found.error <= 1e-6 * right.max(1.0);
                precise[usize::from(is_precise)] += 1;
                if !is_precise {
                    println!("only {found}: {}", name());
                }
            }
        }
    }
    println!("{} of {} are to a millionth", precise[1], precise[0] + precise[1]);
    values.check();
    greeks.check();
    assert!(50 * precise[0] < precise[1], "{precise:?}");
}

/// Half of the contracts are knock-outs that are nearly sure to knock: tiny differences, which
/// take the precisions at which rounding is largest.
fn sweep_of_moves(count: usize, structure: Structure, moved: &[Greek]) {
    let mut draws = Draws(Xoshiro256PlusPlus::seed_from_u64(28));
    let (mut values, mut greeks, mut sharp) = (Tally::default(), Tally::default(), 0);
    for _ in 0..count {
        let setting = Setting::random(&mut draws);
        let near = SPOT * (-draws.size(1e-3, 0.3) * setting.motion.deviation).exp();
        let tiny = Barrier::new(&setting.market, OptionType::Put, Knock::DownAndOut, SPOT, near);
        let style = draws.one_of(&[|own| own, Barrier::digital, Barrier::asset_or_nothing]);
        let mut choices = vec![setting.contract(&mut draws), style(tiny.unwrap()).terms().unwrap()];
        let terms = choices.swap_remove(draws.one_of(&[0, 1]));
        let structure = structure(&mut draws, setting.sigma, setting.expiry);
        let structure = structure.with_rates_of(&setting.market).unwrap();
        let book = Book::new(structure, [Request::of_terms(terms.clone(), setting.expiry)]);
        let first_time = book.first_time().unwrap();
        let solved = Solver::new().threads(1).run(&book.with_greeks(moved.iter().cloned()));
        let found = solved.unwrap().remove(0).unwrap();
        let [right, size] = setting.value(&terms, SPOT);
        values
            .record([found.value, found.error], [right, ROUNDING * size], || format!("{terms:?}"));
        for greek in moved {
            let (own, right) =
                (&found.sensitivities[&greek.name()], setting.moved_greek(&terms, greek));
            let name =
                || format!("{greek:?} of {:?} over {}: {terms:?}", setting.motion, setting.expiry);
            greeks.record([own.value, own.error], right, name);
            // A step in time must stay short of the first change of model.
            let size = if *greek == Greek::Vega { setting.sigma } else { first_time };
            sharp += usize::from(own.error * size < 1e-4 * (right[0].abs() * size).max(1.0));
        }
    }
    println!("{sharp} are sharp");
    values.check();
    greeks.check();
    assert!(sharp * 10 > greeks.count * 9, "{sharp}");
}

#[test]
fn stated_errors_of_vega_and_theta_hold() {
    sweep_of_moves(200, one_period, &[Greek::Vega, Greek::Theta]);
}

#[test]
#[ignore = "takes a minute"]
fn stated_errors_of_vega_and_theta_hold_on_many_more() {
    sweep_of_moves(3000, one_period, &[Greek::Vega, Greek::Theta]);
    sweep_of_moves(100, two_periods, &[Greek::Theta]);
}

#[test]
fn stated_errors_hold_at_the_edges() {
    sweep(300, one_period);
}

#[test]
#[ignore = "takes a minute"]
fn stated_errors_hold_on_many_more() {
    sweep(6000, one_period);
}

#[test]
fn stated_errors_hold_over_two_periods() {
    sweep(12, two_periods);
}

#[test]
#[ignore = "takes a minute"]
fn stated_errors_hold_over_two_periods_on_many_more() {
    sweep(250, two_periods);
}
