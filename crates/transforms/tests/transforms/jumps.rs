//! Stated errors under jumps, where no closed form is known: a loose solution against a tight one
//! of the mirrored problem, on other contours.
//!
//! With the asset as the unit, a contract on S under X is one on 1/S under the dual process, whose
//! exponent is ψ(1 - u) - ψ(1). That turns every barrier and every tail to the other side.

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use stickbreak_book::{Book, Drift, Family, Model, Monitoring, Request, TermStructure};
use stickbreak_payoffs::{Barrier, Knock, Market, OptionType, Watched};
use stickbreak_transforms::{Solution, Solver};

use crate::edges::{Draws, Tally};

/// A model and its dual, before their drifts.
fn models(draws: &mut Draws) -> [Model; 2] {
    let pair = |family: fn() -> Family, values: [&[f64]; 2]| {
        values.map(|own| Model::new(family(), own).unwrap())
    };
    let (up, down) = (draws.size(2.5, 40.0), draws.size(1.5, 30.0));
    let (sigma, intensity) = (draws.size(0.03, 0.4), draws.size(0.05, 8.0));
    match draws.one_of(&["cgmy", "cgmy", "nig", "kou", "merton"]) {
        "cgmy" => {
            // An index of 0 is variance gamma, and one below it compound Poisson.
            let index = draws.one_of(&[-0.5, 0.0, 0.3, 0.6, 0.85, 1.2, 1.7]);
            let activity = sigma * sigma * down.min(up).powf(2.0 - index);
            pair(
                Family::cgmy,
                [&[activity, down, up, index], &[activity, up - 1.0, down + 1.0, index]],
            )
        }
        "nig" => {
            let (alpha, beta) = ((up + down) / 2.0, (down - up) / 2.0);
            let delta = sigma * sigma * down.min(up);
            pair(
                Family::nig_alpha_beta_delta,
                [&[alpha, beta, delta], &[alpha, -beta - 1.0, delta]],
            )
        }
        "kou" => {
            let share = draws.between(0.1, 0.9);
            let (rises, falls) = ((1.0 - share) * down / (down + 1.0), share * up / (up - 1.0));
            let dual =
                [sigma, intensity * (rises + falls), rises / (rises + falls), down + 1.0, up - 1.0];
            pair(Family::kou, [&[sigma, intensity, share, up, down], &dual])
        }
        _ => {
            let (mean, std) = (draws.between(-0.3, 0.1), draws.size(0.04, 0.3));
            let dual = [sigma, intensity * (mean + std * std / 2.0).exp(), -mean - std * std, std];
            pair(Family::merton, [&[sigma, intensity, mean, std], &dual])
        }
    }
}

/// A call with barriers, or the put of the same value under the dual.
struct Contract {
    is_in: bool,
    strike: f64,
    barrier: f64,
    opposite: Option<f64>,
}

impl Contract {
    fn random(draws: &mut Draws, deviation: f64) -> Self {
        let sign = draws.one_of(&[1.0, -1.0]);
        let mut level = |sign: f64| 100.0 * (sign * deviation * draws.size(0.003, 5.0)).exp();
        let (barrier, opposite) = (level(sign), level(-sign) * (-sign * 0.3 * deviation).exp());
        Self {
            is_in: draws.one_of(&[false, true]),
            strike: 100.0 * (deviation * draws.between(-1.5, 1.5)).exp(),
            barrier,
            opposite: draws.one_of(&[None, None, Some(opposite)]),
        }
    }

    /// The put has the call's strike as its spot, and its spot as its strike.
    fn watched(&self, option: OptionType) -> Watched {
        let is_dual = option == OptionType::Put;
        let (spot, strike) = if is_dual { (self.strike, 100.0) } else { (100.0, self.strike) };
        let level = |level: f64| if is_dual { 100.0 * self.strike / level } else { level };
        let knock = match (level(self.barrier) > spot, self.is_in) {
            (true, true) => Knock::UpAndIn,
            (true, false) => Knock::UpAndOut,
            (false, true) => Knock::DownAndIn,
            (false, false) => Knock::DownAndOut,
        };
        let market = Market::new(spot, 0.0, 0.0).unwrap();
        let single = Watched::from(
            Barrier::new(&market, option, knock, strike, level(self.barrier)).unwrap(),
        );
        self.opposite
            .into_iter()
            .fold(single, |own, other| own.with_opposite_barrier(level(other)).unwrap())
    }
}

fn sweep(books: usize) {
    let mut draws = Draws(Xoshiro256PlusPlus::seed_from_u64(27));
    let (mut tally, mut refused) = (Tally::default(), 0);
    for _ in 0..books {
        let [model, dual] = models(&mut draws);
        let (rate, dividend) = (draws.between(0.0, 0.1), draws.between(0.0, 0.05));
        let expiry = draws.size(1.0 / 365.0, 15.0);
        let variance = model.driftless().characteristics().unwrap().cumulant(2).unwrap();
        let deviation = (variance * expiry).sqrt().min(1.0);
        let contracts: Vec<_> = (0..4).map(|_| Contract::random(&mut draws, deviation)).collect();
        let has_infinite_variation = model.value("y").is_none_or(|index| index > 1.0);
        let monitoring = match draws.one_of(&[0, 0, 0, 0, 1, 5, 40, 252, 100_000]) {
            count if count > 0 && has_infinite_variation => Monitoring::Count(count),
            _ => Monitoring::Continuous,
        };
        let solve = |model: Model, [rate, dividend]: [f64; 2], option, solver: Solver| {
            let structure = TermStructure::new(model.with_drift(Drift::RiskNeutral).unwrap());
            let structure = structure.with_rates_of(&Market::new(1.0, rate, dividend).unwrap());
            let requests = contracts.iter().map(|own| {
                Request::new(own.watched(option), expiry).with_monitoring(monitoring.clone())
            });
            solver.threads(1).run(&Book::new(structure.unwrap(), requests)).unwrap()
        };
        let name = format!("{model:?} over {expiry} on {monitoring:?}");
        let loose = Solver::new().error(draws.one_of(&[1e-2, 1e-3, 1e-4, 1e-5]));
        let calls = solve(model, [rate, dividend], OptionType::Call, loose);
        let puts = solve(dual, [dividend, rate], OptionType::Put, Solver::new().error(3e-7));
        for pair in calls.into_iter().zip(puts) {
            let numbers = |own: Solution| [own.value, own.error];
            match pair {
                (Ok(call), Ok(put)) => tally.record(numbers(call), numbers(put), || name.clone()),
                pair => {
                    println!("{pair:?}: {name}");
                    refused += 1;
                }
            }
        }
    }
    tally.check();
    assert!(10 * refused < books, "{refused} are refused");
}

#[test]
fn stated_errors_hold_under_jumps() {
    sweep(40);
}

#[test]
#[ignore = "takes a minute"]
fn stated_errors_hold_under_many_more_jumps() {
    sweep(600);
}
