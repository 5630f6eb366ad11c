//! Processes with jumps on one side, against closed forms and exact recursions.

use std::f64::consts::PI;

use serde_json::Value;
use stickbreak_book::{Book, Drift, Family, Greek, Model, Request, TermStructure};
use stickbreak_increments::Side::{Down, Up};
use stickbreak_increments::*;
use stickbreak_payoffs::*;
use stickbreak_transforms::{Solution, Solver};

const EVER: f64 = f64::INFINITY;

pub(crate) fn insurer(intensity: f64, claims: Jumps, premium: f64) -> Drifted<CompoundPoisson> {
    CompoundPoisson::new(intensity, claims).unwrap().with_drift(-premium).unwrap()
}

fn exponential(premium: f64) -> Drifted<CompoundPoisson> {
    insurer(1.0, Jumps::exponential(1.0).unwrap(), premium)
}

fn crossing(level: f64) -> Crossing {
    Crossing::new(if level < 0.0 { Down } else { Up }, level).unwrap()
}

#[track_caller]
pub(crate) fn solve(process: &dyn Process, payoff: impl Payoff, horizon: f64) -> Solution {
    Solver::new().solve(process, &payoff, horizon).unwrap()
}

/// The error holds, and is at most `share` of the value. The right value has twelve digits.
#[track_caller]
pub(crate) fn assert_right(found: &Solution, right: f64, share: f64) {
    let holds = (found.value - right).abs() <= found.error + 1e-12 * right.abs();
    assert!(holds && found.error <= share * right.abs(), "{found:?}, and not {right:e}");
}

/// The values of `ruin.json` are from a prototype in NumPy, which takes the claims' transform along
/// a ray and inverts on other nodes. Its roots were polished for the deficit under Weibull claims.
#[test]
fn heavy_and_capped_claims_meet_the_reference() {
    let jobs: Vec<Value> = serde_json::from_str(include_str!("../data/ruin.json")).unwrap();
    let number = |table: &Value, key: &str| table[key].as_f64().unwrap_or(f64::INFINITY);
    for job in &jobs {
        let (model, of) = (&job["model"], |key| number(&job["model"]["jumps"], key));
        let mut claims = match model["jumps"]["kind"].as_str().unwrap() {
            "lomax" => Jumps::lomax(of("shape"), of("scale")),
            "weibull" => Jumps::weibull(of("shape"), of("scale")),
            _ => Jumps::lognormal(of("log_mean"), of("log_std")),
        };
        if of("limit").is_finite() {
            claims = claims.unwrap().limited(of("limit"));
        }
        let process = insurer(number(model, "intensity"), claims.unwrap(), -number(model, "drift"));
        for payoff in job["payoffs"].as_array().unwrap() {
            let level = number(payoff, "level");
            let quantile = || Quantile::new(Up, number(payoff, "probability")).unwrap();
            let asked: Box<dyn Payoff> = match payoff["kind"].as_str().unwrap() {
                "crossing-probability" => Box::new(crossing(level)),
                "passage-time" => Box::new(PassageTime::new(Up, level).unwrap()),
                "overshoot" => Box::new(Overshoot::new(Up, level).unwrap()),
                "quantile" => Box::new(quantile()),
                _ => Box::new(Shortfall::beyond(quantile())),
            };
            let found = Solver::new().solve(&process, &*asked, number(job, "horizon")).unwrap();
            let miss = (found.value - number(payoff, "value")).abs();
            let is_right = miss <= found.error + number(payoff, "accuracy");
            let is_fine = found.error <= number(payoff, "accuracy").max(1e-6 * found.value);
            assert!(is_right && is_fine, "{model} {payoff}: {found:?}");
        }
    }
}

#[test]
fn exponential_claims_for_ever_keep_their_digits_however_rare_ruin_is() {
    for premium in [1.001, 1.25, 20.0] {
        let (process, at_zero) = (exponential(premium), 1.0 / premium);
        let decay = 1.0 - at_zero;
        for level in [0.0, 1e-9, 0.3, 30.0, 300.0].map(|reach| reach / decay) {
            let right = at_zero * (-decay * level).exp();
            assert_right(&solve(&process, crossing(level), EVER), right, 3e-7);
            assert_right(&solve(&process, Overshoot::new(Up, level).unwrap(), EVER), right, 1e-5);
        }
        assert_right(&solve(&process, Extremum(Up), EVER), at_zero / decay, 3e-7);
        for probability in [0.5, 0.995, 1.0 - 1e-12] {
            let (quantile, chance) = (Quantile::new(Up, probability).unwrap(), 1.0 - probability);
            let capital = (at_zero / chance).ln().max(0.0) / decay;
            assert_right(&solve(&process, quantile, EVER), capital, 3e-7);
            let shortfall = capital + (at_zero / chance).min(1.0) / decay;
            assert_right(&solve(&process, Shortfall::beyond(quantile), EVER), shortfall, 3e-7);
        }
    }
}

/// Proposition V.1.3 of Asmussen and Albrecher, for claims of mean 1 and a premium of 1.
fn ruin_by(rate: f64, level: f64, horizon: f64) -> f64 {
    let root = rate.sqrt();
    let integrand = |angle: f64| {
        let (sine, cosine) = angle.sin_cos();
        let gap = 1.0 + rate - 2.0 * root * cosine;
        let phase = level * root * sine;
        let wave = phase.cos() - (phase + 2.0 * angle).cos();
        rate * (level * (root * cosine - 1.0) - horizon * gap).exp() * wave / gap
    };
    let later: f64 = (0..4000).map(|step| integrand(PI * (f64::from(step) + 0.5) / 4000.0)).sum();
    (rate * ((rate - 1.0) * level).exp()).min(1.0) - later / 4000.0
}

#[test]
fn exponential_claims_up_to_a_horizon_whether_or_not_premiums_cover_them() {
    for rate in [0.5, 0.95, 1.3] {
        let process = insurer(rate, Jumps::exponential(1.0).unwrap(), 1.0);
        for (level, horizon) in [(0.0, 2.0), (1.0, 0.01), (5.0, 10.0), (12.0, 400.0)] {
            let right = ruin_by(rate, level, horizon);
            assert_right(&solve(&process, crossing(level), horizon), right, 3e-6);
            let overshoot = Overshoot::new(Up, level).unwrap();
            assert_right(&solve(&process, overshoot, horizon), right, 3e-7);
        }
    }
    // By Wald's identity, the drift of 1/4 times the mean time is the level plus the overshoot.
    let losing = exponential(0.75);
    assert_right(&solve(&losing, crossing(7.0), EVER), 1.0, 3e-7);
    assert_right(&solve(&losing, PassageTime::new(Up, 7.0).unwrap(), EVER), 32.0, 3e-7);
    assert_right(&solve(&losing, PassageTime::new(Up, 7.0).unwrap(), 1e5), 32.0, 3e-7);
    assert_right(&solve(&losing, Overshoot::new(Up, 7.0).unwrap(), EVER), 1.0, 3e-7);
    assert_right(&solve(&exponential(1.0), Overshoot::new(Up, 7.0).unwrap(), EVER), 1.0, 3e-7);
}

/// The chance of ruin, the mean time and the deficit under claims of 1 at the rate 1, by following
/// the count of claims between the times at which the reserve passes a whole number.
fn unit_claims(premium: f64, level: f64, horizon: f64) -> [f64; 3] {
    let (mut alive, mut now, mut found) = (vec![0.0; level as usize + 1], 0.0, [0.0; 3]);
    alive[0] = 1.0;
    while now < horizon {
        let length = ((alive.len() as f64 - level) / premium).min(horizon) - now;
        let after = |alive: &[f64], time: f64| -> Vec<f64> {
            let counts = (1..64).scan((-time).exp(), |chance, count| {
                Some(std::mem::replace(chance, *chance * time / f64::from(count)))
            });
            let counts: Vec<f64> = counts.collect();
            let reached =
                |to: usize| alive[..=to].iter().rev().zip(&counts).map(|(a, b)| a * b).sum();
            (0..alive.len()).map(reached).collect()
        };
        // Five Gauss points in each of twelve pieces.
        let rule = [(0.0, 0.568_888_888_888_889), (0.538_469_310_105_683, 0.478_628_670_499_366)];
        let rule = [rule[0], rule[1], (0.906_179_845_938_664, 0.236_926_885_056_189)];
        let mirrored = rule[1..].iter().map(|&(node, weight): &(f64, f64)| (-node, weight));
        for (node, weight) in rule.into_iter().chain(mirrored) {
            for piece in (1..24).step_by(2).map(f64::from) {
                let (time, weight) = (length * (piece + node) / 24.0, weight * length / 24.0);
                let law = after(&alive, time);
                let deficit = alive.len() as f64 - level - premium * (now + time);
                found[0] += weight * law[law.len() - 1];
                found[1] += weight * law.iter().sum::<f64>();
                found[2] += weight * law[law.len() - 1] * deficit;
            }
        }
        alive = after(&alive, length);
        alive.push(0.0);
        now += length;
    }
    found
}

fn check_unit_claims(solver: &Solver, premium: f64, level: f64, horizon: f64) -> f64 {
    let process = insurer(1.0, Jumps::normal(1.0, 0.0).unwrap(), premium);
    let (time, deficit) =
        (PassageTime::new(Up, level).unwrap(), Overshoot::new(Up, level).unwrap());
    let payoffs: [&dyn Payoff; 3] = [&crossing(level), &time, &deficit];
    let check = |(payoff, right): (&dyn Payoff, f64)| {
        let found = solver.solve(&process, payoff, horizon).unwrap();
        let holds = (found.value - right).abs() <= found.error + 1e-11 * right;
        assert!(holds, "{premium} {level} {horizon} {:?}: {found:?}, not {right}", payoff.terms());
        found.error / right
    };
    let shares: Vec<_> =
        payoffs.into_iter().zip(unit_claims(premium, level, horizon)).map(check).collect();
    shares[0]
}

#[test]
fn claims_of_one_size_stay_within_their_error_at_kinks_and_ripples() {
    let solver = Solver::new().relative_error(1e-3);
    // There is a kink wherever the first reserve, or the last, is a whole number.
    for (premium, level, horizon) in [(1.25, 1.0, 0.8), (1.25, 2.0, 4.0), (0.5, 30.0, 50.0)] {
        assert!(check_unit_claims(&solver, premium, level, horizon) <= 1e-2);
    }
    for (premium, level, horizon) in [(1.1, 20.3, 100.0), (0.3, 3.37, 60.0)] {
        let share = check_unit_claims(&solver, premium, level, horizon);
        assert!(share <= 1e-3, "{premium} {level} {horizon}: {share}");
    }
}

#[test]
#[ignore = "half a minute"]
fn claims_of_one_size_at_every_edge() {
    for solver in [Solver::new().relative_error(1e-2), Solver::new().relative_error(1e-4)] {
        for premium in [0.3, 1.0, 1.25, 4.0] {
            for level in [0.0, 0.999, 1.0, 3.37, 14.0, 41.6] {
                for horizon in [0.05, 1.0, 7.3, 60.0] {
                    check_unit_claims(&solver, premium, level, horizon);
                }
            }
        }
    }
}

/// Premiums less claims of 1 first pass b at a time (b + k)/premium, with a chance from the ballot
/// theorem.
#[test]
fn a_passage_against_claims_of_one_size_stays_within_its_error() {
    let process = insurer(1.0, Jumps::normal(1.0, 0.0).unwrap(), 1.25);
    for (level, horizon) in [(1.0, 0.7), (1.0, 0.81), (1.0, 1.61), (2.0, 5.0), (15.0, 60.1)] {
        let passage = |claims: f64| {
            let time = (level + claims) / 1.25;
            let poisson = (claims * time.ln() - time - libm::lgamma(claims + 1.0)).exp();
            if time < horizon { level / (level + claims) * poisson } else { 0.0 }
        };
        let right = (0..100).map(|claims| passage(claims.into())).sum();
        assert_right(&solve(&process, crossing(-level), horizon), right, 0.1);
    }
    let lowest = solve(&process, Quantile::new(Down, 0.1).unwrap(), 2.0);
    assert_right(&lowest, -2.5, 2e-6);
}

/// Ultimate ruin from the Pollaczek-Khinchine sum, with ladder heights rounded down and up.
fn lattice_bounds(integrated_tail: impl Fn(f64) -> f64, at_zero: f64, level: f64) -> [f64; 2] {
    const CELLS: usize = 2000;
    let beyond: Vec<f64> =
        (0..=CELLS + 1).map(|cell| integrated_tail(level * cell as f64 / CELLS as f64)).collect();
    [1, 0].map(|down: usize| {
        let above = |cells: usize| beyond[cells + down];
        let mut ruin: Vec<f64> = Vec::new();
        for cell in 0..=CELLS {
            let later: f64 =
                (1..=cell).map(|by| (above(by - 1) - above(by)) * ruin[cell - by]).sum();
            ruin.push(at_zero * (above(cell) + later) / (1.0 - at_zero * (1.0 - above(0))));
        }
        ruin[CELLS]
    })
}

#[test]
fn pareto_and_narrow_claims_lie_between_lattice_bounds() {
    for (shape, level) in [(1.1, 40.0), (2.5, 1.0), (2.5, 6.0), (200.0, 2.0)] {
        let mean: f64 = shape / (shape - 1.0);
        let tail = |x: f64| if x < 1.0 { 1.0 - x / mean } else { x.powf(1.0 - shape) / shape };
        let [low, high] = lattice_bounds(tail, 0.8, level);
        let process = insurer(1.0, Jumps::pareto(shape, 1.0).unwrap(), mean / 0.8);
        let found = solve(&process, crossing(level), EVER);
        let is_between = low <= found.value && found.value <= high && high - low < 1e-3;
        assert!(is_between && found.converged, "{shape}: {found:?}, {low} to {high}");
    }
}

/// The largest of these claims is 370 times the least, and puts kinks all along the tail.
#[test]
fn capital_against_a_few_huge_claims_has_its_chance() {
    let losses = Vec::from_iter((0..2000).map(|k| ((f64::from(k) + 0.5) / 2e3).powf(-1.0 / 1.4)));
    let mean = losses.iter().sum::<f64>() / 2e3;
    for (intensity, probability) in [(20.0, 0.995), (2.0, 0.995), (20.0, 0.9999), (200.0, 0.999)] {
        let process =
            insurer(intensity, Jumps::empirical(&losses).unwrap(), 1.1 * intensity * mean);
        let solver = Solver::new().relative_error(1e-3);
        let found = solver.solve(&process, &Quantile::new(Up, probability).unwrap(), 10.0).unwrap();
        let [below, above] = [-1.0, 1.0]
            .map(|sign| solve(&process, crossing(found.value + sign * found.error), 10.0));
        let range = above.value - above.error..=below.value + below.error;
        assert!(found.converged && range.contains(&(1.0 - probability)), "{found:?} {range:?}");
    }
}

#[test]
fn a_brownian_part_and_infinite_variation() {
    // With exponential claims, ruin is a sum of two exponentials that starts at 1.
    let noisy = Sum::new().plus(exponential(2.5)).plus(Brownian::new(2f64.sqrt()).unwrap());
    let right = 0.6 * (-0.5f64 * 4.0).exp() + 0.4 * (-3.0f64 * 4.0).exp();
    assert_right(&solve(&noisy, crossing(4.0), EVER), right, 1e-6);
    assert_right(&solve(&noisy, crossing(0.0), 1.0), 1.0, 1e-6);

    // The mean extremum of a stable process with Ψ(s) = s^α is T^(1/α)/Γ(1 + 1/α) on either side.
    let stable = Stable::new(1.5, 1.0, 0.5f64.powf(1.0 / 3.0)).unwrap();
    let right = 4.0 / libm::tgamma(5.0 / 3.0);
    assert_right(&solve(&stable, Extremum(Up), 8.0), right, 3e-7);
    assert_right(&solve(&stable, Extremum(Down), 8.0), -right, 3e-7);

    let brownian = Brownian::new(1.0).unwrap();
    for level in [0.1, -3.0, 30.0] {
        let right = libm::erfc(f64::abs(level) / 2f64.sqrt());
        assert_right(&solve(&brownian, crossing(level), 1.0), right, 1e-3);
    }
    // A process that only rises has its supremum at the horizon.
    let gamma = Gamma::new(2.0, 1.0).unwrap();
    assert_right(&solve(&gamma, crossing(3.0), 1.0), 4.0 * (-3.0f64).exp(), 3e-6);
    assert_right(&solve(&gamma, crossing(-1e-9), 1.0), 0.0, 0.0);
}

#[test]
fn a_chance_beyond_the_floats_is_only_bounded() {
    let found = solve(&exponential(2.0), crossing(1e4), EVER);
    assert!(found.value == 0.0 && found.error < 1e-290 && !found.converged, "{found:?}");
}

#[test]
fn infinite_means_are_refused() {
    let heavy = |shape| insurer(1.0, Jumps::pareto(shape, 1.0).unwrap(), 4.0);
    let shortfall = Shortfall::beyond(Quantile::new(Up, 0.9).unwrap());
    let cases: [(&dyn Process, &dyn Payoff, f64); 6] = [
        (&heavy(1.0), &Extremum(Up), 1.0),
        (&heavy(1.0), &Overshoot::new(Up, 1.0).unwrap(), 1.0),
        (&heavy(2.0), &Overshoot::new(Up, 1.0).unwrap(), EVER),
        (&heavy(2.0), &shortfall, EVER),
        (&heavy(3.0), &PassageTime::new(Up, 1.0).unwrap(), EVER),
        (&exponential(1.0), &Quantile::new(Up, 0.5).unwrap(), EVER),
    ];
    for (process, payoff, horizon) in cases {
        let refusal = Solver::new().solve(process, payoff, horizon).unwrap_err().to_string();
        assert!(refusal.contains("infinite"), "{refusal}");
    }
    assert!(solve(&heavy(0.5), Quantile::new(Up, 0.99).unwrap(), 1.0).converged);
}

#[test]
fn a_point_of_loading_saves_the_capital_that_the_closed_form_says() {
    let family = Family::compound_poisson(Family::exponential_jumps());
    let model = Model::new(family, &[3.0, 2.0]).unwrap().with_drift(Drift::Loading(0.2)).unwrap();
    let request = Request::new(Quantile::new(Up, 0.995).unwrap(), EVER);
    let book = Book::new(TermStructure::new(model), [request]).with_greeks([Greek::key("loading")]);
    let found = Solver::new().run(&book).unwrap().remove(0).unwrap();
    let right = -2.0 * ((200.0f64 / 1.2).ln() / 0.04 + 1.0 / 0.2);
    let slope = &found.sensitivities["model.loading"];
    assert!((slope.value - right).abs() <= slope.error && slope.error < 1e-5 * -right, "{slope:?}");
}

#[test]
fn quantiles_and_shortfalls_of_the_position() {
    let check = |process: &dyn Process, probability: f64, right: [f64; 2]| {
        let quantile = Quantile::of_position(probability).unwrap();
        assert_right(&solve(process, quantile, 1.0), right[0], 3e-7);
        assert_right(&solve(process, Shortfall::beyond(quantile), 1.0), right[1], 3e-7);
    };
    let brownian = Brownian::new(2.0).unwrap().with_drift(-1.0).unwrap();
    for score in [-3.0f64, 0.2, 2.5] {
        let above = libm::erfc(score / 2f64.sqrt()) / 2.0;
        let density = (-score * score / 2.0).exp() / (2.0 * PI).sqrt();
        check(&brownian, 1.0 - above, [2.0 * score - 1.0, 2.0 * density / above - 1.0]);
    }
    // At the time kappa, a symmetric variance gamma process has Laplace's law.
    let laplace = VarianceGamma::new(2f64.sqrt(), 0.0, 1.0).unwrap();
    check(&laplace, 0.995, [100f64.ln(), 100f64.ln() + 1.0]);
    check(&laplace, 0.1, [-5f64.ln(), (5f64.ln() + 1.0) / 9.0]);
    let cauchy = Stable::new(1.0, 0.0, 1.0).unwrap();
    assert_right(
        &solve(&cauchy, Quantile::of_position(0.99).unwrap(), 1.0),
        (0.49 * PI).tan(),
        3e-7,
    );

    // The total of exponential claims is beyond x if a second Poisson count, of mean x, is smaller.
    let poisson = |mean: f64, count: u32| {
        (f64::from(count) * mean.ln() - mean - libm::lgamma(f64::from(count + 1))).exp()
    };
    let mean_of = |of_lead: fn(u32) -> f64| -> f64 {
        let pairs = (1..250).flat_map(|claims| (0..claims).map(move |marks| (claims, marks)));
        pairs.map(|(n, k)| poisson(50.0, n) * poisson(70.0, k) * of_lead(n - k)).sum()
    };
    let (above, excess) = (mean_of(|_| 1.0), mean_of(f64::from));
    let total = insurer(50.0, Jumps::exponential(1.0).unwrap(), 55.0);
    check(&total, 1.0 - above, [15.0, 15.0 + excess / above]);

    // Claims of one size put the quantile on a stair, which is 108 for a Poisson count of mean 100.
    let counted = insurer(100.0, Jumps::normal(1.0, 0.0).unwrap(), 0.0);
    assert_right(&solve(&counted, Quantile::of_position(0.8).unwrap(), 1.0), 108.0, 0.02);
}
