//! What random contracts do not reach: statistics of X, heavy tails, infinite horizons, Greeks by
//! moved parameters, refusals, and the same bits everywhere.

use std::f64::consts::PI;

use stickbreak_book::{Book, Family, Greek, Model, Monitoring, Request, TermStructure};
use stickbreak_increments::*;
use stickbreak_payoffs::*;
use stickbreak_random::SimdLevel;
use stickbreak_transforms::{Solution, SolveError, Solver};

use crate::brownian::{Corridor, Motion, normal_cdf};

/// The stated error holds, and leaves this many digits.
#[track_caller]
fn assert_solves(found: Result<Solution, SolveError>, right: f64, digits: i32) {
    let found = found.unwrap();
    assert!(
        (found.value - right).abs() <= found.error + 1e-11 * right.abs(),
        "{found} is not {right}"
    );
    assert!(found.error <= 0.1f64.powi(digits) * right.abs(), "{found}");
}

fn solve(process: &dyn Process, payoff: impl Payoff, horizon: f64) -> Result<Solution, SolveError> {
    Solver::new().solve(process, &payoff, horizon)
}

fn on_dates(
    process: impl Process + 'static,
    payoff: impl Payoff + 'static,
    dates: u64,
) -> Result<Solution, SolveError> {
    let request = Request::new(payoff, 1.0).with_monitoring(Monitoring::Count(dates));
    let book = Book::new(TermStructure::new(Model::of_process(process)), [request]);
    Solver::new().run(&book).unwrap().remove(0)
}

/// The integral from 0 to `end`, by the tanh-sinh rule.
fn integral(end: f64, function: impl Fn(f64) -> f64) -> f64 {
    let term = |k: i32| {
        let t = f64::from(k) / 32.0;
        let share = 1.0 / (1.0 + (-PI * t.sinh()).exp());
        function(end * share) * share * PI * t.cosh() / (1.0 + (PI * t.sinh()).exp())
    };
    (-128..=128).map(term).sum::<f64>() * end / 32.0
}

fn drifting(drift: f64) -> impl Process {
    Brownian::new(1.0).unwrap().with_drift(drift).unwrap()
}

/// P(sup X > level) for that process.
fn crossing(drift: f64, level: f64, horizon: f64) -> f64 {
    let motion = Motion { mean: drift * horizon, deviation: horizon.sqrt() };
    motion.first_on(Corridor { lower: f64::NEG_INFINITY, upper: level }, Side::Up, 0.0)
}

#[test]
fn quantiles_shortfalls_and_passage_times_of_brownian_motion() {
    for level in [0.05, 1.0, 6.0] {
        let chance = crossing(0.3, level, 2.0);
        let quantile = Quantile::new(Side::Down, chance).unwrap();
        assert_solves(solve(&drifting(-0.3), quantile, 2.0), -level, 6);
        let shortfall = level + integral(15.0, |x| crossing(0.3, level + x, 2.0)) / chance;
        assert_solves(solve(&drifting(-0.3), Shortfall::beyond(quantile), 2.0), -shortfall, 6);
        let time = integral(2.0, |t| 1.0 - crossing(0.3, level, t));
        assert_solves(
            solve(&drifting(0.3), PassageTime::new(Side::Up, level).unwrap(), 2.0),
            time,
            6,
        );
    }
}

/// The mean maximum is Σ E X⁺/k over the dates, and its mean time Σ P(X > 0) steps.
#[test]
fn extrema_on_dates_follow_spitzers_identities() {
    for dates in [1, 2, 31, 33, 252, 100_000] {
        let times = || (1..=dates).map(|k| (k as f64, k as f64 / dates as f64));
        let positive = |t: f64| normal_cdf(0.3 * t.sqrt());
        let rise = |t: f64| 0.3 * t * positive(t) + (t / (2.0 * PI)).sqrt() * (-0.045 * t).exp();
        let maximum = times().map(|(k, t)| rise(t) / k).sum();
        assert_solves(on_dates(drifting(0.3), Extremum(Side::Up), dates), maximum, 6);
        assert_solves(on_dates(drifting(-0.3), Drawdown, dates), maximum, 6);
        let time = times().map(|(_, t)| positive(t) / dates as f64).sum();
        assert_solves(on_dates(drifting(-0.3), ExtremumTime(Side::Down), dates), time, 6);
    }
}

/// By Sparre Andersen, a symmetric walk stays below 0 for n steps with the chance C(2n, n)/4ⁿ.
#[test]
fn a_level_of_zero_is_passed_strictly() {
    let stays: f64 = (1..=12).map(|k| 1.0 - 0.5 / f64::from(k)).product();
    let symmetric = Nig::new(0.2, 0.0, 0.5).unwrap();
    assert_solves(on_dates(symmetric, Crossing::new(Side::Up, 0.0).unwrap(), 12), 1.0 - stays, 5);
}

/// With exponential jumps up and a drift down, the supremum has an atom and an exponential tail.
#[test]
fn an_infinite_horizon_with_jumps_on_both_sides() {
    let process = Kou::new(0.0, 2.0, 0.5, 1.0, 2.0).unwrap().with_drift(-1.0).unwrap();
    // The root of 1/(1 - u) - 1/(2 + u) = 1.
    let root = (13f64.sqrt() - 3.0) / 2.0;
    let ruin = |level: f64| (1.0 - root) * (-root * level).exp();
    for level in [0.0, 3.0, 200.0] {
        let (chance, deficit) = (Crossing::new(Side::Up, level), Overshoot::new(Side::Up, level));
        assert_solves(solve(&process, chance.unwrap(), f64::INFINITY), ruin(level), 6);
        assert_solves(solve(&process, deficit.unwrap(), f64::INFINITY), ruin(level), 6);
    }
    assert_solves(solve(&process, Extremum(Side::Up), f64::INFINITY), ruin(0.0) / root, 6);
    let quantile = Quantile::new(Side::Up, 1.0 - ruin(20.0)).unwrap();
    assert_solves(solve(&process, quantile, f64::INFINITY), 20.0, 6);
    assert_solves(solve(&drifting(0.5), ExtremumTime(Side::Down), f64::INFINITY), 2.0, 6);
}

#[test]
fn stable_laws_have_no_strip_and_need_none() {
    // Darling's density of the supremum of the Cauchy process.
    let density = |x: f64| {
        let exponent = -integral(x, |y| y.ln() / (1.0 + y * y)) / PI;
        exponent.exp() / (PI * x.sqrt() * (1.0 + x * x).powf(0.75))
    };
    let cauchy = Stable::new(1.0, 0.0, 1.0).unwrap();
    let stays = integral(2.0, density);
    assert_solves(solve(&cauchy, Crossing::new(Side::Up, 2.0).unwrap(), 1.0), 1.0 - stays, 6);
    assert_solves(solve(&cauchy, Quantile::new(Side::Up, stays).unwrap(), 1.0), 2.0, 6);
    for alpha in [1.3, 1.9] {
        let mean = alpha * libm::tgamma(1.0 - 1.0 / alpha) / PI;
        assert_solves(
            solve(&Stable::new(alpha, 0.0, 1.0).unwrap(), Extremum(Side::Up), 1.0),
            mean,
            6,
        );
    }
}

#[test]
fn greeks_by_moved_parameters_match_a_closed_form() {
    let touch = |[sigma, rate, expiry]: [f64; 3]| {
        let motion = Motion {
            mean: (rate - sigma * sigma / 2.0) * expiry,
            deviation: sigma * expiry.sqrt(),
        };
        motion.first_on(
            Corridor { lower: 0.8f64.ln(), upper: 1.1f64.ln() },
            Side::Down,
            rate * expiry,
        )
    };
    let market = Market::new(100.0, 0.05, 0.0).unwrap();
    let lower = Watched::from(Touch::new(&market, Side::Down, 80.0, Pays::Hit).unwrap());
    let first = lower.with_opposite_barrier(110.0).unwrap().if_first(Side::Down).unwrap();
    let model = Model::new(Family::brownian(), &[0.2]).unwrap().risk_neutral().unwrap();
    let book = Book::new(
        TermStructure::new(model).with_rates_of(&market).unwrap(),
        [Request::new(first, 1.0)],
    );
    let book = book.with_greeks([Greek::Vega, Greek::Rho, Greek::Theta]);
    let found = Solver::new().run(&book).unwrap().remove(0).unwrap();
    for (index, name, sign) in [(0, "vega", 1.0), (1, "rho", 1.0), (2, "theta", -1.0)] {
        let moved = |by: f64| {
            let mut inputs = [0.2, 0.05, 1.0];
            inputs[index] += by;
            touch(inputs)
        };
        let (own, right) = (&found.sensitivities[name], sign * (moved(1e-6) - moved(-1e-6)) / 2e-6);
        assert!(
            (own.value - right).abs() <= own.error + 1e-9 && own.error < 1e-5,
            "{name}: {own:?}, {right}"
        );
    }
}

#[test]
fn what_no_contour_can_do_is_refused_with_the_reason() {
    let reason = |found: Result<Solution, SolveError>| found.unwrap_err().to_string();
    let nig = Nig::new(0.2, -0.1, 0.5).unwrap();
    let cauchy = Stable::new(1.0, 0.0, 1.0).unwrap();
    assert!(reason(solve(&cauchy, Extremum(Side::Up), 1.0)).contains("infinite"));
    assert!(reason(solve(&nig, Extremum(Side::Down), f64::INFINITY)).contains("drifts away"));
    let lookback = Lookback::new(&Market::new(100.0, 0.0, 0.0).unwrap(), OptionType::Put);
    assert!(reason(solve(&cauchy, lookback, 1.0)).contains("too heavy"));
}

#[test]
fn a_book_has_the_same_bits_at_every_simd_level_and_on_any_threads() {
    let market = Market::new(100.0, 0.05, 0.0).unwrap();
    let call = Barrier::new(&market, OptionType::Call, Knock::UpAndOut, 100.0, 115.0).unwrap();
    let double = Watched::from(call.clone()).with_opposite_barrier(85.0).unwrap();
    let daily = Request::new(call, 1.0).with_monitoring(Monitoring::Count(252));
    let model = Model::new(Family::nig(), &[0.18, -0.13, 1.28]).unwrap().risk_neutral().unwrap();
    let structure = TermStructure::new(model).with_rates_of(&market).unwrap();
    let book = Book::new(structure, [Request::new(double, 1.0), daily]).with_greeks([Greek::Gamma]);
    let run = |threads| {
        Solver::new()
            .threads(threads)
            .run(&book)
            .unwrap()
            .into_iter()
            .map(Result::unwrap)
            .collect::<Vec<_>>()
    };
    let first = run(2);
    for level in SimdLevel::available() {
        level.set_as_limit();
        assert_eq!(run(1), first, "{level}");
    }
}

#[test]
fn an_exponent_of_your_own_is_solved_like_a_built_in_one() {
    let own =
        stickbreak_tables::Tabulated::from_exponent(|u: Complex| u * (0.3 + u / 2.0), -50.0..50.0)
            .unwrap();
    for level in [0.5, 7.0] {
        assert_solves(
            solve(&own, Crossing::new(Side::Up, level).unwrap(), 2.0),
            crossing(0.3, level, 2.0),
            6,
        );
    }
}
