//! Random Brownian schedules on a few dates, against a recursion by Gauss–Legendre quadrature that
//! takes no transform.

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use stickbreak_book::{Curve, Family, Monitoring, Request, TermStructure};
use stickbreak_increments::Side;
use stickbreak_payoffs::terms::{BarrierTerms, Payout, Step, Style, Window};
use stickbreak_payoffs::*;
use stickbreak_transforms::Solver;

use super::{SPOT, market, model, solve};
use crate::edges::{Draws, Tally};

/// The positive nodes of the rule with eight on [-1, 1], and their weights.
const GAUSS: [(f64, f64); 4] = [
    (0.183_434_642_495_649_8, 0.362_683_783_378_362),
    (0.525_532_409_916_329, 0.313_706_645_877_887_3),
    (0.796_666_477_413_626_7, 0.222_381_034_453_374_5),
    (0.960_289_856_497_536_3, 0.101_228_536_290_376_3),
];

/// The error of that rule on panels of one and a half deviations, over the size of a payoff.
const ACCURACY: f64 = 1e-10;

/// Two periods, each with its end, volatility and rate.
struct Setting {
    periods: [(f64, f64, f64); 2],
    dates: Vec<f64>,
}

impl Setting {
    fn random(draws: &mut Draws) -> Self {
        let expiry = draws.size(0.01, 5.0);
        let ends = [draws.between(0.1, 0.9) * expiry, expiry];
        let periods = ends.map(|end| (end, draws.between(0.15, 0.3), draws.between(-0.02, 0.1)));
        let count = draws.one_of(&[1, 2, 4]);
        let date =
            |number| (f64::from(number) - draws.between(0.2, 0.7)) / f64::from(count) * expiry;
        let mut dates = Vec::from_iter((1..=count).map(date));
        dates.extend(draws.one_of(&[None, Some(expiry)]));
        Self { periods, dates }
    }

    fn expiry(&self) -> f64 {
        self.periods[1].0
    }

    fn structure(&self) -> TermStructure {
        let models = self.periods.map(|(end, sigma, _)| (end, model(Family::brownian(), &[sigma])));
        let rates = Curve::of_forward_rates(&self.periods.map(|(end, _, rate)| (end, rate)));
        TermStructure::of_periods(models).with_rates(rates.unwrap(), Curve::flat(0.0).unwrap())
    }

    /// The variance of X, and the integral of the rate, up to a time.
    fn accrued(&self, time: f64) -> [f64; 2] {
        let [(change, early, low), (_, late, high)] = self.periods;
        let (first, second) = (time.min(change), (time - change).max(0.0));
        [early * early * first + late * late * second, low * first + high * second]
    }

    fn contract(&self, draws: &mut Draws) -> BarrierTerms {
        let deviation = self.accrued(self.expiry())[0].sqrt();
        let mut level = |sign: f64| SPOT * (sign * draws.size(0.01, 2.0) * deviation).exp();
        let [lower, upper] = [-1.0, 1.0].map(|sign| [level(sign), level(sign)]);
        let [early, late] =
            [draws.between(0.0, 0.5), draws.between(0.5, 1.0)].map(|share| share * self.expiry());
        let option = draws.one_of(&[OptionType::Call, OptionType::Put]);
        let knock = draws.one_of(&[Knock::UpAndOut, Knock::UpAndOut, Knock::UpAndIn]);
        let plain = Barrier::new(
            &market(),
            option,
            knock,
            draws.one_of(&[SPOT, lower[1], upper[0]]),
            upper[0],
        );
        let style = draws.one_of(&[|own| own, Barrier::digital, Barrier::asset_or_nothing]);
        let Some(Terms::Barriers(mut terms)) = style(plain.unwrap()).terms() else {
            unreachable!()
        };

        let change = draws.one_of(&[early, late, self.dates[0]]);
        let steps = |[first, second]: [f64; 2]| {
            vec![Step { after: 0.0, level: first }, Step { after: change, level: second }]
        };
        let (has_lower, has_upper) = draws.one_of(&[(true, false), (false, true), (true, true)]);
        terms.lower = if has_lower { steps(lower) } else { Vec::new() };
        terms.upper = if has_upper { steps(upper) } else { Vec::new() };
        let [from, until] =
            [draws.one_of(&[0.0, early, self.dates[0]]), draws.one_of(&[late, self.expiry()])];
        terms.window = Window { from, until };
        if knock == Knock::UpAndOut {
            terms.on_upper = Payout::Cash(draws.one_of(&[0.0, 2.0]));
            terms.on_lower = if has_lower && has_upper {
                Payout::Cash(draws.one_of(&[0.0, 3.0]))
            } else {
                terms.on_upper
            };
            terms.is_paid_at_hit = draws.one_of(&[false, true]);
        }
        terms
    }

    /// The value, delta and gamma.
    fn value(&self, terms: &BarrierTerms) -> [f64; 3] {
        let (expiry, window) = (self.expiry(), terms.window);
        let watched =
            self.dates.iter().copied().filter(|date| (window.from..=window.until).contains(date));
        let watched = Vec::from_iter(watched);
        let mut times = [&[0.0], &watched[..], &[expiry]].concat();
        times.dedup();
        let gaps = times
            .array_windows()
            .map(|&[from, until]| self.accrued(until)[0] - self.accrued(from)[0]);
        let panel = 1.5 * gaps.fold(f64::INFINITY, f64::min).sqrt();
        let [variance, interest] = self.accrued(expiry);
        let reach = 8.0 * variance.sqrt() + variance + interest.abs();
        let level = |side: Side, time: f64| {
            let step = terms
                .steps(side)
                .iter()
                .rfind(|step| step.after < time)
                .filter(|_| watched.contains(&time));
            step.map_or(side.sign() * reach, |step| (step.level / SPOT).ln())
        };
        let strike = [terms.on_miss, terms.on_upper].into_iter().find_map(|payout| match payout {
            Payout::Option(option) => Some((option.strike / SPOT).ln()),
            Payout::Cash(_) => None,
        });

        // At each node: its weight times the value of a path that is alive, and of one that has hit.
        let mut later: Vec<(f64, [f64; 2])> = Vec::new();
        for (number, &time) in times.iter().enumerate().skip(1).rev() {
            let [lower, upper] = [Side::Down, Side::Up].map(|side| level(side, time));
            let node = |(x, weight): (f64, f64)| {
                let [alive, hit] = match times.get(number + 1) {
                    Some(&next) => self.mean(&later, x, [time, next]).map(|[value, ..]| value),
                    None => [terms.on_miss, terms.on_upper]
                        .map(|payout| (-interest).exp() * paid(payout, x)),
                };
                let value = match terms.on_hit(if x > upper { Side::Up } else { Side::Down }) {
                    _ if (lower..=upper).contains(&x) => alive,
                    Payout::Cash(cash) if terms.is_paid_at_hit => {
                        cash * (-self.accrued(time)[1]).exp()
                    }
                    Payout::Cash(cash) => cash * (-interest).exp(),
                    Payout::Option(_) => hit,
                };
                (x, [weight * value, weight * hit])
            };
            later = rule(vec![-reach, lower, strike.unwrap(), upper, reach], panel)
                .into_iter()
                .map(node)
                .collect();
        }
        let [[value, slope, bend], _] = self.mean(&later, 0.0, [0.0, times[1]]);
        [value, slope / SPOT, (bend - slope) / (SPOT * SPOT)]
    }

    /// The means of both values over a move from x, each with its two derivatives in x.
    fn mean(&self, nodes: &[(f64, [f64; 2])], x: f64, times: [f64; 2]) -> [[f64; 3]; 2] {
        let [before, after] = times.map(|time| self.accrued(time));
        let variance = after[0] - before[0];
        let centre = x + after[1] - before[1] - variance / 2.0;
        let mut sums = [[0.0; 3]; 2];
        for (end, values) in nodes {
            let pull = (end - centre) / variance;
            let density =
                (-pull * pull * variance / 2.0).exp() / (std::f64::consts::TAU * variance).sqrt();
            for (sums, value) in sums.iter_mut().zip(values) {
                let factors = [1.0, pull, pull * pull - 1.0 / variance];
                sums.iter_mut()
                    .zip(factors)
                    .for_each(|(sum, factor)| *sum += value * density * factor);
            }
        }
        sums
    }
}

fn paid(payout: Payout, x: f64) -> f64 {
    let option = match payout {
        Payout::Cash(amount) => return amount,
        Payout::Option(option) => option,
    };
    let sign = if option.option == OptionType::Call { 1.0 } else { -1.0 };
    let gain = sign * (SPOT * x.exp() - option.strike);
    match option.style {
        _ if gain <= 0.0 => 0.0,
        Style::Linear => gain,
        Style::Digital => 1.0,
        Style::Asset => SPOT * x.exp(),
    }
}

/// Nodes and weights on panels of at most this width, which end at every break.
fn rule(mut breaks: Vec<f64>, panel: f64) -> Vec<(f64, f64)> {
    breaks.sort_by(f64::total_cmp);
    let mut nodes = Vec::new();
    for &[from, until] in breaks.array_windows() {
        let count = ((until - from) / panel).ceil();
        let half = (until - from) / count / 2.0;
        for centre in (0..count as u32).map(|number| from + f64::from(2 * number + 1) * half) {
            let pair = |(node, weight): (f64, f64)| {
                [-node, node].map(|node| (centre + half * node, half * weight))
            };
            nodes.extend(GAUSS.into_iter().flat_map(pair));
        }
    }
    nodes
}

fn sweep(count: usize) {
    let (mut draws, mut tally) = (Draws(Xoshiro256PlusPlus::seed_from_u64(28)), Tally::default());
    for _ in 0..count {
        let setting = Setting::random(&mut draws);
        let terms = setting.contract(&mut draws);
        let request = |terms| {
            let dates = Monitoring::Dates(setting.dates.clone().into());
            Request::of_terms(Terms::Barriers(terms), setting.expiry()).with_monitoring(dates)
        };
        // Beside four other strikes, the law is carried forwards.
        let mut requests = vec![request(terms.clone())];
        for number in 1..=draws.one_of(&[0, 4]) {
            let mut other = terms.clone();
            for payout in [&mut other.on_lower, &mut other.on_upper, &mut other.on_miss] {
                if let Payout::Option(option) = payout {
                    option.strike += f64::from(number);
                }
            }
            requests.push(request(other));
        }
        let target = draws.one_of(&[1e-2, 1e-4, 1e-7]);
        let found = solve(Solver::new().error(target), &setting.structure(), &requests)[0];
        let name =
            || format!("{:?} on {:?}, to {target}: {terms:?}", setting.periods, setting.dates);
        assert!(found[0][1] <= target, "{found:?}: {}", name());
        for (found, right) in found.into_iter().zip(setting.value(&terms)) {
            tally.record(found, [right, ACCURACY * SPOT], name);
        }
    }
    tally.check();
}

#[test]
fn any_barriers_on_any_dates() {
    sweep(60);
}

#[test]
#[ignore = "takes a minute"]
fn any_barriers_on_many_more_dates() {
    sweep(2000);
}
